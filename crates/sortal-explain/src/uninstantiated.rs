//! A type that was meant as a rule, but has no instance.
//!
//! A grammar from a library has scores of rule types that it never uses, and one of them would join almost any bad
//! sentence. So a type counts only if it stands in a file most of whose rule types are in use, and if the sentence parses
//! with it. Even then it goes first only where no other cause is enough, or where it is the rare exception.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_engine::Stop;
use sortal_grammar::{Formalism, Location, Tree};
use sortal_structures::{Cursor, Structure, Type};

use crate::Inquiry;
use crate::chart::Items;
use crate::rank::{stand_in, stand_in_id};
use crate::replay::nodes;
use crate::report::{Cause, Kind};
use crate::wording::bracketed;

/// With more such types than this, they are spare ones, and none was forgotten.
const MAX_FORGOTTEN: usize = 3;
/// A clash that costs no more than this, and that a repair removes, is likelier than a forgotten instance.
const SLIGHT: f32 = 3.2;
const MAX_TYPES: usize = 12;
/// For one type: the daughters that are tried, and the mothers that are parsed on from.
const MAX_TRIES: usize = 20_000;
const MAX_MOTHERS: usize = 200;
const SHARE_OF_ONE_PARSE: f64 = 0.02;

impl Inquiry<'_> {
    pub fn add_uninstantiated(&mut self, items: &Items, causes: &mut Vec<Cause>) -> Result<(), Stop> {
        let types = self.uninstantiated();
        let is_explained = causes.iter().any(|cause| cause.decisive || !cause.repairs.is_empty());
        let is_slight = |cause: &Cause| cause.miss.as_ref().is_some_and(|miss| miss.cost <= SLIGHT);
        let place = usize::from(causes.first().is_some_and(|first| !first.repairs.is_empty() && is_slight(first)));
        let is_rare = types.len() <= MAX_FORGOTTEN;
        for &(ty, location) in types.iter().take(MAX_TYPES).filter(|_| is_rare || !is_explained) {
            let mothers = self.mothers(ty, items)?;
            let Some(mother) = self.in_a_reading(&mothers)? else { continue };
            let daughters: Vec<_> = mother.daughters.iter().map(|tree| self.constituent(tree)).collect();
            let (name, verb) = (self.signature().name(ty), if daughters.len() == 1 { "apply to" } else { "join" });
            let message =
                format!("the type `{name}` would {verb} {}, but no rule is an instance of it", bracketed(&daughters));
            let plain = self.plain_cause(Kind::NoInstance, mother.start..mother.end, message);
            let (rule, source) = (Some(name.to_owned()), Some(self.source(location, name)));
            causes.insert(place, Cause { rule, source, daughters, decisive: true, ..plain });
            break;
        }
        Ok(())
    }

    /// The types with daughters that have no subtypes and no instance, from the files where that is the exception.
    fn uninstantiated(&self) -> Vec<(Type, Location)> {
        let (grammar, signature) = (self.grammar, self.signature());
        let Some(first) = grammar.daughter_path(0).filter(|_| grammar.formalism == Formalism::Tdl) else {
            return Vec::new();
        };
        let used: FxHashSet<Type> = grammar.rules.iter().map(|rule| rule.structure.root(0).ty()).collect();
        let parents: FxHashSet<Type> = signature.types().flat_map(|ty| signature.parents(ty)).copied().collect();
        let (mut unused, mut balances) = (Vec::new(), FxHashMap::<_, isize>::default());
        for ty in signature.subtypes(signature.introducer(first[0])) {
            let Some(&definition) = grammar.type_definitions.get(ty.index()).first() else { continue };
            let location = grammar.definitions.get(definition).location;
            if used.contains(&ty) {
                *balances.entry(location.file).or_default() += 1;
            } else if !parents.contains(&ty) && Cursor::of_type(ty).path(signature, &first).is_some() {
                *balances.entry(location.file).or_default() -= 1;
                unused.push((ty, location));
            }
        }
        // A file with one rule type has nothing to tell.
        unused.retain(|(_, location)| balances[&location.file] >= -1);
        unused
    }

    /// What a type would make of the chart's constituents. Each tree has the origin of its first daughter.
    fn mothers(&mut self, ty: Type, items: &Items) -> Result<Vec<Tree>, Stop> {
        let (grammar, signature, restrictor) = (self.grammar, self.signature(), self.deleted_daughters());
        let paths = (0..).map_while(|daughter| grammar.daughter_path(daughter));
        let paths: Vec<_> = paths.take_while(|path| Cursor::of_type(ty).path(signature, path).is_some()).collect();
        let (mut mothers, mut tries) = (Vec::new(), 0);
        let mut waiting: Vec<(Structure, Vec<Arc<Tree>>)> = vec![(Structure::of_type(ty), Vec::new())];
        while let Some((partial, taken)) = waiting.pop().filter(|_| tries < MAX_TRIES && mothers.len() < MAX_MOTHERS) {
            self.budget.check()?;
            let starts = taken.last().map_or(0..items.length, |last| last.end..last.end + 1);
            for tree in items.within(starts, 0..items.length + 1).map(|item| &items.trees[item]) {
                tries += 1;
                self.heap.clear();
                let (mother, sign) = (self.heap.load(&partial), self.heap.load(&tree.structure));
                let slot = self.heap.get_path(signature, mother, &paths[taken.len()]);
                if slot.is_none_or(|slot| self.heap.unify(signature, slot, sign).is_err()) {
                    continue;
                }
                let daughters = [&taken[..], std::slice::from_ref(tree)].concat();
                if daughters.len() < paths.len() {
                    waiting.extend(self.heap.extract(signature, &[mother]).ok().map(|partial| (partial, daughters)));
                } else if let Ok(sign) = self.heap.extract_restricted(signature, &[mother], &restrictor) {
                    let first = (*daughters[0]).clone();
                    mothers.push(Tree { end: tree.end, structure: Arc::new(sign), daughters, ..first });
                }
            }
        }
        Ok(mothers)
    }

    /// One of these constituents that a reading has, when all are put among the words.
    fn in_a_reading<'t>(&mut self, mothers: &'t [Tree]) -> Result<Option<&'t Tree>, Stop> {
        if mothers.is_empty() {
            return Ok(None);
        }
        let mut words = self.chart.words.clone();
        words.items.extend(mothers.iter().enumerate().map(|(number, mother)| stand_in(number, mother)));
        let (trees, _) = self.chart.readings(self.parser, &words, 1, &self.budget.portion(SHARE_OF_ONE_PARSE));
        self.budget.check()?;
        let ids: Vec<u32> = trees.iter().flat_map(|tree| nodes(tree)).map(|node| node.id).collect();
        Ok((0..mothers.len()).find(|&number| ids.contains(&stand_in_id(number))).map(|number| &mothers[number]))
    }
}
