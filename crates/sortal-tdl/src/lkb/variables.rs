//! The LKB's variables: their defaults, and the keys of a configuration that say the same.

use rustc_hash::FxHashMap;
use sortal_grammar::{Diagnostic, Location, nearest};

use super::calls::lists;
use super::values::{Atom, Value, texts};
use crate::report::Report;

pub struct Variable {
    /// `None` if only Lisp could tell.
    pub value: Option<Value>,
    pub location: Location,
}

/// Each variable that Sortal follows, its default, and its key. One without a key is read under its own name.
const FOLLOWED: &[(&str, &str, &str)] = &[
    ("*grammar-version*", "", "grammar-version"),
    ("*toptype*", "top", "top-type"),
    ("*string-type*", "string", "string-type"),
    ("*list-type*", "*list*", "list-type"),
    ("*empty-list-type*", "*null*", "null-type"),
    ("*list-head*", "hd", "list-head"),
    ("*list-tail*", "tl", "list-tail"),
    ("*diff-list-list*", "list", "diff-list-list"),
    ("*diff-list-last*", "last", "diff-list-last"),
    ("*orth-path*", "orth lst", "orth-path"),
    ("*args-path*", "args", "daughters-feature"),
    ("*key-daughter-path*", "key-arg", "key-daughter-path"),
    ("*key-daughter-type*", "+", "true-type"),
    ("*start-symbol*", "sign", "parsing-roots"),
    ("*gen-start-symbol*", "", "generation-roots"),
    ("*non-idiom-root*", "", "non-idiom-root"),
    ("*deleted-daughter-features*", "", "deleted-daughters"),
    ("*packing-restrictor*", "", "parsing-packing-restrictor"),
    ("*gen-packing-restrictor*", "", "generation-packing-restrictor"),
    ("*spanning-only-rules*", "", "spanning-only-rules"),
    ("*lex-rule-suffix*", "", "irregular-form-rule-suffix"),
    ("*maximal-lex-rule-applications*", "7", "ortho-max-rules"),
    ("*irregular-forms-only-p*", "", ""),
    ("*most-specific-only-p*", "", ""),
    ("*parse-ignore-rules*", "", ""),
    ("*gen-ignore-rules*", "", ""),
    ("*duplicate-lex-ids*", "", ""),
    ("*punctuation-characters*", "", ""),
    ("*repp-interactive*", "", ""),
    ("*repp-calls*", "", ""),
    ("*generics-sublexicon*", "", ""),
    ("*token-type*", "token", "token-type"),
    ("*token-form-path*", "+form", "token-form-path"),
    ("*token-id-path*", "", "token-id-path"),
    ("*token-from-path*", "+from", "token-from-path"),
    ("*token-to-path*", "+to", "token-to-path"),
    ("*token-postags-path*", "", "token-postags-path"),
    ("*token-posprobs-path*", "", "token-posprobs-path"),
    ("*lexicon-tokens-path*", "", "lexicon-tokens-path"),
    ("*lexicon-last-token-path*", "", "lexicon-last-token-path"),
    ("*chart-mapping-input-path*", "+input", "lattice-mapping-input-path"),
    ("*chart-mapping-output-path*", "+output", "lattice-mapping-output-path"),
    ("*chart-mapping-context-path*", "+context", "lattice-mapping-context-path"),
    ("*chart-mapping-position-path*", "+position", "lattice-mapping-position-path"),
    ("*simple-tree-display*", "", ""),
    ("*label-path*", "label-name", "label-path"),
    ("*label-fs-path*", "synsem", ""),
    ("*recursive-path*", "non-local slash list first", "recursive-label-path-in-sign"),
    ("*local-path*", "local", "recursive-label-path-in-label"),
    ("*initial-semantics-path*", "synsem local cont", "semantics-path"),
    ("*psoa-top-h-path*", "hook ltop", ""),
    ("*psoa-index-path*", "hook index", ""),
    ("*semantics-index-path*", "", ""),
    ("*psoa-liszt-path*", "rels list", "mrs-rels-list"),
    ("*psoa-rh-cons-path*", "hcons list", "mrs-hcons-list"),
    ("*psoa-icons-path*", "icons list", "mrs-icons-list"),
    ("*iarg1-feature*", "iarg1", "icons-left"),
    ("*iarg2-feature*", "iarg2", "icons-right"),
    ("*rel-name-path*", "pred", ""),
    ("*rel-handel-path*", "lbl", ""),
    ("*sc-arg-feature*", "harg", ""),
    ("*outscpd-feature*", "larg", ""),
    ("*top-hcons*", "", "top-hcons-type"),
    ("*ignored-sem-features*", "idiomp", "mrs-deleted-roles"),
    ("*main-semantics-path*", "synsem local cont rels list", "lex-rels-path"),
    ("*construction-semantics-path*", "c-cont rels list", "rule-rels-path"),
    ("*instloc-path*", "instloc", "skolem-feature"),
    ("*normalize-predicates-p*", "", ""),
    ("*event-type*", "event", ""),
    ("*ref-ind-type*", "ref-ind", ""),
    ("*non_expl-ind-type*", "non_expl-ind", ""),
    ("*deg-ind-type*", "deg-ind", ""),
    ("*handle-type*", "handle", ""),
    ("*non_event-type*", "non_event", ""),
    ("*event_or_index-type*", "event_or_index", ""),
];

