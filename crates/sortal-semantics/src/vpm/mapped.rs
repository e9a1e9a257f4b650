//! Remembers what the mapping has made of variables. Every reading has dozens, and they are of few kinds.

use compact_str::CompactString;
use rustc_hash::FxHashMap;
use sortal_structures::{Cursor, Feature, LocalStrings, Signature, Type};

use super::Vpm;

const MAX_REMEMBERED: usize = 2048;

/// A sort, and properties with their values.
type Mapped = (CompactString, Vec<(CompactString, CompactString)>);

/// One thread's memory, for one grammar.
#[derive(Debug, Default)]
pub struct MappedVariables {
    /// By a variable's type and, if it says more than that, its value at each of the mapping's paths.
    known: FxHashMap<Vec<Option<Type>>, Mapped>,
    key: Vec<Option<Type>>,
    /// For each shape, whether it has a feature with which one of those paths starts.
    shapes: Vec<Option<bool>>,
}

impl MappedVariables {
    /// Most variables are handles, which have none.
    fn has_properties(&mut self, vpm: &Vpm, signature: &Signature, ty: Type) -> bool {
        let shape = signature.shape(ty) as usize;
        self.shapes.resize(self.shapes.len().max(shape + 1), None);
        *self.shapes[shape].get_or_insert_with(|| {
            let mut paths = vpm.sections.iter().flat_map(|section| &section.paths).flatten();
            paths.any(|path| path.first().is_none_or(|first| signature.features(ty).contains(first)))
        })
    }

    pub(crate) fn get(&mut self, vpm: &Vpm, signature: &Signature, strings: &LocalStrings, node: Cursor<'_>) -> Mapped {
        let value =
            |path: &[Feature]| Some(node.path(signature, path)?.ty()).filter(|&ty| signature.features(ty).is_empty());
        self.key.clear();
        self.key.push(Some(node.ty()));
        if node.is_expanded() && self.has_properties(vpm, signature, node.ty()) {
            self.key.extend(vpm.sections.iter().flat_map(|section| &section.paths).flatten().map(|path| value(path)));
        }
        if let Some(known) = self.known.get(&self.key) {
            return known.clone();
        }
        let mapped = (vpm.sort(signature, strings, node.ty()), vpm.properties(signature, strings, node.ty(), &value));
        if self.known.len() == MAX_REMEMBERED {
            self.known.clear();
        }
        // The number of one sentence's string means another in the next.
        if self.key.iter().flatten().all(|ty| ty.index() < signature.symbol_count()) {
            self.known.insert(self.key.clone(), mapped.clone());
        }
        mapped
    }
}
