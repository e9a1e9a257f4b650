//! Recognises the usual definitions in `user-fns.lsp`.
//!
//! Grammars copy these from one another, with other names for their local variables and other tests for a missing
//! value, so comparing texts would recognise few. A definition is usual if it uses only the operators and constants of
//! the usual ones. The paths and letters that it names are then read off it.

use rustc_hash::FxHashMap;
use sortal_grammar::{Diagnostic, Location, feature_name};
use sortal_tdl::Report;

use crate::calls::lists;
use crate::conditions::Condition;
use crate::lisp::{Datum, Form};
use crate::rules::Conventions;

/// What any usual definition may use.
const CONTROL: &str = "let let* declare ignore if when unless and not null eq eql quote t nil list cons append setf setq \
    push loop for in then while do collect error cerror";
const DAUGHTERS: &str =
    "get-value-at-end-of existing-dag-at-end-of no-way-through *list-head* *list-tail* *args-path* = first rest";
const SPELLING: &str = "process-unifications make-unification :lhs :rhs create-path-from-feature-list make-u-value :type \
    :types create-wffs make-tdfs :indef split-into-words butlast last *orth-path* *list-head* *list-tail* =";
const SPLITTING: &str =
    "coerce do* car cdr cond or progn string string-trim nreverse alphanumericp alphanumeric-or-extended-p";
const WORD_LETTERS: &str = "graphic-char-p member *punctuation-characters* :test function";
/// The functions for the LKB's windows, its files and the order of its work.
const HARMLESS: &str = "hide-in-type-hierarchy-p rule-priority lex-priority gen-rule-priority gen-lex-priority lkb-tmp-dir \
    set-temporary-lexicon-filenames check-path-convert intersective-modifier-dag-p lui-chart-edge-name lui-chart-edge-label \
    determine-argument-optionality determine-derived-forms make-sense-unifications make-unknown-word-sense-unifications \
    instantiate-generic-lexical-entry bool-value-true bool-value-false";

pub struct Function {
    pub parameters: Vec<String>,
    pub body: Vec<Form>,
    location: Location,
}

#[derive(Default)]
pub struct Functions(FxHashMap<String, Function>);

#[derive(Clone, Copy)]
pub enum Splitting {
    AtPunctuation,
    AtAllButLetters,
}

impl Function {
    fn forms(&self) -> Vec<&Form> {
        let mut forms = Vec::new();
        self.body.iter().for_each(|form| form.walk(&mut |inner| forms.push(inner)));
        forms
    }

    fn letters(&self) -> impl Iterator<Item = char> {
        self.forms().into_iter().filter_map(|form| if let Datum::Letter(it) = form.datum { Some(it) } else { None })
    }

    fn mentions(&self, name: &str) -> bool {
        self.forms().iter().any(|form| form.symbol() == Some(name))
    }

    /// Whether its only symbols are these, those of [`CONTROL`] and its own variables.
    fn keeps_to(&self, words: &str) -> bool {
        let forms = self.forms();
        let mut own: rustc_hash::FxHashSet<&str> = self.parameters.iter().map(String::as_str).collect();
        for form in &forms {
            if let Some(("let" | "let*" | "do*", [bindings, ..])) = form.call() {
                own.extend(bindings.list().unwrap_or_default().iter().filter_map(|it| Some(it.call()?.0)));
            }
            let pairs = form.list().unwrap_or_default().windows(2);
            own.extend(pairs.filter(|pair| pair[0].symbol() == Some("for")).filter_map(|pair| pair[1].symbol()));
        }
        let mut symbols = forms.iter().filter_map(|form| form.symbol());
        symbols.all(|name| own.contains(name) || lists(CONTROL, name) || lists(words, name))
    }

