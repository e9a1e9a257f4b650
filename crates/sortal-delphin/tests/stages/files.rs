//! REPP and VPM files as people save them.

use unicode_normalization::UnicodeNormalization;

use crate::text_forms::{encodings, latin_1};
use crate::{Fixture, spans};

const REPP: &str = "; coding: latin-1\n:[ ]+\n#1\n!é(s)\té \\1\n#\n>1\n>entrée\n";
const VPM: &str = "; coding: latin-1\nevent <> e\nÉTAT : ÉTAT\n  + <> achevé\n";

fn forms(text: &str) -> impl Iterator<Item = Vec<u8>> {
    let unbreakable = text.replace(' ', "\u{a0}").replace(":\u{a0}latin", ": latin");
    encodings(text).into_iter().chain([text.nfd().collect::<String>().into(), unbreakable.into(), latin_1(text)])
}

fn with_repp(bytes: &[u8]) -> Fixture {
    let settings = "preprocessor := \"my rules.rpp\".\npreprocessor-modules := entrée.rpp.";
    Fixture::saved(settings, "", &[("my rules.rpp", bytes), ("entrée.rpp", b"!x\ty")])
}

fn with_vpm(bytes: &[u8]) -> Fixture {
    let types = ":begin :type. event :+ [ ÉTAT bool ]. :end :type.";
    Fixture::saved("variable-property-mapping := \"mes propriétés.vpm\".", types, &[("mes propriétés.vpm", bytes)])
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
fn a_vpm_file_reads_the_same_however_it_was_saved() {
    let stray_byte = [VPM.replace("coding", "once").as_bytes(), b"; caf\xe9"].concat();
    let spaced = [VPM.replace(' ', "\t").into(), VPM.replace('\n', " \t\n").into(), stray_byte];
    for (number, bytes) in forms(VPM).chain(spaced).enumerate() {
        let mut fixture = with_vpm(&bytes);
        assert_eq!(fixture.diagnostics, [""; 0], "form {number}");
        let sign = fixture.sign("sign & [ CONT.HOOK.INDEX.ÉTAT + ]");
        let mrs = fixture.worker.mrs(&sign, &fixture.strings).unwrap().to_string();
        assert!(mrs.contains("INDEX: e2 [ e ÉTAT: achevé ]"), "form {number}: {mrs}");
    }
}

#[test]
fn a_declared_multibyte_encoding_is_honoured() {
    assert_eq!(with_repp(b"; coding: euc-jp\n:\xa4\xce").forms("aのb"), "a|b");
}

#[test]
fn an_unknown_encoding_is_reported_with_its_line_and_the_cure() {
    let undeclared = |text: &str| latin_1(&text.replace("coding", "once"));
    let cases =
        [(with_repp(&undeclared(REPP)), "my rules.rpp:4: "), (with_vpm(&undeclared(VPM)), "mes propriétés.vpm:3: ")];
    for (Fixture { diagnostics, .. }, place) in cases {
        let [fault] = &diagnostics[..] else { panic!("{diagnostics:?}") };
        assert!(fault.starts_with(place) && fault.contains("save the file as UTF-8"), "{fault}");
    }
}
