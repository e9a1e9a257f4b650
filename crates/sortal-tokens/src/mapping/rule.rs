//! Compiles mapping rules from their feature structures.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_grammar::{Instance, Severity, StageCompiler, fold_case};
use sortal_image::stored;
use sortal_structures::probe::{self, Probe};
use sortal_structures::{Feature, Heap, Place, Signature, Structure, Type};

use super::position::{Arity, Positions};
use super::template::{Capture, Template};
use super::{RuleSet, Target};
use crate::pattern::Pattern;

/// Marks a string of the grammar as a regular expression.
const PATTERN_MARK: char = '\u{1}';

#[derive(Debug)]
pub(super) struct Rule {
    pub name: String,
    pub arity: Arity,
    /// A root for each slot, with plain `string` in place of each regular expression.
    pub structure: Structure,
    /// The inputs and contexts.
    pub slots: Vec<Slot>,
    pub positions: Positions,
    pub blanks: Vec<Blank>,
    /// The rule to go on with after a match, if not this one.
    pub jump: Option<usize>,
}
stored!(Rule { name, arity, structure, slots, positions, blanks, jump });

#[derive(Debug)]
pub(super) struct Slot {
    pub probe: Probe,
    /// Positions in the rule set's paths and patterns.
    pub tests: Vec<(usize, usize)>,
}
stored!(Slot { probe, tests });

/// A string of an output that is filled in from the matches.
#[derive(Debug)]
pub(super) struct Blank {
    pub slot: usize,
    pub path: Vec<Feature>,
    pub template: Template,
}
stored!(Blank { slot, path, template });

impl RuleSet {
    pub fn compile(compiler: &mut StageCompiler<'_>, target: Target) -> Self {
        let status = match target {
            Target::Tokens => "token-mapping-rule",
            Target::Words => "lexical-filtering-rule",
            Target::Spellings => "post-generation-mapping-rule",
        };
        let earlier = compiler.diagnostics.len();
        let (mut set, mut jumps) = (Self::default(), Vec::new());
        // A jump to a rule that is left out goes on with the one after it.
        let mut places = FxHashMap::default();
        for instance in compiler.instances(status) {
            let (location, name) = (compiler.location(instance), &instance.name);
            places.insert(fold_case(name), set.rules.len());
            match set.compile_rule(compiler, instance, target) {
                Err(cause) => compiler.error(location, format!("in the mapping rule `{name}`, {cause}")),
                Ok(Err(cause)) => compiler.warn(location, format!("the mapping rule `{name}` is ignored: {cause}")),
                Ok(Ok(rule)) => {
                    let jump = string_at(compiler, instance, compiler.dotted_path("+JUMP"));
                    jumps.extend(jump.map(|to| (location, set.rules.len(), to)));
                    set.rules.push(rule);
                }
            }
        }
        for (location, from, to) in jumps {
            match places.get(&fold_case(to)) {
                Some(&to) => set.rules[from].jump = Some(to).filter(|&to| to != from),
                None => compiler.error(location, format!("`+JUMP` names `{to}`, which is no {status}")),
            }
        }
        // Parsing does not depend on these.
        if target == Target::Spellings {
            compiler.diagnostics[earlier..].iter_mut().for_each(|fault| fault.severity = Severity::Warning);
        }
        set
    }

