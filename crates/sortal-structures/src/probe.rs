//! A few types that a structure must be compatible with before it is worth unifying with a pattern.
//!
//! Hundreds of mapping rules and labels are tried on each token or sign, and nearly all fail. Copying both structures
//! to find that out would be most of the cost, so a probe reads a few paths in place first.

use std::collections::VecDeque;

use sortal_image::stored;
use sortal_order::Order;

use crate::{Cursor, Feature, Heap, Signature, Type};

const MAX_CHECKS: usize = 24;
const MAX_VISITS: usize = 512;

/// A type that is wanted at a path.
pub type Check = (Vec<Feature>, Type);

/// What a pattern says below its root that the constraints of its types do not, nearest first.
pub fn checks(signature: &Signature, pattern: Cursor<'_>) -> Vec<Check> {
    let mut checks = Vec::new();
    let mut queue = VecDeque::from([(Vec::new(), pattern, Cursor::of_type(pattern.ty()))]);
    for _ in 0..MAX_VISITS {
        let Some((path, node, implied)) = queue.pop_front() else { break };
        for &feature in signature.features(node.ty()) {
            let Some(value) = node.get(signature, feature) else { continue };
            let implied = implied.get(signature, feature).filter(|implied| implied.ty() == value.ty());
            let path = || [&path[..], &[feature]].concat();
            if implied.is_none() {
                checks.push((path(), value.ty()));
            }
            if value.is_expanded() {
                queue.push_back((path(), value, implied.unwrap_or(Cursor::of_type(value.ty()))));
            }
        }
    }
    checks.truncate(MAX_CHECKS);
    checks
}

/// The numbered paths of a set of probes, so that a structure is walked at most once for each.
#[derive(Debug, Clone, Default)]
pub struct Paths(Vec<Vec<Feature>>);
stored!(Paths(_));

#[derive(Debug, Clone, Default)]
pub struct Probe(Vec<(usize, Type)>);
stored!(Probe(_));

/// What a structure has at one path, once that has been looked up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Finding(u32);

impl Finding {
    pub const UNKNOWN: Self = Self(u32::MAX);
    const MISSING: Self = Self(u32::MAX - 1);
}

impl Probe {
    #[inline]
    pub fn paths(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|&(path, _)| path)
    }
}

impl Paths {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[Feature] {
        &self.0[number]
    }

    pub fn number(&mut self, path: &[Feature]) -> usize {
        self.0.iter().position(|known| known == path).unwrap_or_else(|| {
            self.0.push(path.to_vec());
            self.0.len() - 1
        })
    }

    /// Types with few subtypes fail most often, and come late in the hierarchy, so those are checked first.
    pub fn probe(&mut self, checks: impl IntoIterator<Item = Check>) -> Probe {
        let mut checks: Vec<_> = checks.into_iter().map(|(path, ty)| (self.number(&path), ty)).collect();
        checks.order_by_key(|&(_, ty)| std::cmp::Reverse(ty));
        Probe(checks)
    }
}

/// A node under examination, with a finding for each of the paths.
pub struct Subject<'a> {
    pub signature: &'a Signature,
    pub paths: &'a Paths,
    pub node: Cursor<'a>,
    pub findings: &'a mut [Finding],
}

impl Subject<'_> {
    #[inline]
    pub fn type_at(&mut self, path: usize) -> Option<Type> {
        if self.findings[path] == Finding::UNKNOWN {
            let found = self.node.path(self.signature, self.paths.get(path));
            self.findings[path] = found.map_or(Finding::MISSING, |found| Finding(found.ty().0));
        }
        (self.findings[path] != Finding::MISSING).then_some(Type(self.findings[path].0))
    }

    /// False only if the node cannot unify with the probe's pattern.
    #[inline]
    pub fn passes(&mut self, heap: &mut Heap, probe: &Probe) -> bool {
        probe.0.iter().all(|&(path, wanted)| {
            self.type_at(path).is_none_or(|found| heap.unify_types(self.signature, found, wanted).is_some())
        })
    }
}
