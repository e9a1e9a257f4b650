//! The LKB's functions that a script may call.

use sortal_tdl::{INSTANCES, LABELS, TYPES};

use crate::lisp::Form;
use crate::variables;

/// The functions that read TDL, and the status that they give it.
pub const READERS: [(&str, &str); 9] = [
    (TYPES, "read-tdl-type-files-aux read-tdl-leaf-type-file-aux read-cached-leaf-types-if-available"),
    ("lex-entry", "read-tdl-lex-file-aux read-cached-lex-if-available"),
    ("rule", "read-tdl-grammar-file-aux"),
    ("lex-rule", "read-tdl-lex-rule-file-aux read-morph-file-aux"),
    (INSTANCES, "read-tdl-start-file-aux read-tdl-psort-file-aux"),
    (LABELS, "read-tdl-parse-node-file-aux"),
    ("token-mapping-rule", "read-token-mapping-file-aux"),
    ("lexical-filtering-rule", "read-lexical-filtering-file-aux"),
    ("post-generation-mapping-rule", "read-post-generation-mapping-file-aux"),
];
pub const PATH_NOTATION_READERS: &str = "read-type-files-aux read-lex-file-aux read-grammar-file-aux read-lex-rule-file-aux \
    read-psort-file-aux read-parse-node-file-aux";
/// Calls that change no reading.
const HARMLESS: &str = "in-package use-package export import declaim proclaim declare format print princ terpri \
    force-output finish-output batch-check-lexicon index-for-generator clear-generator-index clear-repp gc \
    initialize-transfer initialize-transfer-rules clear-almost-everything lui-initialize lui-parameters \
    with-open-file read-mrs-rule-file-aux";
pub const ASSIGNMENTS: &str = "setf setq defparameter def-lkb-parameter defconstant defvar push pushnew";

pub fn lists(names: &str, name: &str) -> bool {
    names.split_ascii_whitespace().any(|listed| listed == name)
}

/// The symbol after a keyword among some arguments.
pub fn option<'a>(arguments: &'a [Form], keyword: &str) -> Option<&'a str> {
    arguments.windows(2).find(|pair| pair[0].symbol() == Some(keyword))?[1].symbol()
}

/// Whether a form that is wanted only for its value also reads a part of the grammar.
pub fn may_load(form: &Form) -> bool {
    let mut found = false;
    form.walk(&mut |inner| {
        let is_loader = |name| {
            lists("load lkb-load-lisp load-irregular-spellings", name) || READERS.iter().any(|row| lists(row.1, name))
        };
        found |= inner.call().is_some_and(|call| is_loader(call.0));
    });
    found
}

/// Whether a form changes no reading, whichever way its conditions go.
pub fn is_harmless(form: &Form) -> bool {
    match form.call() {
        Some(("if" | "when" | "unless", [_, body @ ..]) | ("progn", body)) => body.iter().all(is_harmless),
        Some(("setf" | "setq", pairs)) => {
            pairs.iter().step_by(2).all(|name| name.symbol().is_some_and(variables::is_for_display))
        }
        Some((operator, arguments)) => lists(HARMLESS, operator) && !arguments.iter().any(may_load),
        None => form.list().is_none_or(<[_]>::is_empty),
    }
}
