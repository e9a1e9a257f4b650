//! What `spelling-change-rule-p` and `redundancy-rule-p` ask of a rule.
//!
//! Each grammar names its own types and features there, so there is no one usual text. But the questions are few: what
//! type stands at a path, and whether two paths meet. A definition is translated into such questions, or not at all.

use std::rc::Rc;

use sortal_grammar::{Rule, Settings, feature_name};
use sortal_structures::{Heap, Signature};
use sortal_tdl::find_type;

use crate::functions::Functions;
use crate::lisp::{Datum, Form};

/// The forms that are translated for one function, and so a bound on the depth of the result.
const MAX_STEPS: usize = 200;

/// Features, or the name of the variable `*orth-path*`.
type Path = Vec<String>;

#[derive(Debug, Clone)]
pub enum Condition {
    HasAffix,
    Not(Rc<Condition>),
    /// True if there are none.
    All(Vec<Condition>),
    Has(Path),
    IsOfType(Path, String),
    /// Of a proper subtype.
    IsBelow(Path, String),
    Meet(Path, Path),
}

/// What a form stands for.
#[derive(Clone)]
enum Meaning {
    Node(Path),
    TypeAt(Path),
    Names(Vec<String>),
    Truth(Condition),
}

struct Translator<'a> {
    functions: &'a Functions,
    bound: Vec<(&'a str, Meaning)>,
    steps: usize,
}

impl Condition {
    pub fn of(function: &str, functions: &Functions) -> Option<Self> {
        let mut translator = Translator { functions, bound: Vec::new(), steps: 0 };
        translator.apply(function, Meaning::Node(Vec::new()))?.truth()
    }

    fn not(self) -> Self {
        Self::Not(Rc::new(self))
    }

    fn any(choices: Vec<Self>) -> Self {
        Self::All(choices.into_iter().map(Self::not).collect()).not()
    }

    fn size(&self) -> usize {
        match self {
            Self::Not(inner) => 1 + inner.size(),
            Self::All(parts) => 1 + parts.iter().map(Self::size).sum::<usize>(),
            _ => 1,
        }
    }

    pub fn holds(&self, rule: &Rule, signature: &Signature, settings: &Settings) -> bool {
        let features = |path: &Path| {
            let step = |name: &String| match name.as_str() {
                "*orth-path*" => settings.path(signature, "orth-path", ""),
                _ => signature.find_feature(&feature_name(name)).map(|feature| vec![feature]),
            };
            path.iter().map(step).collect::<Option<Vec<_>>>().map(|steps| steps.concat())
        };
        let type_at = |path| rule.structure.type_at(signature, &features(path)?);
        match self {
            Self::HasAffix => rule.affix.is_some(),
            Self::Not(inner) => !inner.holds(rule, signature, settings),
            Self::All(parts) => parts.iter().all(|part| part.holds(rule, signature, settings)),
            Self::Has(path) => type_at(path).is_some(),
            Self::IsOfType(path, name) => type_at(path).is_some_and(|ty| Some(ty) == find_type(signature, name)),
            Self::IsBelow(path, name) => {
                let types = type_at(path).zip(find_type(signature, name));
                types.is_some_and(|(ty, above)| ty != above && signature.subsumes(above, ty))
            }
            Self::Meet(a, b) => {
                let mut heap = Heap::default();
                let root = heap.load(&rule.structure);
                let [a, b] = [a, b].map(|path| heap.get_path(signature, root, &features(path)?));
                a.map(|place| heap.resolve(place)) == b.map(|place| heap.resolve(place))
            }
        }
    }
}

impl Meaning {
    fn truth(self) -> Option<Condition> {
        match self {
            Self::Node(path) | Self::TypeAt(path) => Some(Condition::Has(path)),
            Self::Names(names) if names.is_empty() => Some(Condition::any(Vec::new())),
            Self::Names(_) => Some(Condition::All(Vec::new())),
            Self::Truth(condition) => Some(condition).filter(|condition| condition.size() <= MAX_STEPS),
        }
    }
}

