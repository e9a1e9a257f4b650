//! Large lexicons. A quadratic search would pass the limit of steps, which is the same on every machine.

use crate::{Parser, w};

const SIZE: usize = 20_000;

fn each(text: impl Fn(usize) -> String) -> String {
    (1..=SIZE).map(text).collect()
}

fn words() -> String {
    format!("[w0{}]", each(|n| format!(",w{n}")))
}

fn has_its_last_word(text: &str, sign: &str) {
    let parser = Parser::new(text);
    assert!(parser.grammar.lexicon.entries().len() >= SIZE);
    assert_eq!(parser.readings(&format!("w{SIZE}")), sign);
}

#[test]
fn counting_further_than_calls_may_nest() {
    has_its_last_word("(W ---> x) :- between(1,120000,N), N =< 20000, atom_concat(w,N,W).", "x");
}

#[test]
fn members_of_a_long_list() {
    let own = "among(X,[X|_]). among(X,[_|Xs]) :- ( true -> among(X,Xs) ; fail ).";
    has_its_last_word(&format!("(W ---> x) :- member(W,{}).", words()), "x");
    has_its_last_word(&format!("(W ---> x) :- among(W,{}). {own}", words()), "x");
    has_its_last_word(&format!("(W ---> x) :- findall(V, member(V,{}), L), nth1(_,L,W).", words()), "x");
}

#[test]
fn a_join_on_any_argument_or_part_of_one() {
    for (fact, call) in [("key(k#,v#)", "key(K,V)"), ("key(v#,k#)", "key(V,K)"), ("key(all,[k#-v#])", "key(all,[K-V])")]
    {
        let tables = each(|n| format!("word(w{n},k{n}). {}.\n", fact.replace('#', &n.to_string())));
        has_its_last_word(&format!("(W ---> a_ V) :- word(W,K), {call}.\n{tables}"), "a_ v20000");
    }
}

#[test]
fn an_index_keeps_the_order_of_clauses_and_those_with_variables() {
    let filler: String = (0..30).map(|n| format!("p(k{n},{n},other). ")).collect();
    let facts = format!("p(a,1,first). {filler} p(_,1,second). p(a,_,third) :- true. p(f(a),1,no). p(a,1,last).");
    let found = |goal: &str| w(&format!("(w ---> a_ L) :- findall(X, {goal}, L). {facts}"));
    assert_eq!(found("p(a,1,X)"), "a_ [first,second,third,last]");
    assert_eq!(found("p(k1,_,X)"), "a_ [other,second]");
    assert_eq!(found("p(f(_),_,X)"), "a_ [second,no]");
    assert_eq!(found("p(b,2,X)"), "a_ []");
}

#[test]
fn an_index_knows_that_types_unify_with_their_subtypes() {
    let filler = "p(box,z) if true. ".repeat(30);
    let clauses = format!("p(value,x) if true. {filler} p(y,y) if true. p(z,z) if true. p((x;y),e_list) if true.");
    let found =
        |given: &str| Parser::new(&format!("w ---> box. r rule (f:X) ===> cat> box, goal> p({given},X). {clauses}"));
    assert_eq!(found("y").readings("w"), "box(bot); pair(e_list bot); pair(x bot); pair(y bot)");
    assert_eq!(found("value").readings("w").matches("pair").count(), 5);
}
