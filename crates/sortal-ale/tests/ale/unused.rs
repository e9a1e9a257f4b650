//! Whatever a file holds is used or reported.

use expect_test::expect;

use crate::{messages, with_types};

/// Each clause stands on a line of its own, from the second on.
fn warnings(clauses: &[&str]) -> String {
    messages(&with_types(&format!("w ---> x.\n{}", clauses.join("\n"))))
}

#[test]
fn prolog_that_nothing_calls() {
    expect![[r#"
        g.pl:2:1 Warning: this is read as the Prolog predicate `p/1`, which nothing calls
          help: the other clauses of `p` have `if`; a fact is written `p(…) if true.`
        g.pl:3:1 Warning: this is read as the Prolog predicate `lex_rule_depth/1`, which nothing calls
          help: a directive begins with `:-`
        g.pl:4:1 Warning: this is read as the Prolog predicate `start_symbl/1`, which nothing calls
          help: did you mean `start_symbol`?
        g.pl:5:1 Warning: this is read as the Prolog predicate `start_symbol/2`, which nothing calls
          help: ALE's is written `start_symbol((Description)).`
        g.pl:6:1 Warning: nothing in the grammar calls this Prolog, so it is ignored: `test/0`, `helper/1`, `a/0`, `b/0`, `c/0` and 2 more
    "#]].assert_eq(&warnings(&[
        "p(x). p(y) if true.",
        "lex_rule_depth(3).",
        "start_symbl(x).",
        "start_symbol(x, y).",
        "test :- helper(1). helper(_). a. b. c. d. e.",
    ]));
}

#[test]
fn prolog_that_is_called_in_any_way() {
    let clauses = [
        "r rule y ===> cat> x, goal> prolog(one). one :- maplist(two, [1]). two(_).",
        "l lex_rule x **> z morphs X becomes X when three. three.",
        "(v ---> x) :- four. four.",
    ];
    assert_eq!(warnings(&clauses), "");
}

#[test]
fn directives_and_their_values() {
    expect![[r#"
        g.pl:2:35 Warning: the flag `double_quotes` cannot be changed, and stays `codes`
        g.pl:3:13 Warning: this value of the flag `subtypecovr` is ignored
          help: did you mean `subtypecover`?
        g.pl:3:44 Warning: this value of the flag `subtest` is ignored
        g.pl:4:4 Warning: `encoding` counts only on a file's first two lines
        g.pl:5:12 Warning: this is not `name/arity`, so `dynamic` ignores it
        g.pl:6:57 Warning: `lex_rule_depth` is set again, so it is 1 for the whole grammar
          g.pl:6:38 it was 3 here
        g.pl:7:17 Warning: the length of a chain must be a whole number, so this is ignored
        g.pl:7:24 Warning: the directive `chain_lenght/1` is not run
          help: did you mean `chain_length`?
        g.pl:7:54 Warning: `chain_length` has no effect, since there is no `semantics` directive
        g.pl:8:4 Warning: the directive `parse/1` is not run
        g.pl:8:14 Warning: the directive `no_write_feat/1` is not run
        g.pl:9:1 Warning: the clauses after `end_of_file` are not read
    "#]]
    .assert_eq(&warnings(&[
        ":- set_prolog_flag(double_quotes, atom), set_prolog_flag(double_quotes, codes), set_prolog_flag(gc, off).",
        ":- ale_flag(subtypecovr, _, off), ale_flag(subtest, _, on).",
        ":- encoding(utf8).",
        ":- dynamic p, q/1, [r/2].",
        ":- lex_rule_depth(3), lex_rule_depth(3), lex_rule_depth(1).",
        ":- chain_length(many), chain_lenght(2), chain_length(2).",
        ":- parse(w), no_write_feat(v).",
        "end_of_file. v ---> y.",
    ]));
}

#[test]
fn clauses_that_give_nothing() {
    expect![[r#"
        g.pl:2:1 Warning: the goal after `:-` has no answer, so this clause defines nothing
        g.pl:3:1 Warning: the lexical rule `never` never applies: no entry meets its input, goal and patterns
        g.pl:4:1 Warning: the lexical rule `blank` makes a word with no letters, which is left out
        g.pl:5:47 Warning: this pattern is never tried, since an earlier one matches every word
          g.pl:5:30 the earlier one
    "#]]
    .assert_eq(&warnings(&[
        "(W ---> x) :- member(W, []).",
        "never lex_rule y **> z morphs X becomes X.",
        "blank lex_rule x **> z morphs w becomes [].",
        "late lex_rule x **> z morphs X becomes (X,s), w becomes v.",
    ]));
}

#[test]
fn misspelt_types_that_would_be_new_ones() {
    expect![[r#"
        g.pl:3:1 Warning: `nuon` is no type's subtype, so it is taken to be a new type under `bot`
          help: did you mean `noun`?
        g.pl:4:6 Warning: the type `verbb` is in no `sub`, so it is taken to be a new type under `bot`
          help: did you mean `verb`?
    "#]]
    .assert_eq(&warnings(&["head sub [noun,verb].", "nuon intro [case:value].", "ext([verbb]).", "agr intro [n:x]."]));
}

#[test]
fn what_generation_cannot_use() {
    expect![[r#"
        g.pl:2:11 Warning: `semantics` names `meanng/2`, which no `if` clause defines, so the grammar cannot generate
          help: did you mean `meaning`?
        g.pl:3:1 Warning: only the first `semantics` counts
          g.pl:2:1 the first
        g.pl:4:28 Warning: the rule `r` has a `sem_head>` already, so this one is taken as `cat>`
        g.pl:5:15 Warning: this `sem_goal>` is not next to a `sem_head>`, so it is taken as `goal>`
    "#]]
    .assert_eq(&warnings(&[
        "semantics meanng. meaning(X,X) if true.",
        "semantics meaning.",
        "r rule y ===> sem_head> x, sem_head> x.",
        "s rule y ===> sem_goal> true, cat> x, sem_head> x.",
    ]));
}
