//! Grammars on disk, as people save them.

use sortal_grammar::{Diagnostic, Grammar, Sources};

use crate::files;
use crate::text_forms::{free_forms, latin_1};

const ACCENTED: [(&str, &str); 7] = [
    ("settings", "irregular-forms := \"formé.tab\".\north-path := \"MORE ÉCRIT\". ; two\nstring-type := chaîne."),
    ("base", "list := *top*. null := list. cons := list & [ FIRST *top*, REST list ]. chaîne := *top*."),
    (
        "instances",
        ":begin :type. sign := *top* & [ MORE forme, ARGS list ]. forme := *top* & [ ÉCRIT list ]. :end :type.",
    ),
    ("types", "case := *top*. nom := case. acc := case.\ncatégorie := sign & [ É case ]. ; one\nfée := catégorie."),
    ("words", "café := fée & [ MORE.ÉCRIT < \"Café\" & chaîne >,\n é nom ]."),
    ("affixes", "%(letter-set (!à éè))\npluriel :=\n%suffix (!à !àé)\nsign & [ ARGS < catégorie > ]."),
    ("formé.tab", "cafés pluriel café\n"),
];

fn load_saved(changes: &crate::Files, save: impl Fn(&str) -> Vec<u8>) -> (Option<Grammar>, Vec<Diagnostic>) {
    let folder = tempfile::Builder::new().prefix("ma grammaire à moi").tempdir().unwrap();
    files(changes).iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), save(text)).unwrap());
    sortal_tdl::load(&folder.path().join("config.tdl"), &mut Sources::on_disk())
}

#[test]
fn every_way_of_saving_gives_the_same_grammar() {
    let forms = |text: &str| [free_forms(text), vec![latin_1(&format!("; coding: latin-1\n{text}"))]].concat();
    let essence = |way: usize| {
        let (grammar, diagnostics) = load_saved(&ACCENTED, |text| forms(text).remove(way));
        assert_eq!(diagnostics, []);
        let grammar = grammar.unwrap();
        assert_eq!(grammar.lexicon.starting_with("café").len(), 1);
        assert_eq!(grammar.lexicon.irregulars_of_form("cafés").count(), 1);
        (
            grammar.rules[0].structure.clone(),
            grammar.rules[0].affix.clone(),
            crate::describe(&grammar, "fée & [ É acc ]"),
        )
    };
    (1..forms("").len()).for_each(|way| assert_eq!(essence(way), essence(0), "way {way}"));
}

#[test]
fn an_unknown_encoding_harms_only_what_is_not_a_comment() {
    assert_eq!(load_saved(&[("types", "#| René\n   Noël |# o'clock := sign. ; by René")], latin_1).1, []);
    let (_, diagnostics) = load_saved(&[("types", "a := sign.\nfée := a.")], latin_1);
    let [error] = &diagnostics[..] else { panic!("expected one error: {diagnostics:?}") };
    assert_eq!(error.location.map(|at| (at.line, at.column)), Some((2, 2)));
    assert!(error.message.contains("types.tdl: line 2: the text is not valid UTF-8; save the file as UTF-8"));
}

#[test]
fn a_file_can_declare_an_encoding_of_several_bytes() {
    let dog = |text: &str| {
        let pieces: Vec<&[u8]> = text.split('犬').map(str::as_bytes).collect();
        pieces.join(&b"\xb8\xa4"[..])
    };
    let (grammar, _) = load_saved(&[("words", "; -*- coding: euc-jp -*-\ninu := sign & [ ORTH < \"犬\" > ].")], dog);
    assert_eq!(grammar.unwrap().lexicon.starting_with("犬").len(), 1);
}

#[test]
fn a_tag_is_the_same_however_its_accents_are_spelled() {
    crate::same(&crate::clean(&[]), "[ ANY #\u{e9}, MORE #e\u{301} ]", "[ ANY #x, MORE #x ]");
}

#[test]
fn the_configuration_can_declare_the_encoding() {
    let (grammar, _) =
        load_saved(&[("settings", "character-encoding := \"latin-1\"."), ("types", "fée := sign.")], latin_1);
    assert!(grammar.unwrap().signature.find("fée").is_some());
}
