use std::fs;

use crate::support::Sandbox;
#[cfg(unix)]
use crate::support::{Dialogue, finish};

pub fn compiled() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.sortal(&["compile", "english", "-o", "english.dat"]).succeeded();
    sandbox
}

#[test]
fn an_image_parses_like_its_sources_and_needs_none() {
    let sandbox = compiled();
    let sentences = sandbox.read("english/sentences.txt");
    let from_image = || sandbox.parse(&["english.dat", "--show", "tree,structure"], &sentences);
    let expected = sandbox.parse(&["english", "--show", "tree,structure"], &sentences);
    fs::remove_dir_all(sandbox.path("english")).unwrap();
    fs::remove_dir_all(sandbox.path("cache")).unwrap();
    assert_eq!(from_image(), expected);
    assert_eq!(sandbox.list("."), ["english.dat"], "it is mapped, not compiled again");
}

#[test]
fn damage_anywhere_gets_a_message() {
    let sandbox = compiled();
    let whole = sandbox.read("english.dat");
    let places = (0..60).step_by(5).chain((1..=8).map(|eighth| whole.len() * eighth / 8 - 1));
    for place in places {
        let mut changed = whole.clone();
        changed[place] ^= 0x10;
        for damaged in [&changed[..], &whole[..place]] {
            sandbox.write("broken.dat", damaged);
            let message = if damaged.is_empty() { "it is empty" } else { "damaged" };
            sandbox.sortal(&["parse", "broken.dat", "Dogs bark"]).failed(1, message);
        }
    }
}

/// An untouched large image is not read at the start, so this one must show that it has been touched.
#[test]
fn damage_to_a_large_image_is_found_too() {
    let sandbox = Sandbox::new();
    let entry =
        |number| format!("noun{number} := common-noun & [ ORTH < \"noun{number}\" >, KEYREL.PRED \"_{number}_n\" ].\n");
    sandbox.edit("english/lexicon.tdl", ";;; Nouns", &(0..15_000).map(entry).collect::<String>());
    sandbox.sortal(&["compile", "english", "-o", "large.dat"]).succeeded();
    assert_eq!(sandbox.status("large.dat", "the noun14999 barks"), "parsed");
    let mut bytes = sandbox.read("large.dat");
    assert!(bytes.len() > 2 << 20, "{}", bytes.len());
    sandbox.write("copy.dat", &bytes);
    assert_eq!(sandbox.status("copy.dat", "the noun14999 barks"), "parsed");
    bytes[1 << 20] ^= 1;
    sandbox.write("large.dat", &bytes);
    sandbox.sortal(&["parse", "large.dat", "Dogs bark"]).failed(1, "its checksum is wrong");
}

#[test]
fn an_image_of_an_earlier_release_is_rebuilt_from_its_sources() {
    let sandbox = compiled();
    let old = include_bytes!("../fixtures/english-0.1.0.dat");
    assert_ne!(old[8..16], sandbox.read("english.dat")[8..16], "the fixture must come from another build");
    sandbox.write("old.dat", old);
    fs::remove_dir_all(sandbox.path("english")).unwrap();
    for _first_from_sources_then_from_the_cache in 0..2 {
        let records = sandbox.parse(&["old.dat", "Robin saw the dog with the telescope."], "");
        assert_eq!(records[0]["readings"], 2);
        assert!(records[0]["results"][0]["mrs"].as_str().unwrap().contains(r#"CARG: "Robin""#));
        assert_eq!(sandbox.list("cache").len(), 1);
    }
    assert_eq!(sandbox.read("old.dat"), old);
}

/// Windows refuses to replace a file that is mapped.
#[cfg(unix)]
#[test]
fn a_running_parser_survives_its_image_being_replaced() {
    let sandbox = compiled();
    let mut dialogue = Dialogue::start(&sandbox, &["english.dat"]);
    assert_eq!(dialogue.ask("Kim slept")["status"], "parsed");
    sandbox.write("other.pl", "bot sub [s]. s sub []. hello ---> s.");
    sandbox.sortal(&["compile", "other.pl", "-o", "english.dat"]).succeeded();
    assert_eq!(sandbox.status("english.dat", "hello"), "parsed");
    assert_eq!(dialogue.ask("They said that big dogs in the garden must run quickly.")["readings"], 6);
    finish(dialogue.child).succeeded();
}

#[test]
fn an_image_replaces_no_source_and_no_folder() {
    let sandbox = Sandbox::new();
    for source in ["english/lexicon.tdl", "english/../english/tokenizer.rpp", "english/semantics.vpm"] {
        let before = sandbox.read(source);
        sandbox.sortal(&["compile", "english", "-o", source]).failed(1, "a grammar's source");
        assert_eq!(sandbox.read(source), before);
    }
    sandbox.sortal(&["compile", "english", "-o", "english"]).failed(1, "not a regular file");
    sandbox.sortal(&["compile", "english", "-o", "absent/english.dat"]).failed(1, "cannot write absent/english.dat");
}

#[test]
fn an_image_does_not_say_where_its_sources_lay() {
    let [one, other] = [compiled(), compiled()].map(|sandbox| sandbox.read("english.dat"));
    assert!(one == other);
}

#[test]
fn a_later_build_finds_sources_that_are_named_from_outside_their_folder() {
    let sandbox = Sandbox::new();
    let absolute = std::fs::canonicalize(sandbox.path("english")).unwrap().join("tokenizer.rpp");
    let original =
        String::from_utf8(sandbox.read("english/config.tdl")).unwrap().replace("\"tokenizer.rpp\"", "tokenizer.rpp");
    for name in ["../english/tokenizer.rpp", absolute.to_str().unwrap()].into_iter().take(1 + usize::from(cfg!(unix))) {
        sandbox.write("english/config.tdl", &original);
        sandbox.edit("english/config.tdl", "tokenizer.rpp", &format!("\"{name}\""));
        sandbox.sortal(&["compile", "english", "-o", "english.dat"]).succeeded();
        let mut image = sandbox.read("english.dat");
        image[8] ^= 1;
        let checksum = xxhash_rust::xxh3::xxh3_64(&image[..48]);
        image[48..56].copy_from_slice(&checksum.to_le_bytes());
        sandbox.write("other-build.dat", image);
        assert_eq!(sandbox.status("other-build.dat", "Dogs bark."), "parsed");
    }
}
