//! The other structures that ACE takes a root to stand for.
//!
//! ACE infers no types in a root. `[ HEAD noun-or-verb & [ CASE nom ] ]` therefore accepts a verb, which has no case,
//! whereas the well-typed structure asks for a noun. Each such type gives a root of its own.

use sortal_structures::{Cursor, Feature, Heap, Instruction, Signature, Step, Structure, Type};

use super::replay::follow;

/// How many descriptions are tried for one root.
const MAX_TRIES: usize = 64;

/// The structures that accept what `code` accepts under ACE and `plain`, its well-typed structure, does not. Nodes
/// without a written type count only if `is_thorough`, which takes a look at every type.
pub fn variants(
    signature: &Signature,
    heap: &mut Heap,
    code: &[Instruction],
    plain: &Structure,
    is_thorough: bool,
) -> Vec<Structure> {
    let (mut waiting, mut found) = (narrower(signature, code, is_thorough), Vec::<Structure>::new());
    for next in 0..MAX_TRIES {
        let Some(code) = waiting.get(next) else { break };
        heap.clear();
        let root = heap.fresh(Type::TOP);
        let built = heap.satisfy(signature, root, code).ok().and_then(|()| heap.extract(signature, &[root]).ok());
        let Some(structure) = built else { continue };
        if !found.iter().chain([plain]).any(|known| heap.subsumes(signature, known, &structure)) {
            found.push(structure);
            waiting.extend(narrower(signature, code, is_thorough));
        }
    }
    found
}

/// For each feature and each greatest part of its node's type that cannot have it, the description with that
/// part and without the feature.
fn narrower(signature: &Signature, code: &[Instruction], is_thorough: bool) -> Vec<Vec<Instruction>> {
    let mut path = Vec::new();
    let locate = |instruction: &Instruction| {
        let before = path.clone();
        follow(&mut path, instruction.step());
        (before, instruction.step())
    };
    let steps: Vec<(Vec<Feature>, Step)> = code.iter().map(locate).collect();
    let mut descriptions = Vec::new();
    for (position, (path, step)) in steps.iter().enumerate() {
        let Step::Enter(feature) = *step else { continue };
        let written = steps.iter().filter_map(|(at, step)| match step {
            Step::Is(ty) if at == path => Some(Some(*ty)),
            _ => None,
        });
        let introducer = signature.introducer(feature);
        let candidates: Vec<Type> = match written.reduce(|a, b| signature.unify(a?, b?)) {
            _ if steps[..position].contains(&steps[position]) => continue,
            Some(Some(ty)) if !signature.is_string(ty) && !signature.subsumes(introducer, ty) => {
                signature.subtypes(ty).collect()
            }
            None if is_thorough => values_at(signature, path, introducer),
            _ => continue,
        };
        let mut parts: Vec<Type> = Vec::new();
        for ty in candidates.into_iter().filter(|&ty| signature.unify(ty, introducer).is_none()) {
            if parts.len() < MAX_TRIES && !parts.iter().any(|&part| signature.subsumes(part, ty)) {
                parts.push(ty);
                descriptions.push(with_part(signature, &steps, path, ty));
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
    values.sort_unstable();
    values.dedup();
    values
}

/// The description with the type `part` at a path, less the features there that `part` rules out.
fn with_part(signature: &Signature, steps: &[(Vec<Feature>, Step)], at: &[Feature], part: Type) -> Vec<Instruction> {
    let is_ruled_out = |path: &[Feature]| {
        let feature = path.strip_prefix(at).and_then(|below| below.first());
        feature.is_some_and(|&feature| signature.unify(part, signature.introducer(feature)).is_none())
    };
    let terms = steps.iter().filter(|(path, step)| matches!(step, Step::Is(_) | Step::Tag(_)) && !is_ruled_out(path));
    let mut code = Vec::new();
    for (path, step) in terms.map(|(path, step)| (&path[..], *step)).chain([(at, Step::Is(part))]) {
        let enter = path.iter().map(|&feature| Step::Enter(feature));
        code.extend(enter.chain([step, Step::Leave(path.len() as u32)]).map(Instruction::from));
    }
    code
}
