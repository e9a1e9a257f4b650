//! The few Prolog predicates that `library.pl` cannot define for itself.

use std::cmp::Ordering;

use sortal_image::stored;
use sortal_structures::{Feature, Place, Signature, TrailedHeap, Type};

use super::arithmetic::{evaluate, standard_order};
use super::{Language, Machine, SearchError};
use crate::description::{Description, Form};
use crate::encoding::{Decoder, Encoding, MAX_NODES, Nodes};
use crate::syntax::{Kind, MAX_DEPTH, NOWHERE, Term};

/// Of a goal that is built as a term, whose list of arguments could be cyclic.
const MAX_ARITY: usize = 1024;

stored! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub enum Builtin {
        Kind,
        Parts,
        Evaluate,
        CompareValues,
        Compare,
        ToCodes,
        ToAtom,
        ToNumber,
        Variables,
        Dispatch,
        Height,
        CutTo,
        OpenBag,
        AddToBag,
        CloseBag,
        Complain,
    }
}

/// Names and arities. A result is the first argument, and the rest are inputs.
pub const BUILTINS: &[(&str, usize, Builtin)] = &[
    ("$kind", 2, Builtin::Kind),
    ("$parts", 2, Builtin::Parts),
    ("is", 2, Builtin::Evaluate),
    ("$compare_values", 3, Builtin::CompareValues),
    ("compare", 3, Builtin::Compare),
    ("$codes", 2, Builtin::ToCodes),
    ("$atom", 2, Builtin::ToAtom),
    ("$number", 2, Builtin::ToNumber),
    ("$variables", 2, Builtin::Variables),
    ("$dispatch", 1, Builtin::Dispatch),
    ("$height", 1, Builtin::Height),
    ("$cut", 1, Builtin::CutTo),
    ("$open_bag", 0, Builtin::OpenBag),
    ("$add_to_bag", 1, Builtin::AddToBag),
    ("$close_bag", 1, Builtin::CloseBag),
    ("$complain", 1, Builtin::Complain),
];

impl Nodes for (&mut TrailedHeap, &Signature) {
    type Node = Place;

    fn inspect(&self, node: Place) -> (Place, Type) {
        (self.0.resolve(node), self.0.ty(node))
    }

    fn value(&mut self, node: Place, feature: Feature) -> Option<Place> {
        self.0.get(self.1, node, feature)
    }
}

