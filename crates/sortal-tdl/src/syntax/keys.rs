//! The configuration keys that exist.

use sortal_grammar::fold_case;

use super::{LIST_FEATURES, LIST_TYPES};

/// Keys that bear on parsing.
const USED: &str = "
    character-encoding chart-dependencies daughters-feature deleted-daughters enable-icons english-pos-tagger
    generics-overwrite-orth grammar-top grammar-version handle-type hook-path icons-left icons-right idiom-rules
    invent-ltop irregular-form-rule-suffix irregular-forms key-daughter-path label-path lattice-mapping-context-path
    lattice-mapping-input-path lattice-mapping-output-path lattice-mapping-position-path lexicon-last-token-path
    lexicon-tokens-path maxent-model mrs-deleted-roles mrs-hcons-list mrs-icons-list mrs-rels-list non-idiom-root
    orth-path ortho-max-rules parse-node-labels parsing-packing-restrictor parsing-roots post-model-path preprocessor
    preprocessor-modules process-chart-dependencies-before-lexical-parsing recursive-label-path-in-label
    recursive-label-path-in-sign semantic-interface-2016 semantics-path semarg-type spanning-only-rules string-type
    token-form-path token-from-path token-id-path token-mapping token-posprobs-path token-postags-path token-to-path
    token-type top-hcons-type top-type true-type variable-property-mapping version";

/// Keys for generation, for transfer, or for the tuning of another processor. They change no reading, but the features
/// that they name may be numbered early, as in ACE.
const IGNORED: &str = "
    bidir-vpm bv-feature cleanup-rules discriminant-path extra-erg-dag-stash false-type fragment-only-rules
    freezer-megabytes generalize-edge-top-types generation-fixup-rules generation-ignore-lexemes
    generation-ignore-rules generation-ignore-signs generation-packing-restrictor generation-roots
    generation-trigger-rules generic-les-by-part-of-speech generic-les-for-semantic-index head-daughter-path head-path
    hook-index-path hook-top-path hyper-active-rules index-accessibility-filtering input-relation-prefix input-vpm
    label-template-type lex-carg-path lex-pred-path lex-rels-path maximum-number-of-edges mrs-rel-label-path
    old-hyper-active-rules ortho-warn-on-max-rules output-vpm outscpd-feature prefix-path quickcheck-code
    quickcheck-instance robustness-marker-path robustness-marker-type rule-rels-path sc-arg-feature scope-feature
    semantic-interface semantic-interface-top-type simplify-lexicon skolem-feature suffix-path top-semantics-type
    transfer transfer-qeq-bridge ubertag-emission-path ubertag-generic-map-path ubertag-transition-path
    ubertag-whitelist-path";

/// Names in the unified configuration, with ACE's.
const ALIASES: [(&str, &str); 7] = [
    ("empty-list-type", "null-type"),
    ("icons-left-feature", "icons-left"),
    ("icons-right-feature", "icons-right"),
    ("ignored-sem-features", "mrs-deleted-roles"),
    ("local-path", "recursive-label-path-in-label"),
    ("recursive-path", "recursive-label-path-in-sign"),
    ("start-symbol", "parsing-roots"),
];

/// ACE's name for a key.
pub fn canonical(written: &str) -> String {
    let key = fold_case(written).replace("übertag", "ubertag");
    ALIASES.iter().find(|alias| alias.0 == key).map_or(key, |alias| alias.1.to_owned())
}

pub fn known<'a>() -> impl Iterator<Item = &'a str> {
    let notations = LIST_TYPES.into_iter().chain(LIST_FEATURES).map(|notation| notation.0);
    USED.split_ascii_whitespace().chain(IGNORED.split_ascii_whitespace()).chain(notations)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The keys in the last column of a table.
    fn listed(table: &str) -> BTreeSet<&str> {
        let cells = table.lines().filter_map(|row| row.strip_suffix('|')?.rsplit('|').next());
        cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect()
    }

    #[test]
    fn the_manual_lists_each_key_where_it_belongs() {
        let page = include_str!("../../../../docs/coming-from-ace.md");
        let keys = page.split("\n## ").find(|section| section.starts_with("Configuration keys")).unwrap();
        let (supported, ignored) = keys.split_once("### Ignored").unwrap();
        assert_eq!(listed(ignored), IGNORED.split_ascii_whitespace().collect());
        let all: BTreeSet<_> = known().chain(ALIASES.map(|alias| alias.0)).collect();
        assert_eq!(listed(supported), &all - &listed(ignored));
    }
}
