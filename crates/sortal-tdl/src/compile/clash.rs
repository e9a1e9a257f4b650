//! Says why a type or an instance cannot be built: the path, the two types, and where each comes from.

use sortal_grammar::{Diagnostic, Location};
use sortal_structures::{
    Clash, Failure, Feature, Heap, Instruction, LocalStrings, Place, Signature, Step, Structure, Type,
};

use super::Compiler;
use crate::syntax::{Item, Op};

/// A clash between what a description had built and its next instruction.
pub struct Replay {
    /// Its path starts at the description's root, and its right side is the instruction's.
    pub clash: Clash,
    /// How much of the path leads to the node that the instruction spoke of.
    depth: usize,
    step: Step,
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
        let (mut path, mut tagged) = (Vec::new(), None);
        for instruction in &code[..position] {
            match instruction.step() {
                Step::Enter(feature) => path.push(feature),
                Step::Leave(count) => path.truncate(path.len() - count as usize),
                earlier if earlier == step && tagged.is_none() => tagged = Some(path.clone()),
                _ => {}
            }
        }
        let here = heap.get_path(signature, root, &path)?;
        let other = match step {
            Step::Is(ty) => heap.fresh(ty),
            Step::Enter(feature) => heap.fresh(signature.introducer(feature)),
            _ => heap.get_path(signature, root, &tagged?)?,
        };
        let inner = heap.explain(signature, here, other, 1).pop()?;
        let depth = path.len();
        path.extend(&inner.path);
        Some(Self { clash: Clash { path, ..inner }, depth, step })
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

/// An added type goes by its parents, which the writer knows.
fn quote(signature: &Signature, strings: &LocalStrings, ty: Type) -> String {
    if signature.is_string(ty) || !signature.is_added(ty) {
        return format!("`{}`", strings.display(signature, ty).replace('\u{1}', ""));
    }
    let parents: Vec<_> = signature.parents(ty).iter().map(|&parent| signature.name(parent)).collect();
    format!("`{}`", parents.join(" & "))
}

fn at_path(signature: &Signature, path: &[Feature]) -> String {
    let names: Vec<_> = path.iter().map(|&feature| signature.feature_name(feature)).collect();
    if names.is_empty() { String::new() } else { format!(" at {}", names.join(".")) }
}

impl<'a> Compiler<'a> {
    pub(super) fn quote(&self, ty: Type) -> String {
        quote(&self.signature, &LocalStrings::default(), ty)
    }

    /// Where a type is defined, or else the nearest declared type below it.
    pub(super) fn locate_type(&self, ty: Type) -> Option<Location> {
        let item = self.signature.subtypes(ty).find_map(|below| self.types.items[below.index()]);
        item.map(|item| self.report.locate(item.at()))
    }

    pub(super) fn report_failure(&mut self, item: &Item, ty: Option<Type>, position: usize, failure: Failure) {
        if let Some(error) = self.explain_failure(item, ty, position, failure) {
            self.report.add(error);
        }
    }

    /// The error for the item in hand, which is the type `ty` or an instance, unless it only follows from another.
    pub(super) fn explain_failure(
        &mut self,
        item: &Item,
        ty: Option<Type>,
        position: usize,
        failure: Failure,
    ) -> Option<Diagnostic> {
        let replay = match failure {
            _ if self.report.is_full() || item.is_broken() => return None,
            Failure::Unready(_) if self.report.has_errors() => return None,
            Failure::Clash => self.replay(ty, position),
            _ => None,
        };
        let Some(replay) = replay else {
            let cause = match failure {
                Failure::Cycle => "a node comes to contain itself, or to grow without end".to_owned(),
                other => other.to_string(),
            };
            return Some(Diagnostic::error(self.report.locate(item.at()), format!("in `{}`, {cause}", item.name)));
        };
        let Clash { path, left, right } = &replay.clash;
        if self.types.is_harmed(*left) || self.types.is_harmed(*right) {
            return None;
        }

        let term = self.code.origins[position];
        let message = format!("in `{}`, {}", item.name, replay.message(&self.signature, &LocalStrings::default()));
        let mut error = Diagnostic::error(self.report.locate(self.syntax.position(item, term)), message);
        error.related.extend(self.trace(item, term, path, *left, *right));
        let inner_path = &path[replay.depth..];
        error.related.extend(match replay.step {
            Step::Is(ty) if !inner_path.is_empty() => self.trace_type(ty, inner_path, *right, *left),
            Step::Enter(feature) if !inner_path.is_empty() => {
                self.trace_type(self.signature.introducer(feature), inner_path, *right, *left)
            }
            Step::Enter(feature) => self
                .locate_type(*right)
                .map(|at| (at, format!("`{}` is introduced here", self.signature.feature_name(feature)))),
            _ => None,
        });
        Some(error)
    }

