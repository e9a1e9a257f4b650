//! Evaluates and orders Prolog terms.

use std::cmp::Ordering;

use crate::syntax::{Kind, Term};

#[derive(Debug, Clone, Copy)]
pub enum Number {
    Integer(i64),
    Float(f64),
}

use Number::{Float, Integer};

impl Number {
    fn of(term: &Term) -> Option<Self> {
        match term.kind {
            Kind::Integer(value) => Some(Integer(value)),
            Kind::Float(value) => Some(Float(value)),
            _ => None,
        }
    }

    pub fn kind(self) -> Kind {
        match self {
            Integer(value) => Kind::Integer(value),
            Float(value) => Kind::Float(value),
        }
    }

    fn float(self) -> f64 {
        match self {
            Integer(value) => value as f64,
            Float(value) => value,
        }
    }

    pub fn compare(self, other: Self) -> Ordering {
        match (self, other) {
            (Integer(a), Integer(b)) => a.cmp(&b),
            _ => self.float().partial_cmp(&other.float()).unwrap_or(Ordering::Equal),
        }
    }
}

pub fn evaluate(term: &Term) -> Result<Number, String> {
    let Some((name, arguments)) = term.parts() else {
        return Number::of(term).ok_or_else(|| "arithmetic has met an unbound variable".to_owned());
    };
    let values: Vec<Number> = arguments.iter().map(evaluate).collect::<Result<_, _>>()?;
    let real = |value: f64| value.is_finite().then_some(Float(value));
    let whole = |value: f64| (value.abs() < 2f64.powi(63)).then_some(Integer(value as i64));
    let result = match (name, &values[..]) {
        ("+", &[a]) | ("integer" | "round" | "truncate" | "floor" | "ceiling", &[a @ Integer(_)]) => Some(a),
        ("-", &[Integer(a)]) => a.checked_neg().map(Integer),
        ("abs", &[Integer(a)]) => a.checked_abs().map(Integer),
        ("+", &[Integer(a), Integer(b)]) => a.checked_add(b).map(Integer),
        ("-", &[Integer(a), Integer(b)]) => a.checked_sub(b).map(Integer),
        ("*", &[Integer(a), Integer(b)]) => a.checked_mul(b).map(Integer),
        ("/", &[Integer(a), Integer(b)]) if a.checked_rem(b) == Some(0) => Some(Integer(a / b)),
        ("//", &[Integer(a), Integer(b)]) => a.checked_div(b).map(Integer),
        ("rem", &[Integer(a), Integer(b)]) => a.checked_rem(b).map(Integer),
        ("mod", &[Integer(a), Integer(b)]) => {
            a.checked_rem(b).map(|rest| Integer(if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest }))
        }
        ("**" | "^", &[Integer(a), Integer(b @ 0..)]) => b.try_into().ok().and_then(|b| a.checked_pow(b)).map(Integer),
        ("min", &[a, b]) => Some(if a.compare(b).is_gt() { b } else { a }),
        ("max", &[a, b]) => Some(if a.compare(b).is_lt() { b } else { a }),
        ("-", [a]) => real(-a.float()),
        ("abs", [a]) => real(a.float().abs()),
        ("float", [a]) => real(a.float()),
        ("sqrt", [a]) => real(a.float().sqrt()),
        ("exp", [a]) => real(a.float().exp()),
        ("log", [a]) => real(a.float().ln()),
        ("integer" | "round", [a]) => whole(a.float().round()),
        ("truncate", [a]) => whole(a.float().trunc()),
        ("floor", [a]) => whole(a.float().floor()),
        ("ceiling", [a]) => whole(a.float().ceil()),
        ("+", [a, b]) => real(a.float() + b.float()),
        ("-", [a, b]) => real(a.float() - b.float()),
        ("*", [a, b]) => real(a.float() * b.float()),
        ("/", [a, b]) => real(a.float() / b.float()),
        ("**" | "^", [a, b]) => real(a.float().powf(b.float())),
        _ => return Err(format!("`{name}/{}` is not an arithmetic function of these arguments", values.len())),
    };
    result.ok_or_else(|| format!("`{name}/{}` has no result in range", values.len()))
}

/// Prolog's standard order. `age` orders variables by their numbers.
pub fn standard_order(a: &Term, b: &Term, age: &impl Fn(u32, u32) -> Ordering) -> Ordering {
    let rank = |term: &Term| match term.kind {
        Kind::Variable(_) => 0,
        Kind::Float(_) | Kind::Integer(_) => 1,
        Kind::Atom(_) => 2,
        Kind::Compound(..) => 3,
    };
    if let (&Kind::Variable(a), &Kind::Variable(b)) = (&a.kind, &b.kind) {
        return age(a, b);
    }
    if let Some((a, b)) = Number::of(a).zip(Number::of(b)) {
        return a.compare(b).then(matches!(a, Integer(_)).cmp(&matches!(b, Integer(_))));
    }
    let key = |term: &'_ Term| (rank(term), if term.is_chain() { 2 } else { term.arguments().len() });
    let (outer, left, right) = (key(a).cmp(&key(b)).then(a.name().cmp(&b.name())), a.arguments(), b.arguments());
    let Some(last) = left.len().min(right.len()).checked_sub(1).filter(|_| outer.is_eq()) else { return outer };
    let rest = |links: &[Term]| Term::chain(a.name().unwrap_or_default(), links[last..].to_vec(), a.at);
    let mut orders = left.iter().zip(right).take(last).map(|(a, b)| standard_order(a, b, age));
    orders.find(|order| order.is_ne()).unwrap_or_else(|| standard_order(&rest(left), &rest(right), age))
}
