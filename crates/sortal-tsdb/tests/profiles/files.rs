//! Suites and profiles as people save them.

use std::fs;

use sortal_tsdb::Judgement::{Grammatical, Ungrammatical};
use sortal_tsdb::{Analyses, Error, Extent, Item, Reading, Suite};

use crate::text_forms::{encodings, latin_1};
use crate::{RELATIONS, gzipped, items, profile};

fn forms(text: &str) -> Vec<Vec<u8>> {
    [encodings(text), vec![text.replace('\n', " \t\u{a0}\n").into()]].concat()
}

fn text_suite(bytes: &[u8]) -> Suite {
    let file = tempfile::Builder::new().prefix("mes phrases é").tempfile().unwrap();
    fs::write(&file, bytes).unwrap();
    crate::read(file.path()).unwrap()
}

/// The items and outcomes of a profile, one of whose files has these bytes.
fn profile_with(files: &[(&str, &str)], name: &str, bytes: &[u8]) -> Result<Vec<(Item, Option<Analyses>)>, Error> {
    let folder = profile(files);
    fs::write(folder.path().join(name), bytes).unwrap();
    let suite = crate::read(folder.path())?;
    let mut run = crate::run(&suite.profiles)?;
    Ok(suite.items.iter().map(|item| (item.clone(), run.take(item))).collect())
}

#[test]
fn a_text_suite_reads_the_same_however_it_was_saved() {
    let text = "; coding: latin-1\n# a comment\nçà va\n\n\t*\u{a0}va çà\n\\#tag\n";
    for (number, bytes) in forms(text).into_iter().chain([latin_1(text), gzipped(text)]).enumerate() {
        let expected = [(3, "çà va", Grammatical), (5, "va çà", Ungrammatical), (6, "#tag", Grammatical)];
        assert_eq!(items(&text_suite(&bytes)), expected, "form {number}");
    }
    assert_eq!(items(&text_suite(b"; coding: euc-jp\n\xa4\xce")), [(2, "の", Grammatical)]);
}

#[test]
fn a_profile_reads_the_same_however_each_file_was_saved() {
    let relations = RELATIONS.replace("error :string", "comment\t:string").replace("mrs :", "mrs\u{a0}:");
    let files = [
        ("relations", &*relations),
        ("item", "1@1@çà va\n2@0@va\n"),
        ("parse", "1@1@1@(:only-best . t)\n2@2@0@\n"),
        ("result", "1@0@é\n"),
    ];
    let item =
        |id, input: &str, judgement| Item { id, input: input.into(), judgement, note: String::new(), fault: None };
    let readings = vec![Reading { mrs: Some("é".into()), ..Reading::default() }];
    let expected = [
        (item(1, "çà va", Grammatical), Some(Analyses { readings, extent: Extent::Best, count: None })),
        (item(2, "va", Ungrammatical), Some(Analyses { readings: vec![], extent: Extent::All, count: Some(0) })),
    ];
    for (name, text) in files {
        let declared = format!("# coding: latin-1\n{text}");
        for (number, bytes) in [forms(text), forms(&declared), vec![latin_1(&declared)]].concat().iter().enumerate() {
            assert_eq!(profile_with(&files, name, bytes), Ok(expected.to_vec()), "{name}, form {number}");
        }
    }
}

#[test]
fn a_sentence_finds_its_earlier_outcome_whatever_its_accents_and_spaces() {
    let folder = profile(&[("item", "1@1@çà va bien"), ("parse", "1@1@0@")]);
    let mut run = crate::run(&crate::read(folder.path()).unwrap().profiles).unwrap();
    let retyped = text_suite("c\u{327}a\u{300}\tva\u{a0}bien".as_bytes());
    assert_eq!(run.take(&retyped.items[0]).unwrap().count, Some(0));
}

#[test]
fn an_undecodable_line_costs_only_itself() {
    for end in ["\n", "\r\n", "\r"] {
        let bytes = latin_1(&["1@1@one", "2@1@twö", "3@1@three"].join(end));
        let from_profile = profile_with(&[], "item", &bytes).unwrap().into_iter().map(|(item, _)| item).collect();
        for items in [text_suite(&bytes).items, from_profile] {
            assert_eq!(items.iter().map(|item| item.fault.is_some()).collect::<Vec<_>>(), [false, true, false]);
            let fault = items[1].fault.as_ref().unwrap().to_string();
            assert!(fault.contains(":2: the text is not valid UTF-8; save the file as UTF-8"), "{fault}");
        }
    }
    let error = profile_with(&[], "relations", &latin_1("item:\n  i-idée :integer")).unwrap_err().to_string();
    assert!(error.contains("relations:2: the text is not valid UTF-8; save the file as UTF-8"), "{error}");
}

#[test]
fn a_git_lfs_pointer_is_named_whichever_file_it_stands_for() {
    let pointer = b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n";
    for name in ["relations", "virtual", "item", "parse", "result", "result.gz"] {
        let error = profile_with(&[("item", "1@1@one"), ("parse", "1@1@1@")], name, pointer).unwrap_err().to_string();
        assert!(error.contains(&format!("{name}: it is a Git LFS pointer; fetch")), "{error}");
    }
}
