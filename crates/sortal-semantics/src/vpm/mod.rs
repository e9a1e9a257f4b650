//! Variable property mapping: between the grammar's names for sorts and properties and those that an MRS shows.

mod mapped;
mod read;

use compact_str::CompactString;
use smallvec::SmallVec;
use sortal_grammar::fold_case;
use sortal_image::stored;
use sortal_mrs::Variable;
use sortal_structures::{Feature, LocalStrings, Signature, Type};
use sortal_text::is_same_name;

pub use mapped::MappedVariables;

/// Whichever way its file is written, the first of each pair here is the grammar's side, and the second the MRS's.
const INNER: usize = 0;
const OUTER: usize = 1;

#[derive(Debug, Default)]
pub(crate) struct Vpm {
    sorts: Rules,
    sections: Vec<Section>,
}
stored!(Vpm { sorts, sections });

#[derive(Debug)]
struct Section {
    /// A path is absent if the grammar lacks one of its features.
    paths: Vec<Option<Vec<Feature>>>,
    properties: Vec<String>,
    rules: Rules,
    /// Whether no outward rule fits a variable that has none of the paths, as most have not.
    needs_value: bool,
}
stored!(Section { paths, properties, rules, needs_value });

#[derive(Debug, Default)]
struct Rules {
    outward: Vec<Rule>,
    inward: Vec<Rule>,
}
stored!(Rules { outward, inward });

#[derive(Debug)]
struct Rule {
    tests: Vec<Test>,
    /// As written: `*` copies the value, and `!` or `[sort]` gives none.
    results: Vec<String>,
}
stored!(Rule { tests, results });

#[derive(Debug)]
struct Test {
    kind: TestKind,
    /// In lower case, without brackets.
    name: String,
    /// The grammar's type of that name.
    ty: Option<Type>,
}
stored!(Test { kind, name, ty });

stored! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    enum TestKind {
        Present,
        Absent,
        OfSort,
        Below,
        Equal,
    }
}

/// A sort or a value. As in ACE, one that the grammar has as a type counts as that type on either side.
#[derive(Clone, Copy)]
enum Name<'a> {
    Type(Type),
    Unknown(&'a str),
}

impl<'a> Name<'a> {
    fn of(signature: &Signature, written: &'a str) -> Self {
        signature.find(&fold_case(written)).map_or(Self::Unknown(written), Self::Type)
    }
}

impl Vpm {
    pub fn sort(&self, signature: &Signature, strings: &LocalStrings, ty: Type) -> CompactString {
        Self::sort_by(&self.sorts.outward, signature, strings, Name::Type(ty))
    }

    pub fn inner_sort(&self, signature: &Signature, strings: &LocalStrings, sort: &str) -> CompactString {
        Self::sort_by(&self.sorts.inward, signature, strings, Name::of(signature, sort))
    }

    fn sort_by(rules: &[Rule], signature: &Signature, strings: &LocalStrings, sort: Name<'_>) -> CompactString {
        let rule = rules.iter().find(|rule| rule.fits(signature, sort, &[Some(sort)]));
        let mapped = rule.and_then(|rule| rule.result(signature, strings, 0, &[Some(sort)]));
        mapped.unwrap_or_else(|| show(signature, strings, sort))
    }

    /// The properties that an MRS shows of a variable, which has `value` at each path.
    pub fn properties(
        &self,
        signature: &Signature,
        strings: &LocalStrings,
        sort: Type,
        value: &dyn Fn(&[Feature]) -> Option<Type>,
    ) -> Vec<(CompactString, CompactString)> {
        let mut properties = Vec::new();
        for section in &self.sections {
            let values: SmallVec<[_; 4]> =
                section.paths.iter().map(|path| value(path.as_ref()?).map(Name::Type)).collect();
            if section.needs_value && values.iter().all(Option::is_none) {
                continue;
            }
            if let Some(rule) =
                section.rules.outward.iter().find(|rule| rule.fits(signature, Name::Type(sort), &values))
            {
                properties.reserve(self.sections.len().saturating_sub(properties.len()));
                for (number, name) in section.properties.iter().enumerate() {
                    let result = rule.result(signature, strings, number, &values);
                    properties.extend(result.map(|value| (name.into(), value)));
                }
            }
        }
        properties
    }