impl<'a> Translator<'a> {
    fn apply(&mut self, name: &str, argument: Meaning) -> Option<Meaning> {
        let Some(function) = self.functions.get(name) else {
            let (Meaning::Node(path), Some(value)) = (argument, name.strip_prefix("bool-value-")) else { return None };
            return Some(Meaning::Truth(Condition::IsOfType(path, value.to_owned())));
        };
        let [parameter] = &function.parameters[..] else { return None };
        let outer = std::mem::replace(&mut self.bound, vec![(parameter, argument)]);
        let meaning = self.body(&function.body);
        self.bound = outer;
        meaning
    }

    /// The meaning of the one form that is no declaration and no documentation.
    fn body(&mut self, forms: &'a [Form]) -> Option<Meaning> {
        let is_remark =
            |form: &Form| matches!(form.datum, Datum::Text(_)) || matches!(form.call(), Some(("declare", _)));
        let [only] = forms.iter().filter(|form| !is_remark(form)).collect::<Vec<_>>()[..] else { return None };
        self.meaning(only)
    }

    fn truths(&mut self, forms: &'a [Form]) -> Option<Vec<Condition>> {
        forms.iter().map(|form| self.meaning(form)?.truth()).collect()
    }

    fn meaning(&mut self, form: &'a Form) -> Option<Meaning> {
        use Meaning::{Names, Node, Truth, TypeAt};
        self.steps = Some(self.steps + 1).filter(|&steps| steps <= MAX_STEPS)?;
        match form.symbol() {
            Some("nil") => return Some(Names(Vec::new())),
            Some(name @ ("t" | "*orth-path*")) => return Some(Names(vec![name.to_owned()])),
            Some(name) => return self.bound.iter().rfind(|bound| bound.0 == name).map(|bound| bound.1.clone()),
            None => {}
        }
        Some(match form.call()? {
            ("quote", [quoted]) => {
                let names = form.quoted_symbols().or_else(|| Some(vec![quoted.symbol()?]))?;
                Names(names.into_iter().map(str::to_owned).collect())
            }
            ("let" | "let*", [bindings, body @ ..]) => {
                let outer = self.bound.len();
                for binding in bindings.list()? {
                    let (name, [value]) = binding.call()? else { return None };
                    let meaning = self.meaning(value)?;
                    self.bound.push((name, meaning));
                }
                let meaning = self.body(body)?;
                self.bound.truncate(outer);
                meaning
            }
            ("and", parts) | ("when", parts @ [_, _]) => Truth(Condition::All(self.truths(parts)?)),
            ("or", parts) => Truth(Condition::any(self.truths(parts)?)),
            ("not" | "null", [inner]) => Truth(self.meaning(inner)?.truth()?.not()),
            ("if", [test, with_defaults, _]) if matches!(test.call(), Some(("tdfs-p", _))) => {
                self.meaning(with_defaults)?
            }
            ("rule-full-fs" | "tdfs-indef", [inner]) => self.meaning(inner)?,
            ("in-morph-rule-set-p" | "rule-orthographemicp", [_]) => Truth(Condition::HasAffix),
            (operator, [only]) => match (operator, self.meaning(only)?) {
                ("type-of-fs" | "indef-type-of-tdfs", Node(path)) => TypeAt(path),
                (_, argument) => self.apply(operator, argument)?,
            },
            (operator, [a, b]) => match (operator, self.meaning(a)?, self.meaning(b)?) {
                ("get-dag-value" | "existing-dag-at-end-of", Node(path), Names(more)) => Node([path, more].concat()),
                ("get-value-at-end-of", Node(path), Names(more)) => TypeAt([path, more].concat()),
                ("eq" | "eql", Node(a), Node(b)) => Truth(Condition::Meet(a, b)),
                ("eq" | "eql" | "equal" | "member", TypeAt(path), Names(names)) => Truth(Condition::any(
                    names.into_iter().map(|name| Condition::IsOfType(path.clone(), name)).collect(),
                )),
                ("subtype-p", TypeAt(path), Names(name)) => Truth(Condition::IsBelow(path, name.concat())),
                ("subtype-or-equal", TypeAt(path), Names(name)) => {
                    let same = Condition::IsOfType(path.clone(), name.concat());
                    Truth(Condition::any(vec![same, Condition::IsBelow(path, name.concat())]))
                }
                _ => return None,
            },
            _ => return None,
        })
    }
}
