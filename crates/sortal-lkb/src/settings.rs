//! Says in the keys of a configuration what a script says in its variables.

use rustc_hash::FxHashSet;
use smallvec::smallvec;
use sortal_grammar::{Location, Setting, Settings, feature_name, fold_case};
use sortal_tdl::{Group, INSTANCES, Item, LABELS, Op, Piece, Report, Syntax, TYPES, Term};

use crate::Script;
use crate::values::texts;
use crate::variables::{default, key_of};

/// These hold as they stand, unless they are `nil`.
const PLAIN: [&str; 12] = [
    "*grammar-version*",
    "*toptype*",
    "*start-symbol*",
    "*gen-start-symbol*",
    "*deleted-daughter-features*",
    "*packing-restrictor*",
    "*gen-packing-restrictor*",
    "*spanning-only-rules*",
    "*lex-rule-suffix*",
    "*gen-ignore-rules*",
    "*duplicate-lex-ids*",
    "*orth-path*",
];
const SWITCHES: [&str; 3] = ["*irregular-forms-only-p*", "*most-specific-only-p*", "*simple-tree-display*"];
/// Grammars set these whether or not they have lists, so they hold only if the grammar has the features.
const PATHS: [&str; 5] = ["*list-head*", "*list-tail*", "*diff-list-list*", "*diff-list-last*", "*key-daughter-path*"];
const TOKEN_PATHS: [&str; 12] = [
    "*token-form-path*",
    "*token-id-path*",
    "*token-from-path*",
    "*token-to-path*",
    "*token-postags-path*",
    "*token-posprobs-path*",
    "*lexicon-tokens-path*",
    "*lexicon-last-token-path*",
    "*chart-mapping-input-path*",
    "*chart-mapping-output-path*",
    "*chart-mapping-context-path*",
    "*chart-mapping-position-path*",
];

pub(super) struct Translator<'a> {
    pub script: &'a Script,
    pub syntax: &'a mut Syntax,
    pub report: &'a mut Report,
    features: FxHashSet<String>,
}

impl Script {
    /// A variable's value, or else its default.
    pub(super) fn words(&self, name: &str) -> Vec<String> {
        let value = self.variables.get(name).and_then(|variable| variable.value.clone());
        texts(&value.or_else(|| default(name)).unwrap_or_default())
    }

    pub(super) fn location(&self, name: &str) -> Location {
        self.variables.get(name).map_or(self.start, |variable| variable.location)
    }

    /// Gives its settings to a grammar whose TDL has been read.
    pub fn configure(&self, syntax: &mut Syntax, report: &mut Report) {
        let features = syntax.terms.features.iter().map(feature_name).collect();
        let mut translator = Translator { script: self, syntax, report, features };
        translator.put(Settings::LKB, Vec::new(), self.start);
        translator.basics();
        translator.roots();
        translator.labels();
        translator.tokens();
        translator.tokenizer();
        translator.semantics();
    }
}

