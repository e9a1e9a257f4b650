//! The expected answers are those of SWI-Prolog 9.

use crate::Parser;

/// The values of `R` that a Prolog goal finds, sorted.
fn answers(goal: &str, clauses: &str) -> String {
    let rule = format!("w ---> x. start_symbol(a_ _). r rule (a_ R) ===> cat> x, goal> prolog(({goal})).");
    Parser::new(&format!("{rule} {clauses}")).readings("w").replace("a_ ", "")
}

fn check(cases: &[(&str, &str)]) {
    cases.iter().for_each(|(goal, expected)| assert_eq!(answers(goal, ""), *expected, "{goal}"));
}

#[test]
fn a_grammar_may_redefine_the_library() {
    assert_eq!(answers("append(a,b,R) ; atom_concat(R,b,ab)", "append(X,Y,X-Y)."), "a; a-b");
}

#[test]
fn a_dynamic_predicate_needs_no_clauses() {
    assert_eq!(answers("odd(R) ; even(R)", ":- dynamic odd/1, even/1. :- assert(even(2))."), "2");
}

#[test]
fn printing_does_nothing() {
    assert_eq!(answers("write(hello), nl, format(user_error, a, []), nl(user_error), R = done", ""), "done");
}

#[test]
fn control() {
    check(&[
        ("(member(R,[a,b]) ; R = c)", "a; b; c"),
        ("once(member(R,[a,b]))", "a"),
        (r"G = (member(R,[a,b,c]), R \== a, !), call(G)", "b"),
        ("G = (member(R,[a,b]) -> true ; R = c), G", "a"),
        ("call(append([a]), [b], R)", "[a,b]"),
        ("forall(member(X,[1,2]), X > 0), not(fail), ignore(false), R = ok", "ok"),
    ]);
}

#[test]
fn all_solutions() {
    check(&[
        ("findall(X-Y, (member(X,[1,2]), findall(Z, between(1,X,Z), Y)), R)", "[1-[1],2-[1,2]]"),
        ("bagof(X, member(X-K,[2-b,1-a,3-b]), L), R = K-L", "a-[1]; b-[2,3]"),
        ("setof(X, K^member(X-K,[2-b,1-a,2-c]), R)", "[1,2]"),
        ("bagof(X, member(X,[]), R)", ""),
    ]);
}

#[test]
fn arithmetic() {
    check(&[
        (
            "A is 7 // 2 + -7 mod 3 - 2 ^ 3, B is 7 / 2, C is 8 / 2, D is max(1, 2.5) * abs(-2), R = [A,B,C,D]",
            "[-3,3.5,4,5.0]",
        ),
        (r"1 < 2, 2 =< 2, 1 =:= 1.0, 1 =\= 2, 3 >= 2, succ(R, 4)", "3"),
    ]);
}

#[test]
fn terms() {
    check(&[
        ("f(a,b) =.. L, T =.. [g|L], functor(T,N,A), arg(2,T,B), R = [T,N,A,B]", "[g(f,a,b),g,3,a]"),
        ("functor(R,f,2)", "f(_0,_1)"),
        ("copy_term(f(X,Y,X),R), X = 1, Y = 2", "f(_0,_1,_0)"),
        (
            r"var(_), atom(a), \+ atom(1), number(1.5), atomic(1), compound([a]), ground(f(a)), \+ is_list([a|_]), R = ok",
            "ok",
        ),
        (r"f(X,Y) =@= f(Y,X), f(X,X) \=@= f(X,Y), a \= b, X \== Y, R = ok", "ok"),
        ("msort([b,f(a),2,a,1.5,g(a,b),b,h(z)],R)", "[1.5,2,a,b,b,f(a),h(z),g(a,b)]"),
        ("sort([c,a,b,a],R)", "[a,b,c]"),
        ("keysort([b-1,a-2,b-0],R)", "[a-2,b-1,b-0]"),
    ]);
}

#[test]
fn atoms() {
    check(&[
        (
            "atom_chars(A,[n,e,w]), atom_concat(A,er,B), atom_length(B,N), atom_codes(A,C), R = [B,N,C]",
            "[newer,5,[110,101,119]]",
        ),
        ("atom_concat(R,_,ab)", "''; a; ab"),
        (
            "name(A,[52,50]), atom_number('1.5',B), number_codes(12,C), char_code(D,0'a), R = [A,B,C,D]",
            "[42,1.5,[49,50],a]",
        ),
        ("atomic_list_concat([a,1,b],R)", "a1b"),
        ("sub_atom(hello,_,2,0,R)", "lo"),
    ]);
}

#[test]
fn lists() {
    check(&[
        ("append(X,Y,[a]), R = X+Y", "[]+[a]; [a]+[]"),
        ("select(X,[a,b],Y), R = X+Y", "a+[b]; b+[a]"),
        ("reverse([a,b,c],A), last(A,B), length(A,N), nth0(1,A,C), nth1(M,A,a), R = [A,B,N,C,M]", "[[c,b,a],a,3,b,3]"),
        ("nth(2,[a,b],A), concat_atom([A,c],R)", "bc"),
        ("length(R,2)", "[_0,_1]"),
        ("permutation([a,b],R)", "[a,b]; [b,a]"),
        (
            "delete([a,b,a],a,A), subtract([a,b],[b],B), union([a,b],[b,c],C), intersection([a,b],[b],D), R = [A,B,C,D]",
            "[[b],[a],[a,b,c],[b]]",
        ),
        (
            "flatten([a,[b,[]],[[c]]],A), list_to_set([a,b,a],B), sum_list([1,2],C), append([[a],[b]],D), R = [A,B,C,D]",
            "[[a,b,c],[a,b],3,[a,b]]",
        ),
        ("maplist(succ,[1,2],A), include(<(1),[1,2],B), exclude(atom,[a,1],C), R = [A,B,C]", "[[2,3],[2],[1]]"),
    ]);
}
