use serde_json::{Value, json};

use crate::support::{SORTAL_ACE, Sandbox, column, run};
use crate::training::fish;

/// Version 1 of the format, trained on the treebank of `training.rs`. Never make it anew: later releases must read it.
const SUPERTAGGER: &[u8] = include_bytes!("../../../sortal-train/tests/fish.tagger.gz");

fn with_supertagger() -> Sandbox {
    let sandbox = fish();
    sandbox.write("fish.tagger.gz", SUPERTAGGER);
    sandbox.append("fish.tdl", "supertagger := \"fish.tagger.gz\".");
    sandbox
}

/// On `they can fish`, the path through the auxiliary has three times the probability of that through the verb.
fn with_trigrams() -> Sandbox {
    let sandbox = fish();
    let emissions = "% a comment\nnoun_le\tthey\t0\nmodal\t“can”\t-0.693147\nmodal\tcan.\t-0.693147\nverb_le\tcan\t0\n\
                     noun_le\tfish\t0\nverb_le:objectless\tfish\t0\n";
    sandbox.write("ex", emissions);
    let transitions = "noun_le\t-30\nverb_le\t-30\nmodal\t-30\nverb_le:objectless\t-30\n<E>\t0\n<S>\tnoun_le\t0\n\
                       noun_le\tmodal\t-9\n<S>\tnoun_le\tmodal\t-0.287682\nnoun_le\tverb_le\t-1.386294\n\
                       modal\tverb_le:objectless\t0\nverb_le\tnoun_le\t0\n";
    sandbox.write("tx", transitions);
    sandbox.write("generics", "aux_le\tmodal\n");
    let keys = "übertag-emission-path := ex. ubertag-transition-path := tx. ubertag-generic-map-path := generics.";
    sandbox.append("fish.tdl", keys);
    sandbox
}

/// How many readings there are, and whether they are pruned.
fn outcome(sandbox: &Sandbox, option: &str, sentence: &str) -> (Value, Value) {
    let record = sandbox.parse(&["fish.tdl", option, sentence], "").remove(0);
    (record["readings"].clone(), record["pruned"].clone())
}

fn warnings(sandbox: &Sandbox) -> String {
    sandbox.sortal(&["check", "fish.tdl", "--format", "json"]).succeeded().json()[0]["warnings"].to_string()
}

#[test]
fn a_stored_supertagger_prunes_only_when_asked_and_says_so() {
    let sandbox = with_supertagger();
    assert_eq!(outcome(&sandbox, "--all", "they can fish"), (json!(2), Value::Null));
    assert_eq!(outcome(&sandbox, "--prune=0", "they can fish"), (json!(2), Value::Null));
    assert_eq!(outcome(&sandbox, "--prune=0.3", "they can fish"), (json!(1), json!(true)));
    let text = sandbox.sortal(&["parse", "fish.tdl", "--prune=0.3", "--show", "derivation", "they can fish"]).out;
    assert!(text.contains("1 reading (pruned)") && text.contains("can_aux"), "{text}");

    let ace =
        |mode| run(&mut sandbox.command(SORTAL_ACE, &["-g", "fish.tdl", "--ubertagging=0.3", mode]), "they can fish");
    assert!(ace("-T").succeeded().err.contains("NOTE: pruned by the supertagger\nNOTE: 1 readings"));
    assert!(ace("--tsdb-stdout").succeeded().out.contains(r#"(:comment . "(:pruned . t)")"#));
}

#[test]
fn pruning_loses_no_coverage() {
    let (words, mut sentences) = (["they", "can", "fish", "tin"], vec![String::new()]);
    for _ in 0..4 {
        sentences = sentences.iter().flat_map(|start| words.map(|word| format!("{start} {word}"))).collect();
    }
    for sandbox in [with_supertagger(), with_trigrams()] {
        let [whole, pruned] =
            ["--all", "--prune=1"].map(|option| sandbox.parse(&["fish.tdl", option], sentences.join("\n")));
        assert_eq!(column(&whole, "status"), column(&pruned, "status"));
        assert!(pruned.iter().any(|record| record["pruned"] == true));
        // What does not say that it is pruned is the exact result.
        assert!(whole.iter().zip(&pruned).all(|(whole, pruned)| pruned["pruned"] == true || whole == pruned));
    }
    // Here the trigrams rule out the only reading, so it is found unpruned.
    assert_eq!(outcome(&with_trigrams(), "--prune=0.5", "can fish"), (json!(1), Value::Null));
}

#[test]
fn the_trigrams_of_ace_give_their_probabilities() {
    let sandbox = with_trigrams();
    assert_eq!(outcome(&sandbox, "--prune=0.249", "they can fish"), (json!(2), json!(true)));
    assert_eq!(outcome(&sandbox, "--prune=0.251", "they can fish"), (json!(1), json!(true)));
    sandbox.write("kept", "can_v\nfish_n\n");
    sandbox.append("fish.tdl", "ubertag-whitelist-path := kept.");
    assert_eq!(outcome(&sandbox, "--prune=0.251", "they can fish"), (json!(2), json!(true)));
}

#[test]
fn a_faulty_supertagger_gets_a_warning_and_prunes_nothing() {
    let sandbox = with_trigrams();
    sandbox.append("tx", "modal\toften");
    assert!(warnings(&sandbox).contains(r#""line":12,"column":1,"message":"a transition is"#));
    sandbox.sortal(&["parse", "fish.tdl", "--prune", "they fish"]).failed(1, "the grammar has no supertagger");

    let sandbox = with_supertagger();
    let faults: [(&[u8], &str); 5] = [
        (&SUPERTAGGER[..1000], "cannot read"),
        (b"sortal-supertagger 1 0\n", "it may be cut short"),
        (b"sortal-supertagger 1 0\n1e-3 00ff\n", "is damaged"),
        (b"sortal-supertagger 2 0\n", "a later release"),
        (b"", "is not a supertagger"),
    ];
    for (bytes, cause) in faults {
        sandbox.write("fish.tagger.gz", bytes);
        assert!(warnings(&sandbox).contains(cause), "{cause}");
        sandbox.sortal(&["parse", "fish.tdl", "--prune", "--supertagger", "fish.tagger.gz", "x"]).failed(1, cause);
    }
}

#[test]
fn a_threshold_after_a_space_gets_a_note() {
    let noted = with_supertagger().sortal(&["parse", "fish.tdl", "--prune", "0.01"]).err;
    assert!(noted.contains("a threshold is written `--prune=0.01`"), "{noted}");
}