    /// The outer error is the grammar's. The inner one only disables the rule.
    fn compile_rule(
        &mut self,
        compiler: &mut StageCompiler<'_>,
        instance: &Instance,
        target: Target,
    ) -> Result<Result<Rule, String>, String> {
        let signature = &*compiler.grammar.signature;
        let lists = compiler.grammar.lists.ok_or("the grammar's list types are needed")?;
        let paths = [("input", "+INPUT"), ("context", "+CONTEXT"), ("output", "+OUTPUT"), ("position", "+POSITION")];
        let [input, context, output, position] =
            paths.map(|(key, default)| compiler.path(&format!("lattice-mapping-{key}-path"), default));
        let written_positions = string_at(compiler, instance, position).unwrap_or_default();

        let heap = &mut compiler.heap;
        heap.clear();
        let root = heap.load(&instance.structure);
        let [inputs, contexts, outputs] = [input, context, output].map(|path| {
            let list = path.and_then(|path| heap.get_path(signature, root, &path));
            lists.members(signature, heap, list)
        });
        let arity = Arity { inputs: inputs.len(), contexts: contexts.len(), outputs: outputs.len() };
        if arity.matched() == 0 {
            return Ok(Err("it has neither input nor context".into()));
        }
        if target == Target::Words && arity.outputs > 0 {
            return Ok(Err("it has an output, but Sortal's lexical filtering only removes words".into()));
        }
        let roots = [inputs, contexts, outputs].concat();
        let strings: Vec<_> = roots.iter().map(|&root| strings_under(signature, heap, root)).collect();

        let mut tests = vec![Vec::new(); arity.matched()];
        let mut tested = FxHashMap::default();
        for slot in 0..arity.matched() {
            for (path, text) in &strings[slot] {
                let Some(written) = text.strip_prefix(PATTERN_MARK) else { continue };
                let Some(place) = heap.get_path(signature, roots[slot], path) else { continue };
                // An expression that two slots share is tested in the first.
                if signature.is_string(heap.ty(place)) {
                    heap.overwrite(place, signature.string_type());
                    tested.insert(heap.resolve(place), (slot, tests[slot].len()));
                    tests[slot].push((self.paths.number(path), self.pattern(written)?));
                }
            }
        }

        let mut blanks = Vec::new();
        for (slot, strings) in strings.iter().enumerate().skip(arity.matched()) {
            for (path, text) in strings.iter().filter(|(_, text)| Template::is_one(text)) {
                let template = Template::parse(text, |name, path, group| {
                    let path = compiler.dotted_path(path)?;
                    let place = compiler.heap.get_path(signature, roots[arity.slot(name)?], &path)?;
                    let &(slot, test) = tested.get(&compiler.heap.resolve(place))?;
                    (group <= self.patterns[tests[slot][test].1].group_count()).then_some(Capture { slot, test, group })
                });
                match template {
                    Ok(template) => blanks.push(Blank { slot, path: path.clone(), template }),
                    // ACE loads such a rule, and stops only if it matches.
                    Err(cause) => return Ok(Err(cause)),
                }
            }
        }

        let structure = compiler.heap.extract(signature, &roots).map_err(|failure| failure.to_string())?;
        let slot =
            |(number, tests)| Slot { probe: self.paths.probe(probe::checks(signature, structure.root(number))), tests };
        let slots = tests.into_iter().enumerate().map(slot).collect();
        let positions = Positions::parse(written_positions, arity, |name| {
            let message = format!("`{}` has no `{name}`, so a position that names it is ignored", instance.name);
            compiler.warn(compiler.location(instance), message);
        })?;
        Ok(Ok(Rule { name: instance.name.clone(), arity, structure, slots, positions, blanks, jump: None }))
    }

    fn pattern(&mut self, written: &str) -> Result<usize, String> {
        let written = written.strip_prefix('^').and_then(|inner| inner.strip_suffix('$')).unwrap_or(written);
        if let Some(known) = self.patterns.iter().position(|pattern| pattern.written() == written) {
            return Ok(known);
        }
        self.patterns.push(Pattern::new(written, true)?);
        Ok(self.patterns.len() - 1)
    }
}

fn string_at<'g>(compiler: &StageCompiler<'g>, instance: &Instance, path: Option<Vec<Feature>>) -> Option<&'g str> {
    let signature = &compiler.grammar.signature;
    signature.string_text(instance.structure.type_at(signature, &path?)?)
}

/// Every string under a node, with its shortest path. The heap is left unexpanded, which keeps the rule small.
fn strings_under<'g>(signature: &'g Signature, heap: &mut Heap, root: Place) -> Vec<(Vec<Feature>, &'g str)> {
    let mut snapshot = Default::default();
    heap.save(&mut snapshot);
    let graph = heap.graph(signature, &[root]);
    heap.restore(&snapshot);
    let (mut strings, mut seen) = (Vec::new(), FxHashSet::default());
    let mut queue: VecDeque<(usize, Vec<Feature>)> = VecDeque::from([(0, Vec::new())]);
    while let Some((node, path)) = queue.pop_front() {
        let is_worth_a_visit = |ty: Type| signature.is_string(ty) || !signature.features(ty).is_empty();
        for &(feature, value) in &graph.nodes[node].arcs {
            if is_worth_a_visit(graph.nodes[value].ty) && seen.insert(value) {
                queue.push_back((value, [&path[..], &[feature]].concat()));
            }
        }
        strings.extend(signature.string_text(graph.nodes[node].ty).map(|text| (path, text)));
    }
    strings
}
