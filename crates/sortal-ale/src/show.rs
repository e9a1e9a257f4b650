//! Signs as their grammar's writer knows them.

use rustc_hash::FxHashMap;
use sortal_grammar::Grammar;
use sortal_structures::{Feature, Graph, GraphNode, Type};

use crate::encoding::{ATOM, Decoder, Encoding, Nodes, is_hidden};
use crate::kept;
use crate::syntax::write;

/// A structure that is ready to print.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Shown {
    pub graph: Graph,
    /// What to print as the type of each node.
    pub names: Vec<String>,
}

impl Nodes for &Graph {
    type Node = usize;

    fn inspect(&self, node: usize) -> (usize, Type) {
        (node, self.nodes[node].ty)
    }

    fn value(&mut self, node: usize, feature: Feature) -> Option<usize> {
        self.nodes[node].arcs.iter().find(|arc| arc.0 == feature).map(|arc| arc.1)
    }
}

/// Makes each `a_` atom one node, named `a_ TERM`, and equal nodes of an extensional type one node.
pub fn show(grammar: &Grammar, graph: &Graph) -> Shown {
    let signature = &*grammar.signature;
    let mut atoms =
        Encoding::of(signature).map(|encoding| (Decoder::new(signature, encoding, graph), kept::operators(grammar)));
    let representatives = representatives(grammar, graph);
    let (mut order, mut numbers) = (Vec::new(), vec![None; graph.nodes.len()]);
    let mut number = |order: &mut Vec<usize>, node: usize| {
        *numbers[representatives[node]].get_or_insert_with(|| {
            order.push(node);
            order.len() - 1
        })
    };
    let roots = graph.roots.iter().map(|&root| number(&mut order, root)).collect();
    let (mut nodes, mut names) = (Vec::new(), Vec::new());
    while let Some(&node) = order.get(nodes.len()) {
        let GraphNode { ty, arcs } = &graph.nodes[node];
        let name = signature.string_text(*ty).unwrap_or_else(|| signature.name(*ty));
        match &mut atoms {
            Some((decoder, operators)) if is_hidden(name) || signature.is_string(*ty) => {
                let term = decoder.atom(node).or_else(|| decoder.term(node).filter(|_| name != ATOM));
                names.push(format!("{ATOM} {}", term.map_or("...".into(), |term| write(&term, operators, 999))));
                nodes.push(GraphNode { ty: *ty, arcs: Vec::new() });
            }
            _ => {
                names.push(name.to_owned());
                let arcs = arcs.iter().map(|&(feature, value)| (feature, number(&mut order, value))).collect();
                nodes.push(GraphNode { ty: *ty, arcs });
            }
        }
    }
    Shown { graph: Graph { roots, nodes }, names }
}

/// For each node, the one that stands for it.
fn representatives(grammar: &Grammar, graph: &Graph) -> Vec<usize> {
    let (signature, declared) = (&grammar.signature, kept::extensional(grammar));
    let is_extensional = |ty: Type| signature.is_string(ty) || is_hidden(signature.name(ty)) || declared.contains(&ty);
    // Start with all nodes alike, and tell them apart until nothing changes. Cyclic structures need it this way round.
    let mut classes = vec![0; graph.nodes.len()];
    while !declared.is_empty() {
        let mut first_of_kind = FxHashMap::default();
        let class = |(number, node): (usize, &GraphNode)| {
            let values: Vec<usize> = node.arcs.iter().map(|arc| classes[arc.1]).collect();
            if is_extensional(node.ty) { *first_of_kind.entry((node.ty, values)).or_insert(number) } else { number }
        };
        let finer: Vec<usize> = graph.nodes.iter().enumerate().map(class).collect();
        if std::mem::replace(&mut classes, finer) == classes {
            break;
        }
    }
    let nodes = graph.nodes.iter().enumerate();
    nodes.map(|(number, node)| if declared.contains(&node.ty) { classes[number] } else { number }).collect()
}