    fn replay(&mut self, ty: Option<Type>, position: usize) -> Option<Replay> {
        self.heap.clear();
        let root = match ty {
            Some(ty) => self.inherit(ty, self.signature.parents(ty).len()).ok()?,
            None => self.heap.fresh(Type::TOP),
        };
        Replay::of(&mut self.heap, &self.signature, root, &self.code.instructions, position)
    }

    /// Reports that a type's parent clashes with those before it.
    pub(super) fn report_parents(&mut self, item: &Item, ty: Type, number: usize) {
        let parents = self.signature.parents(ty).to_vec();
        let clash = self.inherit(ty, number).ok().and_then(|root| {
            let leaf = self.heap.fresh(parents[number]);
            let parent = self.heap.expand(&self.signature, leaf).ok()?;
            self.heap.explain(&self.signature, root, parent, 1).pop()
        });
        let mut error =
            Diagnostic::error(self.report.locate(item.at()), format!("the parents of `{}` do not unify", item.name));
        if let Some(Clash { path, left, right }) = clash {
            if self.types.is_harmed(left) || self.types.is_harmed(right) {
                return;
            }
            error.message += &format!(
                ": {} clashes with {}{}",
                self.quote(right),
                self.quote(left),
                at_path(&self.signature, &path)
            );
            let earlier = parents[..number].iter().find(|&&parent| self.clashes(parent, &path, right));
            error.related.extend(self.trace_type(*earlier.unwrap_or(&parents[0]), &path, left, right));
            error.related.extend(self.trace_type(parents[number], &path, right, left));
        }
        self.report.add(error);
    }

    /// Reports types that each need the constraint of the next, and the last that of the first.
    pub(super) fn report_infinite(&mut self, cycle: &[Type]) {
        const MOST_SHOWN: usize = 10;
        if cycle.iter().any(|&ty| self.types.is_harmed(ty)) {
            return;
        }
        let message =
            format!("the constraint of {} is infinite, for it contains a node of that same type", self.quote(cycle[0]));
        let help = "give the value a supertype that lacks the feature, as a list's tail is a list but not a cons";
        let mut error = Diagnostic::error(self.locate_type(cycle[0]), message).with_help(help.to_owned());
        let through = |&ty: &Type| Some((self.locate_type(ty)?, format!("through {}", self.quote(ty))));
        error.related.extend(cycle[1..].iter().take(MOST_SHOWN).filter_map(through));
        self.report.add(error);
    }

    /// Whether a type's constraint has something at the path that does not unify with `other`.
    fn clashes(&self, ty: Type, path: &[Feature], other: Type) -> bool {
        let mut cursor = Some(ty);
        if !path.is_empty() {
            let is_ready = self.signature.has_constraint(ty) && !self.types.is_harmed(ty);
            cursor = is_ready.then(|| Structure::of_type(ty).type_at(&self.signature, path)).flatten();
        }
        cursor.is_some_and(|found| self.signature.unify(found, other).is_none())
    }

    fn trace_type(&self, ty: Type, path: &[Feature], culprit: Type, other: Type) -> Option<(Location, String)> {
        let item = (*self.types.items.get(ty.index())?)?;
        self.trace(item, u32::MAX, path, culprit, other).or_else(|| Some(self.note(item, item.at(), culprit)))
    }

    /// Follows the types that an item mentions, before its term `end`, to the one that puts `culprit` at the path.
    fn trace<'i>(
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

    fn note(&self, item: &Item, at: crate::report::Position, culprit: Type) -> (Location, String) {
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
