//! Compiles rewrite rules from their feature structures.

use rustc_hash::FxHashMap;
use sortal_grammar::{Grammar, Instance, StageCompiler};
use sortal_semantics::{Bag, Link, Nodes, Semantics, Term};
use sortal_structures::{Feature, Heap, Place, Signature, Type};

use crate::index::IndexBuilder;
use crate::overwrites;
use crate::rules::{Header, Job, NONE, Overwrite, Part, RuleLink, RuleRelation, RuleSet};
use crate::triggers::Triggers;

/// The relations and constraints of one rule. Matching recurses once for each.
const MAX_RULE_SIZE: usize = 200;

struct Builder<'a> {
    grammar: &'a Grammar,
    semantics: &'a Semantics,
    heap: Heap,
    /// `INPUT`, `CONTEXT`, `FILTER` and `OUTPUT`.
    parts: [Option<Feature>; 4],
    /// The paths of `EQUAL`, `SUBSUME`, `OPTIONAL` and `TRIGGER-CONSTRAINT`.
    flags: [Option<Vec<Feature>>; 4],
    set: RuleSet,
    index: IndexBuilder<'a>,
}

impl RuleSet {
    pub fn compile(compiler: &mut StageCompiler<'_>, semantics: &Semantics, job: Job, triggers: &mut Triggers) -> Self {
        let grammar = compiler.grammar;
        let flags = ["EQUAL", "SUBSUME", "OPTIONAL", "TRIGGER-CONSTRAINT"];
        let mut builder = Builder {
            grammar,
            semantics,
            heap: std::mem::take(&mut compiler.heap),
            parts: ["INPUT", "CONTEXT", "FILTER", "OUTPUT"].map(|name| grammar.signature.find_feature(name)),
            flags: flags.map(|name| compiler.dotted_path(&format!("FLAGS.{name}"))),
            set: Self::default(),
            index: IndexBuilder::new(&grammar.signature, semantics),
        };
        for (number, instance) in (0..).zip(&grammar.instances).filter(|(_, instance)| instance.status == job.status())
        {
            let Err(cause) = builder.add(number, instance, (job == Job::Triggers).then_some(triggers)) else {
                continue;
            };
            let (location, noun, name) = (compiler.location(instance), job.noun(), &instance.name);
            match job {
                Job::Idioms | Job::Transfer => compiler.error(location, format!("in the {noun} `{name}`, {cause}")),
                _ => compiler.warn(location, format!("the {noun} `{name}` is ignored: {cause}")),
            }
        }
        compiler.heap = builder.heap;
        Self { index: builder.index.finish(), ..builder.set }
    }
}

/// What is spelled out under some nodes, less the features that `keeps` refuses, and the number of each node.
pub(crate) fn graph(
    signature: &Signature,
    heap: &mut Heap,
    roots: &[Place],
    keeps: &dyn Fn(Place, Feature) -> bool,
) -> (Term, FxHashMap<Place, u32>) {
    let roots: Vec<Place> = roots.iter().map(|&root| heap.resolve(root)).collect();
    Term::copy(&roots, &mut |place, values| {
        if heap.cursor(place).is_expanded() {
            for &feature in signature.features(heap.ty(place)).iter().filter(|&&feature| keeps(place, feature)) {
                values.extend(heap.get(signature, place, feature).map(|value| (feature, heap.resolve(value))));
            }
        }
        heap.ty(place)
    })
}

