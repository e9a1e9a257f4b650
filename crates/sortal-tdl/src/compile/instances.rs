//! Instances that are neither rules nor entries: roots, labels, mapping rules and the like.
//!
//! ACE does not ask these to be well typed, and some grammars' are not. A term that does not fit is left out, with a
//! warning, wherever ACE would have let it be.

use sortal_grammar::{Diagnostic, Instance, Severity, fold_case};
use sortal_structures::{Failure, Step, Structure};

use super::{Compiler, lexicon, rules};
use crate::report::suggest;
use crate::syntax::{IDIOMS, Item, LABELS, TYPES};

const MAPPING_RULES: [&str; 2] = ["token-mapping-rule", "lexical-filtering-rule"];
const OTHER_STATUSES: [&str; 9] = [
    "instance",
    LABELS,
    IDIOMS,
    "post-generation-mapping-rule",
    "trigger-rule",
    "fixup-rule",
    "cleanup-rule",
    "label",
    "root",
];
/// An instance is built again after each term that is left out.
const MAX_TERMS_LEFT_OUT: usize = 50;

impl Compiler<'_> {
    pub(super) fn instances(&mut self) -> Vec<Instance> {
        let syntax = self.syntax;
        let built_elsewhere = || {
            rules::STATUSES
                .map(|rules| rules.0)
                .into_iter()
                .chain(lexicon::STATUSES.map(|entries| entries.0))
                .chain([TYPES])
        };
        let known = || built_elsewhere().chain(MAPPING_RULES).chain(OTHER_STATUSES);
        let roots: Vec<_> = syntax.settings.values("parsing-roots").iter().map(|name| fold_case(name)).collect();
        let mut instances = Vec::new();
        for group in &syntax.groups {
            let status = group.status.as_str();
            for affix in group.items.iter().filter_map(|item| item.affix.as_ref()).filter(|_| status != "lex-rule") {
                self.report.warn("affix", affix.at, "only a lexical rule can have an affix; this one is ignored");
            }
            if let Some(first) = group.items.first().filter(|_| !known().any(|known| known == status)) {
                let message = format!(
                    "the status `{status}` is unknown, so `{}` and its like take no part in parsing",
                    first.name
                );
                self.report.add(
                    Diagnostic::warning(self.report.locate(first.at()), message).with_help(suggest(status, known())),
                );
            }
            if built_elsewhere().any(|other| other == status) {
                continue;
            }
            for item in &group.items {
                let decides_readings =
                    MAPPING_RULES.contains(&status) || status == "instance" && roots.contains(&fold_case(&item.name));
                self.resolve(item, Severity::Warning);
                let definitions = self.record(item);
                if let Some(structure) = self.instance(item, decides_readings) {
                    instances.push(Instance {
                        name: item.name.to_string(),
                        status: status.to_owned(),
                        structure,
                        definitions,
                    });
                }
            }
        }
        instances
    }

    fn instance(&mut self, item: &Item, decides_readings: bool) -> Option<Structure> {
        let mut left_out = Vec::new();
        loop {
            let (position, failure) = match self.satisfy() {
                Ok(root) => return self.keep(item, &[root]),
                Err(fault) => fault,
            };
            let error = self.explain_failure(item, None, position, failure)?;
            let is_at_feature = matches!(self.code.instructions[position].step(), Step::Enter(_));
            if failure != Failure::Clash || decides_readings && !is_at_feature || left_out.len() == MAX_TERMS_LEFT_OUT {
                self.report.add(error);
                return None;
            }
            self.tolerate(error);
            left_out.push(self.code.origins[position]);
            self.lower(item, &left_out);
        }
    }
}
