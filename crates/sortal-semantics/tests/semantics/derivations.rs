use std::sync::Arc;

use sortal_grammar::{EntryId, Lattice, Origin, Tree};
use sortal_semantics::{DerivationStyle, Udx, derivation, labelled_tree};
use sortal_structures::Heap;

use crate::Fixture;

const LABELS: &str = r#"
gapped := meta & [ GAP cons, META-PREFIX "/", META-SUFFIX "!" ].
n := label & [ CAT.HEAD noun, LNAME "N" ].
v := label & [ CAT.HEAD verb, CONT.HOOK.INDEX.PAST +, GUESSED -, LNAME "V" ].
"#;

/// `owl` joined with the two tokens of `fly_off`.
fn reading(fixture: &mut Fixture) -> (Tree, Lattice) {
    let mut node = |id, origin, sign, daughters, tokens| {
        let structure = Arc::new(fixture.sign(sign));
        Tree { id, origin, start: 0, end: 0, score: id as f32 / 4.0, structure, daughters, tokens }
    };
    let owl = node(1, Origin::Entry(EntryId(0)), "word & [ CAT.HEAD noun, GAP < > ]", vec![], vec![0]);
    let fly = node(2, Origin::Entry(EntryId(1)), "word & [ CAT.HEAD verb, GUESSED + ]", vec![], vec![1, 2]);
    let mother = "phrase & [ CAT.HEAD verb, CONT.HOOK.INDEX thing, GAP < [ HEAD noun ] > ]";
    let tree = node(3, Origin::Rule(usize::MAX), mother, vec![owl.into(), fly.into()], vec![]);
    let origin = Origin::Rule(fixture.grammar.find_rule("join").unwrap());
    (Tree { origin, ..tree }, fixture.map("\"Owl fly off").unwrap())
}

fn written(mut fixture: Fixture, style: DerivationStyle<'_>) -> String {
    let (tree, lattice) = reading(&mut fixture);
    derivation(&fixture.grammar, &tree, &lattice, &fixture.strings, style)
}

#[test]
fn udf_counts_tokens_and_escapes_forms() {
    let plain = r#"(3 join 0.750000 0 3 (1 owl 0.250000 0 1 ("\"Owl")) (2 fly_off 0.500000 1 3 ("fly off")))"#;
    let with = |udx, root| {
        written(Fixture::new("", "", &[]), DerivationStyle { udx, root, tokens: true, ..DerivationStyle::default() })
    };
    assert_eq!(with(Udx::None, None), plain);
    assert_eq!(with(Udx::None, Some("root")), format!("(root {plain})"));
    let typed = plain.replace("owl ", "owl@word ").replace("fly_off", "fly_off@word");
    assert_eq!(with(Udx::Entries, None), typed);
    assert_eq!(with(Udx::All, None), typed.replace("join", "join@phrase"));
}

#[test]
fn leaves_show_token_structures() {
    let text = written(Fixture::with_tokens(""), DerivationStyle { tokens: true, ..DerivationStyle::default() });
    let leaf = concat!(
        r#"("\"Owl" 1 "token [ +FORM \"\\\"Owl\" +FROM \"0\" +TO \"4\" "#,
        r#"+ID diff-list [ LIST cons [ FIRST \"0\" REST list ] LAST list ] +TAGS null +ODDS null +DONE bool ]")"#
    );
    assert!(text.contains(leaf), "{text}");
    assert!(text.contains(r#"("fly off" 2 "token [ "#) && text.contains(r#" ]" 3 "token [ "#), "{text}");
}

#[test]
fn labels_show_gaps_and_ignore_paths_that_a_sign_lacks() {
    let settings = "parse-node-labels := labels.tdl.\nrecursive-label-path-in-sign := GAP FIRST.\n\
        recursive-label-path-in-label := CAT.";
    let mut fixture = Fixture::new(settings, "", &[("labels.tdl", LABELS)]);
    let (tree, lattice) = reading(&mut fixture);
    let label = |sign: &_| fixture.worker.labels.label(&fixture.grammar.signature, &mut Heap::default(), sign);
    assert_eq!(labelled_tree(&tree, &lattice, label), r#"("V/N!" ("N" ("\"Owl")) ("?" ("fly off")))"#);
}
