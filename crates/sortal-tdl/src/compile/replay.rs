//! Finds the path and the two types at which a description fails.
//!
//! Satisfying a description keeps no paths, because nearly all descriptions succeed. When one fails, its instructions
//! are run again up to the failing one, and only that one is explained.

use sortal_structures::{Clash, Feature, Heap, Instruction, LocalStrings, Place, Signature, Step, Type};

/// A clash between what a description had built and its next instruction.
pub struct Replay {
    /// Its path starts at the description's root, and its right side is the instruction's.
    pub clash: Clash,
    /// How much of the path leads to the node that the instruction spoke of.
    pub depth: usize,
    pub step: Step,
    /// The type that that node would have had.
    pub met: Option<Type>,
}

impl Replay {
    /// Runs a description on `root` up to the instruction that fails.
    pub fn of(
        heap: &mut Heap,
        signature: &Signature,
        root: Place,
        code: &[Instruction],
        position: usize,
    ) -> Option<Self> {
        let step = code.get(position)?.step();
        heap.satisfy(signature, root, &code[..position]).ok()?;
        let mut path = path_after(&code[..position]);
        let here = heap.get_path(signature, root, &path)?;
        let other = match step {
            Step::Is(ty) => heap.fresh(ty),
            Step::Enter(feature) => heap.fresh(signature.introducer(feature)),
            _ => heap.get_path(
                signature,
                root,
                &path_after(&code[..code.iter().position(|&first| first == code[position])?]),
            )?,
        };
        let met = signature.unify(heap.ty(here), heap.ty(other));
        let inner = heap.explain(signature, here, other, 1).ok()?.pop()?;
        let depth = path.len();
        path.extend(&inner.path);
        Some(Self { clash: Clash { path, ..inner }, depth, step, met })
    }

    pub fn message(&self, signature: &Signature, strings: &LocalStrings) -> String {
        let [left, right] = [self.clash.left, self.clash.right].map(|ty| quote(signature, strings, ty));
        let at = at_path(signature, &self.clash.path);
        match self.step {
            Step::Enter(feature) if self.depth == self.clash.path.len() => {
                format!(
                    "the feature `{}` belongs to {right}, which clashes with {left}{at}",
                    signature.feature_name(feature)
                )
            }
            Step::Tag(_) => format!("a coreference makes {right} clash with {left}{at}"),
            _ => format!("{right} clashes with {left}{at}"),
        }
    }
}

/// The features that lead to the node in hand once some instructions have run.
pub fn path_after(code: &[Instruction]) -> Vec<Feature> {
    let mut path = Vec::new();
    code.iter().for_each(|instruction| follow(&mut path, instruction.step()));
    path
}

pub fn follow(path: &mut Vec<Feature>, step: Step) {
    match step {
        Step::Enter(feature) => path.push(feature),
        Step::Leave(count) => path.truncate(path.len() - count as usize),
        _ => {}
    }
}

/// An added type goes by its parents, which the writer knows.
pub fn quote(signature: &Signature, strings: &LocalStrings, ty: Type) -> String {
    format!("`{}`", strings.written(signature, ty).replace('\u{1}', ""))
}

pub fn at_path(signature: &Signature, path: &[Feature]) -> String {
    let names: Vec<_> = path.iter().map(|&feature| signature.feature_name(feature)).collect();
    if names.is_empty() { String::new() } else { format!(" at {}", names.join(".")) }
}
