//! Lists, tables and glossed examples, as people write them.

use std::fs;

use sortal_tsdb::{Suite, SuiteOptions, Warnings};

use crate::{RELATIONS, gzipped, write};

/// Each item as `id mark input`, with ` <note>` if it has one; and the warnings, without the folder's name.
fn read_as(name: &str, bytes: &[u8], column: Option<&str>) -> Result<(Vec<String>, Vec<String>), String> {
    let (folder, mut warnings) = (tempfile::tempdir().unwrap(), Warnings::default());
    let path = folder.path().join(name);
    fs::write(&path, bytes).unwrap();
    let short = |text: String| text.replace(&path.display().to_string(), "");
    let suite = Suite::read(&path, SuiteOptions { encoding: None, column }, &mut warnings);
    let items = suite.map_err(|error| short(error.to_string()))?.items.into_iter().map(|item| {
        let note = if item.note.is_empty() { item.note } else { format!(" <{}>", item.note) };
        format!("{} {}{}{note}", item.id, ["*", "", "?"][item.judgement as usize], item.input)
    });
    Ok((items.collect(), warnings.messages().into_iter().map(short).collect()))
}

#[track_caller]
fn check(name: &str, text: &str, items: &[&str], warnings: &[&str]) {
    let (found, said) = read_as(name, text.as_bytes(), None).unwrap();
    assert_eq!(found, items, "{text}");
    let fits = said.len() == warnings.len() && said.iter().zip(warnings).all(|(said, part)| said.contains(part));
    assert!(fits, "{text}: {said:?}");
}

#[test]
fn marks_numbers_and_notes_are_no_part_of_the_sentence() {
    for (line, item, warning) in [
        (" * a b.", "*a b.", None),
        ("∗a b.", "*a b.", None),
        ("＊a b.", "*a b.", None),
        ("**a b.", "*a b.", None),
        ("*?a b.", "*a b.", None),
        ("??a b.", "?a b.", None),
        ("#a b.", "?a b.", Some("doubtful")),
        ("%a b.", "?a b.", Some("doubtful")),
        ("\"*a, b.\"", "*a, b.", None),
        ("\"a, b.\"", "\"a, b.\"", None),
        ("1. a b.", "a b.", Some("number")),
        ("(2) *a b.", "*a b.", Some("number")),
        ("(3) b. *a b.", "*a b.", Some("number")),
        ("*[4a] a b.", "*a b.", Some("number")),
        ("- *a b.", "- *a b.", Some("star does not begin")),
        ("a b. # ungrammatical", "a b. <ungrammatical>", Some("not a judgment")),
        ("1.5 cups boil", "1.5 cups boil", None),
        ("\\1. Mai ; kommt", "1. Mai ; kommt", None),
        ("*a b. ; why", "*a b. <why>", None),
        ("*a b.  # why", "*a b. <why>", None),
        ("*a b?\twhy not", "*a b? <why not>", None),
        ("*a b // why", "*a b <why>", Some("note")),
        ("*a b\twhy", "*a b <why>", Some("note")),
        ("a\tb c", "a\tb c", None),
        ("*a\twhy", "*a\twhy", Some("whole line")),
        ("a b ; c d", "a b ; c d", None),
        ("a is # 1", "a is # 1", None),
        ("*a b ; c d", "*a b ; c d", Some("whole line")),
        ("*a b. (why)", "*a b. (why)", Some("whole line")),
        ("*(The) dog barks.", "*(The) dog barks.", Some("two sentences")),
        ("No, good", "No, good", None),
        ("Well, example", "Well, example", None),
    ] {
        check("suite", line, &[&format!("1 {item}")], warning.as_slice());
    }
}

#[test]
fn comments_are_skipped_and_what_only_looks_like_one_is_reported() {
    let text = "#Agreement\n##### Case #####\n#\n#\tnote\n  ; a\n// b\n% c\n-----\n#2 Order\n*\na b\n";
    check("suite", text, &["11 a b"], &[":1: this is taken for a heading", ":10: this is a mark without"]);
}

