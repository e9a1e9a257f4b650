//! The message for each slip.

use expect_test::expect;

use crate::{messages, with_types};

/// The text starts on the second line.
fn typed(text: &str) -> String {
    messages(&with_types(&format!("\n{text}")))
}

#[test]
fn an_unknown_type() {
    let found = typed("w ---> bax.\nv ---> v:valeu.");
    expect![[r#"
        g.pl:2:8 Error: the type `bax` is not declared
          help: did you mean `box`?
        g.pl:3:10 Error: the type `valeu` is not declared
          help: did you mean `value`?
    "#]]
    .assert_eq(&found);
}

#[test]
fn an_unknown_feature() {
    let found = typed("w ---> hdd:x.\nv ---> [f,gg]==[g].\nu ---> F:x, v:F.");
    expect![[r#"
        g.pl:2:8 Error: no type introduces the feature `hdd`
          help: did you mean `hd`?
        g.pl:3:11 Error: no type introduces the feature `gg`
          help: did you mean `g`?
        g.pl:4:8 Error: what stands before `:` must be a feature, which begins with a small letter
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_feature_that_is_not_appropriate() {
    let found = typed("w ---> f:(box,\n  g:x).\nr rule (x, v:y) ===> cat> bot.");
    expect![[r#"
        g.pl:2:1 Error: the entry for `w` is unsatisfiable: at `f`, the feature `g` is not appropriate for `box`, only for `pair`
          g.pl:3:3 it fails here
        g.pl:4:1 Error: the rule `r` can never apply: the feature `v` is not appropriate for `x`, only for `box`
          g.pl:4:12 it fails here
    "#]].assert_eq(&found);
}

#[test]
fn an_unsatisfiable_entry() {
    let found = typed("m macro v:x.\nw ---> f:(@m,\n  v:y).\nv ---> [x,y|z].\nu ---> v:(a_ p(1)), v:(a_ p(2)).");
    expect![[r#"
        g.pl:3:1 Error: the entry for `w` is unsatisfiable: at `f:v`, `x` does not unify with `y`
          g.pl:4:5 it fails here
        g.pl:5:1 Error: the entry for `v` is unsatisfiable: at `tl:tl`, `list` does not unify with `z`
          g.pl:5:13 it fails here
        g.pl:6:1 Error: the entry for `u` is unsatisfiable: at `v`, `1` does not unify with `2`
          g.pl:6:29 it fails here
    "#]]
    .assert_eq(&found);
}

#[test]
fn an_entry_that_breaks_a_constraint() {
    let found =
        typed("box cons (v:V) goal p(V).\np(x) if true.\nw ---> v:y.\npair cons (f:X, g: =\\= X).\nv ---> [f]==[g].");
    expect![[r#"
        g.pl:4:1 Error: the entry for `w` is unsatisfiable: at `v`, `x` does not unify with `y`
          g.pl:4:10 it fails here
        g.pl:6:1 Error: the entry for `v` is unsatisfiable: an inequation fails
    "#]]
    .assert_eq(&found);
}

#[test]
fn an_entry_that_only_an_inequation_rules_out() {
    let found = typed("ext([x]).\nw ---> x, =\\= x.\nw ---> y.");
    expect![[r#"
        g.pl:3:1 Warning: the entry for `w` is unsatisfiable: an inequation fails
          g.pl:3:11 it fails here
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_missing_full_stop() {
    let found = typed("w ---> x\nv ---> bax.\nu ---> y");
    expect![[r#"
        g.pl:2:9 Error: a full stop, or a comma, is missing here
          g.pl:3:1 this cannot continue the line before
        g.pl:3:8 Error: the type `bax` is not declared
          help: did you mean `box`?
        g.pl:4:9 Error: a full stop is missing at the end of this clause
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_missing_comma() {
    let found = typed("r rule box ===>\n  cat> box\n  cat> box.\nw ---> (f:x\n  g:y).");
    expect![[r#"
        g.pl:3:11 Error: a full stop, or a comma, is missing here
          g.pl:4:3 this cannot continue the line before
        g.pl:6:3 Error: expected a comma or `)`, but found `g`
          g.pl:5:8 this `(` is still open
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_comma_for_a_full_stop() {
    let found = typed("w ---> x,\nv ---> y.");
    expect![[r#"
        g.pl:3:3 Error: the operator `--->` cannot follow the operators before it
          help: is a full stop missing before this, or a pair of brackets?
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_full_stop_for_a_comma() {
    let found = typed("w ---> f:x.\n  g:y.");
    expect![[r#"
        g.pl:3:3 Error: this clause defines nothing
          help: is there a full stop before it that should be a comma?
    "#]]
    .assert_eq(&found);
}

#[test]
fn unbalanced_brackets() {
    let found = typed("w ---> (f:[x, g:y).\nv ---> f:x).\nu ---> bax.");
    expect![[r#"
        g.pl:2:18 Error: expected a comma or `]`, but found `)`
          g.pl:2:11 this `[` is still open
        g.pl:3:11 Error: expected an operator or a full stop, but found `)`
        g.pl:4:8 Error: the type `bax` is not declared
          help: did you mean `box`?
    "#]]
    .assert_eq(&found);
}

#[test]
fn faulty_tokens() {
    let found = typed("it's ---> x.\n3sg ---> x.\nw ---> x.v ---> y.\nu ---> v:@m.\nt --> x.\ns ----> x.\n/* open");
    expect![[r#"
        g.pl:2:3 Error: this quotation mark (') is not closed on its line
        g.pl:3:1 Error: a name that begins with a digit needs quotation marks: `'3sg'`
        g.pl:4:9 Error: a full stop must be followed by a space or a new line
        g.pl:5:9 Error: expected an operator or a full stop, but found `:@`
          help: put a space between two operators
        g.pl:6:1 Warning: this Prolog grammar rule (`-->`) is ignored
          help: a lexical entry is written with `--->`
        g.pl:7:3 Error: expected an operator or a full stop, but found `---->`
          help: did you mean `--->`?
        g.pl:8:1 Error: this comment has no closing `*/`
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_skipped_clause_brings_no_other_errors() {
    let found = typed("t sub [a,b c].\nm macro (x.\nw ---> a, t, @m.");
    expect![[r#"
        g.pl:2:12 Error: expected a comma or `]`, but found `c`
          g.pl:2:7 this `[` is still open
        g.pl:3:11 Error: expected a comma or `)`, but found a full stop
          g.pl:3:9 this `(` is still open
    "#]]
    .assert_eq(&found);
}

#[test]
fn no_unique_join() {
    let found = messages("a sub [c,d].\nb sub [c,d].");
    expect![[r#"
        g.pl:2:1 Error: `a` and `b` have no unique join: their most general common subtypes are `c`, `d`
          g.pl:1:1 `a` is declared here
          help: add a type under `a` and `b`, and put `c`, `d` under it
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_cycle_of_types() {
    let found = messages("a sub [b].\nb sub [c].\nc sub [a].\nw ---> d.");
    expect![[r#"
        g.pl:3:8 Error: a type is its own subtype: `b` sub `c` sub `a` sub `b`
        g.pl:4:8 Error: the type `d` is not declared
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_feature_introduced_twice() {
    let found = messages("a intro [f:bot].\nb intro [f:bot].");
    expect![[r#"
        g.pl:2:10 Error: the feature `f` is introduced by both `a` and `b`
          g.pl:1:10 `a` introduces it here
          help: introduce `f` on a type that is above both
    "#]]
    .assert_eq(&found);
}

#[test]
fn values_that_clash() {
    let found = messages("bot sub [x,y].\na sub [b] intro [f:x].\nb intro [f:y].");
    expect![[r#"
        g.pl:3:10 Error: `b` needs `f` to be both `x` and `y`, which do not unify
          g.pl:2:18 `x` comes from here
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_type_that_must_contain_itself() {
    let found = messages("a sub [b] intro [f:c].\nc intro [g:b].");
    expect![[r#"
        g.pl:2:10 Error: every `c` must hold another at `g:f`, so none is finite
          help: make the value a more general type, which lacks the feature
    "#]]
    .assert_eq(&found);
}

#[test]
fn faulty_declarations() {
    let found = messages(
        "Noun sub [].\na sub b.\nc sub [bot].\nbot intro [f:bot].\nd sub [a_ x] intro [g].\next([d]).\nd sub [e].",
    );
    expect![[r#"
        g.pl:1:1 Error: the name of a type must be an atom, which begins with a small letter
        g.pl:2:7 Error: expected a list of types in square brackets
        g.pl:3:8 Error: `bot` is the most general type, and cannot be a subtype
        g.pl:4:12 Error: `bot` cannot have features
        g.pl:5:8 Error: `a_` atoms are built in, and cannot be declared
        g.pl:5:21 Error: a feature is introduced as `feature:type`
        g.pl:6:6 Error: the extensional type `d` must have no subtypes
        g.pl:7:1 Warning: `d` has a second `sub`, which is added to the first
          g.pl:5:1 the first
    "#]]
    .assert_eq(&found);
}

#[test]
fn doubtful_declarations() {
    let found = messages("bot sub [case,a,b].\na sub [b] intro [f:caes].\na intro [g:case].\next([b]).\next([case]).");
    expect![[r#"
        g.pl:1:1 Warning: the grammar has no lexical entries (`word ---> Description`)
        g.pl:1:17 Warning: `b` is under `bot` already
          g.pl:2:8 `b` is placed here
        g.pl:2:20 Warning: the type `caes` is in no `sub`, so it is taken to be a new type under `bot`
          help: did you mean `case`?
        g.pl:3:1 Warning: `a` has a second `intro`, which is added to the first
          g.pl:2:1 the first
        g.pl:5:5 Warning: only the first `ext` counts
          g.pl:4:5 the first
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_constraint_that_clashes_with_a_parents() {
    let found = typed("a sub [b] intro [h:box].\na cons (h:v:x).\nb cons (h:v:y).");
    expect![[r#"
        g.pl:4:1 Error: the constraints on `b` cannot be met: at `h:v`, `x` does not unify with `y`
          g.pl:4:13 it fails here
          g.pl:3:1 it inherits this from `a`
    "#]]
    .assert_eq(&found);
}

#[test]
fn doubtful_constraints() {
    let found = typed("box cons (v:x, v:y).\nbox cons (v:z).\nbax cons x.");
    expect![[r#"
        g.pl:1:1 Warning: the grammar has no lexical entries (`word ---> Description`)
        g.pl:2:1 Warning: the constraints on `box` cannot be met: at `v`, `x` does not unify with `y`
          g.pl:2:18 it fails here
        g.pl:3:1 Warning: `box` has a constraint already, and as in ALE only the first applies
          g.pl:2:1 the one before
        g.pl:4:1 Warning: the type `bax` is not declared, so this constraint never applies
          help: did you mean `box`?
    "#]]
    .assert_eq(&found);
}

#[test]
fn faulty_constraints() {
    let found = typed("bot cons x.\nbox cons v:x, v:y.\npair cons f:X goal p(X).");
    expect![[r#"
        g.pl:2:1 Error: only a type other than `bot` can have a constraint
        g.pl:3:1 Error: this constraint needs brackets
          help: write `type cons (Description)`
        g.pl:4:13 Error: `goal` stands inside a description
          help: write `type cons (Description) goal Goal`
    "#]]
    .assert_eq(&found);
}

#[test]
fn faulty_macros() {
    let found =
        typed("boxed(X) macro v:X.\nw ---> @boxd(x).\nv ---> @boxed(x,y).\nu ---> boxed(x).\nboxed(X) macro X.");
    expect![[r#"
        g.pl:3:9 Error: the macro `boxd` is not defined
          help: did you mean `boxed`?
        g.pl:4:9 Error: the macro `boxed` takes 1 argument, but is given 2
          g.pl:2:1 its definition
          help: an argument that holds a comma needs brackets
        g.pl:5:8 Error: the function `boxed/1` is not defined
          help: if it is a macro, write `@ boxed(…)`
        g.pl:6:1 Warning: the macro `boxed` is defined again, so each use gives a reading for each
          g.pl:2:1 the first definition
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_variable_used_once() {
    let found = typed("w ---> f:Value, g:_Other.\nr rule (v:A) ===> cat> (f:B).");
    expect![[r#"
        g.pl:2:10 Warning: the variable `Value` is used only once, so it shares nothing
          help: a type begins with a small letter; write `_` for a value that does not matter
        g.pl:3:11 Warning: the variables `A`, `B` are used only once, so they share nothing
          help: a type begins with a small letter; write `_` for a value that does not matter
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_capitalised_word() {
    let found = typed("Kim ---> x.");
    expect![[r#"
        g.pl:2:1 Error: the word of an entry must be an atom
          help: a word with a capital letter needs quotation marks, as in `'Kim'`
    "#]]
    .assert_eq(&found);
}

#[test]
fn faulty_rules() {
    let found =
        typed("x ===> cat> y.\na rule x ===> cat> f:y.\nb rule x ===> cta> y.\nc rule x ===> goal> true.\nd rule x.");
    expect![[r#"
        g.pl:2:1 Error: this rule has no name
          help: write `name rule Mother ===> Daughters`
        g.pl:3:15 Error: expected `cat>`, `cats>` or `goal>` and one term after it
          help: put the description after `cat>` in brackets
        g.pl:4:15 Error: `cta>` is not part of a rule
          help: did you mean `cat`?
        g.pl:5:1 Error: the rule `c` has no daughter
          help: write `empty Description` instead
        g.pl:6:8 Error: the rule `d` needs `Mother ===> Daughters`
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_rule_that_can_never_apply() {
    let found = typed("w ---> x.\na rule (v:(X,x)) ===> cat> (X,y).\nb rule box ===> cat> x,\n  cat> z.");
    expect![[r#"
        g.pl:3:1 Warning: the rule `a` can never apply: `x` does not unify with `y`
          g.pl:3:31 it fails here
        g.pl:5:8 Warning: the rule `b` can never apply: no word or phrase fits this daughter
    "#]]
    .assert_eq(&found);
}

#[test]
fn faulty_lexical_rules() {
    let found = typed(
        "a lex_rule x **> y.\nb lex_rule x morphs W becomes W.\nc lex_rule x **> y morphs W becomes W when atom(a), atom(W).",
    );
    expect![[r#"
        g.pl:2:1 Error: the lexical rule `a` has no `morphs`
          help: if the spelling stays, end it with `morphs X becomes X`
        g.pl:3:12 Error: the lexical rule `b` needs `Input **> Output`
        g.pl:4:53 Warning: this is not `Pattern becomes Pattern`, so as in ALE it is ignored
          help: a pattern or a `when` goal that holds a comma needs brackets
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_word_left_unknown() {
    let found = typed("w ---> x.\nl lex_rule x **> y morphs _ becomes _.");
    expect![[r#"
        g.pl:3:1 Error: the lexical rule `l` leaves part of the new word unknown
          g.pl:2:1 while compiling the entry for `w`
    "#]]
    .assert_eq(&found);
}

#[test]
fn lists_without_their_types() {
    let found = messages("bot sub [a].\nw ---> [a].");
    expect![[r#"
        g.pl:2:8 Error: a list needs types and features that are not declared
          help: declare `list sub [e_list,ne_list].` and `ne_list intro [hd:bot,tl:list].`
    "#]]
    .assert_eq(&found);
}

#[test]
fn an_undefined_predicate() {
    let found = typed("append([],L,L) if true.\np if q.\nr rule x ===> cat> y, goal> (apend([],_,_), append(_,_)).");
    expect![[r#"
        g.pl:3:6 Warning: no `if` clause defines `q/0`
        g.pl:4:30 Error: no `if` clause defines `apend/3`
          help: did you mean `append`?
        g.pl:4:45 Error: no `if` clause defines `append/2`
          help: there is `append/3`
    "#]]
    .assert_eq(&found);
}

#[test]
fn prolog_with_effects() {
    let found = typed(
        "log(X) :- open(log,write,S), assertz(seen(X,S)).\nunused :- shell(ls).\nr rule x ===> cat> y, goal> prolog(log(1)).\n:- shell(ls).",
    );
    expect![[r#"
        g.pl:2:11 Error: `open/3` is neither in the grammar nor among Sortal's pure Prolog built-ins
        g.pl:2:30 Error: `assertz/1` is neither in the grammar nor among Sortal's pure Prolog built-ins
        g.pl:3:1 Warning: nothing in the grammar calls this Prolog, so it is ignored: `unused/0`
        g.pl:5:4 Warning: the directive `shell/1` is not run
    "#]]
    .assert_eq(&found);
}

#[test]
fn constructs_of_trale() {
    let found =
        typed("box *> v:x.\nm(X) := v:X.\nw ~~> x.\nr ## x ===> cat> y.\nfun app(+,-).\np(X) if when(X=x, true).");
    expect![[r#"
        g.pl:2:1 Error: an implicational constraint (`*>`) belongs to TRALE, which Sortal does not read
        g.pl:3:1 Error: a logical-variable macro (`:=`) belongs to TRALE, which Sortal does not read
        g.pl:4:1 Error: a lexical entry with `~~>` belongs to TRALE, which Sortal does not read
        g.pl:5:1 Error: a rule with `##` belongs to TRALE, which Sortal does not read
        g.pl:6:1 Error: a `fun` declaration belongs to TRALE, which Sortal does not read
        g.pl:7:9 Error: co-routining (`when/2`) belongs to TRALE, which Sortal does not read
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_trale_signature() {
    let found = messages("signature(signature).\nw ---> noun.");
    expect![[r#"
        g.pl:1:1 Error: a signature file (`signature/1`) belongs to TRALE, which Sortal does not read
    "#]]
    .assert_eq(&found);
}
