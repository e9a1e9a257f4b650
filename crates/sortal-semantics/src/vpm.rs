//! Variable property mapping: from the grammar's names for sorts and properties to those that an MRS shows.

use compact_str::CompactString;
use smallvec::SmallVec;
use sortal_grammar::{SEMICOLON_COMMENTS, StageCompiler, compose};
use sortal_image::stored;
use sortal_structures::{Cursor, Feature, LocalStrings, Signature, Type};

const OPERATORS: [&str; 7] = [":", "<>", ">>", "<<", "==", "=>", "<="];
/// The feature that a generator keeps its marks in.
const SKOLEM_FEATURE: &str = "INSTLOC";
/// Without a VPM, a variable shows no more properties than this.
const MAX_PROPERTIES: usize = 1024;

#[derive(Debug, Default)]
pub struct Vpm {
    sorts: Vec<Rule>,
    /// The type that each outer sort maps back to.
    inner_sorts: Vec<(String, Type)>,
    sections: Vec<Section>,
}
stored!(Vpm { sorts, inner_sorts, sections });

#[derive(Debug)]
struct Section {
    /// A path is absent if the grammar lacks one of its features.
    paths: Vec<Option<Vec<Feature>>>,
    properties: Vec<String>,
    rules: Vec<Rule>,
    /// Whether no rule fits a variable that has none of the paths, as most have not.
    needs_value: bool,
}
stored!(Section { paths, properties, rules, needs_value });

#[derive(Debug)]
struct Rule {
    tests: Vec<(Test, Option<Type>)>,
    /// As written: `*` copies the value, and `!` or `[sort]` gives none.
    results: Vec<String>,
}
stored!(Rule { tests, results });

stored! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    enum Test {
        Present,
        Absent,
        OfSort,
        Below,
        Equal,
    }
}

impl Vpm {
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Option<Self> {
        let (text, grammar) =
            (compiler.read_setting("variable-property-mapping", SEMICOLON_COMMENTS)?, compiler.grammar);
        let find = |name: &str| match name.strip_prefix('"') {
            Some(string) => grammar.signature.find_string(string.trim_end_matches('"')),
            None => grammar.signature.find(&grammar.fold(name)),
        };
        let mut vpm = Self::default();
        for (location, line) in text.lines() {
            let words: Vec<&str> = line.split(';').next().unwrap_or_default().split_whitespace().collect();
            let Some(at) = (1..words.len().saturating_sub(1)).find(|&at| OPERATORS.contains(&words[at])) else {
                if !words.is_empty() {
                    compiler.error(location, format!("expected names on both sides of one of {}", OPERATORS.join(" ")));
                }
                continue;
            };
            let (left, operator) = (&words[..at], words[at]);
            let right: Vec<String> = words[at + 1..].iter().map(|word| compose(word).into_owned()).collect();
            if operator == ":" {
                let paths = left.iter().map(|path| compiler.dotted_path(path)).collect();
                vpm.sections.push(Section { paths, properties: right, rules: Vec::new(), needs_value: true });
                continue;
            }
            let wanted = vpm.sections.last().map_or((1, 1), |section| (section.paths.len(), section.properties.len()));
            if (left.len(), right.len()) != wanted {
                let (left, right) = wanted;
                compiler.error(location, format!("a rule here has {left} on the left and {right} on the right"));
                continue;
            }
            if vpm.sections.is_empty() && !matches!(operator, ">>" | "=>") {
                vpm.inner_sorts.extend(find(left[0]).map(|ty| (right[0].clone(), ty)));
            }
            let test = |&word: &&str| match (word, word.strip_prefix('[')) {
                ("*", _) => (Test::Present, None),
                ("!", _) => (Test::Absent, None),
                (_, Some(sort)) => (Test::OfSort, find(sort.trim_end_matches(']'))),
                _ => (if operator.contains('=') { Test::Equal } else { Test::Below }, find(word)),
            };
            if !matches!(operator, "<<" | "<=") {
                let rules = vpm.sections.last_mut().map_or(&mut vpm.sorts, |section| &mut section.rules);
                rules.push(Rule { tests: left.iter().map(test).collect(), results: right });
            }
        }
        for section in &mut vpm.sections {
            let wants_value =
                |rule: &Rule| rule.tests.iter().any(|(test, _)| !matches!(test, Test::Absent | Test::OfSort));
            section.needs_value = section.rules.iter().all(wants_value);
        }
        Some(vpm)
    }

