//! A quick check: a few types that a structure must be compatible with before unification is worth trying.

use std::collections::VecDeque;

use sortal_image::stored;
use sortal_structures::{Cursor, Feature, Signature, Type};

const MAX_CHECKS: usize = 24;
const MAX_VISITS: usize = 512;

#[derive(Debug, Clone, Default)]
pub(crate) struct Probe(Vec<(Vec<Feature>, Type)>);
stored!(Probe(_));

impl Probe {
    /// Checks what a pattern says below its root that the constraints of its types do not, nearest first.
    pub fn new(signature: &Signature, pattern: Cursor<'_>) -> Self {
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
        Self(checks)
    }

    /// False only if the node cannot unify with the pattern.
    #[inline]
    pub fn admits(&self, signature: &Signature, node: Cursor<'_>) -> bool {
        let fits = |found: Type, wanted: Type| found == wanted || signature.unify(found, wanted).is_some();
        self.0.iter().all(|(path, wanted)| node.path(signature, path).is_none_or(|found| fits(found.ty(), *wanted)))
    }
}
