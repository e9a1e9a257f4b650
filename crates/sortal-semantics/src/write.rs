//! From a sign, or from a [`Meaning`], to the MRS that others see.

use std::sync::Arc;

use compact_str::CompactString;
use sortal_mrs::{Constraint, Mrs, Predication, Value, Variable, needs_quotes};
use sortal_structures::{Cursor, Heap, LocalStrings, Signature, Structure, Type};
use sortal_text::Digits;

use crate::vpm::{MappedVariables, display};
use crate::{Bag, Link, Meaning, Nodes, Relation, Semantics, Term};

impl Semantics {
    /// `None` if the sign has nothing at the grammar's `semantics-path`. No clean-up rule is applied.
    pub fn mrs(
        &self,
        signature: &Signature,
        heap: &mut Heap,
        known: &mut MappedVariables,
        sign: &Structure,
        strings: &LocalStrings,
    ) -> Option<Mrs> {
        let (bag, nodes) = self.read(signature, heap, sign, strings, Nodes::unexpanded())?;
        let count = nodes.places.len();
        let values = Values::OnHeap(heap, nodes, known);
        Some(Builder::new(self, signature, strings, values, count).mrs(&bag, self.invents_top))
    }

    pub fn mrs_of(&self, signature: &Signature, meaning: &Meaning, strings: &LocalStrings) -> Mrs {
        Builder::new(self, signature, strings, Values::Terms(&meaning.values), meaning.values.len())
            .mrs(&meaning.bag, false)
    }
}

/// A sign's values are read where they lie, since this is done for every reading.
enum Values<'a> {
    OnHeap(&'a mut Heap, Nodes, &'a mut MappedVariables),
    Terms(&'a [Arc<Term>]),
}

struct Builder<'a> {
    semantics: &'a Semantics,
    signature: &'a Signature,
    strings: &'a LocalStrings,
    values: Values<'a>,
    /// For each value, its position in `variables`, once it has one.
    positions: Vec<Option<usize>>,
    variables: Vec<Variable>,
}

impl<'a> Builder<'a> {
    fn new(
        semantics: &'a Semantics,
        signature: &'a Signature,
        strings: &'a LocalStrings,
        values: Values<'a>,
        count: usize,
    ) -> Self {
        Self {
            semantics,
            signature,
            strings,
            values,
            positions: vec![None; count],
            variables: Vec::with_capacity(count),
        }
    }

    /// With `invents_top`, value zero goes above the bag's top.
    fn mrs(mut self, bag: &Bag, invents_top: bool) -> Mrs {
        let [top, index] =
            [if invents_top { Some(0) } else { bag.top }, bag.index].map(|node| node.map(|node| self.variable(node)));
        let predications = bag.relations.iter().map(|relation| self.predication(relation)).collect();
        let mut handle_constraints = Vec::with_capacity(bag.handles.len() + 1);
        if let (true, Some(left), Some(relation), Some(right)) =
            (invents_top, top, &self.semantics.top_relation, bag.top)
        {
            handle_constraints.push(Constraint { left, relation: relation.into(), right: self.variable(right) });
        }
        handle_constraints.extend(bag.handles.iter().map(|link| self.constraint(link)));
        let individual_constraints = bag.individuals.iter().map(|link| self.constraint(link)).collect();
        let (variables, shows_icons) = (self.variables, self.semantics.shows_icons || !bag.individuals.is_empty());
        Mrs { top, index, predications, handle_constraints, individual_constraints, variables, shows_icons }
    }

    /// An invented handle has none.
    fn ty(&self, node: usize) -> Option<Type> {
        match &self.values {
            Values::OnHeap(heap, nodes, _) => nodes.places[node].map(|place| heap.ty(place)),
            Values::Terms(terms) => Some(terms[node].ty()),
        }
    }

    fn variable(&mut self, node: usize) -> usize {
        if let Some(position) = self.positions[node] {
            return position;
        }
        let (signature, strings) = (self.signature, self.strings);
        let (sort, properties) = match (self.ty(node), &self.semantics.vpm) {
            (None, _) => (self.semantics.handle_sort.as_str().into(), Vec::new()),
            (Some(ty), Some(vpm)) => match &mut self.values {
                Values::OnHeap(heap, nodes, known) => {
                    let variable = nodes.places[node].map_or(Cursor::of_type(ty), |place| heap.cursor(place));
                    known.get(vpm, signature, strings, variable)
                }
                Values::Terms(terms) => {
                    let properties = vpm.properties(signature, strings, ty, &|path| terms[node].property(path));
                    (vpm.sort(signature, strings, ty), properties)
                }
            },
            (Some(ty), None) => (display(signature, strings, ty), self.all_properties(node)),
        };
        let name = sort.clone() + Digits::of(node as u64).as_str();
        self.variables.push(Variable { name, sort, properties });
        *self.positions[node].insert(self.variables.len() - 1)
    }

    /// What a grammar without a VPM shows.
    fn all_properties(&mut self, node: usize) -> Vec<(CompactString, CompactString)> {
        let (signature, skolem) = (self.signature, self.semantics.skolem);
        let found = match &mut self.values {
            Values::OnHeap(heap, nodes, _) => {
                nodes.places[node].map(|place| Term::read(signature, heap, place, skolem).properties(signature))
            }
            Values::Terms(terms) => Some(terms[node].properties(signature)),
        };
        found.into_iter().flatten().map(|(path, ty)| (path, display(signature, self.strings, ty))).collect()
    }

    fn value(&mut self, node: usize) -> Value {
        match self.ty(node).filter(|&ty| !self.semantics.is_variable(self.signature, ty)) {
            None => Value::Variable(self.variable(node)),
            Some(ty) => match self.strings.text(self.signature, ty) {
                Some(text) => Value::Constant(text.into()),
                None => Value::Type(self.signature.name(ty).into()),
            },
        }
    }

    fn predication(&mut self, relation: &Relation) -> Predication {
        let signature = self.signature;
        let predicate = CompactString::new(self.semantics.predicate(signature, self.strings, relation.predicate));
        let is_quoted =
            signature.is_string(relation.predicate) && !self.semantics.normalises || needs_quotes(&predicate);
        let label = Some(self.variable(relation.label));
        let argument = |&(role, node)| (signature.feature_name(role).into(), self.value(node));
        Predication {
            predicate,
            span: relation.span,
            label,
            arguments: relation.roles.iter().map(argument).collect(),
            is_quoted,
        }
    }

    fn constraint(&mut self, link: &Link) -> Constraint {
        let relation = self
            .strings
            .text(self.signature, link.relation)
            .unwrap_or_else(|| self.signature.name(link.relation))
            .into();
        Constraint { left: self.variable(link.left), relation, right: self.variable(link.right) }
    }
}