    pub fn sort(&self, signature: &Signature, strings: &LocalStrings, ty: Type) -> CompactString {
        let rule = self.sorts.iter().find(|rule| rule.fits(signature, ty, &[Some(ty)]));
        let mapped = rule.and_then(|rule| rule.result(signature, strings, 0, &[Some(ty)]));
        mapped.unwrap_or_else(|| display(signature, strings, ty))
    }

    /// The type that stands for the same outer sort as this one.
    pub fn representative(&self, signature: &Signature, strings: &LocalStrings, ty: Type) -> Type {
        let sort = self.sort(signature, strings, ty);
        let inner = self.inner_sorts.iter().find(|(outer, _)| sort == *outer).map(|&(_, inner)| inner);
        inner.or_else(|| signature.find(&sort)).unwrap_or(ty)
    }

    pub fn properties(
        &self,
        signature: &Signature,
        strings: &LocalStrings,
        variable: Cursor<'_>,
    ) -> Vec<(CompactString, CompactString)> {
        let mut properties = Vec::new();
        for section in &self.sections {
            let value = |path: &Option<Vec<Feature>>| {
                Some(variable.path(signature, path.as_ref()?)?.ty()).filter(|&ty| signature.features(ty).is_empty())
            };
            let values: SmallVec<[Option<Type>; 4]> = section.paths.iter().map(value).collect();
            if section.needs_value && values.iter().all(Option::is_none) {
                continue;
            }
            if let Some(rule) = section.rules.iter().find(|rule| rule.fits(signature, variable.ty(), &values)) {
                properties.reserve(self.sections.len().saturating_sub(properties.len()));
                for (number, name) in section.properties.iter().enumerate() {
                    let result = rule.result(signature, strings, number, &values);
                    properties.extend(result.map(|value| (name.into(), value)));
                }
            }
        }
        properties
    }
}

impl Rule {
    #[inline]
    fn fits(&self, signature: &Signature, sort: Type, values: &[Option<Type>]) -> bool {
        self.tests.iter().zip(values).all(|(&(test, wanted), &value)| match test {
            Test::Present => value.is_some(),
            Test::Absent => value.is_none(),
            Test::OfSort => wanted.is_some_and(|wanted| signature.subsumes(wanted, sort)),
            Test::Below => wanted.zip(value).is_some_and(|(wanted, value)| signature.subsumes(wanted, value)),
            Test::Equal => value.is_some() && value == wanted,
        })
    }

    fn result(
        &self,
        signature: &Signature,
        strings: &LocalStrings,
        number: usize,
        values: &[Option<Type>],
    ) -> Option<CompactString> {
        match self.results[number].as_str() {
            "*" => Some(display(signature, strings, (*values.get(number)?)?)),
            written => (written != "!" && !written.starts_with('[')).then(|| written.into()),
        }
    }
}

/// What a grammar without a VPM shows: every path to a value that has no features.
pub(crate) fn all_properties(
    signature: &Signature,
    strings: &LocalStrings,
    variable: Cursor<'_>,
) -> Vec<(CompactString, CompactString)> {
    let (mut properties, mut waiting) = (Vec::new(), vec![(String::new(), variable)]);
    while let Some((path, node)) = waiting.pop().filter(|_| properties.len() < MAX_PROPERTIES) {
        let features = signature.features(node.ty());
        for &feature in features.iter().rev().filter(|&&feature| signature.feature_name(feature) != SKOLEM_FEATURE) {
            let longer =
                [path.as_str(), if path.is_empty() { "" } else { "." }, signature.feature_name(feature)].concat();
            waiting.extend(node.get(signature, feature).map(|value| (longer, value)));
        }
        if features.is_empty() && !path.is_empty() {
            properties.push((path.into(), display(signature, strings, node.ty())));
        }
    }
    properties
}

/// A type's name, or a string in quotation marks.
pub(crate) fn display(signature: &Signature, strings: &LocalStrings, ty: Type) -> CompactString {
    if signature.is_string(ty) { strings.display(signature, ty).into() } else { signature.name(ty).into() }
}