#[test]
fn a_table_is_read_under_its_usual_names_and_separators() {
    let items = ["1 a b.", "2 *b, a.", "3 *\"c\" d."];
    for separator in [",", ";", "\t", "|", "@"] {
        for (header, [yes, no]) in [
            ("id~sentence~judgment", ["g", "u"]),
            ("i-id~i-input~i-wf", ["1", "0"]),
            ("No.~Text~Grammatical?", ["TRUE", "FALSE"]),
            ("#~Example~Judgement", ["", "*"]),
            ("~sentence~ungrammatical", ["no", "yes"]),
        ] {
            let text = format!("{header}\n1~a b.~{yes}\n~~\n2~\"b, a.\"~{no}\n3~\"*\"\"c\"\" d.\"~\n");
            check("suite", &text.replace('~', separator), &items, &[]);
        }
    }
    check("a.csv", "sep=;\nsentence;note\n\"a\nb\";why\n", &["3 a b <why>"], &[]);
    check("a.csv", "sentence\n\"a, b\"\n*c\n", &["2 a, b", "3 *c"], &[]);
    check("yy", "(1, 0, 1)\n(1, 0, 2)\n", &["1 (1, 0, 1)", "2 (1, 0, 2)"], &[]);
    check("a.md", "| sentence | ok |\n|---|---|\n| a b | no |\n", &["3 *a b"], &[]);
    check("a.tsv", "text\tlabel\n\"a\" b\t1\n\"c\t0\n", &["2 \"a\" b", "3 *\"c"], &[]);
}

#[test]
fn what_a_table_leaves_open_is_reported() {
    let text = "My suite\nid,sentence,judgment,level\n1,a,g,easy\n1,b,,hard\n2,,u,\n";
    let warnings =
        [":1: this line is above", "`level` is not used", ":5: this row has no sentence", ":4: this row has no judg"];
    check("a.csv", text, &["1 a <easy>", "2 ?b <hard>"], &[&warnings[..], &["numbered afresh"]].concat());
    check("a.csv", "id,Satz,ok\n7,a b,no\n", &["7 *a b"], &["`Satz` is taken for the sentences"]);
    check("a.txt", "10\ta b\tg\n20\tb a\tu\n", &["10 a b", "20 *b a"], &["column 2 is taken for the sentences"]);
    check("a.tsv", "x1\t1\t\ta b\nx1\t0\t*\tb a\n", &["1 a b <x1>", "2 *b a <x1>"], &["column 4"]);
}

#[test]
fn a_verdict_never_rests_on_a_guess() {
    for (text, error) in [
        ("sentence,judgment\na,maybe\n", ":2: `maybe` is no judgment"),
        ("sentence,judgment\n*a,g\n", ":2: the marks and judgments of this sentence contradict"),
        ("sentence,judgment\na, b,g\n", ":2: the row has more cells"),
        ("sentence,text\na,b\n", ":1: it is not evident which of `sentence`, `text`"),
        ("sentence,Urteil\na,0\n", ":1: it is not evident what the column `Urteil` holds"),
        ("a b,c d\ne f,g h\n", ":1: it is not evident which column"),
    ] {
        let found = read_as("a.csv", text.as_bytes(), None).unwrap_err();
        assert!(found.starts_with(error), "{found}");
    }
    assert_eq!(read_as("a.csv", b"sentence,text\na,b\n", Some("Text")).unwrap().0, ["2 b <a>"]);
    assert!(read_as("suite", b"a b\n", Some("text")).unwrap_err().contains("no column `text`"));
}

#[test]
fn a_table_with_a_header_of_unknown_names_does_not_pass_for_a_list() {
    let error = |name, text: &str| read_as(name, text.as_bytes(), None).unwrap_err();
    for separator in [",", ";", "\t", "|", "@"] {
        let [judged, numbered, noted] =
            ["Satz~Urteil\na b.~g\nb a.~u\n", "Lfd~Satz\n7~a b.\n", "Mein Satz~Grund\na b~weil\nb a\n"]
                .map(|text| text.replace('~', separator));
        for name in ["suite", "a.csv", "a.tsv"] {
            assert!(error(name, &judged).contains("what the column `Urteil` holds"), "{judged}");
            check(name, &numbered, &["7 a b."], &["`Satz` is taken for the sentences"]);
        }
        assert!(error("a.csv", &noted).starts_with(":1: it is not evident which column"), "{noted}");
        assert!(read_as("suite", noted.as_bytes(), None).unwrap().1[0].starts_with(":1: this looks like a table"));
    }
    check("suite", "Yes, sir\nWell, no\n", &["1 Yes, sir", "2 Well, no"], &[]);
    check("suite", "a b; c\nb a; no\n", &["1 a b; c", "2 b a; no"], &[]);
    check("suite", "a b.\twhy\nb a.\tso\n", &["1 a b. <why>", "2 b a. <so>"], &[]);
}

