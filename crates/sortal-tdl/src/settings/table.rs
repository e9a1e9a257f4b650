//! The keys and the statuses that exist. A new one needs a place here and in the manual, and nothing else to be checked.

use sortal_grammar::{Settings, fold_case};

use crate::syntax::{IDIOMS, INSTANCES, LABELS, ROOTS, TRANSFER_RULES, TYPES};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Switch,
    Number,
    Choice(&'static [&'static str]),
    /// One word or string, which names nothing in the grammar.
    Word,
    Text,
    File,
    Files,
    Type,
    Feature,
    /// Grammars inherit these lists from one another, so a feature that is not there is a fault only if it looks like one.
    Features,
    Path(Start),
    /// Paths from a sign, two by two.
    PathPairs,
    /// What the manual calls them, and their statuses.
    Instances(&'static str, &'static [&'static str]),
    /// For the tuning of another processor. It changes no result, though ACE may number its features early.
    Ignored,
}

/// Where a path starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Sign,
    /// At the end of `semantics-path`.
    Semantics,
    Token,
    Anywhere,
}

const ROOT_NAMES: Kind = Kind::Instances("instance", &[INSTANCES, ROOTS]);

const KEYS: [(Kind, &str); 20] = [
    (
        Kind::Switch,
        "enable-icons english-pos-tagger generics-overwrite-orth index-accessibility-filtering invent-ltop
        process-chart-dependencies-before-lexical-parsing token-mapping transfer transfer-qeq-bridge",
    ),
    (Kind::Number, "ortho-max-rules"),
    (Kind::Choice(&["qeq", "leq", "none"]), "top-hcons-type"),
    (Kind::Word, "handle-type input-relation-prefix irregular-form-rule-suffix semantic-interface-top-type top-type"),
    (Kind::Text, "character-encoding grammar-top grammar-version"),
    (
        Kind::File,
        "bidir-vpm cleanup-rules generation-fixup-rules generation-ignore-lexemes generation-ignore-rules
        generation-ignore-signs generation-trigger-rules idiom-rules input-vpm maxent-model output-vpm parse-node-labels
        post-model-path preprocessor semantic-interface-2016 supertagger ubertag-emission-path ubertag-generic-map-path
        ubertag-transition-path ubertag-whitelist-path variable-property-mapping version",
    ),
    (Kind::Files, "irregular-forms preprocessor-modules"),
    (Kind::Type, "cons-type diff-list-type list-type null-type semarg-type string-type token-type true-type"),
    (
        Kind::Feature,
        "daughters-feature diff-list-last diff-list-list icons-left icons-right list-head list-tail skolem-feature",
    ),
    (Kind::Features, "deleted-daughters generation-packing-restrictor mrs-deleted-roles parsing-packing-restrictor"),
    (
        Kind::Path(Start::Sign),
        "key-daughter-path lex-carg-path lex-pred-path lex-rels-path lexicon-last-token-path lexicon-tokens-path
        orth-path recursive-label-path-in-sign rule-rels-path semantics-path",
    ),
    (Kind::Path(Start::Semantics), "hook-path mrs-hcons-list mrs-icons-list mrs-rels-list"),
    (
        Kind::Path(Start::Token),
        "token-form-path token-from-path token-id-path token-posprobs-path token-postags-path token-to-path",
    ),
    (
        Kind::Path(Start::Anywhere),
        "label-path lattice-mapping-context-path lattice-mapping-input-path lattice-mapping-output-path
        lattice-mapping-position-path recursive-label-path-in-label",
    ),
    (Kind::PathPairs, "chart-dependencies"),
    (ROOT_NAMES, "generation-roots non-idiom-root parsing-roots"),
    (Kind::Instances("rule", &["rule", "lex-rule"]), "spanning-only-rules"),
    (Kind::Instances("entry", &["generic-lex-entry", "lex-entry"]), "generic-les-for-semantic-index"),
    (
        Kind::Ignored,
        "extra-erg-dag-stash fragment-only-rules freezer-megabytes generalize-edge-top-types
        generic-les-by-part-of-speech hyper-active-rules old-hyper-active-rules ortho-warn-on-max-rules quickcheck-code
        quickcheck-instance robustness-marker-path robustness-marker-type semantic-interface simplify-lexicon",
    ),
    (
        Kind::Ignored,
        "bv-feature discriminant-path false-type head-daughter-path head-path hook-index-path hook-top-path
        label-template-type maximum-number-of-edges mrs-rel-label-path outscpd-feature prefix-path sc-arg-feature
        scope-feature suffix-path top-semantics-type",
    ),
];