impl Machine<'_> {
    fn encoding(&self) -> Result<Encoding, SearchError> {
        self.code.encoding.ok_or_else(|| self.misuse("the grammar has no Prolog terms"))
    }

    /// The terms at some nodes, and the node of each of their variables.
    pub fn read<const N: usize>(&mut self, nodes: [Place; N]) -> Result<([Term; N], Vec<Place>), SearchError> {
        let mut decoder = Decoder::new(self.signature, self.encoding()?, (&mut self.store.heap, self.signature));
        let terms: Vec<Term> = nodes.into_iter().map_while(|node| decoder.term(node)).collect();
        let variables = decoder.variables;
        self.work += terms.iter().flat_map(Term::subterms).count();
        let too_large = |_| {
            self.excess(&format!("a term is cyclic, has more than {MAX_NODES} parts, or is more than {MAX_DEPTH} deep"))
        };
        Ok((terms.try_into().map_err(too_large)?, variables))
    }

    /// Builds a term whose variables are the given nodes.
    pub fn write(&mut self, term: &Term, variables: &[Place]) -> Result<Place, SearchError> {
        let (description, node) = (self.encoding()?.describe(self.signature, term), self.fresh(Type::TOP));
        self.fill(node, &description, variables).ok_or_else(|| self.misuse("a term cannot be built"))?;
        Ok(node)
    }

    fn fill(&mut self, mut node: Place, term: &Description, variables: &[Place]) -> Option<()> {
        let signature = self.signature;
        self.work += 1;
        let (path, item, parts) = match &term.form {
            Form::Is(ty) => return self.store.heap.constrain(signature, node, *ty).ok(),
            Form::Variable(number) => return self.store.heap.unify(signature, node, variables[*number as usize]).ok(),
            Form::Along(path, parts) => (&path[..], None, parts),
            Form::List(head, tail, parts) => (std::slice::from_ref(tail), Some(*head), parts),
            _ => return Some(()),
        };
        let (last, others) = parts.split_last()?;
        for part in others {
            let target = item.map_or(Ok(node), |head| self.store.heap.demand(signature, node, head)).ok()?;
            self.fill(target, part, variables)?;
            node = path.iter().try_fold(node, |node, &step| self.store.heap.demand(signature, node, step)).ok()?;
        }
        self.fill(node, last, variables)
    }

    pub(super) fn builtin(&mut self, builtin: Builtin) -> Result<bool, SearchError> {
        let atom = |name: &str| Term::atom(name, NOWHERE);
        let order = |order: Ordering| atom(["<", "=", ">"][(order as i8 + 1) as usize]);
        let variable = |number: usize| Term { kind: Kind::Variable(number as u32), at: NOWHERE };
        let list_of = |nodes: Vec<Place>| (Term::list((0..nodes.len()).map(variable), NOWHERE), nodes);
        let (result, variables) = match builtin {
            Builtin::Kind => (atom(self.kind(self.node(1))?), Vec::new()),
            Builtin::Parts => {
                let (compound, parts) = (self.node(0), self.encoding()?.parts);
                let Ok(parts) = self.store.heap.demand(self.signature, compound, parts) else { return Ok(false) };
                return Ok(self.store.heap.unify(self.signature, parts, self.node(1)).is_ok());
            }
            Builtin::Evaluate => {
                let ([sum], _) = self.read([self.node(1)])?;
                (Term { kind: evaluate(&sum).map_err(|cause| self.misuse(&cause))?.kind(), at: NOWHERE }, Vec::new())
            }
            Builtin::CompareValues => {
                let ([a, b], _) = self.read([self.node(1), self.node(2)])?;
                let values = evaluate(&a).and_then(|a| Ok(a.compare(evaluate(&b)?)));
                (order(values.map_err(|cause| self.misuse(&cause))?), Vec::new())
            }
            Builtin::Compare => {
                let ([a, b], nodes) = self.read([self.node(1), self.node(2)])?;
                (order(standard_order(&a, &b, &|a, b| nodes[a as usize].cmp(&nodes[b as usize]))), Vec::new())
            }
            Builtin::ToCodes => {
                let ([constant], _) = self.read([self.node(1)])?;
                let text = constant.text().ok_or_else(|| self.misuse("an atom or a number is needed, to spell"))?;
                (Term::list(text.chars().map(|letter| Term::integer(letter as i64, NOWHERE)), NOWHERE), Vec::new())
            }
            Builtin::ToAtom => (atom(&self.spelled(self.node(1))?), Vec::new()),
            Builtin::ToNumber => {
                let text = self.spelled(self.node(1))?;
                let real = text.parse().ok().filter(|value: &f64| value.is_finite() && text.contains('.'));
                let Some(kind) = text.parse().ok().map(Kind::Integer).or(real.map(Kind::Float)) else {
                    return Ok(false);
                };
                (Term { kind, at: NOWHERE }, Vec::new())
            }
            Builtin::Variables => list_of(self.read([self.node(1)])?.1),
            Builtin::Height => (Term::integer(self.store.choices.len() as i64, NOWHERE), Vec::new()),
            Builtin::CloseBag => {
                let bag = self.store.bags.pop().unwrap_or_default();
                list_of(bag.iter().map(|answer| self.store.heap.load(answer)).collect())
            }
            _ => return self.control(builtin),
        };
        let result = self.write(&result, &variables)?;
        Ok(self.store.heap.unify(self.signature, self.node(0), result).is_ok())
    }

    /// The built-ins that have no result.
    fn control(&mut self, builtin: Builtin) -> Result<bool, SearchError> {
        match builtin {
            Builtin::OpenBag => self.store.bags.push(Vec::new()),
            Builtin::AddToBag => {
                let answer = self.extract(vec![self.node(0)]);
                self.store.bags.last_mut().into_iter().zip(answer).for_each(|(bag, answer)| bag.push(answer));
            }
            Builtin::Dispatch => return self.dispatch(self.node(0)),
            _ => match self.read([self.node(0)])?.0 {
                [Term { kind: Kind::Integer(height), .. }] => self.store.choices.truncate(height as usize),
                [complaint] => return Err(self.misuse(complaint.name().unwrap_or_default())),
            },
        }
        Ok(true)
    }

    /// What a term is at its root. A feature structure is a compound, as it is in ALE.
    fn kind(&mut self, node: Place) -> Result<&'static str, SearchError> {
        let (ty, bytes) = (self.store.heap.ty(node), self.encoding()?.bytes);
        if !self.signature.is_string(ty) && self.value(node, bytes).is_none() {
            return Ok(if ty == Type::TOP { "var" } else { "compound" });
        }
        Ok(match self.read([node])?.0[0].kind {
            Kind::Integer(_) => "integer",
            Kind::Float(_) => "float",
            _ => "atom",
        })
    }

    /// The text that a list of character codes spells.
    fn spelled(&mut self, node: Place) -> Result<String, SearchError> {
        let ([codes], _) = self.read([node])?;
        let letter = |code: &Term| match code.kind {
            Kind::Integer(code) => char::from_u32(code.try_into().ok()?),
            _ => None,
        };
        let text = codes.items().and_then(|codes| codes.iter().map(letter).collect());
        text.ok_or_else(|| self.misuse("a whole list of characters is needed, to make an atom or a number"))
    }

    /// Calls the predicate that a list of a name and arguments spells.
    fn dispatch(&mut self, mut list: Place) -> Result<bool, SearchError> {
        let (Encoding { head, tail, .. }, base) = (self.encoding()?, self.store.registers.len());
        while let Some((item, rest)) = self.value(list, head).zip(self.value(list, tail)) {
            if self.store.registers.len() - base > MAX_ARITY {
                return Err(self.excess(&format!("a goal has more than {MAX_ARITY} arguments")));
            }
            self.store.registers.push(item);
            list = rest;
        }
        let Some(&name) = self.store.registers.get(base) else { return Ok(false) };
        let ([name], _) = self.read([name])?;
        let (name, arity) = (name.text().unwrap_or_default(), (self.store.registers.len() - base - 1) as u32);
        let procedures = &self.code.procedures;
        let find =
            |language| procedures.iter().position(|p| (p.language, p.arity) == (language, arity) && p.name == name);
        let found = find(Language::Prolog).or_else(|| find(Language::Library));
        let unknown = || self.misuse(&super::code::undefined_in_prolog(&name, arity));
        self.call(found.ok_or_else(unknown)? as u32, base as u32 + 1)
    }
}
