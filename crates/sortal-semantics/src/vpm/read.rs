//! Reads a VPM file, and checks its names against the grammar.
//!
//! Grammars inherit their VPMs from one another, so most name a sort or a property that they do not have. Those two kinds
//! of line get a warning only if they look like slips.

use rustc_hash::FxHashSet;
use sortal_grammar::{
    Diagnostic, Location, SEMICOLON_COMMENTS, StageCompiler, compose, feature_name, fold_case, suggest,
};
use sortal_structures::{Feature, Type};

use super::{INNER, OUTER, Rule, Section, Test, TestKind, Vpm, is_name};
use crate::semantics::value_type;

const OPERATORS: [&str; 7] = [":", "<>", ">>", "<<", "==", "=>", "<="];

struct Reader<'a, 'b> {
    compiler: &'a mut StageCompiler<'b>,
    vpm: Vpm,
    /// The names that have had their warning.
    reported: FxHashSet<String>,
    /// Features that are not defined and like no other, each after the feature that it was to follow.
    strangers: Vec<(Location, Feature, String)>,
}

impl Vpm {
    /// Reads the file that `key` names. The grammar's names are on the left, unless `is_mirrored`.
    pub fn compile(compiler: &mut StageCompiler<'_>, key: &str, is_mirrored: bool) -> Option<Self> {
        let text = compiler.read_setting(key, SEMICOLON_COMMENTS)?;
        let mut reader =
            Reader { compiler, vpm: Self::default(), reported: FxHashSet::default(), strangers: Vec::new() };
        for (location, line) in text.lines() {
            let words: Vec<&str> = line.split(';').next().unwrap_or_default().split_whitespace().collect();
            match (1..words.len().saturating_sub(1)).find(|&at| OPERATORS.contains(&words[at])) {
                Some(at) => reader.line(location, [&words[..at], &words[at + 1..]], words[at], is_mirrored),
                None if words.is_empty() => {}
                None => {
                    let message = format!("expected names on both sides of one of {}", OPERATORS.join(" "));
                    reader.compiler.error(location, message);
                }
            }
        }
        reader.check_strangers();
        for section in &mut reader.vpm.sections {
            let wants_value = |test: &Test| !matches!(test.kind, TestKind::Absent | TestKind::OfSort);
            section.needs_value = section.rules.outward.iter().all(|rule| rule.tests.iter().any(wants_value));
        }
        Some(reader.vpm)
    }
}

impl Reader<'_, '_> {
    fn line(&mut self, location: Location, mut sides: [&[&str]; 2], operator: &str, is_mirrored: bool) {
        // Whether the rule leads away from each side.
        let mut leads_from = [!matches!(operator, "<<" | "<="), !matches!(operator, ">>" | "=>")];
        if is_mirrored {
            sides.reverse();
            leads_from.reverse();
        }
        let written = |side: usize| sides[side].iter().map(|word| compose(word).into_owned()).collect::<Vec<_>>();
        if operator == ":" {
            let paths = sides[INNER].iter().map(|path| self.path(location, path)).collect();
            let (properties, rules) = (written(OUTER), Default::default());
            return self.vpm.sections.push(Section { paths, properties, rules, needs_value: true });
        }
        let section = self.vpm.sections.last();
        let wanted = section.map_or([1, 1], |section| [section.paths.len(), section.properties.len()]);
        if sides.map(<[_]>::len) != wanted {
            let [left, right] = [wanted[usize::from(is_mirrored)], wanted[usize::from(!is_mirrored)]];
            let message = format!("a rule here has {left} on the left and {right} on the right");
            return self.compiler.error(location, message);
        }
        sides[INNER]
            .iter()
            .enumerate()
            .for_each(|(column, word)| self.check_value(location, column, word, sides[OUTER] == ["p"]));
        for from in [INNER, OUTER].into_iter().filter(|&from| leads_from[from]) {
            let tests = sides[from].iter().map(|word| self.test(word, operator)).collect();
            let rules = self.vpm.sections.last_mut().map_or(&mut self.vpm.sorts, |section| &mut section.rules);
            let rules = if from == INNER { &mut rules.outward } else { &mut rules.inward };
            rules.push(Rule { tests, results: written(1 - from) });
        }
    }

