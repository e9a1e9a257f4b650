//! Past a limit comes a refusal; just below it, a grammar.

use expect_test::expect;

use crate::{clean, load, messages, same, snapshot};

fn nested(depth: usize) -> String {
    format!("deep := sign & {} nom {}.", "[ ANY ".repeat(depth), "]".repeat(depth))
}

/// Every subset of the upper types has common subtypes of its own.
fn crown(size: usize) -> String {
    let others = |own| (0..size).filter(|&other| other != own).map(|other| format!("up{other}")).collect::<Vec<_>>();
    (0..size).map(|own| format!("up{own} := *top*. down{own} := {}.\n", others(own).join(" & "))).collect()
}

/// Each type holds the one before it twice.
fn doubling(count: usize, more: &str) -> String {
    let next = |n: usize| format!("t{} := sign & [ L{n} t{n} {more}, R{n} t{n} {more} ].\n", n + 1);
    (0..count).map(next).fold("t0 := sign.\n".to_owned(), |all, line| all + &line)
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
fn a_long_list_in_an_instance_costs_no_more_than_its_length() {
    let long = format!("root :+ [ ANY < {} > ].", vec!["nom"; 50_000].join(", "));
    assert_eq!(clean(&[("instances", &long)]).roots.len(), 1);
}

#[test]
fn a_row_of_periods_is_one_slip() {
    let expected = "Warning types.tdl:1:1: this `.` ends nothing, and is ignored\n";
    assert_eq!(messages(&[("types", &".".repeat(1_000_000))]), expected);
}

/// Types up to `t15`, whose constraint has some 300,000 nodes and arcs, and many definitions that each copy it.
fn copies() -> (String, String) {
    (doubling(15, "& [ ANY nom ]"), (0..300).map(|n| format!("copy{n} := t15 & [ ANY \"{n}\" ].\n")).collect())
}

#[test]
fn the_size_of_all_types_is_limited() {
    let (types, copies) = copies();
    let found = messages(&[("types", &(types + &copies))]);
    assert!(
        found.ends_with(": the constraints of the types have more than 50000000 nodes and arcs in all\n"),
        "{found}"
    );
}

#[test]
fn the_size_of_all_instances_is_limited() {
    let (types, copies) = copies();
    let found = messages(&[("types", &types), ("instances", &copies)]);
    assert!(found.ends_with(": the rules and instances have more than 50000000 nodes and arcs in all\n"), "{found}");
}

snapshot! { a_description_that_adds_too_much,
    "types": copies().0,
    "rules": format!("r := sign & [ ARGS < {} > ].", ["t15 & [ ANY nom ]"; 100].join(", ")),
    => expect![[r#"
        Error rules.tdl:1:1: in `r`, the structure grows without end, or past the limit on its size
    "#]]
}

#[test]
fn only_so_many_terms_are_left_out() {
    let root = |count| load(&[("instances", &format!("root :+ [ {} ].", "ARGS.ANY nom,\n".repeat(count)))]);
    assert!(root(50).0.is_some());
    let (grammar, found) = root(51);
    assert!(grammar.is_none() && found.contains("at ARGS, and 50 terms have been left out already\n"), "{found}");
}

#[test]
fn only_so_many_narrower_roots_are_tried() {
    let with_heads = |count: usize| {
        let heads: String = (0..count).map(|n| format!("h{n} := wide.\n")).collect();
        let types = format!("wide := head. noun :+ wide. {heads}");
        let (grammar, found) = load(&[("types", &types), ("instances", "root :+ [ HEAD wide & [ CASE nom ] ].")]);
        (
            grammar.unwrap().roots.len(),
            found.contains("`root` may reject what ACE accepts: its types can lack its features in more than 64 ways"),
        )
    };
    assert_eq!([with_heads(64), with_heads(65)], [(65, false), (65, true)]);
}

#[test]
fn only_so_many_rivals_for_a_feature_are_reported() {
    let rivals: String =
        (0..200).map(|n| format!("t{n} := *top* & [ CASE case ]. u{n} := sign & [ ANY t{n} ].\n")).collect();
    assert_eq!(messages(&[("types", &rivals)]).matches("is introduced twice").count(), 99);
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
    "types": doubling(40, ""),
    => expect![[r#"
        Error types.tdl:18:1: the constraint of `t17` has more than 1000000 nodes and arcs
    "#]]
}

snapshot! { a_vast_constraint_spelled_out,
    "types": doubling(40, "& [ ANY nom ]"),
    => expect![[r#"
        Error types.tdl:18:1: the constraint of `t17` has more than 1000000 nodes and arcs
    "#]]
}

snapshot! { endless_unification,
    "types": "w := *top* & [ F *top* ]. z := *top*. s := *top* & [ G *top* ]. u := *top*.\nt := w & z & [ F s & [ G z ] ].\nv := u & s & [ G w & [ F u ] ].\nendless := sign & [ ANY [ F u ] & t ].",
    => expect![[r#"
        Error types.tdl:4:1: in `endless`, the structure grows without end, or past the limit on its size
    "#]]
}
