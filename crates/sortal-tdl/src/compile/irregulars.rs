//! Tables of irregular forms.

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_grammar::{
    Affix, AffixPattern, Diagnostic, FileId, Irregular, Lexicon, Rule, RuleKind, Side, Sources, compose, fold_case,
    is_space, suggest,
};

use super::Compiler;
use crate::report::Position;
use crate::syntax::COMMENTS;

/// Where ACE looks, from the configuration's folder, if it is told of no table.
const DEFAULT_TABLE: &str = "../irregs.tab";

/// Each row's place and stem.
type Stems = Vec<(Position, String)>;

impl Compiler<'_> {
    pub(super) fn irregular_forms(&mut self, sources: &mut Sources, rules: &mut [Rule], lexicon: &mut Lexicon) {
        let settings = &self.syntax.settings;
        let configured = settings.get("irregular-forms").filter(|setting| !setting.values.is_empty());
        let Some(anchor) = configured.or(settings.get("grammar-top")) else { return };
        let names = configured.map_or_else(|| vec![DEFAULT_TABLE.to_owned()], |setting| setting.values.clone());
        let (listed, mut stems) = (lexicon.vocabulary().count(), Stems::new());
        for name in names {
            match sources.read_commented(&sources.beside(anchor.location.file, &name), COMMENTS) {
                Ok(file) => stems.extend(self.irregular_table(sources, file, rules, lexicon)),
                Err(error) if configured.is_none() && sources.missing().contains(&error.path) => {}
                Err(error) => self.report.add(error.of_optional(anchor.location, "its irregular forms are not used")),
            }
        }
        if !self.report.has_errors() {
            self.report_unknown_stems(&stems, listed, rules, lexicon);
        }
    }

    /// Warns of the rows that nothing can lead to. The first `listed` words of the lexicon are those of entries.
    fn report_unknown_stems(&mut self, stems: &Stems, listed: usize, rules: &[Rule], lexicon: &Lexicon) {
        // A generic entry can stand for any stem.
        if stems.is_empty() || lexicon.generics().len() > 0 {
            return;
        }
        let words: FxHashSet<&str> = lexicon.vocabulary().take(listed).collect();
        let affixes = || rules.iter().filter_map(|rule| rule.affix.as_ref());
        let is_word = |stem: &str| words.contains(stem) || lexicon.irregulars_of_form(stem).any(|row| row.stem != stem);
        for (at, stem) in stems.iter().filter(|(_, stem)| !is_word(stem)) {
            if !affixes().any(|affix| may_be_affixed(stem, affix, &is_word)) {
                let help = self.report.has_room("stem", at.file).then(|| suggest(stem, words.iter().copied()));
                let message = format!("no entry is spelled `{stem}`, so this irregular form is never used");
                self.report
                    .add_like("stem", Diagnostic::warning(self.report.locate(*at), message).with_help(help.flatten()));
            }
        }
    }

    fn irregular_table(&mut self, sources: &Sources, file: FileId, rules: &mut [Rule], lexicon: &mut Lexicon) -> Stems {
        let text = &sources.file(file).text;
        self.report.register(file, text);
        let suffix = self.syntax.settings.word("irregular-form-rule-suffix").unwrap_or_default();
        let lexical = rules.iter().enumerate().filter(|(_, rule)| rule.kind == RuleKind::Lexical);
        let numbers: FxHashMap<String, usize> =
            lexical.map(|(number, rule)| (fold_case(&rule.name).into(), number)).collect();
        let (mut offset, mut stems) = (0, Stems::new());
        for line in text.split_inclusive('\n') {
            let at = Position { file, offset };
            offset += line.len() as u32;
            // The LKB wants the whole table inside quotation marks, and ACE skips any line that starts with one.
            let content = line.trim_start_matches(|letter| letter == '"' || is_space(letter));
            if content.is_empty() || content.starts_with(';') {
                continue;
            }
            let mut words = line.split(is_space).filter(|word| !word.is_empty());
            let form = words.next().filter(|form| !form.starts_with('"'));
            let (Some(form), Some(name), Some(stem)) = (form, words.next(), words.next()) else {
                self.report.warn("irregular line", at, "expected a form, a rule and a stem; this line is ignored");
                continue;
            };
            if words.next().is_some_and(|word| !word.starts_with([';', '"'])) {
                self.report.warn(
                    "irregular line",
                    at,
                    format!("what follows the stem `{stem}` on this line is ignored"),
                );
            }
            let name = format!("{name}{suffix}");
            let key = fold_case(&name);
            let Some(&rule) = numbers.get(&*key) else {
                if !self.report.has_errors() {
                    let message = format!("there is no lexical rule `{name}`; this irregular form is ignored");
                    let help = self
                        .report
                        .has_room("irregular rule", file)
                        .then(|| suggest(&key, numbers.keys().map(String::as_str)));
                    self.report.add_like(
                        "irregular rule",
                        Diagnostic::warning(self.report.locate(at), message).with_help(help.flatten()),
                    );
                }
                continue;
            };
            let unchanged = AffixPattern { stem: Vec::new(), surface: Vec::new() };
            rules[rule].affix.get_or_insert_with(|| Affix { side: Side::Suffix, patterns: vec![unchanged] });
            // ACE compares a word in lower case with the table as written. So a form with capitals is never found, and
            // a stem with capitals keeps its regular form.
            let form = if self.syntax.lkb.is_some() { fold_case(form) } else { compose(form) };
            let folded_stem = fold_case(stem);
            if fold_case(&form) != form && lexicon.generics().len() == 0 {
                let message = format!("as in ACE, the form `{form}` is never matched; write it in lower case");
                self.report.warn("irregular capitals", at, message);
            }
            if fold_case(&form) == form || folded_stem == compose(stem) {
                lexicon.add_irregular(Irregular { form: &form, rule, stem: &folded_stem });
                stems.push((at, folded_stem.into_owned()));
            }
        }
        stems
    }
}

/// Whether a stem may be a word with an affix, which a later rule then inflects irregularly.
fn may_be_affixed(stem: &str, affix: &Affix, is_word: &impl Fn(&str) -> bool) -> bool {
    let letters: Vec<char> = stem.chars().collect();
    affix.patterns.iter().filter(|pattern| !pattern.surface.is_empty()).any(|pattern| {
        let Some(kept) = letters.len().checked_sub(pattern.surface.len()) else { return false };
        let (end, rest) = match affix.side {
            Side::Prefix => letters.split_at(pattern.surface.len()),
            Side::Suffix => (&letters[kept..], &letters[..kept]),
        };
        let pairs = || pattern.surface.iter().zip(end);
        let restored = pattern.stem.iter().filter_map(|letter| {
            let bound = pairs().find(|(other, _)| letter.variable.is_some() && other.variable == letter.variable);
            bound.map(|(_, found)| found).or(letter.choices.first())
        });
        pairs().all(|(letter, found)| letter.choices.contains(found))
            && is_word(&match affix.side {
                Side::Prefix => restored.chain(rest).collect::<String>(),
                Side::Suffix => rest.iter().chain(restored).collect(),
            })
    })
}
