//! Which rules the LKB would apply, and to what.

use rustc_hash::FxHashSet;
use sortal_grammar::{
    Affix, Blocking, Diagnostic, Grammar, Lists, Location, Rule, RuleKind, Settings, Side, fold_case,
};
use sortal_structures::{Heap, Signature, Structure, Type};
use sortal_tdl::Report;

use crate::conditions::Condition;

/// What a script's functions say of rules.
#[derive(Debug, Clone, Default)]
pub struct Conventions {
    /// The feature that holds the list of daughters.
    pub(super) daughters: Option<String>,
    pub(super) most_daughters: Option<usize>,
    /// A rule that meets it applies only where a word's spelling calls for it.
    pub(super) spelling: Option<Condition>,
    /// A rule that meets it never applies.
    pub(super) redundancy: Option<Condition>,
    pub(super) ignored: Vec<String>,
}

impl sortal_tdl::Conventions for Conventions {
    fn admit(
        &self,
        mut rule: Rule,
        (signature, settings): (&Signature, &Settings),
        at: Location,
        report: &mut Report,
    ) -> Option<Rule> {
        let [is_spelling, is_redundant] =
            [&self.spelling, &self.redundancy].map(|test| test.as_ref().map(|it| it.holds(&rule, signature, settings)));
        if is_redundant == Some(true) || self.ignored.iter().any(|name| *name == fold_case(&rule.name)) {
            return None;
        }
        let name = rule.name.clone();
        let mut warn = |kind, message| report.add_like(kind, Diagnostic::warning(at, message));
        if let Some(most) = self.most_daughters.filter(|&most| rule.arity() > most) {
            let cause = format!("`establish-linear-precedence` finds only {most} daughters of `{name}`");
            warn("daughters", format!("{cause}; Sortal uses all {}, so the readings may differ", rule.arity()));
        }
        match (is_spelling, &rule.affix) {
            (Some(true), None) if rule.kind == RuleKind::Phrase => {
                warn(
                    "no affix",
                    format!("the rule `{name}` never applies: `spelling-change-rule-p` takes it for a spelling rule"),
                );
                return None;
            }
            // Only an irregular form can call for it.
            (Some(true), None) => rule.affix = Some(Affix { side: Side::Suffix, patterns: Vec::new() }),
            (Some(false), Some(_)) => {
                let cause = format!("`spelling-change-rule-p` does not take `{name}` for a spelling rule");
                warn("affix", format!("{cause}, so the LKB also applies it without its affix; Sortal does not"));
            }
            _ => {}
        }
        Some(rule)
    }

    fn finish(&self, grammar: &mut Grammar, report: &mut Report) {
        let is_on = |key| grammar.settings.flag(key) == Some(true);
        grammar.blocking = match (is_on("*most-specific-only-p*"), is_on("*irregular-forms-only-p*")) {
            (true, _) => Blocking::ByLaterPatterns,
            (false, true) => Blocking::ByIrregulars,
            (false, false) => Blocking::Nothing,
        };
        grammar.closes_orthography = false;
        // The LKB's notation for a list names no type for its cells, which get theirs from their features.
        grammar.lists = grammar.lists.map(|lists| {
            let cons = grammar.signature.introducer(lists.first);
            let of_rest = Structure::of_type(cons).type_at(&grammar.signature, &[lists.rest]);
            Lists { cons, list: of_rest.filter(|_| lists.list == Type::TOP).unwrap_or(lists.list), ..lists }
        });
        crate::semantics::name_sorts(grammar);
        report_uncalled(grammar, report);
        report_lexical_rules_for_phrases(grammar, report);
    }
}

/// A spelling rule without patterns applies only where an irregular form names it.
fn report_uncalled(grammar: &Grammar, report: &mut Report) {
    let lexicon = &grammar.lexicon;
    let is_bare = |rule: &Rule| rule.affix.as_ref().is_some_and(|affix| affix.patterns.is_empty());
    if !grammar.rules.iter().any(is_bare) {
        return;
    }
    let irregulars = lexicon.vocabulary().flat_map(|stem| lexicon.irregulars_of_stem(stem));
    let called: FxHashSet<usize> = irregulars.map(|irregular| irregular.rule).collect();
    for (_, rule) in grammar.rules.iter().enumerate().filter(|(at, rule)| is_bare(rule) && !called.contains(at)) {
        let cause = "`spelling-change-rule-p` takes it for a spelling rule, but it has no affix and no irregular form";
        let message = format!("the rule `{}` never applies in parsing: {cause}", rule.name);
        report
            .add_like("no affix", Diagnostic::warning(grammar.definitions.get(rule.definitions[0]).location, message));
    }
}

/// The LKB tries a lexical rule without an affix on phrases too. Nearly every grammar's types rule that out.
fn report_lexical_rules_for_phrases(grammar: &Grammar, report: &mut Report) {
    let (signature, mut heap) = (&*grammar.signature, Heap::default());
    let of_kind = |kind| grammar.rules.iter().filter(move |rule| rule.kind == kind && rule.affix.is_none());
    for lexical in of_kind(RuleKind::Lexical) {
        let wanted = lexical.structure.root(1).ty();
        let mut phrases =
            of_kind(RuleKind::Phrase).filter(|it| signature.unify(it.structure.root(0).ty(), wanted).is_some());
        let fitting = phrases.find(|phrase| {
            heap.clear();
            let (mother, own) = (heap.load(&phrase.structure), heap.load(&lexical.structure));
            let daughter = grammar.daughter_path(0).and_then(|path| heap.get_path(signature, own, &path));
            daughter.is_some_and(|daughter| heap.unify(signature, daughter, mother).is_ok())
        });
        if let Some(phrase) = fitting {
            let message = format!(
                "the LKB may apply the lexical rule `{}` to a phrase of `{}`, but Sortal applies it only to words",
                lexical.name, phrase.name
            );
            let help = "move it among the phrase rules, or give its daughter a type that no phrase has".to_owned();
            let at = grammar.definitions.get(lexical.definitions[0]).location;
            report.add_like("lexical rule", Diagnostic::warning(at, message).with_help(help));
        }
    }
}