    /// What the grammar makes of a variable's properties, defaults included: paths, each with the name of its value and
    /// the position of a property that led to it.
    pub fn inner_properties(
        &self,
        signature: &Signature,
        strings: &LocalStrings,
        variable: &Variable,
    ) -> Vec<(&[Feature], CompactString, Option<usize>)> {
        let (sort, mut found) = (Name::of(signature, &variable.sort), Vec::new());
        for section in &self.sections {
            let position = |name: &String| variable.properties.iter().position(|own| is_same_name(&own.0, name));
            let positions: SmallVec<[_; 4]> = section.properties.iter().map(position).collect();
            let value = |at: &Option<usize>| at.map(|at| Name::of(signature, &variable.properties[at].1));
            let values: SmallVec<[_; 4]> = positions.iter().map(value).collect();
            let Some(rule) = section.rules.inward.iter().find(|rule| rule.fits(signature, sort, &values)) else {
                continue;
            };
            for (number, path) in section.paths.iter().enumerate() {
                let source = positions.get(number).copied().flatten().or(positions.iter().find_map(|&at| at));
                let result = path.as_deref().zip(rule.result(signature, strings, number, &values));
                found.extend(result.map(|(path, value)| (path, value, source)));
            }
        }
        found
    }

    /// The names that an MRS gives to properties.
    pub fn outer_properties(&self) -> impl Iterator<Item = &str> {
        self.sections.iter().flat_map(|section| &section.properties).map(String::as_str)
    }

    /// The values that the rules name for one of those properties.
    pub fn outer_values(&self, property: &str) -> Vec<&str> {
        let mut values = Vec::new();
        for section in &self.sections {
            let Some(column) = section.properties.iter().position(|name| is_same_name(name, property)) else {
                continue;
            };
            let tests = section.rules.inward.iter().map(|rule| &rule.tests[column]);
            values.extend(
                tests.filter(|test| matches!(test.kind, TestKind::Below | TestKind::Equal)).map(|test| &*test.name),
            );
            values.extend(section.rules.outward.iter().map(|rule| &*rule.results[column]).filter(|name| is_name(name)));
        }
        values
    }
}

impl Rule {
    #[inline]
    fn fits(&self, signature: &Signature, sort: Name<'_>, values: &[Option<Name<'_>>]) -> bool {
        self.tests.iter().zip(values).all(|(test, &value)| match test.kind {
            TestKind::Present => value.is_some(),
            TestKind::Absent => value.is_none(),
            TestKind::OfSort => test.accepts(signature, sort),
            TestKind::Below | TestKind::Equal => value.is_some_and(|value| test.accepts(signature, value)),
        })
    }

    fn result(
        &self,
        signature: &Signature,
        strings: &LocalStrings,
        number: usize,
        values: &[Option<Name<'_>>],
    ) -> Option<CompactString> {
        match self.results[number].as_str() {
            "*" => Some(show(signature, strings, (*values.get(number)?)?)),
            written => is_name(written).then(|| written.into()),
        }
    }
}

impl Test {
    #[inline]
    fn accepts(&self, signature: &Signature, value: Name<'_>) -> bool {
        match value {
            Name::Type(ty) if self.kind == TestKind::Equal => self.ty == Some(ty),
            Name::Type(ty) => self.ty.is_some_and(|own| signature.subsumes(own, ty)),
            Name::Unknown(name) => is_same_name(name, &self.name),
        }
    }
}

fn is_name(written: &str) -> bool {
    written != "!" && written != "*" && !written.starts_with('[')
}

fn show(signature: &Signature, strings: &LocalStrings, name: Name<'_>) -> CompactString {
    match name {
        Name::Type(ty) => display(signature, strings, ty),
        Name::Unknown(name) => name.into(),
    }
}

/// A type's name, or a string in quotation marks.
pub(crate) fn display(signature: &Signature, strings: &LocalStrings, ty: Type) -> CompactString {
    if signature.is_string(ty) { strings.display(signature, ty).into() } else { signature.name(ty).into() }
}