    /// The feature that holds the list of a rule's daughters, and how many of them are taken, if not all.
    fn daughters(&self) -> Option<(Option<String>, Option<usize>)> {
        let paths: Vec<Vec<&str>> = self.forms().iter().filter_map(|form| form.quoted_symbols()).collect();
        let feature = paths.first().and_then(|path| path.first()).copied();
        let (head, tail) = (paths.first().and_then(|it| it.get(1)), paths.get(1).and_then(|it| it.get(1)));
        let words = [feature, head.copied(), tail.copied(), Some(DAUGHTERS)].map(Option::unwrap_or_default).join(" ");
        let is_loop = paths.iter().all(|path| path.len() == 1) && self.mentions("*list-tail*");
        // Each daughter is looked for, and then listed, from left to right.
        let most = paths.iter().map(|path| path.len().saturating_sub(1)).max().unwrap_or(0);
        let in_order =
            || most > 0 && paths.iter().zip((2..most + 2).cycle()).all(|(path, length)| path.len() == length);
        let is_usual = self.keeps_to(&words) && paths.iter().all(|path| path.first().copied() == feature);
        (is_usual && (is_loop || in_order())).then(|| (feature.map(feature_name), (!is_loop).then_some(most)))
    }
}

impl Functions {
    pub fn define(&mut self, name: &str, parameters: &Form, body: &[Form], location: Location) {
        let parameters = parameters.list().unwrap_or_default().iter().filter_map(Form::symbol).map(str::to_owned);
        self.0.insert(name.to_owned(), Function { parameters: parameters.collect(), body: body.to_vec(), location });
    }

    pub fn get(&self, name: &str) -> Option<&Function> {
        self.0.get(name)
    }

    /// What a usual `preprocess-sentence-string` does.
    pub fn splitting(&self) -> Option<Splitting> {
        let function = self.get("preprocess-sentence-string").filter(|function| function.keeps_to(SPLITTING))?;
        let has_usual_letters =
            function.letters().all(|it| " 's".contains(it)) && function.letters().any(|it| it == 's');
        let kinds =
            [("alphanumericp", Splitting::AtAllButLetters), ("alphanumeric-or-extended-p", Splitting::AtPunctuation)];
        kinds.into_iter().find(|kind| has_usual_letters && function.mentions(kind.0)).map(|kind| kind.1)
    }

    /// The punctuation that a usual `alphanumeric-or-extended-p` lists for itself.
    pub fn punctuation(&self) -> Option<String> {
        let function = self.get("alphanumeric-or-extended-p").filter(|function| lists_punctuation(function))?;
        (!function.mentions("*punctuation-characters*")).then(|| function.letters().collect())
    }

    /// What the functions say of rules. Warns of those that could matter, and are not understood.
    pub fn conventions(&self, report: &mut Report) -> Conventions {
        let daughters = self.get("establish-linear-precedence").and_then(Function::daughters);
        let [spelling, redundancy] =
            ["spelling-change-rule-p", "redundancy-rule-p"].map(|name| Condition::of(name, self));
        let mut called = rustc_hash::FxHashSet::default();
        for (name, function) in &self.0 {
            called.extend(function.forms().into_iter().filter_map(Form::symbol).filter(|other| other != name));
        }
        for (name, function) in &self.0 {
            let (is_usual, instead) = match name.as_str() {
                "establish-linear-precedence" => {
                    (daughters.is_some(), "a rule's daughters are the list at `*args-path*`")
                }
                "spelling-change-rule-p" => (spelling.is_some(), "the spelling rules are those that have affixes"),
                "redundancy-rule-p" => (redundancy.is_some(), "no rule is left out"),
                "make-orth-tdfs" => (function.keeps_to(SPELLING), "a spelling rule puts its result at `*orth-path*`"),
                "preprocess-sentence-string" => {
                    (self.splitting().is_some(), "sentences are split in the LKB's usual way")
                }
                "alphanumeric-or-extended-p" => {
                    (lists_punctuation(function), "words end at `*punctuation-characters*`")
                }
                "find-infl-pos" => {
                    (function.keeps_to("length"), "an entry of several words takes suffixes on its last")
                }
                // A helper matters only through the function that calls it.
                _ => (lists(HARMLESS, name) || name.starts_with("show-") || called.contains(&**name), "it is skipped"),
            };
            if !is_usual {
                let message = format!(
                    "Sortal runs no Lisp, and does not recognise this `{name}`, so {instead}; this could change the readings"
                );
                report.add(Diagnostic::warning(function.location, message));
            }
        }
        let (daughters, most_daughters) = daughters.unwrap_or_default();
        Conventions { daughters, most_daughters, spelling, redundancy, ignored: Vec::new() }
    }
}

fn lists_punctuation(function: &Function) -> bool {
    function.keeps_to(WORD_LETTERS) && ["not", "member"].iter().all(|word| function.mentions(word))
}
