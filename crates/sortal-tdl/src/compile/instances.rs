//! Instances that are neither rules nor entries: roots, labels, mapping rules and the like.

use std::borrow::Cow;

use sortal_grammar::{Definition, Diagnostic, Instance, fold_case};
use sortal_structures::Structure;

use super::{Compiler, Strictness, lexicon, rules, undefined};
use crate::settings::is_read_by_ace;
use crate::syntax::{INSTANCES, Item, LABELS, Op, ROOTS, Syntax, TYPES};

const MAPPING_RULES: [&str; 2] = ["token-mapping-rule", "lexical-filtering-rule"];

/// Whether any of the `parsing-roots` is defined.
pub fn has_root(syntax: &Syntax) -> bool {
    let groups = || [INSTANCES, ROOTS].into_iter().filter_map(|status| syntax.group(status));
    let is_defined = |name: &String| groups().any(|group| group.keys.find(&fold_case(name)).is_some());
    syntax.settings.values("parsing-roots").iter().any(is_defined)
}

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
        let named_by = |key| syntax.settings.values(key).iter().map(|name| fold_case(name)).collect::<Vec<_>>();
        // A quick-check instance is a list of paths for another processor, and no structure at all.
        let (roots, quick_check) = (named_by("parsing-roots"), named_by("quickcheck-instance"));
        let mut instances = Vec::new();
        for group in &syntax.groups {
            let status = if group.status == ROOTS { INSTANCES } else { &group.status };
            for affix in group.items.iter().filter_map(|item| item.affix.as_ref()).filter(|_| status != "lex-rule") {
                self.report.warn("affix", affix.at, "only a lexical rule can have an affix; this one is ignored");
            }
            if built_elsewhere().any(|other| other == status) {
                continue;
            }
            for item in &group.items {
                if super::rewrite_rules::is_rewrite_status(status) {
                    instances.extend(self.rewrite_rule(item, status));
                    continue;
                }
                let is_named = |names: &[Cow<str>]| status == INSTANCES && names.contains(&fold_case(&item.name));
                if is_named(&quick_check) {
                    continue;
                }
                let decides_readings = MAPPING_RULES.contains(&status) || is_named(&roots);
                if !decides_readings && (status == LABELS || !is_read_by_ace(&group.status)) && self.leaves_out(item) {
                    continue;
                }
                let strictness = match decides_readings {
                    true if syntax.lkb.is_some() && status == INSTANCES => Strictness::Typed,
                    true => Strictness::Untyped,
                    false => Strictness::Lax,
                };
                self.resolve(item, strictness);
                let definitions = self.record(item);
                let Some(plain) = self.build(item, strictness).and_then(|root| self.keep(item, &[root])) else {
                    continue;
                };
                let has_variants = status == INSTANCES && syntax.lkb.is_none();
                let others = if has_variants { self.variants(item, &plain, decides_readings) } else { Vec::new() };
                instances.extend([plain].into_iter().chain(others).map(|structure| Instance {
                    name: item.name.to_string(),
                    status: status.to_owned(),
                    structure,
                    definitions: definitions.clone(),
                }));
            }
        }
        instances.extend(self.stand_in_root());
        instances
    }

    /// Reports the undefined types in a label, or in an instance that ACE never builds. True if it is therefore to be left out.
    fn leaves_out(&mut self, item: &Item) -> bool {
        self.lower(item, &[]);
        let mut is_left_out = false;
        if let Some(&term) = self.code.unknown.first().filter(|_| self.syntax.lkb.is_some()) {
            let op = self.syntax.terms.all[term as usize].op;
            let (_, fault) = undefined(op, &self.syntax.terms, &self.syntax.settings, &self.signature);
            let message = format!("{}; `{}` is left out", fault.message, item.name);
            let warning = Diagnostic::warning(self.report.locate(self.syntax.position(item, term)), message);
            self.report.add_like("left out", warning.with_help(fault.help));
            return true;
        }
        for &term in &self.code.unknown {
            let op @ Op::Type(_) = self.syntax.terms.all[term as usize].op else { continue };
            let (name, error) = undefined(op, &self.syntax.terms, &self.syntax.settings, &self.signature);
            if self.syntax.skipped.find(&fold_case(&name)).is_none() && !self.report.is_full() {
                let error =
                    Diagnostic { location: Some(self.report.locate(self.syntax.position(item, term))), ..error };
                is_left_out = self.report.pass_over(error, "the instance is left out");
            }
        }
        is_left_out
    }

    /// A root that accepts nothing, if those that are named do not exist. With no root, everything would be a reading.
    fn stand_in_root(&mut self) -> Option<Instance> {
        let setting = self.syntax.settings.get("parsing-roots").filter(|_| !has_root(self.syntax))?;
        let name = setting.values.first()?.clone();
        let structure = Structure::of_type(self.signature.intern_string("a root that is not defined"));
        let definition = Definition { location: setting.location, documentation: "", description: &[] };
        Some(Instance {
            name,
            status: INSTANCES.to_owned(),
            structure,
            definitions: vec![self.definitions.add(definition)],
        })
    }
}
