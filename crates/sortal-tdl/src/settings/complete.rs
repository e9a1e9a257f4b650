//! The settings that a configuration implies.
//!
//! The unified configuration leaves out what is the same in most grammars, and has none of ACE's switches. Read as one
//! of ACE's, it would give a grammar that loads, but maps no tokens and has no semantics.

use rustc_hash::FxHashSet;
use sortal_grammar::{Diagnostic, Location, Setting, feature_name, fold_case, path_names};

use crate::report::Report;
use crate::syntax::{ROOTS, Syntax, TYPES};

/// The defaults of GrammarConfigurationRfc that ACE lacks. Each holds only if the grammar has all its features.
const USUAL_PATHS: [(&str, &str); 6] = [
    ("orth-path", "ORTH"),
    ("semantics-path", "SYNSEM LOCAL CONT"),
    ("lex-rels-path", "SYNSEM LOCAL CONT RELS"),
    ("lex-carg-path", "SYNSEM LKEYS KEYREL CARG"),
    ("lex-pred-path", "SYNSEM LKEYS KEYREL PRED"),
    ("rule-rels-path", "C-CONT RELS"),
];

/// What is no part of a predication. The ERG and the grammars that the Matrix makes all list these, whichever they have.
pub const USUAL_DELETED_ROLES: &str = "LNK CFROM CTO IDIOMP --PSV WLINK PARAMS";

struct Completer<'a> {
    syntax: &'a mut Syntax,
    features: FxHashSet<String>,
    /// The start of the configuration.
    start: Location,
}

pub fn complete(syntax: &mut Syntax, report: &mut Report) {
    let Some(first) = syntax.settings.0.first() else { return };
    let start = Location { line: 1, column: 1, ..first.location };
    let features = syntax.terms.features.iter().map(feature_name).collect();
    let mut completer = Completer { syntax, features, start };

    let roots: Vec<_> = completer.syntax.items(ROOTS).iter().map(|root| &*root.name).collect();
    if !roots.is_empty() {
        completer.imply("parsing-roots", &roots.join(" "));
    }
    if completer.syntax.is_unified {
        completer.imply_usual();
    }
    // A file that is ACE's own gives ACE's readings. One without a key that ACE demands is not.
    let is_unified = completer.syntax.is_unified;
    let may_map = is_unified || completer.syntax.settings.get("lex-rels-path").is_none();
    if may_map && completer.can_map_tokens() && completer.imply("token-mapping", "yes") && !is_unified {
        let message =
            "`token-mapping` is not set; it is taken to be on, since the grammar has the rules and paths for it";
        let help = "write `token-mapping := enabled.`, without which ACE would skip those rules";
        report.add(Diagnostic::warning(start, message).with_help(help.to_owned()));
    }
}

impl Completer<'_> {
    /// Sets a key, unless it is set.
    fn imply(&mut self, key: &str, values: &str) -> bool {
        let is_new = self.syntax.settings.get(key).is_none();
        let values = values.split(' ').map(str::to_owned).collect();
        self.syntax.settings.0.extend(is_new.then(|| Setting { key: key.to_owned(), values, location: self.start }));
        is_new
    }

    fn has_features(&self, path: &str) -> bool {
        !path.is_empty() && path_names(path).all(|name| self.features.contains(&feature_name(name)))
    }

    fn has_type(&self, key: &str, default: &str) -> bool {
        let name = fold_case(self.syntax.settings.word(key).unwrap_or(default));
        self.syntax.group(TYPES).is_some_and(|types| types.keys.find(&name).is_some())
    }

    fn imply_usual(&mut self) {
        let had_semantics = self.syntax.settings.get("semantics-path").is_some();
        for (key, path) in USUAL_PATHS {
            if self.has_features(path) && (key != "semantics-path" || self.has_type("semarg-type", "semarg")) {
                self.imply(key, path);
            }
        }
        let is_usual = !had_semantics && self.syntax.settings.get("semantics-path").is_some();
        if is_usual {
            self.imply("mrs-deleted-roles", USUAL_DELETED_ROLES);
        }
        if is_usual && self.has_features("ICONS IARG1 IARG2") {
            self.imply("icons-left", "IARG1");
            self.imply("icons-right", "IARG2");
        }
        if self.has_features(&self.syntax.settings.values("icons-left").join(" ")) {
            self.imply("enable-icons", "yes");
        }
        if self.syntax.settings.word("post-model-path").is_some() {
            self.imply("english-pos-tagger", "yes");
        }
    }

    fn can_map_tokens(&self) -> bool {
        let has_path = |key| self.has_features(&self.syntax.settings.values(key).join(" "));
        ["token-mapping-rule", "generic-lex-entry"].iter().any(|status| !self.syntax.items(status).is_empty())
            && ["lexicon-tokens-path", "lexicon-last-token-path", "token-form-path"].into_iter().all(has_path)
            && self.has_type("token-type", "token")
    }
}
