//! Structures as sets of paths, and restrictors.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::{Concrete, Item, Path, Theory};
use crate::Error;

/// Definitions 2.16 and 3.3: an abstract feature structure or an abstract multi-rooted one.
///
/// Two are equal just when their graphs are alphabetic variants. It displays as its graph does.
#[derive(Clone)]
pub struct Abstract {
    pub(super) theory: Theory,
    pub(super) inner: sortal_reference::Abstract,
}

impl Abstract {
    /// Sections 2.3 and 3: a member of *Conc*. Its nodes are the classes of ≈, and its paths are Π.
    pub fn conc(&self) -> Concrete {
        Concrete { theory: self.theory.clone(), inner: self.inner.conc().clone() }
    }

    /// Definition 3.3: *len*.
    pub fn length(&self) -> usize {
        self.inner.length()
    }

    /// Definition 2.16: Θ, which is defined just on Π.
    pub fn type_at(&self, path: &Path) -> Option<String> {
        let class = self.inner.conc().node_at(&path.numbered(&self.theory)?)?;
        Some(Concrete::type_name(&self.theory, self.inner.graph(), class))
    }

    /// Definition 2.16: ≈.
    pub fn relates(&self, a: &Path, b: &Path) -> bool {
        a.numbered(&self.theory).zip(b.numbered(&self.theory)).is_some_and(|(a, b)| self.inner.relates(&a, &b))
    }

    /// Sections 2.3 and 3: ⪯, which the paper later writes ⊑.
    pub fn subsumes(&self, other: &Self) -> bool {
        self.inner.precedes(self.theory.types_with(&other.theory), &other.inner)
    }

    /// Definition 3.4.
    pub fn sub_structure(&self, indices: Range<usize>) -> Self {
        self.theory.wrap(self.inner.sub_structure(indices))
    }

    /// Definition 3.5.
    pub fn concatenate(&self, other: &Self) -> Self {
        self.theory.types_with(&other.theory);
        self.theory.wrap(self.inner.concatenate(&other.inner))
    }
}

impl PartialEq for Abstract {
    fn eq(&self, other: &Self) -> bool {
        std::sync::Arc::ptr_eq(&self.theory.0, &other.theory.0) && self.inner == other.inner
    }
}

impl Eq for Abstract {}

impl Hash for Abstract {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.inner.hash(state);
    }
}

impl fmt::Display for Abstract {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.conc().fmt(out)
    }
}

impl fmt::Debug for Abstract {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// Definition 4.25: a finite-range generalizing function.
#[derive(Debug, Clone)]
pub struct Restrictor {
    theory: Theory,
    inner: sortal_reference::Restrictor,
}

impl Theory {
    /// The restrictor that drops every path through one of `features`, and keeps only the nodes that are at most
    /// `depth` steps from a root.
    pub fn restrictor(&self, depth: usize, features: &[&str]) -> Result<Restrictor, Error> {
        let features = features.iter().map(|name| self.find_feature(name)).collect::<Result<_, _>>()?;
        Ok(Restrictor { theory: self.clone(), inner: sortal_reference::Restrictor { depth, features } })
    }
}

impl Restrictor {
    /// Definition 4.25: F(A), which subsumes A.
    pub fn apply(&self, structure: &Abstract) -> Abstract {
        self.theory.types_with(&structure.theory);
        self.theory.wrap(self.inner.apply(&structure.inner))
    }

    /// Definition 4.26, for the items of one string: whether F tells apart any two complete items of one span. A
    /// grammar is strongly off-line parsable if one restrictor does so for every string.
    pub fn separates_strongly(&self, items: &[Item]) -> bool {
        sortal_reference::separates_strongly(&self.inner, &Item::unwrap_all(&self.theory, items))
    }

    /// Definition 4.27: the same, but only where neither item subsumes the other.
    pub fn separates_weakly(&self, items: &[Item]) -> bool {
        sortal_reference::separates_weakly(self.theory.types(), &self.inner, &Item::unwrap_all(&self.theory, items))
    }
}
