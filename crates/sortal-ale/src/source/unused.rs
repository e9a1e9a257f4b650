//! Reports the Prolog that a grammar never calls.
//!
//! Any clause that is not one of ALE's is legal Prolog. So a misspelt keyword, a directive without its `:-` and a
//! definite clause without its `if` would all be read without complaint, and then do nothing.

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_grammar::{Diagnostic, suggest};

use super::{Section, Source};
use crate::report::Report;
use crate::syntax::Term;

/// ALE's clauses that look like Prolog facts, with what each looks like.
const FORMS: [(&str, &str); 4] = [
    ("ext", "ext([type,type])."),
    ("empty", "empty Description."),
    ("semantics", "semantics predicate."),
    ("start_symbol", "start_symbol((Description))."),
];
const DIRECTIVES: [&str; 9] =
    ["lex_rule_depth", "chain_length", "op", "dynamic", "consult", "include", "ensure_loaded", "compile_gram", "[|]"];
/// How many predicates the warning names.
const MAX_NAMES: usize = 5;

pub fn warn_of_unused_prolog(source: &Source, report: &mut Report) {
    let (used, mut seen) = (used_names(source), FxHashSet::default());
    let relations: FxHashSet<_> =
        source.terms(Section::Relations).filter_map(|clause| key(&clause.arguments()[0])).collect();
    let mut others = Vec::new();
    for clause in source.terms(Section::Prolog) {
        let Some((name, arity)) = key(head(clause)).filter(|key| !used.contains(key.0) && seen.insert(*key)) else {
            continue;
        };
        let help = if relations.contains(&(name, arity)) {
            Some(format!("the other clauses of `{name}` have `if`; a fact is written `{name}(…) if true.`"))
        } else if DIRECTIVES.contains(&name) {
            Some("a directive begins with `:-`".to_owned())
        } else if let Some((_, form)) = FORMS.iter().find(|form| form.0 == name) {
            Some(format!("ALE's is written `{form}`"))
        } else {
            suggest(name, FORMS.iter().map(|form| form.0).chain(DIRECTIVES).filter(|keyword| keyword.len() > 2))
        };
        match help {
            Some(help) => {
                let message = format!("this is read as the Prolog predicate `{name}/{arity}`, which nothing calls");
                report.add(Diagnostic::warning(clause.at, message).with_help(help));
            }
            None => others.push((clause.at, format!("`{name}/{arity}`"))),
        }
    }
    // A test harness has many predicates, and gets one warning.
    let Some(&(at, _)) = others.first() else { return };
    let mut names = Vec::from_iter(others.iter().take(MAX_NAMES).map(|other| other.1.as_str())).join(", ");
    names.extend((others.len() > MAX_NAMES).then(|| format!(" and {} more", others.len() - MAX_NAMES)));
    report.warn(at, format!("nothing in the grammar calls this Prolog, so it is ignored: {names}"));
}

fn head(clause: &Term) -> &Term {
    if let Some((":-", [head, _])) = clause.parts() { head } else { clause }
}

fn key(head: &Term) -> Option<(&str, usize)> {
    head.parts().map(|(name, arguments)| (name, arguments.len()))
}

/// Any term may be called, so a predicate counts as used once Prolog that can run mentions its name.
fn used_names(source: &Source) -> FxHashSet<&str> {
    let mut clauses: FxHashMap<&str, Vec<&Term>> = FxHashMap::default();
    for clause in source.terms(Section::Prolog) {
        clauses.entry(head(clause).name().unwrap_or_default()).or_default().push(clause);
    }
    let hooks = source.subterms().filter_map(|term| match term.parts()? {
        ("prolog" | "a_" | "@", [inner]) | ("when", [_, inner]) => Some(inner),
        _ => None,
    });
    let bodies = source.terms(Section::Generators).flat_map(|clause| clause.arguments().last());
    let (mut waiting, mut used) = (Vec::from_iter(hooks.chain(bodies)), FxHashSet::default());
    while !clauses.is_empty()
        && let Some(term) = waiting.pop()
    {
        for name in term.subterms().filter(|term| !term.is_chain()).filter_map(Term::name) {
            waiting.extend(clauses.remove(name).inspect(|_| _ = used.insert(name)).into_iter().flatten());
        }
    }
    used
}
