//! VPM files as people save them.

use crate::Fixture;
use crate::stages::forms;
use crate::text_forms::latin_1;

const VPM: &str = "; coding: latin-1\nevent <> e\nÉTAT : ÉTAT\n  + <> achevé\n";

fn with_vpm(bytes: &[u8]) -> Fixture {
    let types = ":begin :type. event :+ [ ÉTAT bool ]. :end :type.";
    Fixture::saved("variable-property-mapping := \"mes propriétés.vpm\".", types, &[("mes propriétés.vpm", bytes)])
}

#[test]
fn a_vpm_file_reads_the_same_however_it_was_saved() {
    let stray_byte = [VPM.replace("coding", "once").as_bytes(), b"; caf\xe9"].concat();
    let spaced = [VPM.replace(' ', "\t").into(), VPM.replace('\n', " \t\n").into(), stray_byte];
    for (number, bytes) in forms(VPM).chain(spaced).enumerate() {
        let mut fixture = with_vpm(&bytes);
        assert_eq!(fixture.diagnostics, [""; 0], "form {number}");
        let sign = fixture.sign("sign & [ CONT.HOOK.INDEX.ÉTAT + ]");
        let mrs = fixture.mrs(&sign).to_string();
        assert!(mrs.contains("INDEX: e2 [ e ÉTAT: achevé ]"), "form {number}: {mrs}");
    }
}

#[test]
fn an_unknown_encoding_is_reported_with_its_line_and_the_cure() {
    let diagnostics = with_vpm(&latin_1(&VPM.replace("coding", "once"))).diagnostics;
    let [fault] = &diagnostics[..] else { panic!("{diagnostics:?}") };
    assert!(fault.starts_with("mes propriétés.vpm:3: ") && fault.contains("save the file as UTF-8"), "{fault}");
}
