//! Past a limit comes a refusal; just below it, a grammar.

use expect_test::expect;

use crate::{clean, messages, same, snapshot};

fn nested(depth: usize) -> String {
    format!("deep := sign & {} nom {}.", "[ ANY ".repeat(depth), "]".repeat(depth))
}

/// Every subset of the upper types has common subtypes of its own.
fn crown(size: usize) -> String {
    let others = |own| (0..size).filter(|&other| other != own).map(|other| format!("up{other}")).collect::<Vec<_>>();
    (0..size).map(|own| format!("up{own} := *top*. down{own} := {}.\n", others(own).join(" & "))).collect()
}

/// Each type holds the one before it twice.
fn doubling(more: &str) -> String {
    let next = |n: usize| format!("t{} := sign & [ L{n} t{n} {more}, R{n} t{n} {more} ].\n", n + 1);
    (0..40).map(next).fold("t0 := sign.\n".to_owned(), |all, line| all + &line)
}

#[test]
fn what_is_within_the_limits_loads() {
    clean(&[("types", &nested(200))]);
    assert_eq!(clean(&[("types", &crown(10))]).signature.type_count(), clean(&[]).signature.type_count() + 1022);
}

#[test]
fn length_costs_no_stack() {
    let list =
        format!("long := sign & [ ANY < {} >, MORE{} nom ].", vec!["nom"; 50_000].join(", "), ".ANY".repeat(20_000));
    let chain: String = (0..5000).map(|n| format!("t{n} := t{} & [ ANY nom ].\n", n + 1)).collect();
    let grammar = clean(&[("types", &format!("{list} {chain} t5000 := sign."))]);
    same(&grammar, "t0", "t0 & [ ANY nom ]");
}

#[test]
fn includes_nest_only_so_deep() {
    let with_depth = |depth: usize| {
        let file =
            |n: usize| (format!("f{n}"), if n < depth { format!(":include \"f{}\".", n + 1) } else { String::new() });
        let chain: Vec<_> = (1..=depth).map(file).collect();
        let chain = chain.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        messages(&chain.chain([("settings", ":include \"f1\".")]).collect::<Vec<_>>())
    };
    assert_eq!(with_depth(63), "");
    assert_eq!(with_depth(64), "Error f63.tdl:1:1: includes are nested more than 64 deep\n");
}

#[test]
fn reporting_stops_after_a_thousand_errors() {
    let all = messages(&[("types", &(0..3000).map(|n| format!("t{n} := ].\n")).collect::<String>())]);
    assert_eq!(all.lines().count(), 1001);
    assert!(all.ends_with("stopped after 1000 errors\n"));
}

snapshot! { nesting,
    "types": nested(100_000),
    => expect![[r#"
        Error types.tdl:1:1216: brackets are nested more than 200 deep
    "#]]
}

snapshot! { a_file_that_includes_itself,
    "types": r#":include "more"."#,
    "more": r#":include "./types.tdl"."#,
    => expect![[r#"
        Error more.tdl:1:1: types.tdl includes itself
    "#]]
}

snapshot! { a_file_included_too_often,
    "types": ":include \"more\".\n".repeat(33),
    "more": "",
    => expect![[r#"
        Error types.tdl:33:1: more.tdl is included more than 32 times
    "#]]
}

snapshot! { too_many_added_types,
    "types": crown(20),
    => expect![[r#"
        Error types.tdl:20:1: completing the hierarchy needs more than 100000 new types, near `up19`
          help: many types share subtypes in many combinations; define the common subtypes that are meant
    "#]]
}

snapshot! { a_vast_constraint,
    "types": doubling(""),
    => expect![[r#"
        Error types.tdl:18:1: the constraint of `t17` has more than 1000000 nodes and arcs
    "#]]
}

snapshot! { a_vast_constraint_spelled_out,
    "types": doubling("& [ ANY nom ]"),
    => expect![[r#"
        Error types.tdl:18:1: the constraint of `t17` has more than 1000000 nodes and arcs
    "#]]
}

snapshot! { endless_unification,
    "types": "w := *top* & [ F *top* ]. z := *top*. s := *top* & [ G *top* ]. u := *top*.\nt := w & z & [ F s & [ G z ] ].\nv := u & s & [ G w & [ F u ] ].\nendless := sign & [ ANY [ F u ] & t ].",
    => expect![[r#"
        Error types.tdl:4:1: in `endless`, a node comes to contain itself, or to grow without end
    "#]]
}
