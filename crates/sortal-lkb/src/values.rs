//! The values of the forms that only put constants together: names, lists and the names of files.

use crate::lisp::{Datum, Form};
use crate::loader::Loader;

/// Variables that each double the one before would otherwise fill the memory.
const MAX_VALUE_SIZE: usize = 100_000;

/// Lists are flat, since no setting that matters has more structure than that.
#[derive(Debug, Clone, PartialEq)]
pub enum Atom {
    Symbol(String),
    Text(String),
    Letter(char),
    /// From the script's folder.
    Path(String),
}

/// The empty one is `nil`.
pub type Value = Vec<Atom>;

impl Atom {
    pub fn text(&self) -> String {
        match self {
            Self::Symbol(text) | Self::Text(text) | Self::Path(text) => text.clone(),
            Self::Letter(letter) => letter.to_string(),
        }
    }
}

pub fn texts(value: &[Atom]) -> Vec<String> {
    value.iter().map(Atom::text).collect()
}

fn truth(holds: bool) -> Value {
    holds.then(|| Atom::Symbol("t".into())).into_iter().collect()
}

pub fn within(folder: &str, name: &str) -> Value {
    let is_whole = folder.is_empty() || std::path::Path::new(name).has_root();
    vec![Atom::Path(if is_whole { name.to_owned() } else { format!("{}/{name}", folder.trim_end_matches('/')) })]
}

impl Loader<'_> {
    /// `None` if only Lisp could tell.
    pub(super) fn value(&self, form: &Form) -> Option<Value> {
        let value = match &form.datum {
            Datum::Symbol(name) if name == "*load-truename*" || name == "*load-pathname*" => within(self.folder(), ""),
            Datum::Symbol(name) if name == "*features*" => {
                self.features.iter().map(|name| Atom::Symbol(format!(":{name}"))).collect()
            }
            Datum::Symbol(name) if !is_constant(name) => self.variable(name)?,
            Datum::List(members) if !members.is_empty() => form.call().and_then(|call| self.call(call))?,
            _ => self.quoted(form)?,
        };
        self.is_affordable(&value).then_some(value)
    }

    fn is_affordable(&self, value: &Value) -> bool {
        let size = value.iter().map(|atom| 1 + atom.text().len()).sum();
        self.spend(size) && size <= MAX_VALUE_SIZE
    }

    fn quoted(&self, form: &Form) -> Option<Value> {
        Some(match (&form.datum, form.call()) {
            (_, Some(("unquote" | "splice", [inner]))) => self.value(inner)?,
            (Datum::Symbol(name), _) if name == "nil" => Vec::new(),
            (Datum::Symbol(name), _) => vec![Atom::Symbol(name.clone())],
            (Datum::Text(text), _) => vec![Atom::Text(text.clone())],
            (Datum::Letter(letter), _) => vec![Atom::Letter(*letter)],
            (Datum::List(members), _) => members.iter().map(|it| self.quoted(it)).collect::<Option<Vec<_>>>()?.concat(),
            (Datum::Other, _) => return None,
        })
    }

    fn call(&self, (operator, arguments): (&str, &[Form])) -> Option<Value> {
        let all = || arguments.iter().map(|argument| self.value(argument)).collect::<Option<Vec<_>>>();
        let text = |form: &Form| Some(texts(&self.value(form)?).concat());
        Some(match (operator, arguments) {
            ("quote" | "backquote", [quoted]) => self.quoted(quoted)?,
            ("list" | "append" | "cons" | "nconc", _) => all()?.concat(),
            ("butlast", [list]) => self.value(list)?.split_last().map_or(Vec::new(), |split| split.1.to_vec()),
            ("remove", [item, list]) => {
                let item = self.value(item)?;
                self.value(list)?.into_iter().filter(|atom| !item.contains(atom)).collect()
            }
            ("vsym" | "intern", [name, ..]) => vec![Atom::Symbol(text(name)?.to_lowercase())],
            ("concatenate", [_, ..]) => vec![Atom::Text(texts(&all()?[1..].concat()).concat())],
            ("this-directory", []) => within(self.folder(), ""),
            ("grandparent-directory", []) => within(self.folder(), "../.."),
            ("boundp", [name]) => self.variable(&text(name)?).map(|_| truth(true))?,
            ("parent-directory", _) => within(self.folder(), &format!("../{}", texts(&all()?.concat()).join("/"))),
            ("lkb-pathname", [folder, name]) | ("merge-pathnames", [name, folder]) => {
                within(&text(folder)?, &text(name)?)
            }
            ("pathname" | "pathname-directory" | "namestring" | "truename", [path]) => self.value(path)?,
            ("make-pathname", [key, path]) if matches!(key.symbol(), Some(":name" | ":directory")) => {
                self.value(path)?
            }
            ("not" | "null", [inner]) => truth(self.value(inner)?.is_empty()),
            ("eq" | "eql" | "equal" | "string=", [a, b]) => truth(self.value(a)? == self.value(b)?),
            ("find" | "member", [item, list]) => truth(self.value(list)?.contains(self.value(item)?.first()?)),
            ("lkb-version-after-p", _) => truth(true),
            ("if", [test, branches @ ..]) => match branches.get(usize::from(self.value(test)?.is_empty())) {
                Some(branch) => self.value(branch)?,
                None => Vec::new(),
            },
            ("and" | "or", _) => {
                let mut last = truth(operator == "and");
                for argument in arguments {
                    last = self.value(argument)?;
                    if last.is_empty() == (operator == "and") {
                        break;
                    }
                }
                last
            }
            _ => return None,
        })
    }
}

fn is_constant(name: &str) -> bool {
    name == "nil" || name == "t" || name.starts_with(':') || name.parse::<i64>().is_ok()
}
