//! A forest whose trees fail when they are built.

use sortal_grammar::Budget;
use sortal_treebank::{Outcome, outline, update};
use sortal_tsdb::{Annotation, Decision, Verdict};

use crate::{candidates, decision, narrow, parser};

/// The entries of `a` are packed into the first, but `wrong` does not fit the rule.
const PACKED: &str = "bot sub [any, s]. any sub [right, wrong].
    a ---> any. a ---> wrong. b ---> s.
    take rule s ===> cat> right, cat> s.";

fn has(name: &str, state: i64) -> Decision {
    decision(state, Decision::TYPE, name, 0, 1)
}

#[test]
fn a_tree_that_fails_is_neither_counted_nor_offered() {
    let all = candidates(&parser(PACKED), "a a a b");
    let remaining = narrow(&all, &[]);
    assert_eq!((all.count(), remaining.count()), (8.into(), 1.into()));
    assert!(remaining.discriminants(&Budget::default()).unwrap().is_empty());
}

#[test]
fn a_choice_among_very_many_trees_is_seen_to_leave_only_failing_ones() {
    let all = candidates(&parser(PACKED), &("a ".repeat(40) + "b"));
    let remaining = narrow(&all, &[has("wrong", Decision::YES)]);
    assert!(remaining.is_empty() && remaining.candidates().count().size() > 1e11);
}

#[test]
fn salvage_drops_only_what_leaves_no_reading() {
    let all = candidates(&parser(PACKED), "a b");
    let decisions = [has("any", Decision::INFERRED_NO), has("wrong", Decision::YES), has("any", Decision::YES)];
    assert_eq!(all.salvage(&decisions, &Budget::default()).unwrap(), [false, false, true]);
}

fn updated(source: &str, sentence: &str, tree: Option<&str>, decisions: &[Decision]) -> Outcome {
    let (tree, decisions) = (tree.map(str::to_owned), decisions.to_vec());
    let mut old = Annotation { verdict: Verdict::Accepted, tree, decisions, ..Annotation::default() };
    update(&parser(source), sentence, &mut old, false, 1).1
}

#[test]
fn an_update_goes_by_the_trees_that_unify() {
    let old = outline(&parser(PACKED).parse("a b").readings[0]);
    let old = Some(old.as_str());
    assert!(matches!(updated(PACKED, "a b", old, &[]), Outcome::Kept(_)));
    assert!(matches!(updated(PACKED, "a b", None, &[]), Outcome::Recovered(_)));
    assert!(matches!(updated(PACKED, "a b", old, &[has("wrong", Decision::YES)]), Outcome::NoneLeft));
    assert!(matches!(updated(&PACKED.replace("take", "other"), "a b", old, &[]), Outcome::Different));
    assert!(matches!(updated(PACKED, "b a", old, &[]), Outcome::NoParse(None)));
    assert!(matches!(updated(PACKED, "c", old, &[]), Outcome::NoParse(Some(_))));
    let wider = format!("{PACKED} also rule s ===> cat> right, cat> s.");
    assert!(matches!(updated(&wider, "a b", old, &[]), Outcome::Several { is_exact: true, has_old: true, .. }));
}
