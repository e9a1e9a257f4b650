//! Rewrites a lexical rule's `morphs` as a Prolog goal on lists of letters.

use sortal_grammar::Diagnostic;

use crate::report::Report;
use crate::syntax::{Kind, Term};

/// A goal that spells `output` by the first pattern that matches `input`. As in ALE, only the last pattern can
/// match in several ways.
pub fn goal(morphs: &Term, input: &Term, output: &Term, report: &mut Report) -> Term {
    let (mut branches, mut catch_all) = (Vec::new(), None);
    for (position, morph) in morphs.conjuncts().iter().enumerate() {
        let at = morph.at;
        let (change, condition) = match morph.parts() {
            Some(("when", [change, condition])) => (change, condition.clone()),
            _ => (morph, Term::atom("true", at)),
        };
        let Some(("becomes", [from, to])) = change.parts() else {
            let help = "a pattern or a `when` goal that holds a comma needs brackets";
            let ignored = Diagnostic::warning(at, "this is not `Pattern becomes Pattern`, so as in ALE it is ignored");
            report.add(ignored.with_help(help.to_owned()));
            continue;
        };
        if let Some(catch_all) = catch_all {
            let idle = Diagnostic::warning(at, "this pattern is never tried, since an earlier one matches every word");
            report.add(idle.with_related(catch_all, "the earlier one"));
        } else if std::ptr::eq(change, morph) && matches!(from.kind, Kind::Variable(_)) {
            catch_all = Some(at);
        }
        let steps = Term::compound(",", vec![join(from, input, report), condition, join(to, output, report)], at);
        let is_last = position + 1 == morphs.conjuncts().len();
        branches.push(if is_last { steps } else { Term::compound("->", vec![steps, Term::atom("true", at)], at) });
    }
    branches.push(Term::atom("fail", morphs.at));
    Term::chain(";", branches, morphs.at)
}

fn join(pattern: &Term, letters: &Term, report: &mut Report) -> Term {
    let pieces = pattern.conjuncts().iter().map(|piece| match (&piece.kind, piece.text()) {
        _ if piece.items().is_some() || piece.is_chain() => piece.clone(),
        (_, Some(text)) => Term::list(text.chars().map(|letter| Term::letter(letter, piece.at)), piece.at),
        (Kind::Variable(_), _) => piece.clone(),
        _ => {
            report.error(piece.at, "a pattern is made of atoms, variables and lists of letters");
            piece.clone()
        }
    });
    Term::compound("$join", vec![Term::list(pieces, pattern.at), letters.clone()], pattern.at)
}
