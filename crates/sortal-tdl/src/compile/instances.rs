//! Instances that are neither rules nor entries: roots, labels, mapping rules and the like.

use std::borrow::Cow;

use sortal_grammar::{Diagnostic, Instance, fold_case, suggest};

use super::{Compiler, Strictness, lexicon, rules};
use crate::syntax::{IDIOMS, LABELS, TYPES};

const MAPPING_RULES: [&str; 2] = ["token-mapping-rule", "lexical-filtering-rule"];
const OTHER_STATUSES: [&str; 10] = [
    "instance",
    LABELS,
    IDIOMS,
    "post-generation-mapping-rule",
    "trigger-rule",
    "fixup-rule",
    "cleanup-rule",
    "transfer-rule",
    "label",
    "root",
];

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
        let named_by = |key| syntax.settings.values(key).iter().map(|name| fold_case(name)).collect::<Vec<_>>();
        // A quick-check instance is a list of paths for another processor, and no structure at all.
        let (roots, quick_check) = (named_by("parsing-roots"), named_by("quickcheck-instance"));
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
                if super::rewrite_rules::is_rewrite_status(status) {
                    instances.extend(self.rewrite_rule(item, status));
                    continue;
                }
                let is_named = |names: &[Cow<str>]| status == "instance" && names.contains(&fold_case(&item.name));
                if is_named(&quick_check) {
                    continue;
                }
                let decides_readings = MAPPING_RULES.contains(&status) || is_named(&roots);
                let strictness = if decides_readings { Strictness::Untyped } else { Strictness::Lax };
                self.resolve(item, strictness);
                let definitions = self.record(item);
                let Some(plain) = self.build(item, strictness).and_then(|root| self.keep(item, &[root])) else {
                    continue;
                };
                let others =
                    if status == "instance" { self.variants(item, &plain, decides_readings) } else { Vec::new() };
                instances.extend([plain].into_iter().chain(others).map(|structure| Instance {
                    name: item.name.to_string(),
                    status: status.to_owned(),
                    structure,
                    definitions: definitions.clone(),
                }));
            }
        }
        instances
    }
}
