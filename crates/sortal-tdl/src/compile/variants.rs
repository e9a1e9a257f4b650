//! The other structures that ACE takes a root to stand for.
//!
//! ACE infers no types in a root. `[ HEAD noun-or-verb & [ CASE nom ] ]` therefore accepts a verb, which has no case,
//! whereas the well-typed structure asks for a noun. Each such type gives a root of its own.

use rustc_hash::FxHashMap;
use sortal_order::Order;
use sortal_structures::{Cursor, Feature, Instruction, Signature, Step, Structure, Type};

use super::Compiler;
use crate::syntax::Item;

/// How many descriptions are tried for one root.
const MAX_TRIES: usize = 64;

impl Compiler<'_> {
    /// The structures that accept what the item in hand accepts under ACE and `plain`, its well-typed structure, does
    /// not. Nodes without a written type count only if it `is_root`, for they take a look at every type.
    pub(super) fn variants(&mut self, item: &Item, plain: &Structure, is_root: bool) -> Vec<Structure> {
        let Self { signature, heap, .. } = self;
        let mut waiting = narrower(signature, &self.code.instructions, is_root);
        let mut found = Vec::<Structure>::new();
        for next in 0..MAX_TRIES {
            let Some(code) = waiting.get(next) else { break };
            heap.clear();
            let root = heap.fresh(Type::TOP);
            let built = heap.satisfy(signature, root, code).ok().and_then(|()| heap.extract(signature, &[root]).ok());
            let Some(structure) = built else { continue };
            if !found.iter().chain([plain]).any(|known| heap.subsumes(signature, known, &structure)) {
                found.push(structure);
                if waiting.len() <= MAX_TRIES {
                    waiting.extend(narrower(signature, code, is_root));
                }
            }
        }
        if is_root && waiting.len() > MAX_TRIES {
            let message = format!(
                "the root `{}` may reject what ACE accepts: its types can lack its features in more than {MAX_TRIES} ways",
                item.name
            );
            self.report.warn("variants", item.at(), message);
        }
        found
    }
}

/// A description's paths are numbered, so that a long list costs no more than its length. The empty path is zero.
struct Paths {
    /// For each later path, in the order of first mention, the path before its last feature, and that feature.
    links: Vec<(usize, Feature)>,
    /// Each step, with the path at which it is taken.
    steps: Vec<(usize, Step)>,
}

impl Paths {
    fn of(code: &[Instruction]) -> Self {
        let (mut links, mut steps, mut numbers) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut trail = vec![0];
        for step in code.iter().map(|instruction| instruction.step()) {
            let here = trail[trail.len() - 1];
            steps.push((here, step));
            match step {
                Step::Enter(feature) => trail.push(*numbers.entry((here, feature)).or_insert_with(|| {
                    links.push((here, feature));
                    links.len()
                })),
                Step::Leave(count) => trail.truncate(trail.len() - count as usize),
                _ => {}
            }
        }
        Self { links, steps }
    }

    fn features(&self, path: usize) -> Vec<Feature> {
        let link = |path: usize| Some(self.links[path.checked_sub(1)?]);
        let mut features: Vec<_> = std::iter::successors(link(path), |last| link(last.0)).map(|last| last.1).collect();
        features.reverse();
        features
    }
}

/// For each feature and each greatest part of its node's type that cannot have it, the description with that
/// part and without the feature. It stops at one more than can be tried.
fn narrower(signature: &Signature, code: &[Instruction], is_thorough: bool) -> Vec<Vec<Instruction>> {
    let paths = Paths::of(code);
    // The unification of the types that are written at a path, or `None` if they clash.
    let mut written: FxHashMap<usize, Option<Type>> = FxHashMap::default();
    for &(path, step) in &paths.steps {
        if let Step::Is(ty) = step {
            let known = written.entry(path).or_insert(Some(ty));
            *known = known.and_then(|known| signature.unify(known, ty));
        }
    }
    let mut descriptions = Vec::new();
    for &(path, feature) in &paths.links {
        let introducer = signature.introducer(feature);
        let candidates: Vec<Type> = match written.get(&path) {
            Some(&Some(ty)) if !signature.is_string(ty) && !signature.subsumes(introducer, ty) => {
                signature.subtypes(ty).collect()
            }
            None if is_thorough => values_at(signature, &paths.features(path), introducer),
            _ => continue,
        };
        let mut parts: Vec<Type> = Vec::new();
        for ty in candidates.into_iter().filter(|&ty| signature.unify(ty, introducer).is_none()) {
            if descriptions.len() > MAX_TRIES {
                return descriptions;
            } else if !parts.iter().any(|&part| signature.subsumes(part, ty)) {
                parts.push(ty);
                descriptions.push(with_part(signature, &paths, path, ty));
            }
        }
    }
    descriptions
}

/// The types that constraints put at a path, in order, unless all must be below `known`.
fn values_at(signature: &Signature, path: &[Feature], known: Type) -> Vec<Type> {
    let value = |ty, path| Cursor::of_type(ty).path(signature, path).map(Cursor::ty);
    let Some(&last) = path.last() else { return Vec::new() };
    if value(signature.introducer(last), &path[path.len() - 1..]).is_none_or(|ty| signature.subsumes(known, ty)) {
        return Vec::new();
    }
    let mut values: Vec<Type> =
        signature.subtypes(signature.introducer(path[0])).filter_map(|ty| value(ty, path)).collect();
    values.order();
    values.dedup();
    values
}

/// The description with the type `part` at a path, less the features there that `part` rules out.
fn with_part(signature: &Signature, paths: &Paths, at: usize, part: Type) -> Vec<Instruction> {
    let is_ruled_out = |feature| signature.unify(part, signature.introducer(feature)).is_none();
    // How many of the features that lead here are left out.
    let mut hidden = 0;
    let kept = paths.steps.iter().filter_map(|&(path, step)| match step {
        Step::Enter(feature) if hidden > 0 || path == at && is_ruled_out(feature) => {
            hidden += 1;
            None
        }
        Step::Leave(count) => {
            let left_out = count.min(hidden);
            hidden -= left_out;
            Some(Step::Leave(count - left_out))
        }
        _ => (hidden == 0).then_some(step),
    });
    let path = paths.features(at);
    let narrowing =
        path.iter().map(|&feature| Step::Enter(feature)).chain([Step::Is(part), Step::Leave(path.len() as u32)]);
    kept.chain(narrowing).map(Instruction::from).collect()
}
