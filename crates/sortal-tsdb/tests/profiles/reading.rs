use std::fs;

use sortal_tsdb::Judgement::{Grammatical, Open, Ungrammatical};
use sortal_tsdb::{Extent, Profile};

use crate::{gzipped, items, profile};

/// For each item: its extent, its count, and the MRSs that are on record.
fn outcomes(files: &[(&str, &str)]) -> Vec<(Extent, Option<usize>, String)> {
    let folder = profile(files);
    let profile = Profile::open(folder.path()).unwrap();
    let mut run = crate::run(std::slice::from_ref(&profile)).unwrap();
    let outcomes = profile.items().unwrap().into_iter().map(|item| run.take(&item).unwrap());
    outcomes.map(|own| (own.extent, own.count, own.readings.into_iter().flat_map(|one| one.mrs).collect())).collect()
}

#[test]
fn columns_are_found_by_name_and_unescaped_gzipped_or_not() {
    for name in ["item", "item.gz"] {
        let folder = profile(&[(name, "10@1@a\\sb \\\\n \\n\r\n20@0@c\r\n30@2@d\r\n40@@e")]);
        let expected =
            [(10, "a@b \\n \n", Grammatical), (20, "c", Ungrammatical), (30, "d", Open), (40, "e", Grammatical)];
        assert_eq!(items(&crate::read(folder.path()).unwrap()), expected);
    }
}

#[test]
fn a_carriage_return_ends_a_row_only_where_it_must() {
    for (text, first) in [("1@1@a\rb\n2@1@c\n", "a\rb"), ("1@1@a\r2@1@c\r", "a")] {
        let suite = crate::read(profile(&[("item", text)]).path()).unwrap();
        assert_eq!(items(&suite), [(1, first, Grammatical), (2, "c", Grammatical)]);
    }
}

#[test]
fn a_parse_says_how_far_its_readings_go() {
    let found = outcomes(&[
        ("item", "1@1@a\n2@1@b\n3@1@c\n4@1@d\n5@1@a\n"),
        ("parse", "11@1@2@0\n12@2@9@\n13@3@1@timed out\n14@4@-1@post-reduction lexical gap\n15@5@-1@\n"),
        ("result.gz", "11@0@A\n12@0@C\n11@1@B\n13@0@D\n"),
    ]);
    let expected = [
        (Extent::All, Some(2), "AB"),
        (Extent::Best, Some(9), "C"),
        (Extent::Unfinished, None, "D"),
        (Extent::All, Some(0), ""),
        (Extent::Unfinished, None, ""),
    ];
    assert_eq!(found, expected.map(|(extent, count, text)| (extent, count, text.to_owned())));
}

#[test]
fn a_treebank_keeps_the_latest_choice() {
    let found = outcomes(&[
        ("item", "1@1@a\n2@1@b\n"),
        ("parse", "1@1@2@\n2@2@1@\n"),
        ("result", "1@0@A\n1@1@B\n2@0@C\n"),
        ("preference", "1@2@1\n1@1@0\n2@1@0\n"),
        ("tree", "1@1\n1@2\n2@1\n2@2\n"),
    ]);
    assert_eq!(found, [(Extent::Preferred, None, "B".to_owned()), (Extent::Preferred, None, String::new())]);
}

#[test]
fn a_row_may_be_longer_than_a_sentence_but_not_than_the_limit() {
    let mrs = "x".repeat(2 << 20);
    let found = outcomes(&[("item", "1@1@a"), ("parse", "1@1@1@"), ("result", &format!("1@0@{mrs}"))]);
    assert!(found[0].2 == mrs);

    let folder = profile(&[("item", "1@1@a"), ("parse", &format!("1@1@1@\n2@1@1@{}", mrs.repeat(32)))]);
    let error = crate::run(&[Profile::open(folder.path()).unwrap()]).unwrap_err().to_string();
    assert!(error.ends_with("parse:2: the line is longer than 67108864 bytes"), "{error}");
}

#[test]
fn a_fault_is_named_with_its_file_and_line() {
    let cases = [
        (("item", "1@1@a\n2@1"), "item:2: the row has 2 fields, but `relations` gives `item` 3"),
        (("item", "1@1@a\r\r2@1@b\r3@1"), "item:4: the row has 2 fields"),
        (("item", "one@1@a"), "item:1: `i-id` must be a whole number, but is \"one\""),
        (("item", "1@1@a\n1@1@b"), "item:2: an earlier item has the `i-id` 1 too"),
        (("item", "\n"), "the suite has no sentences"),
        (("parse", "@1@1@"), "parse:1: the row has no `parse-id`"),
        (("relations", "  i-id :integer"), "relations:1: expected a table, such as `item:`"),
        (("relations", "\n../item:"), "relations:2: a table's name is made of"),
        (("relations", "item:\nitem:"), "relations:2: the name `item` is taken"),
        (("relations", "item:\n i-id :integer"), "gives this table no column `i-input`"),
    ];
    for (file, expected) in cases {
        let folder = profile(&[("item", "1@1@a"), file]);
        let error = crate::read(folder.path()).and_then(|suite| crate::run(&suite.profiles)).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_gzipped_table_that_is_cut_short_is_an_error() {
    let folder = profile(&[]);
    let bytes = gzipped(&(0..999).map(|id| format!("{id}@1@sentence {id}\n")).collect::<String>());
    for length in [bytes.len() / 2, bytes.len() - 4] {
        fs::write(folder.path().join("item.gz"), &bytes[..length]).unwrap();
        let error = crate::read(folder.path()).unwrap_err().to_string();
        assert!(error.starts_with("cannot read") && error.contains("item.gz"), "{error}");
    }
}
