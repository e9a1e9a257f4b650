use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use expect_test::expect;
use sortal_grammar::{Advance, Budget};

use crate::{Parser, messages, with_types};

fn refusal(text: &str) -> String {
    messages(&with_types(&format!("\n{text}")))
}

/// The status and the message of a rule whose first step is this goal, and which cannot start.
fn stop(goal: &str, clauses: &str, budget: &Budget) -> String {
    let Parser { grammar, program, .. } = Parser::new(&format!("\nr rule box ===> goal> {goal}, cat> x.\n{clauses}"));
    let stop = program.unwrap().procedures(&grammar).start(0, budget).map(|_: Vec<Advance>| ()).unwrap_err();
    assert_eq!(budget.spent(), 0);
    format!("{}: {stop}", if stop.is_error { "error" } else { "limit" })
}

#[test]
fn nesting() {
    for (open, close) in [("(", ")"), ("[", "]"), ("v:", ""), ("a_ f(", ")"), ("\\+ ", ""), ("", "+1")] {
        let text = format!("w ---> {}x{}.", open.repeat(100_000), close.repeat(100_000));
        assert!(refusal(&text).ends_with("Error: terms are nested more than 400 deep\n"), "{open}");
    }
    let leaning = format!("w ---> {}x{}.", "(".repeat(200), ("+1".repeat(190) + ")").repeat(200));
    assert!(refusal(&leaning).ends_with("Error: terms are nested more than 400 deep\n"));
    for (open, close) in [("[", "]"), ("v:", ""), ("f(", ")")] {
        let nested = format!("{}x{}", open.repeat(390), close.repeat(390));
        assert_eq!(refusal(&format!("w ---> {}.", if open == "f(" { format!("a_ {nested}") } else { nested })), "");
    }
}

#[test]
fn length_is_not_nesting() {
    let many = |item: &str, between: &str| vec![item; 20_000].join(between);
    let text = format!(
        "w ---> [{0}], ({1}), ({2};ne_list). v ---> a_ ({0}).",
        many("x", ","),
        many("list", ","),
        many("y", ";")
    );
    assert_eq!(refusal(&text), "");
}

