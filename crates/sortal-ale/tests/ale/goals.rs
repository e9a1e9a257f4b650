use crate::Parser;

/// The values of `V` that a goal finds, in a rule.
fn values(goal: &str, clauses: &str) -> String {
    let rule = format!("w ---> pair. start_symbol(box). r rule (v:V) ===> cat> pair, goal> ({goal}).");
    let facts = "xy(x) if true. xy(y) if true. is(X,X) if true.";
    Parser::new(&format!("{rule} {facts} {clauses}")).readings("w").replace("box", "")
}

#[test]
fn conjunction_and_disjunction() {
    assert_eq!(values("xy(V) ; is(V,z) ; fail", ""), "(x); (y); (z)");
    assert_eq!(values("xy(V), is(V,(y;z))", ""), "(y)");
}

#[test]
fn a_cut_commits_its_own_clause_only() {
    let clauses = "first(V) if xy(V), !. first(z) if true. head((x;y)) if !. inner(V) if (xy(V), ! ; true).";
    assert_eq!(values("first(V) ; is(V,z)", clauses), "(x); (z)");
    assert_eq!(values("head(V)", clauses), "(x)");
    assert_eq!(values("xy(_), inner(V)", clauses), "(x); (x)");
}

#[test]
fn if_then_else_takes_the_first_answer_of_the_first_condition() {
    assert_eq!(values("xy(V) -> true ; is(V,z)", ""), "(x)");
    assert_eq!(values("is(V,x), fail -> true ; true -> xy(V) ; is(V,z)", ""), "(x); (y)");
    assert_eq!(values("xy(z) -> is(V,x)", ""), "");
    assert_eq!(values("p(V)", "p(V) if ((!, fail) -> true ; is(V,x)). p(y) if true."), "(x); (y)");
}

#[test]
fn negation_leaves_no_trace() {
    assert_eq!(values("xy(V), \\+ is(V,x)", ""), "(y)");
    assert_eq!(values("\\+ \\+ is(V,(f:x))", ""), "(bot)");
}

#[test]
fn token_identity() {
    assert_eq!(values("xy(V), V =@ (x;y)", "ext([x])."), "(x)");
    assert_eq!(values("is(V,W), V =@ W", ""), "(bot)");
    assert_eq!(values("V =@ _", ""), "");
    assert_eq!(values("(a_ f(X)) =@ (a_ f(X)), \\+ (a_ f(X)) =@ (a_ f(_)), xy((V,x))", ""), "(x)");
}

#[test]
fn an_inequation_fails_a_clause_before_its_cut() {
    assert_eq!(values("p((V, =\\= x))", "ext([x]). p(x) if !. p(y) if true."), "(y)");
}

#[test]
fn a_prolog_hook_binds_atoms_and_passes_structures() {
    assert_eq!(values("is(V, a_ N), prolog((member(M,[1,2]), N is M * 1000))", ""), "(a_ 1000); (a_ 2000)");
    assert_eq!(values("xy(W), prolog(member(V,[W]))", ""), "(x); (y)");
}
