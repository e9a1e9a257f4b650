//! What a rule's own text writes under `OUTPUT`.
//!
//! A rule that turns a singular into a plural shares one variable between its input and its output, and says `sg` of it
//! on one side and `pl` on the other. No feature structure can hold that. So the TDL reader leaves the types under
//! `OUTPUT` out of the rule's structure, and here they are read from its description, to be written over each match.

use rustc_hash::FxHashMap;
use sortal_grammar::{Grammar, Instance};
use sortal_order::Order;
use sortal_semantics::Term;
use sortal_structures::{Feature, Heap, Place, Step, Type};

type Path = Vec<Feature>;

/// Gives the rule at `root` every path that its text has under `output`, and ties each `+copy+` to the input. Returns the
/// node at each path with the type to write there, which is the top type where the text only mentions the path.
pub(crate) fn install(
    grammar: &Grammar,
    heap: &mut Heap,
    root: Place,
    instance: &Instance,
    [input, output]: [Feature; 2],
    skolem: Option<Feature>,
) -> Result<Vec<(Place, Type)>, String> {
    let (signature, copy) =
        (&*grammar.signature, grammar.signature.find("+copy+").or(grammar.signature.find_string("+copy+")));
    let (mut types, mut shared) = (FxHashMap::<Path, Type>::default(), Vec::<[Path; 2]>::new());
    let name =
        |path: &[Feature]| path.iter().map(|&feature| signature.feature_name(feature)).collect::<Vec<_>>().join(".");
    for &definition in &instance.definitions {
        let mut path = Path::new();
        for instruction in grammar.definitions.get(definition).description {
            match instruction.step() {
                Step::Enter(feature) => {
                    path.push(feature);
                    if path[0] == output {
                        types.entry(path.clone()).or_insert(Type::TOP);
                    }
                }
                Step::Leave(count) => path.truncate(path.len().saturating_sub(count as usize)),
                Step::Is(_) if path.first() != Some(&output) => {}
                Step::Is(ty) if Some(ty) == copy => shared.push([[&[input], &path[1..]].concat(), path.clone()]),
                // As in ACE, a type brings its whole constraint.
                Step::Is(ty) => {
                    let place = heap.fresh(ty);
                    let constraint = Term::read(signature, heap, place, skolem);
                    let mut paths = FxHashMap::from_iter([(0, path.clone())]);
                    for node in 0..constraint.nodes.len() as u32 {
                        let here = paths[&node].clone();
                        for branch in constraint.shape().branches(node) {
                            let longer = [&here[..], &[branch.feature]].concat();
                            let first = paths.entry(branch.node).or_insert_with(|| longer.clone());
                            shared.extend((*first != longer).then(|| [first.clone(), longer]));
                        }
                        let earlier = types.get(&here).copied().unwrap_or(Type::TOP);
                        let both = signature.unify(earlier, constraint.shape().ty(node));
                        let both =
                            both.ok_or_else(|| format!("it writes two types that do not unify at `{}`", name(&here)))?;
                        types.insert(here, both);
                    }
                }
                _ => {}
            }
        }
    }
    let misfit = |path: &[Feature]| format!("`{}` does not fit the rest of it", name(path));
    for paths in &shared {
        let [one, other] =
            paths.each_ref().map(|path| heap.demand_path(signature, root, path).map_err(|_| misfit(path)));
        heap.unify(signature, one?, other?).map_err(|_| misfit(&paths[1]))?;
    }
    let mut types = Vec::from_iter(types);
    types.order_by(|(one, _), (other, _)| one.cmp(other));
    types
        .into_iter()
        .map(|(path, ty)| Ok((heap.demand_path(signature, root, &path).map_err(|_| misfit(&path))?, ty)))
        .collect()
}
