//! Traces the two types of a clash to the lines that state them.
//!
//! The whole derivation is unified again with nothing deleted, so that the node of the clash is one node in every rule
//! and entry that shares it. Then each of those is searched for a description that gives that node a type: its own, or
//! the definition of a type on the way there.

use std::cmp::Reverse;
use std::ops::Range;

use sortal_grammar::{Definition, Formalism, Location, Origin, Tree};
use sortal_order::Order;
use sortal_structures::{Feature, Graph, Place, Settlement, Step, Structure, Type};

use crate::Inquiry;
use crate::cost::supertypes;
use crate::trial::{DaughterClash, Frame, Trial};

/// A rule, a root or an entry of the derivation.
pub struct Contributor<'a> {
    pub name: &'a str,
    pub span: Range<usize>,
    /// The daughter of the trial that it is part of, unless it is the frame.
    pub daughter: Option<usize>,
    pub location: Option<Location>,
    /// Each with the root of the structure that it describes.
    definitions: Vec<(usize, Definition<'a>)>,
    /// The structure as it is before any unification.
    own: Graph,
}

/// A line that gives a node a type.
pub struct Mention<'a> {
    pub ty: Type,
    pub location: Location,
    /// The type, rule or entry in whose definition the line lies.
    pub definition: &'a str,
    pub contributor: Option<usize>,
    /// How deep the node lies in the contributor. It is most truly said of the one in which it lies highest.
    depth: usize,
}

pub struct Derivation<'a> {
    pub contributors: Vec<Contributor<'a>>,
    unified: Graph,
    /// For each contributor, the node of `unified` that each of its own has become.
    images: Vec<Vec<Option<usize>>>,
    frame: Frame,
}

fn value(graph: &Graph, node: usize, feature: Feature) -> Option<usize> {
    graph.nodes[node].arcs.iter().find(|arc| arc.0 == feature).map(|arc| arc.1)
}

impl<'a> Inquiry<'a> {
    fn definitions(&self, numbers: &[u32], is_rule: bool) -> Vec<(usize, Definition<'a>)> {
        let root = |at| if is_rule && self.grammar.formalism == Formalism::Ale { at } else { 0 };
        numbers.iter().enumerate().map(|(at, &number)| (root(at), self.grammar.definitions.get(number))).collect()
    }

    fn frame_definitions(&self, frame: Frame) -> Vec<(usize, Definition<'a>)> {
        let grammar = self.grammar;
        match frame {
            Frame::Rule(rule) => self.definitions(&grammar.rules[rule].definitions, true),
            Frame::Root(_) => {
                let (name, structure) = (frame.name(self.parser), frame.structure(self.parser));
                let named = || grammar.instances.iter().filter(|instance| instance.name == name);
                let instance = named().find(|instance| instance.structure == *structure).or_else(|| named().next());
                self.definitions(instance.map_or(&[], |instance| &instance.definitions), false)
            }
        }
    }

    pub fn derivation(&mut self, trial: &Trial) -> Derivation<'a> {
        let (grammar, signature, frame) = (self.grammar, self.signature(), trial.frame);
        let mut scratch = sortal_structures::Heap::default();
        let (mut contributors, mut roots) = (Vec::new(), Vec::new());
        let mut add = |heap: &mut sortal_structures::Heap,
                       name,
                       span,
                       daughter,
                       structure: &Structure,
                       definitions: Vec<(usize, Definition<'a>)>| {
            let (first, own) = (heap.load(structure), scratch.graph_of(signature, structure));
            roots.extend((0..structure.root_count()).map(|number| first.root(number)));
            let location = definitions.first().map(|(_, definition)| definition.location);
            contributors.push(Contributor { name, span, daughter, location, definitions, own });
            first
        };
        self.heap.clear();
        let definitions = self.frame_definitions(frame);
        let top =
            add(self.heap, frame.name(self.parser), trial.span(), None, frame.structure(self.parser), definitions);
        let slot = |at: usize| (at < frame.arity(self.parser)).then(|| top.root(frame.slot(at)));
        let mut pending: Vec<(&Tree, usize, Option<Place>)> =
            trial.order().map(|at| (&*trial.daughters[at], at, slot(at))).collect();
        pending.reverse();
        let mut joins = Vec::new();
        while let Some((tree, daughter, slot)) = pending.pop() {
            let (structure, definitions) = match tree.origin {
                Origin::Rule(rule) => (&grammar.rules[rule].structure, self.frame_definitions(Frame::Rule(rule))),
                Origin::Entry(entry) => {
                    let (location, description) = (grammar.lexicon.location(entry), grammar.lexicon.description(entry));
                    let definition =
                        Definition { location, documentation: "", description: description.unwrap_or_default() };
                    (&*tree.structure, vec![(0, definition)])
                }
            };
            let first =
                add(self.heap, tree.origin.name(grammar), tree.start..tree.end, Some(daughter), structure, definitions);
            joins.extend(slot.map(|slot| (slot, first)));
            let slot = |at: usize| (at + 1 < structure.root_count()).then(|| first.root(at + 1));
            pending.extend(tree.daughters.iter().enumerate().map(|(at, below)| (&**below, daughter, slot(at))));
        }
        for (slot, sign) in joins.into_iter().rev() {
            self.force(slot, sign, usize::MAX, Settlement::Left).ok();
        }

