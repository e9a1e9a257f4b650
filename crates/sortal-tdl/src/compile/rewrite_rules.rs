//! Rules that rewrite an MRS. The types that such a rule writes under `OUTPUT` replace those of the input, and may well
//! contradict them. So they stay out of its structure, and the rewriter reads them from its description.

use sortal_grammar::Instance;
use sortal_structures::Step;

use super::{Compiler, Strictness};
use crate::syntax::{IDIOMS, Item, OPTIONAL_RULES, TRANSFER_RULES};

pub fn is_rewrite_status(status: &str) -> bool {
    status == IDIOMS || status == TRANSFER_RULES || OPTIONAL_RULES.iter().any(|(_, own)| *own == status)
}

impl Compiler<'_> {
    pub(super) fn rewrite_rule(&mut self, item: &Item, status: &str) -> Option<Instance> {
        let strictness = if status == IDIOMS { Strictness::Lax } else { Strictness::Typed };
        self.report.is_advisory = status != IDIOMS && status != TRANSFER_RULES;
        // A grammar need not define `+copy+`, which then stands as a string.
        if let Some(symbol) = self.syntax.terms.types.find("+copy+") {
            self.meanings.types[symbol as usize].get_or_insert_with(|| self.signature.intern_string("+copy+"));
        }
        self.resolve(item, strictness);
        let is_sound = status == IDIOMS || self.code.unknown.is_empty() && !item.is_broken();
        let definitions = self.record(item);
        let overwriting = self.overwriting_terms();
        self.lower(item, &overwriting);
        let root = is_sound.then(|| self.build_without(item, strictness, overwriting)).flatten();
        let structure = root.and_then(|root| self.keep(item, &[root]));
        self.report.is_advisory = false;
        Some(Instance { name: item.name.to_string(), status: status.to_owned(), structure: structure?, definitions })
    }

    /// The types under `OUTPUT` in the item in hand.
    fn overwriting_terms(&self) -> Vec<u32> {
        let (output, mut terms, mut path) = (self.signature.find_feature("OUTPUT"), Vec::new(), Vec::new());
        for (instruction, &term) in self.code.instructions.iter().zip(&self.code.origins) {
            super::replay::follow(&mut path, instruction.step());
            if matches!(instruction.step(), Step::Is(_)) && output.is_some() && path.first() == output.as_ref() {
                terms.push(term);
            }
        }
        terms
    }
}