impl Translator<'_> {
    pub fn put(&mut self, key: &str, values: Vec<String>, location: Location) {
        self.syntax.settings.0.push(Setting { key: key.to_owned(), values, location });
    }

    /// Gives a variable's key this value.
    pub fn set(&mut self, variable: &'static str, values: Vec<String>) {
        self.put(key_of(variable), values, self.script.location(variable));
    }

    pub fn path(&self, variable: &str) -> Vec<String> {
        self.script.words(variable).iter().map(|name| feature_name(name)).collect()
    }

    pub fn has_features(&self, path: &[String]) -> bool {
        !path.is_empty() && path.iter().all(|name| self.features.contains(name))
    }

    pub fn has_type(&self, name: &str) -> bool {
        self.syntax.group(TYPES).is_some_and(|types| types.keys.find(&fold_case(name)).is_some())
    }

    /// Sets a path if the grammar has its features, and says whether it has.
    pub fn set_path(&mut self, variable: &'static str, path: Vec<String>) -> bool {
        let exists = self.has_features(&path);
        exists.then(|| self.set(variable, path)).is_some()
    }

    fn set_type(&mut self, variable: &'static str) -> bool {
        let name = self.script.words(variable);
        self.has_type(&name.concat()).then(|| self.set(variable, name)).is_some()
    }

    /// Names the files that were read for a key, and says whether there are any.
    pub fn set_files(&mut self, key: &str) -> bool {
        let files: Vec<_> = self.script.files.iter().filter(|file| file.0 == key).collect();
        let wanted = if key == "irregular-forms" { &files[..] } else { &files[files.len().saturating_sub(1)..] };
        wanted.first().map(|first| self.put(key, wanted.iter().map(|file| file.1.clone()).collect(), first.2)).is_some()
    }

    fn basics(&mut self) {
        let script = self.script;
        let has_words = !self.syntax.items("lex-entry").is_empty();
        for variable in PLAIN.into_iter().filter(|name| has_words || !["*orth-path*", "*start-symbol*"].contains(name))
        {
            let is_path = variable == "*orth-path*" || variable.contains("restrictor") || variable.contains("features");
            let words = if is_path { self.path(variable) } else { script.words(variable) };
            if !words.concat().is_empty() {
                self.set(variable, words);
            }
        }
        for variable in SWITCHES.into_iter().filter(|variable| !script.words(variable).is_empty()) {
            self.set(variable, vec!["yes".into()]);
        }
        for variable in PATHS {
            self.set_path(variable, self.path(variable));
        }
        let daughters =
            script.conventions.daughters.clone().map_or_else(|| self.path("*args-path*"), |name| vec![name]);
        self.set_path("*args-path*", daughters);
        for variable in ["*string-type*", "*empty-list-type*", "*key-daughter-type*"] {
            self.set_type(variable);
        }
        // The LKB's notation for lists names no other types, so any will do.
        let top = script.words("*toptype*");
        if !self.set_type("*list-type*") {
            self.set("*list-type*", top.clone());
        }
        self.put("cons-type", top.clone(), script.start);
        self.put("diff-list-type", top, script.start);

        // The LKB gives the most rules that a word may have, and ACE one more.
        let most = script.words("*maximal-lex-rule-applications*").concat();
        let most = most.parse::<u16>().map_or(most, |most| most.saturating_add(1).to_string());
        self.set("*maximal-lex-rule-applications*", vec![most]);
        self.set_files("irregular-forms");
        self.set_files("maxent-model");
    }

    /// A start symbol may be a type. It then gets an instance of its own name.
    fn roots(&mut self) {
        for name in [self.script.words("*start-symbol*"), self.script.words("*gen-start-symbol*")].concat() {
            let Syntax { groups, terms, .. } = &mut *self.syntax;
            let find = |status: &str| {
                let group = groups.iter().find(|group| group.status == status)?;
                Some(group.items[group.keys.find(&fold_case(&name))? as usize].at())
            };
            let Some(at) = find(TYPES).filter(|_| find(INSTANCES).is_none()) else { continue };
            let first = terms.all.len() as u32;
            terms.all.push(Term { op: Op::Type(terms.types.intern(&name)), offset: at.offset });
            if groups.iter().all(|group| group.status != INSTANCES) {
                groups.push(Group { status: INSTANCES.to_owned(), ..Group::default() });
            }
            for group in groups.iter_mut().filter(|group| group.status == INSTANCES) {
                let piece = Piece { at, terms: first..first + 1, documentation: "".into(), broken: false };
                group.keys.intern(&fold_case(&name));
                group.items.push(Item { name: (*name).into(), pieces: smallvec![piece], defined: true, affix: None });
            }
        }
    }

    fn labels(&mut self) {
        if self.syntax.items(LABELS).is_empty() || !self.script.words("*simple-tree-display*").is_empty() {
            return;
        }
        let described = self.path("*label-fs-path*");
        self.set_path("*label-path*", self.path("*label-path*"));
        if self.set_path("*recursive-path*", [described.clone(), self.path("*recursive-path*")].concat()) {
            self.set("*local-path*", self.path("*local-path*"));
        }
        self.set_path("*label-fs-path*", described);
    }

    fn tokens(&mut self) {
        let has_rules = |status| !self.syntax.items(status).is_empty();
        let maps_tokens = has_rules("token-mapping-rule");
        if maps_tokens || has_rules("lexical-filtering-rule") {
            for variable in TOKEN_PATHS.into_iter().filter(|name| maps_tokens || name.starts_with("*chart")) {
                self.set_path(variable, self.path(variable));
            }
        }
        if maps_tokens {
            self.set_type("*token-type*");
            self.put("token-mapping", vec!["yes".into()], self.script.start);
        }
    }
}
