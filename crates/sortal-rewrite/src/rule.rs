//! Compiles idiom rules, which are written as transfer rules, from their feature structures.

use sortal_grammar::{Instance, StageCompiler};
use sortal_image::stored;
use sortal_semantics::{Link, Nodes, Relation, Semantics};
use sortal_structures::probe::{self, Check};
use sortal_structures::{Feature, LocalStrings, Type};
use sortal_tokens::Pattern;

#[derive(Debug)]
pub(crate) struct Rule {
    pub variables: Vec<RuleVariable>,
    /// What a match removes.
    pub input: Part,
    /// What it needs and leaves.
    pub context: Part,
    /// What must not be there as well.
    pub filter: Part,
    pub output: Part,
    pub is_optional: bool,
}
stored!(Rule { variables, input, context, filter, output, is_optional });

#[derive(Debug)]
pub(crate) struct RuleVariable {
    /// Only a variable's outer sort counts, so this is the type that stands for it.
    pub ty: Type,
    pub properties: Vec<Check>,
    /// The value must be there, and have this very sort (`FLAGS.EQUAL`), or this or a lower one (`FLAGS.SUBSUME`).
    pub must_equal: bool,
    pub must_subsume: bool,
}
stored!(RuleVariable { ty, properties, must_equal, must_subsume });

#[derive(Debug, Default)]
pub(crate) struct Part {
    pub top: Option<usize>,
    pub index: Option<usize>,
    pub relations: Vec<RuleRelation>,
    pub handles: Vec<Link>,
}
stored!(Part { top, index, relations, handles });

#[derive(Debug)]
pub(crate) struct RuleRelation {
    pub ty: Type,
    pub predicate: Type,
    /// For a predicate that is written `"~expression"`.
    pub pattern: Option<Pattern>,
    pub label: usize,
    pub roles: Vec<(Feature, usize)>,
}
stored!(RuleRelation { ty, predicate, pattern, label, roles });

impl Rule {
    pub fn compile(
        compiler: &mut StageCompiler<'_>,
        semantics: &Semantics,
        instance: &Instance,
    ) -> Result<Self, String> {
        let signature = &*compiler.grammar.signature;
        let parts = ["INPUT", "CONTEXT", "FILTER", "OUTPUT"].map(|name| compiler.dotted_path(name));
        let flags = ["FLAGS.EQUAL", "FLAGS.SUBSUME"].map(|name| compiler.dotted_path(name));
        let optional = compiler.dotted_path("FLAGS.OPTIONAL").and_then(|at| instance.structure.type_at(signature, &at));

        let (heap, mut nodes) = (&mut compiler.heap, Nodes::default());
        heap.clear();
        let root = heap.load(&instance.structure);
        let [input, context, filter, output] = parts.map(|path| {
            let Some(place) = path.and_then(|path| heap.get_path(signature, root, &path)) else {
                return Ok(Part::default());
            };
            let bag = semantics.geometry.read(signature, heap, place, true, &mut nodes);
            let relation = |Relation { place, predicate, label, roles }| {
                let written = signature.string_text(predicate).and_then(|text| text.strip_prefix('~'));
                let pattern = written.map(|written| Pattern::new(written, false)).transpose()?;
                Ok(RuleRelation { ty: heap.ty(place), predicate, pattern, label, roles: roles.to_vec() })
            };
            let relations = bag.relations.into_iter().map(relation).collect::<Result<_, String>>()?;
            Ok::<_, String>(Part { top: bag.top, index: bag.index, relations, handles: bag.handles })
        });
        let [equal, subsume] = flags.map(|path| {
            let list = path.and_then(|path| heap.get_path(signature, root, &path));
            let places = compiler.grammar.lists.map(|lists| lists.members(signature, heap, list)).unwrap_or_default();
            places.into_iter().filter_map(|place| nodes.at(signature, heap, place, &[])).collect::<Vec<_>>()
        });
        let variable = |(number, place): (usize, &Option<_>)| {
            let node = place.map(|place| heap.cursor(place));
            RuleVariable {
                ty: node.map_or(Type::TOP, |node| {
                    crate::idioms::sort(signature, semantics, &LocalStrings::default(), node.ty())
                }),
                properties: node.map(|node| probe::checks(signature, node)).unwrap_or_default(),
                must_equal: equal.contains(&number),
                must_subsume: subsume.contains(&number),
            }
        };
        Ok(Self {
            variables: nodes.places.iter().enumerate().map(variable).collect(),
            input: input?,
            context: context?,
            filter: filter?,
            output: output?,
            is_optional: optional.is_some() && optional == signature.find("+"),
        })
    }
}
