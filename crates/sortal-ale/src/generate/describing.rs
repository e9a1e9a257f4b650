//! Writes a structure as a description that ALE reads back, leaving out what the types say anyway.

use sortal_grammar::Grammar;
use sortal_structures::{Cursor, Feature, Heap, Signature, Structure, Type};

use crate::encoding::ATOM;
use crate::kept;
use crate::resolve::{EMPTY_LIST, HEAD, TAIL};
use crate::show::{Shown, show};
use crate::syntax::{MAX_DEPTH, NOWHERE, Operators, Term, write};

struct Describer<'a> {
    signature: &'a Signature,
    operators: Operators,
    shown: &'a Shown,
    is_shared: Vec<bool>,
    /// The shared nodes met so far. A node's variable is named after its position here.
    named: Vec<usize>,
}

/// `None` if it would nest more deeply than a term may.
pub fn describe(grammar: &Grammar, structure: &Structure) -> Option<String> {
    let (signature, mut heap) = (&*grammar.signature, Heap::default());
    let root = heap.load(structure);
    let shown = &show(grammar, &heap.graph(signature, &[root]));
    let mut mentions = vec![0; shown.names.len()];
    let values = shown.graph.nodes.iter().flat_map(|node| &node.arcs).map(|arc| arc.1);
    values.chain([0]).for_each(|node| mentions[node] += 1);
    let is_shared = mentions.iter().map(|&count| count > 1).collect();
    let mut describer =
        Describer { signature, operators: kept::operators(grammar), shown, is_shared, named: Vec::new() };
    let parts = describer.parts(0, Type::TOP, 0)?;
    Some(if parts.is_empty() { describer.atom(signature.name(Type::TOP)) } else { parts.join(", ") })
}

impl Describer<'_> {
    fn atom(&self, name: &str) -> String {
        let text = write(&Term::atom(name, NOWHERE), &self.operators, 0);
        let roles = self.operators.roles(name);
        if roles.prefix.or(roles.infix).is_some() && !text.starts_with('(') { format!("({text})") } else { text }
    }

    /// The conjuncts that describe a node, which is `known` to have a type already.
    fn parts(&mut self, node: usize, known: Type, depth: usize) -> Option<Vec<String>> {
        let (shown, mut parts) = (self.shown, Vec::new());
        let (ty, name) = (shown.graph.nodes[node].ty, &shown.names[node]);
        if depth > MAX_DEPTH / 4 {
            return None;
        } else if let Some(term) = name.strip_prefix(ATOM).and_then(|rest| rest.strip_prefix(' ')) {
            // Atoms are one if their terms are, and the terms have variables of their own.
            let is_simple = term.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
            return Some(vec![if is_simple { format!("({name})") } else { format!("({ATOM} ({term}))") }]);
        } else if self.is_shared[node] {
            let earlier = self.named.iter().position(|&other| other == node);
            parts.push(format!("X{}", earlier.unwrap_or(self.named.len()) + 1));
            if earlier.is_some() {
                return Some(parts);
            }
            self.named.push(node);
        }
        if name == EMPTY_LIST || self.list_cell(node, known).is_some() {
            parts.push(self.list(node, known, depth)?);
            return Some(parts);
        }
        let (mut implied, mut values) = (Some(known), Vec::new());
        for &(feature, value) in &shown.graph.nodes[node].arcs {
            let value = self.parts(value, self.usual(ty, feature), depth + 1)?;
            if !value.is_empty() {
                values.push(format!("{}:{}", self.atom(self.signature.feature_name(feature)), conjunction(value)));
                implied = implied.and_then(|implied| self.signature.unify(implied, self.signature.introducer(feature)));
            }
        }
        parts.extend((implied != Some(ty)).then(|| self.atom(name)));
        parts.append(&mut values);
        Some(parts)
    }

    fn usual(&self, ty: Type, feature: Feature) -> Type {
        Cursor::of_type(ty).get(self.signature, feature).map_or(Type::TOP, Cursor::ty)
    }

    /// The head and the tail, each with its usual type, of a node that brackets describe in full.
    fn list_cell(&self, node: usize, known: Type) -> Option<[(usize, Type); 2]> {
        let (signature, node) = (self.signature, &self.shown.graph.nodes[node]);
        let [head, tail] = node.arcs[..] else { return None };
        let is_cell = [head.0, tail.0].map(|feature| signature.feature_name(feature)) == [HEAD, TAIL]
            && signature.unify(known, signature.introducer(head.0)) == Some(node.ty);
        is_cell.then(|| [head, tail].map(|(feature, value)| (value, self.usual(node.ty, feature))))
    }

    fn list(&mut self, mut node: usize, mut known: Type, depth: usize) -> Option<String> {
        let mut items = Vec::new();
        while items.is_empty() || !self.is_shared[node] {
            if self.shown.names[node] == EMPTY_LIST {
                return Some(format!("[{}]", items.join(", ")));
            }
            let Some([head, tail]) = self.list_cell(node, known) else { break };
            items.push(conjunction(self.parts(head.0, head.1, depth + 1)?));
            (node, known) = tail;
        }
        Some(format!("[{}|{}]", items.join(", "), conjunction(self.parts(node, known, depth + 1)?)))
    }
}

fn conjunction(mut parts: Vec<String>) -> String {
    match parts.len() {
        0 => "_".to_owned(),
        1 => parts.remove(0),
        _ => format!("({})", parts.join(", ")),
    }
}