#[test]
fn json_is_refused() {
    let object = r#"{"sentence": "a b.", "label": 1}"#;
    for text in [&format!("{object}\n{object}"), &format!("[{object}]"), "[\n  \"a\"\n]", "{\n}", r#"["a", "b"]"#] {
        assert!(read_as("suite", text.as_bytes(), None).unwrap_err().starts_with(":1: this is JSON"), "{text}");
    }
    check("suite", "[\"a\"] b\n{a} b", &["1 [\"a\"] b", "2 {a} b"], &[]);
}

#[test]
fn a_suite_past_its_limits_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((256 << 20) + 1).unwrap();
    assert!(crate::read(file.path()).unwrap_err().to_string().contains("at most 5000000 lines or 256 MB"));

    let home = tempfile::tempdir().unwrap();
    (0..65).for_each(|at| write(&home.path().join(at.to_string()), &[("virtual", &(at + 1).to_string())]));
    assert!(crate::read(&home.path().join("0")).unwrap_err().to_string().contains("more than 64 deep"));
}

#[test]
fn glossed_examples_give_one_item_each() {
    let text = "Language: Owl\nLines: orth orth-seg translat\nSource a: A book\n\n#1 Order\nSource: a:3\nJudgment: g\n\n\
                hoo hoos\nhoo hoo-s\nOwls hoot.\n\nJudgement: u\nhoos hoo\nhoo-s hoo\nHoot owls.\n";
    let items = ["1 hoo hoos <Source: a:3 | hoo hoo-s | Owls hoot.>", "2 *hoos hoo <hoo-s hoo | Hoot owls.>"];
    check("suite", text, &items, &[]);
    assert!(read_as("suite", text.as_bytes(), Some("orth-seg")).unwrap().0[1].starts_with("2 *hoo-s hoo <"));

    let faulty = "Lines: orth gloss\nstray\n\nJudgment: g\nJudgment: ?\na\n\nVetted: t\nb\nB\n";
    let warnings = [
        ":2: this line is not read",
        ":4: this example has no sentence",
        ":6: this line is taken",
        ":9: this example has no `Judg",
    ];
    check("suite", faulty, &["1 ?a", "2 ?b <Vetted: t | B>"], &warnings);
}

#[test]
fn a_file_of_another_kind_is_named() {
    let row = "1@@@@1@@Dogs bark.@@@@1@2@@@\n";
    for (bytes, kind) in [
        (&b"\xFD7zXZ\0\0"[..], "xzcat"),
        (b"BZh91AY&SY", "bzcat"),
        (b"PK\x03\x04..xl/workbook.xml", "Excel spreadsheet"),
        (b"PK\x03\x04..word/document.xml", "Word document"),
        (b"%PDF-1.7\n", "PDF"),
        (row.as_bytes(), "the profile's folder"),
        (&gzipped(row), "the profile's folder"),
    ] {
        let error = read_as("suite", bytes, None).unwrap_err();
        assert!(error.contains(kind), "{error}");
    }
}

#[test]
fn a_virtual_profile_has_the_items_of_those_that_it_names() {
    let (home, mut warnings) = (tempfile::tempdir().unwrap(), Warnings::default());
    write(&home.path().join("a"), &[("relations", RELATIONS), ("item", "10@1@one\n")]);
    write(&home.path().join("more/b"), &[("relations", RELATIONS), ("item.gz", "20@0@two\n")]);
    write(&home.path().join("all"), &[("virtual", "\"a\"\r\n; a comment\n\"more/b\" \"gone\"\nall\n")]);
    let suite = Suite::read(&home.path().join("all"), SuiteOptions::default(), &mut warnings).unwrap();
    assert_eq!(Vec::from_iter(suite.items.iter().map(|item| (item.id, &*item.input))), [(10, "one"), (20, "two")]);
    let [repeated, absent] = &warnings.messages()[..] else { panic!("{warnings:?}") };
    assert!(repeated.contains("virtual:4: this profile was named before") && absent.ends_with("left out: gone"));
}
