//! The idiom check. A word of an idiom has a predicate that ends in `_i` or `-i`, and a reading stands only if the
//! idiom rules can consume all such predicates.

use sortal_grammar::Stop;
use sortal_semantics::Meaning;
use sortal_structures::Structure;

use crate::Rewriter;
use crate::rules::Job;

impl Rewriter<'_> {
    /// Whether an idiom rule licenses every idiomatic predicate of a sign. If not, the sign is no reading.
    pub fn is_idiomatic(&mut self, sign: &Structure) -> Result<bool, Stop> {
        let (signature, heap) = (&*self.grammar.signature, &mut self.scratch.unifier.heap);
        let Some(plain_root) = self.rules.plain_root else { return Ok(true) };
        heap.clear();
        let (own, plain) = (heap.load(sign), heap.load(&self.grammar.instances[plain_root].structure));
        if heap.unify(signature, own, plain).is_ok() {
            return Ok(true);
        }
        let Some(meaning) = self.semantics.meaning(signature, heap, sign, self.strings) else { return Ok(true) };
        let mut meaning = self.clean_up(meaning)?;
        if self.is_literal(&meaning) {
            return Ok(true);
        }
        // The rules see what an MRS shows, which is a relation's roles and not its type.
        for relation in &mut meaning.bag.relations {
            relation.ty = self.semantics.relation_type(signature, &relation.roles).unwrap_or(relation.ty);
        }
        Ok(self.rewrite(Job::Idioms, meaning, None)?.iter().any(|outcome| self.is_literal(outcome)))
    }

    fn is_literal(&self, meaning: &Meaning) -> bool {
        meaning.bag.relations.iter().all(|relation| {
            let name = self.semantics.predicate(&self.grammar.signature, self.strings, relation.predicate);
            let name = name.strip_suffix("_rel").unwrap_or(name);
            !name.ends_with("_i") && !name.ends_with("-i")
        })
    }
}
