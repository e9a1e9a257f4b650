//! Each limit of `docs/limits.md` on what is written of a reading.

use std::sync::Arc;

use sortal_grammar::{EntryId, Origin, Tree};
use sortal_semantics::{DerivationStyle, derivation};

use crate::Fixture;
use crate::stages::with_many_paths;

#[test]
fn the_properties_of_a_variable_without_a_vpm() {
    let mut fixture = Fixture::new("", &with_many_paths("event"), &[]);
    let sign = fixture.sign("sign & [ CONT.HOOK.INDEX event ]");
    let mrs = fixture.mrs(&sign).to_string();
    assert_eq!((mrs.matches(" PAST: ").count(), mrs.matches(" TREE.").count()), (1, 1023));
}

#[test]
fn the_text_of_a_token_in_a_derivation() {
    let mut fixture = Fixture::with_tokens(&with_many_paths("token"));
    let (lattice, structure) = (fixture.map("owl").unwrap(), Arc::new(fixture.sign("word")));
    let (origin, daughters, tokens) = (Origin::Entry(EntryId(0)), vec![], vec![0]);
    let tree = Tree { id: 1, origin, start: 0, end: 1, score: 0.0, structure, daughters, tokens };
    let style = DerivationStyle { tokens: true, ..DerivationStyle::default() };
    let text = derivation(&fixture.grammar, &tree, &lattice, &fixture.strings, style);
    assert!((65_536..67_000).contains(&text.len()), "{}", text.len());
    assert_eq!(text.matches('[').count(), text.matches(']').count());
}