/// The variables that change the readings unless they are `nil`, and what Sortal does in their place.
const UNSUPPORTED: [(&str, &str); 8] = [
    ("*unknown-word-types* *generic-lexical-entries*", "an unknown word gets no entry from it"),
    ("*sense-unif-fn* *alt-orth-path* *lexdb-params*", "entries are read from their TDL alone"),
    ("*morph-option* *foreign-morph-fn*", "words are analysed by their affixes and irregular forms alone"),
    ("*bracketing-p*", "parentheses in a sentence mark no phrases"),
    ("*substantive-roots-p* *additional-root-condition*", "a reading need only unify with a root"),
    ("*first-only-p*", "all readings are given, unless `-n` says otherwise"),
    ("*chart-dependencies*", "no word is left out for want of another"),
    ("*tdl-expanded-syntax-function* *dummy-relations*", "it has no effect"),
];

const PUNCTUATION: &str = "!\"&'()*+,-./:;<=>?@[\\]^_`{|}~。？…．！，\u{3000}";

pub fn default(name: &str) -> Option<Value> {
    match name {
        "*punctuation-characters*" => Some(PUNCTUATION.chars().map(Atom::Letter).collect()),
        "*generics-sublexicon*" => Some(vec![Atom::Text("gle".into())]),
        _ if UNSUPPORTED.iter().any(|row| lists(row.0, name)) => Some(Vec::new()),
        _ => {
            let row = FOLLOWED.iter().find(|row| row.0 == name)?;
            Some(row.1.split_ascii_whitespace().map(|word| Atom::Symbol(word.into())).collect())
        }
    }
}

pub fn key_of(variable: &'static str) -> &'static str {
    FOLLOWED.iter().find(|row| row.0 == variable && !row.2.is_empty()).map_or(variable, |row| row.2)
}

pub fn variable_of(key: &str) -> Option<&'static str> {
    FOLLOWED.iter().find(|row| row.2 == key).map(|row| row.0)
}

/// Whether a variable only fills or shapes the LKB's windows.
pub fn is_for_display(name: &str) -> bool {
    name.starts_with("*last-") || name.ends_with("-font-size*")
}

/// Any variable that is in neither table is for the LKB's windows, its tuning or its other tools.
pub fn report_unsupported(variables: &FxHashMap<String, Variable>, report: &mut Report) {
    for (name, Variable { value, location }) in variables {
        let is_off = |value: &Value| value.is_empty() || texts(value) == [":default"];
        let message = if let Some((_, instead)) = UNSUPPORTED.iter().find(|row| lists(row.0, name)) {
            (!value.as_ref().is_some_and(is_off)).then(|| format!("Sortal does not follow `{name}`, so {instead}"))
        } else if default(name).is_some() {
            let message = "Sortal runs no Lisp, so it takes the default for";
            value.is_none().then(|| format!("{message} `{name}`; this could change the readings"))
        } else {
            let unset = FOLLOWED.iter().map(|row| row.0).filter(|known| !variables.contains_key(*known));
            let meant = nearest(name, unset).filter(|near| near.0 == 1);
            meant.map(|(_, meant)| format!("`{name}` has no effect; did you mean `{meant}`?"))
        };
        message.into_iter().for_each(|message| report.add(Diagnostic::warning(*location, message)));
    }
}
