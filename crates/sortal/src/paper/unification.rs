//! The closure operations, and unification by them.

use std::fmt;

use super::{Abstract, Path, Theory};

/// Why two structures do not unify.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// Some path would have the type ⊤.
    Clash(Clash),
    /// The result is cyclic, which TDL forbids.
    Cycle,
    /// The constraints of the result's types call for one another without end.
    Endless,
    /// Definition 3.6 does not apply to these lengths and indices.
    Undefined,
}

/// A shortest path at which unification fails.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Clash {
    path: Path,
    types: [String; 2],
}

impl Clash {
    /// Where the types meet.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Two inconsistent types. If each operand has one of them, the first operand's comes first.
    pub fn types(&self) -> [&str; 2] {
        [&self.types[0], &self.types[1]]
    }

    fn named(theory: &Theory, clash: &sortal_reference::Inconsistency) -> Self {
        Self { path: Path::named(theory, &clash.path), types: [clash.left, clash.right].map(|ty| theory.type_name(ty)) }
    }

    /// A clash inside two ALE atoms is one between the atoms.
    fn between_atoms(self, operands: [&Abstract; 2]) -> Self {
        let shown = self.path.features().iter().take_while(|feature| !sortal_ale::is_hidden(feature));
        let path = Path::new(self.path.index(), shown);
        let is_hidden = path != self.path || self.types.iter().any(|name| sortal_ale::is_hidden(name));
        match operands.map(|operand| operand.type_at(&path)) {
            [Some(left), Some(right)] if is_hidden => Self { path, types: [left, right] },
            _ => self,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Clash(Clash { path, types: [left, right] }) if path.features().is_empty() => {
                write!(out, "at the root, {left} clashes with {right}")
            }
            Self::Clash(Clash { path, types: [left, right] }) => write!(out, "at {path}, {left} clashes with {right}"),
            Self::Cycle => out.write_str("the result would be cyclic"),
            Self::Endless => out.write_str("the type constraints would make the result infinite"),
            Self::Undefined => out.write_str("unification is not defined for these lengths and indices"),
        }
    }
}

impl std::error::Error for Failure {}

impl Abstract {
    /// Definition 2.26: A ⊔ B, which is Ty(Eq(Cl(C))). Longer structures of one length are unified index by index.
    ///
    /// A node that comes to a new type also gets that type's features, so the result of totally well-typed structures
    /// is totally well-typed.
    pub fn unify(&self, other: &Self) -> Result<Self, Failure> {
        if self.length() != other.length() {
            return Err(Failure::Undefined);
        }
        self.unify_in_context(&Vec::from_iter(0..self.length()), other).map_err(|failure| match failure {
            Failure::Clash(clash) => Failure::Clash(clash.between_atoms([self, other])),
            other => other,
        })
    }

    /// Definition 3.6: (A, J) ⊔ B. Either B has the indices J too, or it is a feature structure and J is one index.
    pub fn unify_in_context(&self, indices: &[usize], other: &Self) -> Result<Self, Failure> {
        let result = self.inner.unify_in_context(self.theory.types_with(&other.theory), indices, &other.inner);
        result.ok_or(Failure::Undefined)?.map(|result| self.theory.wrap(result)).map_err(|failure| match failure {
            sortal_reference::NoUnifier::Inconsistent(clash) => Failure::Clash(Clash::named(&self.theory, &clash)),
            sortal_reference::NoUnifier::Cycle => Failure::Cycle,
            sortal_reference::NoUnifier::Endless => Failure::Endless,
        })
    }

    /// Definition 2.26: C, the union of two structures of one length, before it is closed.
    pub fn union(&self, other: &Self) -> Option<PreAbstract> {
        self.theory.types_with(&other.theory);
        let union =
            || sortal_reference::PreAbstract::union(&self.inner, &Vec::from_iter(0..self.length()), &other.inner);
        (self.length() == other.length()).then(|| PreAbstract { theory: self.theory.clone(), inner: union() })
    }
}

/// Definition 2.16: a pre-abstract structure, on its way from [`Abstract::union`] to a unification.
///
/// ```
/// # let theory = sortal::paper::Theory::new(&sortal::Grammar::load("example:paper")?);
/// let a = theory.structure("subj:X, head:X")?.abs();
/// let b = theory.graph(&[0], &[("sign", &[("head", 1)]), ("head", &[("case", 2)]), ("nom", &[])])?.abs();
/// let union = a.union(&b).unwrap();
/// assert!(!union.has_path(&"subj case".into()));
/// assert!(union.clone().cl().has_path(&"subj case".into()));
/// assert_eq!(union.cl().eq().ty(), a.unify(&b));
/// # Ok::<(), sortal::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PreAbstract {
    theory: Theory,
    inner: sortal_reference::PreAbstract,
}

impl PreAbstract {
    /// Whether the path is in Π.
    pub fn has_path(&self, path: &Path) -> bool {
        path.numbered(&self.theory).is_some_and(|path| self.inner.has_path(&path))
    }

    /// ≈.
    pub fn relates(&self, a: &Path, b: &Path) -> bool {
        a.numbered(&self.theory).zip(b.numbered(&self.theory)).is_some_and(|(a, b)| self.inner.relates(&a, &b))
    }

    /// Definition 2.25: *Cl*, the fusion closure.
    pub fn cl(self) -> Self {
        Self { inner: self.inner.cl(), ..self }
    }

    /// Definition 2.25: *Eq*, which extends ≈ to an equivalence relation.
    pub fn eq(self) -> Self {
        Self { inner: self.inner.eq(), ..self }
    }

    /// Definition 2.25: *Ty*, which gives each class the unification of its paths' types. The result must be an
    /// abstract structure, so *Cl* and *Eq* are applied first if they have not been.
    pub fn ty(self) -> Result<Abstract, Failure> {
        match self.inner.cl().eq().ty(self.theory.types()) {
            Ok(result) => Ok(self.theory.wrap(result)),
            Err(clash) => Err(Failure::Clash(Clash::named(&self.theory, &clash))),
        }
    }
}
