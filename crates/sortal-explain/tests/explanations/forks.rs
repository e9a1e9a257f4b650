//! Where readings differ.

use sortal_explain::why;

use crate::{ale, example};

#[test]
fn one_choice_is_one_fork() {
    let explanation = why(&example("english"), "Kim saw the dog with the telescope.");
    let [fork] = &explanation.report().forks[..] else { panic!("{explanation}") };
    let mut cuts: Vec<_> = fork.branches.iter().map(|branch| &*branch.daughters[0].stretch.text).collect();
    cuts.sort();
    assert_eq!((&*fork.stretch.text, cuts), ("saw the dog with the telescope", vec!["saw", "saw the dog"]));
    assert!(why(&example("english"), "Dogs bark.").report().forks.is_empty());
}

#[test]
fn independent_choices_do_not_multiply() {
    let parser = ale("bot sub [cat]. cat sub [s, a, b]. x ---> a. start_symbol(s).
        one rule b ===> cat> a. two rule b ===> cat> a. three rule s ===> cat> b, cat> b, cat> b.");
    let explanation = why(&parser, "x x x");
    let report = explanation.report();
    assert_eq!((report.readings, report.forks.len()), (8, 3));
    assert!(report.forks.iter().flat_map(|fork| &fork.branches).all(|branch| branch.readings.len() == 4));
    assert!(explanation.to_string().contains("`one` over `x`"), "{explanation}");
}
