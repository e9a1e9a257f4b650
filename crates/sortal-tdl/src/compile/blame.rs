//! Finds the term of the source that put a type at a path.
//!
//! A built structure does not know where its types came from, and recording that would slow down every sound grammar.
//! So after a clash the descriptions are searched instead: from the failing definition, through the types that it
//! mentions, to the line that first states the type.

use sortal_grammar::Location;
use sortal_structures::{Feature, Structure, Type};

use super::Compiler;
use crate::report::Position;
use crate::syntax::{Item, Op};

impl<'a> Compiler<'a> {
    /// Whether a type's constraint has something at the path that does not unify with `other`.
    pub(super) fn clashes(&self, ty: Type, path: &[Feature], other: Type) -> bool {
        let found = self.type_at(Structure::of_type(ty).root(0), path);
        (path.is_empty() || !self.types.is_harmed(ty))
            && found.is_some_and(|found| self.signature.unify(found, other).is_none())
    }

    /// Where a type's constraint gets `culprit` at the path, if it has it there.
    pub(super) fn trace_type(
        &self,
        mut ty: Type,
        path: &[Feature],
        culprit: Type,
        other: Type,
    ) -> Option<(Location, String)> {
        if self.signature.is_string(ty) || !self.clashes(ty, path, other) {
            return None;
        }
        if self.signature.is_added(ty) {
            ty = *self.signature.parents(ty).iter().find(|&&parent| self.clashes(parent, path, other))?;
        }
        let item = self.types.items[ty.index()]?;
        self.trace(item, u32::MAX, path, culprit, other).or_else(|| Some(self.note(item, item.at(), culprit)))
    }

    /// Follows the types that an item mentions, before its term `end`, to the one that puts `culprit` at the path.
    pub(super) fn trace<'i>(
        &self,
        mut item: &'i Item,
        mut end: u32,
        mut path: &[Feature],
        culprit: Type,
        other: Type,
    ) -> Option<(Location, String)>
    where
        'a: 'i,
    {
        let mut found = None;
        // Each round moves to a supertype or shortens the path.
        while let Some((term, ty, depth)) = self.first_mention(item, end, path, other) {
            found = Some(self.note(item, self.syntax.position(item, term), culprit));
            path = &path[depth..];
            let Some(&Some(source)) = self.types.items.get(ty.index()).filter(|_| !path.is_empty()) else { break };
            (item, end) = (source, u32::MAX);
            found = Some(self.note(item, item.at(), culprit));
        }
        found
    }

    pub(super) fn note(&self, item: &Item, at: Position, culprit: Type) -> (Location, String) {
        (self.report.locate(at), format!("{} comes from `{}`", self.quote(culprit), item.name))
    }

    /// The first term on the way to `path` whose type brings a clash with `other`, with that type and its depth.
    fn first_mention(&self, item: &Item, end: u32, path: &[Feature], other: Type) -> Option<(u32, Type, usize)> {
        let mut here: Vec<Option<Feature>> = Vec::new();
        for term in item.pieces.iter().flat_map(|piece| piece.terms.clone()).take_while(|&term| term != end) {
            let depth = here.len();
            let is_on_the_way = depth <= path.len() && here.iter().zip(path).all(|(&here, &step)| here == Some(step));
            let ty = match self.syntax.terms.all[term as usize].op {
                Op::Type(symbol) => self.meanings.types[symbol as usize],
                Op::String(symbol) => Some(self.meanings.strings[symbol as usize]),
                Op::Enter(symbol) => {
                    here.push(self.meanings.features[symbol as usize]);
                    here[depth]
                        .filter(|_| depth > 0 || path.is_empty())
                        .map(|feature| self.signature.introducer(feature))
                }
                Op::Leave(count) => {
                    here.truncate(depth - count as usize);
                    None
                }
                Op::Tag(_) => None,
            };
            if let Some(ty) = ty.filter(|&ty| is_on_the_way && self.clashes(ty, &path[depth..], other)) {
                return Some((term, ty, depth));
            }
        }
        None
    }
}