#[test]
fn a_macro_that_calls_itself() {
    expect![[r#"
        g.pl:2:13 Error: the macro `m` expands more than 400 levels deep
          help: a macro cannot call itself; a function (`+++>`) can
    "#]]
    .assert_eq(&refusal("m macro v: @m.\nw ---> @m."));
}

#[test]
fn macros_that_multiply() {
    let doubling: String = (0..40).map(|n| format!("m{n} macro @m{0}, @m{0}. ", n + 1)).collect();
    assert!(refusal(&format!("{doubling} m40 macro x. w ---> @m0.")).contains("expands to more than 1000000 terms"));
}

#[test]
fn disjunctions_that_multiply() {
    expect![[r#"
        g.pl:2:1 Error: the entry for `w` has more than 10000 solutions
    "#]]
    .assert_eq(&refusal(&format!("w ---> [{}].", ["(x;y)"; 40].join(","))));
}

#[test]
fn lexical_rules_without_end() {
    let rules = ":- lex_rule_depth(1000000). w ---> x.\nl lex_rule x **> x morphs W becomes";
    expect![[r#"
        g.pl:3:1 Error: the lexical rule `l` makes more than 10000 entries from one
          g.pl:2:29 while compiling the entry for `w`
        g.pl:3:1 Error: the lexical rule `l` makes a word of more than 1000 bytes
          g.pl:2:29 while compiling the entry for `w`
    "#]]
    .assert_eq(&(refusal(&format!("{rules} W.")) + &refusal(&format!("{rules} (W,W)."))));
}

#[test]
fn an_infinite_constraint() {
    expect![[r#"
        g.pl:2:1 Error: the constraint on `box` recursed more than 100000 calls deep
          g.pl:3:1 while compiling the entry for `w`
    "#]]
    .assert_eq(&refusal("box cons (v:box).\nw ---> box.\nv ---> box."));
}

#[test]
fn endless_recursion_names_its_clause() {
    let clauses = "p(X) if q, p([X]).\nq if true.";
    expect!["limit: `p/1` recursed more than 100000 calls deep (g.pl:3)"].assert_eq(&stop(
        "p(x)",
        clauses,
        &Budget::default(),
    ));
    expect!["limit: `p/1` ran out of memory (g.pl:3)"].assert_eq(&stop(
        "p(x)",
        clauses,
        &Budget::new(None, Some(1 << 20), None),
    ));
    expect!["limit: `p/1` was cancelled (g.pl:3)"].assert_eq(&stop(
        "p(x)",
        clauses,
        &Budget::new(None, None, Some(Arc::new(AtomicBool::new(true)))),
    ));
}

#[test]
fn endless_answers_draw_on_the_budget() {
    let budget = Budget::new(None, Some(1 << 20), None);
    expect!["limit: the rule `r` ran out of memory (g.pl:2)"].assert_eq(&stop(
        "prolog(findall(L, length(L,_), _))",
        "",
        &budget,
    ));
}

#[test]
fn a_sentence_reports_what_stopped_its_goal() {
    let parser = Parser::new("w ---> x. r rule box ===> cat> x, goal> p.\np if p.");
    expect!["`p/0` recursed more than 100000 calls deep (g.pl:2)"]
        .assert_eq(&parser.parse("w", &Budget::default()).unwrap_err());
}

#[test]
fn terms_and_goals_that_are_too_large() {
    let doubling: String = (0..20).map(|n| format!("X{} = f(X{n},X{n}), ", n + 1)).collect();
    let nesting: String = (0..401).map(|n| format!("X{} = f(X{n}), ", n + 1)).collect();
    for goal in ["X = f(X), ground(X)", &format!("{doubling} ground(X20)"), &format!("{nesting} ground(X401)")] {
        assert_eq!(
            stop(&format!("prolog(({goal}))"), "", &Budget::default()),
            "limit: in the rule `r`, a term is cyclic, has more than 1000000 parts, or is more than 400 deep (g.pl:2)"
        );
    }
    assert_eq!(
        stop("prolog((functor(G,f,1025), G))", "", &Budget::default()),
        "limit: in the rule `r`, a goal has more than 1024 arguments (g.pl:2)"
    );
}

/// A Prolog goal with ten to this power answers.
fn answers(power: usize) -> String {
    vec!["member(_,[0,1,2,3,4,5,6,7,8,9])"; power].join(", ")
}

#[test]
fn a_clause_with_too_many_answers() {
    assert_eq!(
        refusal(&format!("(w ---> x) :- {}.", answers(6))),
        "g.pl:2:1 Error: this clause has more than 100000 answers\n"
    );
}

#[test]
fn an_entry_or_a_lexical_rule_that_takes_too_long() {
    let slow = format!("prolog(({}, fail))", answers(9));
    expect![[r#"
        g.pl:2:1 Error: the constraint on `x` did not end within 50000000 steps
          g.pl:3:1 while compiling the entry for `w`
        g.pl:2:1 Error: the lexical rule `l` did not end within 50000000 steps
          g.pl:3:1 while compiling the entry for `w`
    "#]]
    .assert_eq(
        &[format!("x cons x goal {slow}"), format!("l lex_rule x **> y if {slow} morphs W becomes W")]
            .map(|clause| refusal(&format!("{clause}.\nw ---> x.")))
            .concat(),
    );
}

#[test]
fn a_search_has_only_so_much_memory_whatever_the_budget() {
    let goal = format!("prolog((length(L,5000), findall(L, ({}), _)))", answers(6));
    assert_eq!(stop(&goal, "", &Budget::default()), "limit: the rule `r` needs more than 256 MB (g.pl:2)");
}

/// Each type holds the one before it twice.
fn doubling(count: usize) -> String {
    (0..count)
        .map(|n| format!("t{} intro [l{n}:t{n},r{n}:t{n}].\n", n + 1))
        .fold("t0 sub [].\n".to_owned(), |all, line| all + &line)
}

#[test]
fn a_vast_type() {
    assert_eq!(refusal(&doubling(40)), "g.pl:21:1 Error: every `t19` has more than 1000000 nodes and arcs\n");
}

#[test]
fn vast_extensional_nodes_count_as_different() {
    let are_identical = |length: usize| {
        let names: String = (0..=17).map(|n| format!("t{n},")).collect();
        let rule = format!("r rule y ===> cat> x, goal> ([{0}] =@ [{0}]).", vec!["t17"; length].join(","));
        Parser::new(&format!("{} ext([{names}e_list,ne_list]). w ---> x. {rule}", doubling(17))).readings("w") == "x; y"
    };
    assert_eq!([are_identical(1), are_identical(8)], [true, false]);
}

#[test]
fn only_so_many_faults_of_the_hierarchy_are_reported() {
    let many = |fault: fn(usize) -> String| refusal(&(0..200).map(fault).collect::<String>());
    assert_eq!(
        many(|n| format!("a{n} sub [c{n},d{n}]. b{n} sub [c{n},d{n}].\n")).matches("no unique join").count(),
        20
    );
    assert_eq!(many(|n| format!("a{n} sub [a{n}].\n")).matches("its own subtype").count(), 100);
}

#[test]
fn misused_built_ins() {
    let goals = ["_ is 1 / 0", "_ is _ + 1", "format(atom(_),a,[])", "call(_)", "(G = shell(ls), G)", "_ =.. _"];
    expect![[r#"
        error: in the rule `r`, `//2` has no result in range (g.pl:2)
        error: in the rule `r`, arithmetic has met an unbound variable (g.pl:2)
        error: in the rule `r`, `format/3` can only print to a named stream (g.pl:2)
        error: in the rule `r`, a goal is not an atom or a term (g.pl:2)
        error: in the rule `r`, `shell/1` is neither in the grammar nor among Sortal's pure Prolog built-ins (g.pl:2)
        error: in the rule `r`, `=..` needs a term, or a whole list that begins with an atom (g.pl:2)
    "#]]
    .assert_eq(&goals.map(|goal| stop(&format!("prolog({goal})"), "", &Budget::default()) + "\n").concat());
}