impl Builder<'_> {
    fn add(&mut self, number: u32, instance: &Instance, triggers: Option<&mut Triggers>) -> Result<(), String> {
        let Self { grammar, semantics, heap, parts, flags, set, index } = self;
        let (signature, geometry) = (&*grammar.signature, &semantics.geometry);
        heap.clear();
        let root = heap.load(&instance.structure);
        let ends = parts[Part::Input as usize].zip(parts[Part::Output as usize]);
        let ends = ends.filter(|&(input, _)| heap.get(signature, root, input).is_some());
        let ends = ends.ok_or("its type has no `INPUT` and `OUTPUT`")?;
        let written = overwrites::install(grammar, heap, root, instance, ends.into(), semantics.skolem)?;

        let mut nodes = Nodes::unexpanded();
        let bags = parts.map(|part| {
            let place = part.and_then(|part| heap.get(signature, root, part));
            place.map(|place| geometry.read(signature, heap, place, true, &mut nodes)).unwrap_or_default()
        });
        if bags.iter().map(|(bag, _)| bag.relations.len() + bag.handles.len()).sum::<usize>() > MAX_RULE_SIZE {
            return Err(format!("there are more than {MAX_RULE_SIZE} relations and constraints"));
        }
        let [equal, subsume, optional, constraint] =
            flags.each_ref().map(|path| heap.get_path(signature, root, path.as_ref()?));
        let flagged =
            [equal, subsume].map(|list| grammar.lists.map_or(Vec::new(), |lists| lists.members(signature, heap, list)));

        // Only the sort that an MRS shows counts, so a variable takes the type that stands for it, and keeps its features.
        let mut sorts = Vec::new();
        for &place in nodes.places.iter().flatten() {
            let ty = heap.ty(place);
            let sort = if semantics.is_variable(signature, ty) { semantics.representative(signature, ty) } else { ty };
            sorts.extend((sort != ty).then(|| (heap.expand(signature, place).unwrap_or(place), sort)));
        }
        let relations: Vec<Place> =
            bags.iter().flat_map(|(_, places)| places).map(|&place| heap.resolve(place)).collect();
        let roots = relations.iter().chain(nodes.places.iter().flatten()).chain(flagged.iter().flatten());
        let keeps = |place, feature| {
            let is_deleted =
                geometry.is_hidden(feature) && ![geometry.label, geometry.predicate].contains(&Some(feature));
            Some(feature) != semantics.skolem && !(is_deleted && relations.contains(&place))
        };
        let (mut rule, numbers) = graph(signature, heap, &roots.copied().collect::<Vec<_>>(), &keeps);
        let node = |place: Place| numbers.get(&heap.resolve(place)).copied().unwrap_or(NONE);
        let variable = |number: Option<usize>| number.and_then(|number| nodes.places[number]).map_or(NONE, node);
        sorts.into_iter().for_each(|(place, sort)| rule.nodes[node(place) as usize].ty = sort);

        let mut wanted: [Vec<RuleRelation>; 4] = Default::default();
        for (part, (bag, places)) in bags.iter().enumerate() {
            for (relation, &place) in bag.relations.iter().zip(places) {
                let is_output = part == Part::Output as usize;
                let test = if is_output { NONE } else { index.test(relation.predicate)? };
                // The test alone decides, where unification could not.
                if !is_output && !index.is_unification(test) {
                    let predicate = geometry.predicate.and_then(|feature| rule.shape().get(node(place), feature));
                    predicate.into_iter().for_each(|predicate| rule.nodes[predicate as usize].ty = Type::TOP);
                }
                wanted[part].push(RuleRelation { node: node(place), test });
            }
        }
        index.add_rule(set.headers.len() as u32, rule.shape(), wanted[..Part::Filter as usize].iter().flatten());
        for (relations, (bag, _)) in wanted.iter().zip(&bags) {
            let link = |link: &Link| RuleLink {
                ends: [link.left, link.right].map(|end| variable(Some(end))),
                relation: link.relation,
            };
            set.links.push(&bag.handles.iter().map(link).collect::<Vec<_>>());
            set.relations.push(relations);
        }
        let written: Vec<_> = written.into_iter().map(|(place, ty)| Overwrite { node: node(place), ty }).collect();
        let mut droppable: Vec<u32> = bags[..Part::Filter as usize]
            .iter()
            .flat_map(|(bag, _)| variables(bag))
            .map(|own| variable(Some(own)))
            .collect();
        droppable.retain(|&own| own != NONE && written.iter().all(|overwrite| overwrite.node != own));
        for list in flagged.map(|list| list.into_iter().map(node).collect()).iter().chain([&droppable]) {
            set.roles.push(list);
        }
        set.overwrites
            .push(&written.into_iter().filter(|own| own.node != NONE && own.ty != Type::TOP).collect::<Vec<_>>());
        set.nodes.push(&rule.nodes);
        set.branches.push(&rule.branches);
        set.headers.push(Header {
            instance: number,
            is_optional: optional.is_some_and(|flag| Some(heap.ty(flag)) == signature.find("+")).into(),
            hooks: bags.each_ref().map(|(bag, _)| [bag.top, bag.index].map(variable)),
        });
        if let Some(triggers) = triggers {
            triggers.add_constraint(signature, heap, constraint, &numbers);
        }
        Ok(())
    }
}

fn variables(bag: &Bag) -> impl Iterator<Item = usize> {
    let roles = bag.relations.iter().flat_map(|relation| relation.roles.iter().map(|role| role.1));
    roles.chain(bag.top).chain(bag.index)
}
