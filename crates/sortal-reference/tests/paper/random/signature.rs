//! Random signatures, with three families of types: atoms, records and signs.
//!
//! A feature's value is of an earlier family, or is anything at all. So every type has a finite constraint, while
//! structures can nest and have cycles.

use std::fmt::Write;

use fastrand::Rng;
use sortal_grammar::Formalism;

use crate::source::{Loaded, Source};

struct Declaration {
    name: String,
    parents: Vec<String>,
    /// Each with the type of its value, or `None` for the most general.
    values: Vec<(&'static str, Option<String>)>,
    /// Only TDL can say in a type that two features share a value.
    shared: Option<[&'static str; 2]>,
}

const TDL_PRELUDE: &str = "\
string := *top*.
list := *top*.
null := list.
cons := list & [ FIRST *top*, REST list ].
";

/// Tries until the reader accepts one: ALE needs unique joins, and inherited values must be consistent.
pub fn signature(formalism: Formalism, rng: &mut Rng) -> (String, Loaded) {
    for attempt in 0.. {
        let mut declarations = Vec::new();
        family("atom", &[], &mut declarations, rng);
        family("record", &["p", "q", "r"][..rng.usize(1..=3)], &mut declarations, rng);
        family("sign", &["f", "g", "h", "k"][..rng.usize(1..=4)], &mut declarations, rng);
        let text = if formalism == Formalism::Ale { ale(&declarations) } else { tdl(&declarations) };
        let source = if formalism == Formalism::Ale { Source::ale(&text) } else { Source::tdl("", &text) };
        match source.try_load() {
            Ok(loaded) => return (text, loaded),
            Err(message) => assert!(attempt < 100, "{message}\n{source}"),
        }
    }
    unreachable!()
}

fn family(name: &str, features: &[&'static str], declarations: &mut Vec<Declaration>, rng: &mut Rng) {
    let earlier: Vec<String> = declarations.iter().map(|declaration| declaration.name.clone()).collect();
    let first = declarations.len();
    let mut inherited: Vec<Vec<&str>> = Vec::new();
    let size = rng.usize(4..=6);
    // Where two types unify to a third, its constraint comes into play.
    let has_diamond = rng.bool();
    let introducers: Vec<usize> = features.iter().map(|_| [0, 0, 0, 0, 3, rng.usize(..size)][rng.usize(..6)]).collect();
    for number in 0..size {
        let count = number.min([1, 1, 1, 2][rng.usize(..4)]);
        let mut parents: Vec<usize> = (0..count).map(|_| if rng.bool() { 0 } else { rng.usize(..number) }).collect();
        parents.dedup();
        if has_diamond && (1..=3).contains(&number) {
            parents = if number == 3 { vec![1, 2] } else { vec![0] };
        }
        let mut own: Vec<&str> = parents.iter().flat_map(|&parent| inherited[parent].clone()).collect();
        let mut values = Vec::new();
        if let Some(&refined) = rng.choice(&own).filter(|_| rng.u8(..4) == 0 || number == 3 && rng.bool()) {
            values.push((refined, rng.choice(&earlier).cloned()));
        }
        for (&feature, _) in features.iter().zip(&introducers).filter(|pair| *pair.1 == number) {
            let heads = earlier.iter().filter(|name| !name.ends_with(char::is_numeric)).cloned().map(Some);
            values.push((feature, rng.choice(heads.chain([None]).collect::<Vec<_>>()).flatten()));
            own.push(feature);
        }
        let pair = rng.choice(&own).zip(rng.choice(&own)).map(|(&a, &b)| [a, b]);
        declarations.push(Declaration {
            name: if number == 0 { name.to_owned() } else { format!("{name}{number}") },
            parents: parents.iter().map(|&parent| declarations[first + parent].name.clone()).collect(),
            values,
            shared: pair.filter(|[a, b]| a != b && number > 0 && rng.u8(..3) == 0),
        });
        inherited.push(own);
    }
}

fn ale(declarations: &[Declaration]) -> String {
    let mut text = "bot sub [atom, record, sign].\n".to_owned();
    for Declaration { name, values, .. } in declarations {
        let children = declarations.iter().filter(|child| child.parents.contains(name)).map(|child| &*child.name);
        write!(text, "{name} sub [{}]", Vec::from_iter(children).join(", ")).unwrap();
        let values = values.iter().map(|(feature, value)| format!("{feature}:{}", value.as_deref().unwrap_or("bot")));
        let values = Vec::from_iter(values).join(", ");
        text += &if values.is_empty() { ".\n".to_owned() } else { format!(" intro [{values}].\n") };
    }
    text
}

fn tdl(declarations: &[Declaration]) -> String {
    let mut text = format!(":begin :type.\n{TDL_PRELUDE}");
    for Declaration { name, parents, values, shared } in declarations {
        let values = values.iter().map(|(feature, value)| (*feature, value.as_deref().unwrap_or("*top*")));
        let of_signs =
            [("args", "list"), ("stem", "list"), ("key-arg", "*top*")].into_iter().filter(|_| name == "sign");
        let all = values.chain(shared.iter().flatten().map(|&feature| (feature, "#same"))).chain(of_signs);
        let body = Vec::from_iter(all.map(|(feature, value)| format!("{} {value}", feature.to_uppercase()))).join(", ");
        let parents = if parents.is_empty() { "*top*".to_owned() } else { parents.join(" & ") };
        text += &if body.is_empty() {
            format!("{name} := {parents}.\n")
        } else {
            format!("{name} := {parents} & [ {body} ].\n")
        };
    }
    text + "+ := *top*.\n:end :type.\n"
}
