//! A quick check that counts clashes. It learns its paths from the unifications that it has let through in vain.

use sortal_structures::{Cursor, Feature, Type};

use crate::Inquiry;
use crate::chart::Items;
use crate::trial::Miss;

const MAX_PATHS: usize = 200;

/// The types at the paths so far.
pub type Profile = Vec<Type>;

pub struct Screen {
    paths: Vec<Vec<Feature>>,
    /// For each item.
    profiles: Vec<Profile>,
}

impl Screen {
    pub fn new(items: &Items) -> Self {
        Self { paths: Vec::new(), profiles: vec![Profile::new(); items.trees.len()] }
    }

    pub fn learn(&mut self, path: &[Feature]) {
        if self.paths.len() < MAX_PATHS && !self.paths.iter().any(|known| known == path) {
            self.paths.push(path.to_vec());
        }
    }

    pub fn learn_from(&mut self, miss: &Miss) {
        miss.faults.iter().for_each(|fault| self.learn(&fault.clash.path));
    }

    /// Whether the clashes that show between a slot and an item cost no more than `most`.
    pub fn admits(
        &mut self,
        inquiry: &mut Inquiry<'_>,
        (slot, wanted): (Cursor<'_>, &mut Profile),
        (items, item): (&Items, usize),
        most: f32,
    ) -> bool {
        let (signature, found) = (inquiry.signature(), &mut self.profiles[item]);
        for (root, profile) in [(slot, &mut *wanted), (items.trees[item].structure.root(0), &mut *found)] {
            let new_paths = &self.paths[profile.len()..];
            profile.extend(new_paths.iter().map(|path| root.path(signature, path).map_or(Type::TOP, Cursor::ty)));
        }
        let (mut cost, mut counted) = (0.0, Vec::new());
        for (&a, &b) in wanted.iter().zip(found.iter()) {
            // Two paths may lead to one node, so a pair of types counts once.
            if inquiry.heap.unify_types(signature, a, b).is_none() && !counted.contains(&(a, b)) {
                cost += inquiry.costs.between(a, b).cost;
                if cost > most {
                    return false;
                }
                counted.push((a, b));
            }
        }
        true
    }
}
