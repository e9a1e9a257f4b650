//! Solves lexical entries, and closes them under the lexical rules.

use std::cell::Cell;

use sortal_grammar::{Budget, Grammar, Location, NewEntry, Severity, Sign};
use sortal_structures::{Structure, Type};

use super::explain::Cause;
use super::{Compiler, MAX_SOLUTIONS, MAX_WORK, morphs};
use crate::solver::{Assembler, Language, Machine, Op, SearchError};
use crate::source::{Section, Source};
use crate::syntax::{Kind, Term};

const DEFAULT_DEPTH: usize = 2;
const MAX_WORD_BYTES: usize = 1000;

/// Its routine takes the input's sign and letters, then the output's.
pub struct LexicalRule {
    name: String,
    routine: u32,
    at: Location,
    has_applied: Cell<bool>,
}

struct Word {
    /// The entry's word, then `+` and the name of each rule applied.
    name: String,
    spelling: String,
    sign: Structure,
    depth: usize,
}

pub fn lexical_rules(source: &Source, assembler: &mut Assembler<'_>) -> Vec<LexicalRule> {
    source.terms(Section::LexicalRules).filter_map(|term| lexical_rule(term, assembler)).collect()
}

fn lexical_rule(term: &Term, assembler: &mut Assembler<'_>) -> Option<LexicalRule> {
    let ([name, body], at) = (term.arguments(), term.at) else { return None };
    let name = super::written::name(name, assembler.resolver.report)?;
    let Some(("morphs", [rewrite, morphs])) = body.parts() else {
        let help = "if the spelling stays, end it with `morphs X becomes X`";
        assembler.resolver.report.error_with_help(at, format!("the lexical rule `{name}` has no `morphs`"), help);
        return None;
    };
    let (rewrite, condition) = match rewrite.parts() {
        Some(("if", [rewrite, condition])) => (rewrite, Some(condition)),
        _ => (rewrite, None),
    };
    let Some(("**>", [input, output])) = rewrite.parts() else {
        assembler.resolver.report.error(rewrite.at, format!("the lexical rule `{name}` needs `Input **> Output`"));
        return None;
    };
    let routine = assembler.routine(format!("the lexical rule `{name}`"), at, 4, |assembler| {
        let [input, output] = [input, output].map(|sign| assembler.resolver.description(sign));
        assembler.describe(&input, 0);
        condition.into_iter().for_each(|goal| assembler.opaque_goal(goal, Language::Relation));
        assembler.describe(&output, 2);
        assembler.emit(Op::CheckInequations {}, at);
        let [from, to] = [1, 3].map(|register| {
            let letters = Term { kind: Kind::Variable(assembler.resolver.new_variable()), at };
            let description = assembler.argument(Language::Prolog, &letters);
            assembler.describe(&description, register);
            letters
        });
        let goal = morphs::goal(morphs, &from, &to, assembler.resolver.report);
        assembler.opaque_goal(&goal, Language::Prolog);
    });
    Some(LexicalRule { name, routine, at, has_applied: Cell::new(false) })
}

