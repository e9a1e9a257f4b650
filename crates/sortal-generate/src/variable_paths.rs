//! Chooses where the quick check compares variables.
//!
//! Signs are put together through their hooks: a sign's own, and those of the signs that it selects. So the paths to
//! compare are those to a hook's variables that most lexical types say something about.

use rustc_hash::FxHashMap;
use sortal_grammar::StageCompiler;
use sortal_semantics::Semantics;
use sortal_structures::{Cursor, Feature, Signature, Type};

const MAX_TYPES: usize = 128;
/// Far enough for the hook of a second complement.
const MAX_DEPTH: usize = 11;
const MAX_STEPS_PER_TYPE: usize = 4000;

pub fn variable_paths(compiler: &StageCompiler<'_>, semantics: &Semantics) -> Vec<Vec<Feature>> {
    let (grammar, signature) = (compiler.grammar, &*compiler.grammar.signature);
    let hook = compiler.path("hook-path", "HOOK").and_then(|path| path.last().copied());
    let (Some(hook), Some(skolem)) = (hook, semantics.skolem) else { return Vec::new() };
    let mut types: Vec<Type> = grammar.lexicon.entries().map(|entry| grammar.lexicon.lexical_type(entry)).collect();
    types.sort_unstable();
    types.dedup();
    let hidden = [&grammar.deleted_daughters[..], &crate::setup::restrictor(grammar)].concat();
    let mut census = Census { signature, hook, skolem, hidden, path: Vec::new(), steps: 0, counts: Default::default() };
    for &ty in types.iter().step_by(types.len().div_ceil(MAX_TYPES).max(1)) {
        census.steps = 0;
        census.visit(Cursor::of_type(ty));
    }
    let mut counts: Vec<_> = census.counts.into_iter().collect();
    counts.sort_unstable_by(|(a, a_count), (b, b_count)| {
        b_count.cmp(a_count).then_with(|| (a.len(), a).cmp(&(b.len(), b)))
    });
    counts.into_iter().map(|(path, _)| path).collect()
}

struct Census<'a> {
    signature: &'a Signature,
    hook: Feature,
    skolem: Feature,
    hidden: Vec<Feature>,
    path: Vec<Feature>,
    steps: usize,
    counts: FxHashMap<Vec<Feature>, usize>,
}

impl Census<'_> {
    fn visit(&mut self, node: Cursor<'_>) {
        let is_hook = self.path.last() == Some(&self.hook);
        for &feature in self.signature.features(node.ty()) {
            let Some(value) = node.get(self.signature, feature).filter(|_| !self.hidden.contains(&feature)) else {
                continue;
            };
            self.path.push(feature);
            self.steps += 1;
            if is_hook && value.get(self.signature, self.skolem).is_some() {
                *self.counts.entry([&self.path[..], &[self.skolem]].concat()).or_default() += 1;
            } else if value.is_expanded() && self.path.len() < MAX_DEPTH && self.steps < MAX_STEPS_PER_TYPE {
                self.visit(value);
            }
            self.path.pop();
        }
    }
}
