//! The LKB's variables: their defaults, and the keys of a configuration that say the same.

use rustc_hash::FxHashMap;
use sortal_grammar::{Diagnostic, Location, nearest};
use sortal_tdl::{LKB_VARIABLES, Report};

use crate::calls::lists;
use crate::values::{Atom, Value, texts};

pub struct Variable {
    /// `None` if only Lisp could tell.
    pub value: Option<Value>,
    pub location: Location,
}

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
            let row = LKB_VARIABLES.iter().find(|row| row.0 == name)?;
            Some(row.1.split_ascii_whitespace().map(|word| Atom::Symbol(word.into())).collect())
        }
    }
}

pub fn key_of(variable: &'static str) -> &'static str {
    LKB_VARIABLES.iter().find(|row| row.0 == variable && !row.2.is_empty()).map_or(variable, |row| row.2)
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
            let unset = LKB_VARIABLES.iter().map(|row| row.0).filter(|known| !variables.contains_key(*known));
            let meant = nearest(name, unset).filter(|near| near.0 == 1);
            meant.map(|(_, meant)| format!("`{name}` has no effect; did you mean `{meant}`?"))
        };
        message.into_iter().for_each(|message| report.add(Diagnostic::warning(*location, message)));
    }
}