impl Compiler<'_> {
    /// Adds every entry, and says whether any carries an inequation.
    pub(super) fn lexicon(&mut self, source: &Source, rules: &[LexicalRule], grammar: &mut Grammar) -> bool {
        let depth = source.lexical_rule_depth.map_or(DEFAULT_DEPTH, |(depth, _)| depth as usize);
        let (mut has_inequations, mut unsatisfiable) = (false, Vec::new());
        for term in source.terms(Section::Entries) {
            let ([word, description], location) = (term.arguments(), term.at) else { continue };
            let description = self.description(description);
            let Some(spelling) =
                word.text().map(|text| grammar.fold(&text).into_owned()).filter(|spelling| !spelling.trim().is_empty())
            else {
                let help = "a word with a capital letter needs quotation marks, as in `'Kim'`";
                self.report().error_with_help(location, "the word of an entry must be an atom", help);
                continue;
            };
            let Some(description) = description else { continue };
            let title = format!("the entry for `{spelling}`");
            let word = |sign| Word { name: spelling.clone(), spelling: spelling.clone(), sign, depth: 0 };
            let mut words: Vec<Word> = match self.satisfy(&title, location, &description) {
                Ok(signs) => signs.into_iter().map(word).collect(),
                Err(failure) => {
                    unsatisfiable.push((spelling, *failure));
                    continue;
                }
            };
            if let Err(error) = self.close(&mut words, rules, depth) {
                self.give_up(error, &title, location);
                continue;
            }
            // A description is smaller than its structure, and lets an explanation name lines.
            let is_plain = description.is_conjunctive() && self.assembler.code.constraints.is_empty();
            let instructions = is_plain.then(|| description.instructions(location));
            for Word { name, spelling, sign, depth } in &words {
                has_inequations |= sign.root_count() > 1;
                let spelling = grammar.fold(spelling);
                let (words, lexical_type) = (&spelling.split_whitespace().collect::<Vec<_>>(), sign.root(0).ty());
                let sign = instructions.as_deref().filter(|_| *depth == 0).map_or(Sign::Built(sign), Sign::Described);
                let entry = NewEntry { name, words, lexical_type, sign, generic: false, location, documentation: "" };
                grammar.lexicon.add(entry);
            }
        }
        for (spelling, (mut diagnostic, cause)) in unsatisfiable {
            // Conditions may be meant to choose among a word's entries.
            if cause == Cause::Condition && !grammar.lexicon.starting_with(&spelling).is_empty() {
                diagnostic.severity = Severity::Warning;
            }
            self.report().add(diagnostic);
        }
        if self.report().faults() == 0 && self.can_solve && grammar.lexicon.entries().len() != 0 {
            let cause =
                if depth == 0 { "`lex_rule_depth` is 0" } else { "no entry meets its input, goal and patterns" };
            for LexicalRule { name, at, .. } in rules.iter().filter(|rule| !rule.has_applied.get()) {
                self.report().warn(*at, format!("the lexical rule `{name}` never applies: {cause}"));
            }
        }
        has_inequations
    }

    fn close(&mut self, words: &mut Vec<Word>, rules: &[LexicalRule], depth: usize) -> Result<(), SearchError> {
        let mut next = 0;
        while words.get(next).is_some_and(|word| word.depth < depth) {
            for rule in rules {
                let outputs = self.apply(rule, &words[next], MAX_SOLUTIONS.saturating_sub(words.len()))?;
                words.extend(outputs);
            }
            next += 1;
        }
        Ok(())
    }

    fn apply(&mut self, rule: &LexicalRule, word: &Word, most: usize) -> Result<Vec<Word>, SearchError> {
        let (signature, budget, at) = (self.assembler.resolver.signature, Budget::default(), rule.at);
        let error = |cause: String| SearchError::limit(format!("the lexical rule `{}` {cause}", rule.name), at);
        let mut machine = Machine::new(&self.assembler.code, signature, &mut self.store, &budget);
        machine.max_work = MAX_WORK;
        let letters = Term::list(word.spelling.chars().map(|letter| Term::letter(letter, at)), at);
        let (input, letters) = (machine.load(&word.sign, 1), machine.write(&letters, &[])?);
        let [output, new_letters] = [Type::TOP; 2].map(|ty| machine.fresh(ty));
        machine.start(rule.routine, &[input, letters, output, new_letters]);
        let mut outputs = Vec::new();
        while machine.next_pause()?.is_some() {
            let ([letters], _) = machine.read([new_letters])?;
            let spelling: Option<String> = letters.items().and_then(|letters| letters.iter().map(Term::text).collect());
            let spelling = spelling
                .ok_or_else(|| SearchError { is_error: true, ..error("leaves part of the new word unknown".into()) })?;
            if outputs.len() >= most {
                return Err(error(format!("makes more than {MAX_SOLUTIONS} entries from one")));
            } else if spelling.len() > MAX_WORD_BYTES {
                return Err(error(format!("makes a word of more than {MAX_WORD_BYTES} bytes")));
            } else if let Some(sign) = machine.extract(vec![output]) {
                rule.has_applied.set(true);
                if spelling.trim().is_empty() {
                    let message =
                        format!("the lexical rule `{}` makes a word with no letters, which is left out", rule.name);
                    self.assembler.resolver.report.warn(at, message);
                    continue;
                }
                outputs.push(Word {
                    name: format!("{}+{}", word.name, rule.name),
                    spelling,
                    sign,
                    depth: word.depth + 1,
                });
            }
        }
        Ok(outputs)
    }
}