        let unified = self.heap.graph(signature, &roots);
        let mut roots = unified.roots.iter().copied();
        let image = |Contributor { own, .. }: &Contributor<'_>| {
            let mut image = vec![None; own.nodes.len()];
            own.roots.iter().for_each(|&root| image[root] = roots.next());
            for (number, node) in own.nodes.iter().enumerate() {
                for &(feature, to) in &node.arcs {
                    image[to] = image[to].or_else(|| value(&unified, image[number]?, feature));
                }
            }
            image
        };
        let images = contributors.iter().map(image).collect();
        Derivation { contributors, unified, images, frame }
    }

    /// The line that makes one side of a fault clash with the other, or the two lines that do so together.
    pub fn blame(&self, derivation: &Derivation<'a>, fault: &DaughterClash, is_found: bool) -> Vec<Mention<'a>> {
        let (signature, Derivation { contributors, unified, images, frame }) = (self.signature(), derivation);
        let (clash, last) = (&fault.clash, fault.clash.path.last());
        let (ty, other) = if is_found { (clash.right, clash.left) } else { (clash.left, clash.right) };
        let matters = |stated: Type| signature.subsumes(stated, ty) && !signature.subsumes(stated, other);
        let decides = |stated: Type| signature.unify(stated, other).is_none();
        let slot = contributors[0].own.roots.get(frame.slot(fault.daughter)).and_then(|&root| images[0][root]);
        let target =
            slot.and_then(|slot| clash.path.iter().try_fold(slot, |node, &feature| value(unified, node, feature)));
        let is_on_side = |contributor: &Contributor<'_>| (contributor.daughter == Some(fault.daughter)) == is_found;

        let search = |is_target: &dyn Fn(usize, usize) -> bool| {
            let mut mentions = Vec::new();
            for (number, contributor) in contributors.iter().enumerate() {
                let nodes = contributor.own.nodes.iter().enumerate();
                let targets: Vec<_> = nodes.map(|(at, node)| is_target(number, at) && matters(node.ty)).collect();
                let found = self.mentions(&contributor.own, &targets, Some(contributor)).into_iter();
                mentions.extend(found.map(|mention| Mention { contributor: Some(number), ..mention }));
            }
            mentions.retain(|mention| matters(mention.ty));
            mentions
        };
        let mut mentions = search(&|contributor, node| target.is_some() && images[contributor][node] == target);
        if !mentions.iter().any(|mention| decides(mention.ty)) {
            // The type may come from a constraint that only the unification brings in.
            let targets: Vec<bool> = (0..unified.nodes.len()).map(|node| Some(node) == target).collect();
            mentions.extend(self.mentions(unified, &targets, None).into_iter().filter(|mention| matters(mention.ty)));
        }
        if mentions.is_empty() && self.parser.grammar.procedures().is_some() {
            // Goals share nodes in ways that no structure shows, so go by the feature and the type.
            mentions = search(&|number, node| {
                let (contributor, arc) = (&contributors[number], last.map(|&feature| (feature, node)));
                is_on_side(contributor)
                    && contributor.own.nodes.iter().any(|from| arc.is_some_and(|arc| from.arcs.contains(&arc)))
            });
        }
        // Where the frame alone decides, it is the reason. Otherwise the lowest rule or entry is.
        mentions.order_by_key(|mention| {
            let is_astray = mention.contributor.is_none_or(|number| !is_on_side(&contributors[number]));
            (
                !decides(mention.ty),
                is_astray,
                mention.ty != ty,
                mention.contributor != Some(0),
                mention.depth,
                Reverse(mention.contributor),
            )
        });
        let mut chosen: Vec<Mention<'a>> = Vec::new();
        for mention in mentions {
            let is_settled = chosen.first().is_some_and(|first| decides(first.ty)) || chosen.len() == 2;
            if !is_settled && !chosen.iter().any(|earlier| signature.subsumes(mention.ty, earlier.ty)) {
                chosen.retain(|earlier| !signature.subsumes(earlier.ty, mention.ty));
                chosen.push(mention);
            }
        }
        chosen
    }

    /// What is said of the targets by a contributor's own definitions, and by those of the types that lead to them.
    fn mentions(&self, graph: &Graph, targets: &[bool], contributor: Option<&Contributor<'a>>) -> Vec<Mention<'a>> {
        let (grammar, signature, mut mentions) = (self.grammar, self.signature(), Vec::new());
        if !targets.contains(&true) {
            return mentions;
        }
        let depths = depths(graph);
        let mut read = |start: usize, name: &'a str, definition: Definition<'a>| {
            let (mut location, mut trail) = (definition.location, vec![Some(start)]);
            for instruction in definition.description {
                let here = trail.last().copied().flatten();
                let stated = match instruction.step() {
                    Step::Is(ty) => Some(ty),
                    Step::Enter(feature) => {
                        trail.push(here.and_then(|node| value(graph, node, feature)));
                        Some(signature.introducer(feature))
                    }
                    Step::Leave(count) => {
                        trail.truncate(trail.len().saturating_sub(count as usize));
                        None
                    }
                    Step::Line(line) => {
                        location = Location { line, column: 1, ..location };
                        None
                    }
                    Step::Tag(_) => None,
                };
                if let (Some(ty), Some(node)) = (stated, here.filter(|&node| targets[node])) {
                    mentions.push(Mention { ty, location, definition: name, contributor: None, depth: depths[node] });
                }
            }
        };
        if let Some(Contributor { name, definitions, .. }) = contributor {
            for &(root, definition) in definitions.iter().filter(|(root, _)| *root < graph.roots.len()) {
                read(graph.roots[root], name, definition);
            }
        }
        for node in ancestors(graph, targets) {
            for ty in supertypes(signature, graph.nodes[node].ty) {
                let definitions = grammar.type_definitions.get(ty.index()).iter();
                definitions.for_each(|&number| read(node, signature.name(ty), grammar.definitions.get(number)));
            }
        }
        mentions
    }
}

/// For each node, the length of the shortest path from a root.
fn depths(graph: &Graph) -> Vec<usize> {
    let mut depths = vec![usize::MAX; graph.nodes.len()];
    graph.roots.iter().for_each(|&root| depths[root] = 0);
    for (number, node) in graph.nodes.iter().enumerate() {
        node.arcs.iter().for_each(|&(_, to)| depths[to] = depths[to].min(depths[number] + 1));
    }
    depths
}

/// The nodes from which a target can be reached, the nearest to the roots first.
fn ancestors(graph: &Graph, targets: &[bool]) -> Vec<usize> {
    let mut parents = vec![Vec::new(); graph.nodes.len()];
    for (number, node) in graph.nodes.iter().enumerate() {
        node.arcs.iter().for_each(|&(_, to)| parents[to].push(number));
    }
    let mut reaches = vec![false; graph.nodes.len()];
    let mut pending: Vec<usize> = (0..targets.len()).filter(|&node| targets[node]).collect();
    while let Some(node) = pending.pop() {
        pending.extend(parents[node].iter().filter(|&&parent| !std::mem::replace(&mut reaches[parent], true)));
    }
    (0..reaches.len()).filter(|&node| reaches[node]).collect()
}