    fn test(&self, word: &str, operator: &str) -> Test {
        let (kind, name) = match (word, word.strip_prefix('[')) {
            ("*", _) => (TestKind::Present, ""),
            ("!", _) => (TestKind::Absent, ""),
            (_, Some(sort)) => (TestKind::OfSort, sort.trim_end_matches(']')),
            _ => (if operator.contains('=') { TestKind::Equal } else { TestKind::Below }, word),
        };
        Test { kind, name: fold_case(name).into_owned(), ty: self.find(name) }
    }

    fn find(&self, name: &str) -> Option<Type> {
        let grammar = self.compiler.grammar;
        match name.strip_prefix('"') {
            Some(string) => grammar.signature.find_string(string.trim_end_matches('"')),
            None => grammar.signature.find(&grammar.fold(name)),
        }
    }

    fn path(&mut self, location: Location, written: &str) -> Option<Vec<Feature>> {
        let signature = &self.compiler.grammar.signature;
        let mut path: Vec<Feature> = Vec::new();
        for name in written.split('.').map(feature_name) {
            let Some(feature) = signature.find_feature(&name) else {
                let all = (0..signature.feature_count() as u32).map(|number| signature.feature_name(Feature(number)));
                match (path.last(), suggest(&name, all)) {
                    (Some(&last), None) => self.strangers.push((location, last, name)),
                    (_, help) => self.warn(location, "feature", &name, help),
                }
                return None;
            };
            let variable = || self.compiler.ty("semarg-type", "semarg");
            let value = path.last().map_or_else(variable, |&last| value_type(signature, last));
            if value.is_some_and(|value| signature.unify(value, signature.introducer(feature)).is_none()) {
                let message = format!("no variable can have `{written}`: `{name}` does not belong there");
                self.compiler.warn(location, message);
            }
            path.push(feature);
        }
        Some(path)
    }

    /// Such a feature is a slip if the grammar has another in its place, which the VPM never mentions.
    fn check_strangers(&mut self) {
        let signature = &self.compiler.grammar.signature;
        let paths = self.vpm.sections.iter().flat_map(|section| section.paths.iter().flatten());
        let mentioned: FxHashSet<Feature> = paths.flatten().copied().collect();
        for (location, parent, name) in std::mem::take(&mut self.strangers) {
            let siblings = value_type(signature, parent).map_or(&[][..], |ty| signature.features(ty));
            if let Some(&other) = siblings.iter().find(|feature| !mentioned.contains(feature)) {
                let help = format!("`{}` is there, and the VPM does not mention it", signature.feature_name(other));
                self.warn(location, "feature", &name, Some(help));
            }
        }
    }

    /// Few grammars have a type for the sort `p`, which is a handle or an instance.
    fn check_value(&mut self, location: Location, column: usize, word: &str, stands_for_p: bool) {
        let name = word.strip_prefix('[').map_or(word, |sort| sort.trim_end_matches(']'));
        let path = self.vpm.sections.last().map(|section| section.paths[column].as_ref());
        // Where the feature is missing, its values can only be missing too.
        if !is_name(name) || name.starts_with('"') || path == Some(None) {
            return;
        }
        let signature = &self.compiler.grammar.signature;
        let feature = path.flatten().filter(|_| name == word).and_then(|path| path.last().copied());
        let above = feature.and_then(|feature| value_type(signature, feature)).unwrap_or(Type::TOP);
        match (self.find(name), feature) {
            (Some(ty), Some(feature)) if signature.unify(above, ty).is_none() => {
                self.compiler
                    .warn(location, format!("`{name}` is never a value of `{}`", signature.feature_name(feature)));
            }
            (Some(_), _) => {}
            (None, _) => {
                let types = signature.subtypes(above).filter(|&ty| !signature.is_added(ty));
                let help = suggest(&fold_case(name), types.map(|ty| signature.name(ty)));
                if help.is_some() || path.is_some() || !stands_for_p {
                    self.warn(location, "type", name, help);
                }
            }
        }
    }

    fn warn(&mut self, location: Location, kind: &str, name: &str, help: Option<String>) {
        if self.reported.insert(format!("{kind} {name}")) {
            let message = format!("the VPM names the {kind} `{name}`, which is not defined");
            self.compiler.diagnostics.push(Diagnostic::warning(location, message).with_help(help));
        }
    }
}
