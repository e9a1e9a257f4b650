//! REPP files as people save them.

use crate::stages::forms;
use crate::text_forms::latin_1;
use crate::{Fixture, spans};

const REPP: &str = "; coding: latin-1\n:[ ]+\n#1\n!é(s)\té \\1\n#\n>1\n>entrée\n";

fn with_repp(bytes: &[u8]) -> Fixture {
    let settings = "preprocessor := \"my rules.rpp\".\npreprocessor-modules := entrée.rpp.";
    Fixture::saved(settings, "", &[("my rules.rpp", bytes), ("entrée.rpp", b"!x\ty")])
}

#[test]
fn a_repp_file_reads_the_same_however_it_was_saved() {
    // In a rule, a space at the end of the line is part of the replacement.
    let padded = REPP.replace('\n', " \t\n").replace("\\1 \t", "\\1").replace("\té", "\t\té");
    for (number, bytes) in forms(REPP).chain([padded.into()]).enumerate() {
        let mut fixture = with_repp(&bytes);
        assert_eq!(fixture.diagnostics, [""; 0], "form {number}");
        assert_eq!(spans(&fixture.tokenize("thés x").unwrap()), "thé<0:3> s<3:4> y<5:6>", "form {number}");
    }
    assert_eq!(with_repp(b": \n!-\t- ").forms("a-b"), "a-|b");
}

#[test]
fn a_declared_multibyte_encoding_is_honoured() {
    assert_eq!(with_repp(b"; coding: euc-jp\n:\xa4\xce").forms("aのb"), "a|b");
}

#[test]
fn an_unknown_encoding_is_reported_with_its_line_and_the_cure() {
    let diagnostics = with_repp(&latin_1(&REPP.replace("coding", "once"))).diagnostics;
    let [fault] = &diagnostics[..] else { panic!("{diagnostics:?}") };
    assert!(fault.starts_with("my rules.rpp:4: ") && fault.contains("save the file as UTF-8"), "{fault}");
}
