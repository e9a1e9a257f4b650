//! Generation and transfer.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use sortal::{Grammar, Status};

use crate::english;

fn mrs(sentence: &str) -> String {
    english().parser().parse(sentence).readings()[0].mrs().unwrap()
}

#[test]
fn a_result_has_every_form() {
    let generation = english().generator().unwrap().generate(&mrs("Kim slept"));
    let [result] = generation.results() else { panic!("{generation:?}") };
    assert_eq!((result.sentence(), result.tree().label(), result.tree().span()), ("Kim slept", "S", 0..2));
    assert!(result.derivation().contains("subject-head") && result.mrs().unwrap().contains("_sleep_v_1"));
    assert!(result.structure().to_string().contains("_sleep_v_1"));
}

#[test]
fn many_meanings_get_their_answers_in_order() {
    let inputs = [mrs("Dogs bark"), "[ TOP".into(), mrs("Dogs bark").replace("_dog_", "_dgo_"), String::new()];
    let generator = english().generator().unwrap().threads(3);
    let answers: Vec<_> = generator.generate_many(inputs.clone()).collect();
    assert!(answers.iter().map(|answer| answer.input()).eq(&inputs));
    let statuses: Vec<_> = answers.iter().map(|answer| answer.status()).collect();
    assert_eq!(statuses, [Status::Generated, Status::Error, Status::NoResult, Status::Empty]);
    assert!(answers[2].message().unwrap().contains("_dog_n_1"));
    assert_eq!(generator.cancel_on(Arc::new(AtomicBool::new(true))).generate(&inputs[0]).status(), Status::Limit);
}

#[test]
fn only_a_transfer_grammar_transfers() {
    assert!(english().transferer().is_err());
    let transferer = Grammar::load("example:retell").unwrap().transferer().unwrap();
    let answers: Vec<_> = transferer.transfer_many([mrs("Dogs bark"), "[ TOP".into()]).collect();
    assert_eq!((answers[0].status(), answers[1].status()), (Status::Transferred, Status::Error));
    assert_eq!(answers[0].results(), transferer.transfer(&mrs("Dogs bark")).results());
    assert!(answers[0].results()[0].contains("TENSE: past") && answers[1].results().is_empty());
}
