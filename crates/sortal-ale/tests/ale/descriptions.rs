use sortal_structures::Step;

use crate::{Parser, w};

#[test]
fn features_infer_types_and_variables_share() {
    assert_eq!(w("w ---> f:(X, v:x), g:X."), "pair(#0=box(x) #0)");
    assert_eq!(w("w ---> X, v:X."), "#0=box(#0)");
}

#[test]
fn values_are_inherited_and_narrowed() {
    let types = "t sub [u,s] intro [h:value]. u sub [us] intro [h:x]. s sub [us] intro [i:box].";
    assert_eq!(w(&format!("{types} w ---> u, s.")), "us(x box(bot))");
}

#[test]
fn lists() {
    assert_eq!(w("w ---> [x,y]."), "ne_list(x ne_list(y e_list))");
    assert_eq!(w("w ---> [T|T]."), "ne_list(#0=list #0)");
}

#[test]
fn each_disjunct_is_a_reading() {
    assert_eq!(w("w ---> v:(x;y;x;z), v:(x;y)."), "box(x); box(x); box(y)");
}

#[test]
fn path_equations() {
    assert_eq!(w("w ---> [f,v]==[g], g:x."), "pair(box(#0=x) #0)");
    assert_eq!(w("w ---> []==[v]."), "#0=box(#0)");
}

#[test]
fn macro_arguments_are_text() {
    let macros = "both(X) macro f:X, g:X. same macro @both(_Y).";
    assert_eq!(w(&format!("{macros} w ---> @both(x).")), "pair(x x)");
    assert_eq!(w(&format!("{macros} w ---> @both(@same).")), "pair(pair(#0=bot #0) pair(#1=bot #1))");
}

#[test]
fn macro_heads_are_patterns() {
    assert_eq!(w("m(one) macro x. m(two) macro y. m(_) macro z. w ---> @m(two)."), "y; z");
    assert_eq!(w("n([]) macro x. n([_|T]) macro v: @n(T). w ---> @n([a,b])."), "box(box(x))");
    assert_eq!(w("first([H|_]) macro a_ H. w ---> f:(a_ L), g: @first(L)."), "pair(a_ [_0|_1] a_ _0)");
}

#[test]
fn functions_recurse_and_share() {
    let append = "app([],L) +++> L. app([X|Xs],L) +++> [X|app(Xs,L)].";
    assert_eq!(w(&format!("{append} w ---> app([x],[y]).")), "ne_list(x ne_list(y e_list))");
    assert_eq!(w("both(X) +++> f:X, g:X. any +++> x. any +++> y. w ---> both(any)."), "pair(#0=x #0); pair(#0=y #0)");
}

#[test]
fn atoms_unify_as_terms() {
    assert_eq!(w("w ---> f:(a_ p(X,b)), f:(a_ p(a,Y)), g:(a_ [X,Y,_])."), "pair(a_ p(a,b) a_ [a,b,_0])");
    assert_eq!(w("w ---> (a_ 1 ; a_ '1' ; a_ f(_) ; x), a_ 1."), "a_ 1");
    assert_eq!(w("w ---> v:(a_ X), v:(a_ f(X))."), "box(a_ ...)");
}

#[test]
fn atoms_restrict_values() {
    assert_eq!(w("t intro [h:(a_ p(X)), i:(a_ X)]. w ---> h:(a_ p(1) ; a_ q(2))."), "t(a_ p(1) a_ _0)");
}

#[test]
fn inequations_forbid_sharing() {
    assert_eq!(w("w ---> f:(X,x), g:(x, =\\= X), (g:X ; g:x)."), "pair(x x)");
}

#[test]
fn equal_extensional_nodes_are_one() {
    assert_eq!(w("ext([x]). w ---> f:x, g:x. w ---> f:y, g:y."), "pair(#0=x #0); pair(y y)");
    assert_eq!(w("ext([x,box]). w ---> (=\\= (v:x)), v:(x;y)."), "box(y)");
    assert_eq!(w("ext([box]). w ---> f:(A,v:A), g:v:(B,v:B)."), "pair(#0=box(#0) #0)");
    assert_eq!(w("w ---> (=\\= a_ f(1)), (a_ f(1) ; a_ f(2))."), "a_ f(2)");
}

#[test]
fn conjunctive_constraints_join_the_signature() {
    let parser = Parser::new("t sub [u] intro [h:pair]. pair cons (f:X, g:X). u cons (h:f:x). w ---> u.");
    assert!(parser.program.is_none());
    assert_eq!(parser.readings("w"), "u(pair(#0=x #0))");
}

#[test]
fn a_disjunctive_constraint_runs_once_for_each_node() {
    assert_eq!(w("box cons (v:(x;value)). w ---> box, box, v:x."), "box(x); box(x)");
    assert_eq!(w("box cons (v:(x;y)). t intro [h:box]. s intro [i:t]. w ---> s."), "s(t(box(x))); s(t(box(y)))");
}

#[test]
fn a_constraint_wakes_when_unification_reaches_its_type() {
    let types = "a sub [c]. b sub [c]. c intro [h:value]. c cons (h:(x;y)). w ---> v:a.";
    let parser = Parser::new(&format!("{types} m ---> v:b. r rule X ===> cat> X, cat> X."));
    assert_eq!(parser.readings("w m"), "box(c(x)); box(c(y))");
}

#[test]
fn constraints_may_narrow_their_own_type_or_have_goals() {
    assert_eq!(w("value cons (x;y). w ---> value."), "x; y");
    assert_eq!(w("t sub [u]. u intro [h:value]. t cons (h:x). w ---> t."), "u(x)");
    assert_eq!(w("box cons (v:V) goal p(V). p(x) if true. p(z) if true. w ---> box."), "box(x); box(z)");
}

#[test]
fn describe_knows_the_grammar() {
    let plain = Parser::new(":- op(200,xfy,~). m(X) macro v:(X ; a_ (a~'B')).");
    assert_eq!(plain.describe("@m(x).").unwrap(), "box(x); box(a_ a~'B')");
    assert_eq!(plain.describe("a_ (new~2.5)").unwrap(), "a_ new~2.5");
    assert_eq!(plain.describe("bax").unwrap_err(), "the type `bax` is not declared");
    assert_eq!(plain.describe("x, y").unwrap_err(), "the description is unsatisfiable: `x` does not unify with `y`");
    assert!(plain.describe("f:X, g: =\\= X").unwrap_err().contains("inequation"));
    assert!(plain.describe("").is_err() && plain.describe("x. y").is_err());
    let solved = Parser::new("box cons (v:(x;y)). other(x) +++> y.");
    assert_eq!(solved.describe("box, v:other(_)").unwrap(), "box(y)");
}

#[test]
fn definitions_name_their_lines() {
    let Parser { grammar, .. } = Parser::new("\nm macro v:x.\nr rule box ===>\n cat> (f:y,\n g: @m).\nw ---> f:y.");
    let lines = |description: &[sortal_structures::Instruction]| -> Vec<u32> {
        description
            .iter()
            .filter_map(|code| if let Step::Line(line) = code.step() { Some(line) } else { None })
            .collect()
    };
    let definitions = grammar.rules[0].definitions.iter().map(|&number| grammar.definitions.get(number));
    let found: Vec<_> =
        definitions.map(|definition| (definition.location.line, lines(definition.description))).collect();
    assert_eq!(found, [(3, vec![3]), (4, vec![4, 5, 2])]);
    assert_eq!(lines(grammar.lexicon.description(grammar.lexicon.starting_with("w")[0]).unwrap()), [6]);
}