/// A key, and the keys that have no effect unless it is set, or on.
pub const DEPENDENTS: [(&str, &str); 5] = [
    (
        "token-mapping",
        "lexicon-tokens-path lexicon-last-token-path token-type token-form-path token-from-path token-id-path
        token-posprobs-path token-postags-path token-to-path",
    ),
    ("english-pos-tagger", "post-model-path"),
    ("enable-icons", "mrs-icons-list icons-left icons-right"),
    ("preprocessor", "preprocessor-modules"),
    ("semantics-path", "variable-property-mapping non-idiom-root"),
];

/// Each status, and the key without which its instances are not used.
pub const STATUSES: [(&str, Option<&str>); 16] = [
    (TYPES, None),
    (INSTANCES, None),
    (ROOTS, None),
    (LABELS, None),
    ("rule", None),
    ("lex-rule", None),
    ("lex-entry", None),
    ("generic-lex-entry", None),
    ("token-mapping-rule", Some("token-mapping")),
    ("lexical-filtering-rule", None),
    (IDIOMS, Some("non-idiom-root")),
    ("post-generation-mapping-rule", None),
    ("trigger-rule", None),
    ("fixup-rule", None),
    ("cleanup-rule", None),
    (TRANSFER_RULES, Some("transfer")),
];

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

pub fn keys<'a>() -> impl Iterator<Item = &'a str> {
    KEYS.iter().flat_map(|row| row.1.split_ascii_whitespace()).chain(ALIASES.map(|alias| alias.0))
}

fn lists(names: &str, key: &str) -> bool {
    // The first test is many times as fast, and mostly fails.
    names.contains(key) && names.split_ascii_whitespace().any(|name| name == key)
}

pub fn kind_of(key: &str) -> Option<Kind> {
    KEYS.iter().find(|row| lists(row.1, key)).map(|row| row.0)
}

/// Whether a switch is on, or any other key set.
pub fn is_given(settings: &Settings, key: &str) -> bool {
    if kind_of(key) == Some(Kind::Switch) { settings.flag(key) == Some(true) } else { settings.word(key).is_some() }
}

/// The key for want of which this one has no effect. A transfer grammar has its semantics without a path to it.
pub fn wanting(settings: &Settings, key: &str) -> Option<&'static str> {
    let needed = DEPENDENTS.iter().find(|row| lists(row.1, key))?.0;
    (!is_given(settings, needed) && !is_given(settings, "transfer")).then_some(needed)
}

/// Whether ACE looks inside the definitions of a status.
pub fn is_read_by_ace(status: &str) -> bool {
    status != ROOTS && STATUSES.iter().any(|known| known.0 == status)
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
    fn the_manual_lists_each_key_and_calls_none_supported_that_is_ignored() {
        let page = include_str!("../../../../docs/coming-from-ace.md");
        let section = page.split("\n## ").find(|section| section.starts_with("Configuration keys")).unwrap();
        assert_eq!(listed(section), keys().collect());
        let supported = listed(section.split_once("### Ignored").unwrap().0);
        assert_eq!(supported.into_iter().find(|key| kind_of(key) == Some(Kind::Ignored)), None);
    }

    #[test]
    fn only_known_keys_depend_on_one_another() {
        let named = DEPENDENTS.iter().flat_map(|row| row.1.split_ascii_whitespace().chain([row.0]));
        assert_eq!(named.chain(STATUSES.iter().filter_map(|row| row.1)).find(|key| kind_of(key).is_none()), None);
    }
}
