//! Phrase rules and lexical rules.

use rustc_hash::FxHashSet;
use sortal_grammar::{Rule, RuleKind, fold_case};
use sortal_structures::{Feature, Type};

use super::{Compiler, find_type};
use crate::syntax::Item;

pub const STATUSES: [(&str, RuleKind); 2] = [("rule", RuleKind::Phrase), ("lex-rule", RuleKind::Lexical)];

/// What the configuration says about rules.
struct Conventions {
    daughters: Option<Vec<Feature>>,
    /// A key daughter has this type at this path.
    key: Option<(Vec<Feature>, Type)>,
    spanning_only: FxHashSet<String>,
}

impl Compiler<'_> {
    pub(super) fn rules(&mut self) -> Vec<Rule> {
        let (syntax, signature) = (self.syntax, &self.signature);
        let settings = &syntax.settings;
        let true_type = find_type(signature, settings.word("true-type").unwrap_or("+"));
        let conventions = Conventions {
            daughters: settings.path(signature, "daughters-feature", "ARGS"),
            key: settings.path(signature, "key-daughter-path", "KEY-ARG").zip(true_type),
            spanning_only: settings.values("spanning-only-rules").iter().map(|name| fold_case(name).into()).collect(),
        };
        let items =
            STATUSES.iter().flat_map(|&(status, kind)| syntax.items(status).iter().map(move |item| (item, kind)));
        items.filter_map(|(item, kind)| self.rule(item, kind, &conventions)).collect()
    }

    fn rule(&mut self, item: &Item, kind: RuleKind, conventions: &Conventions) -> Option<Rule> {
        let affix = item.affix.as_ref().filter(|_| kind == RuleKind::Lexical).map(|written| self.affix(written));
        let mother = self.build_sign(item, false)?;
        let list = conventions.daughters.as_ref().and_then(|path| self.heap.get_path(&self.signature, mother, path));
        let daughters = self.elements(list);
        let key = conventions.key.as_ref().and_then(|(path, true_type)| {
            let mark = |daughter| self.type_at(self.heap.cursor(daughter), path);
            daughters.iter().rposition(|&daughter| mark(daughter) == Some(*true_type))
        });
        let structure = self.keep(item, &[&[mother], &daughters[..]].concat())?;

        if daughters.is_empty() || kind == RuleKind::Lexical && daughters.len() > 1 {
            let feature = self.syntax.settings.word("daughters-feature").unwrap_or("ARGS");
            let cause = match daughters.len() {
                0 => format!("it has no daughters in {feature}"),
                count => format!("a lexical rule has one daughter, and it has {count}"),
            };
            self.report.warn("idle", item.at(), format!("the rule `{}` can never apply: {cause}", item.name));
            return None;
        }
        let spanning_only = conventions.spanning_only.contains(&*fold_case(&item.name));
        let rule = Rule {
            name: item.name.to_string(),
            kind,
            structure,
            key,
            spanning_only,
            affix,
            definitions: self.record(item),
        };
        match &self.syntax.lkb {
            Some(lkb) => {
                lkb.admit(rule, (&self.signature, &self.syntax.settings), self.report.locate(item.at()), self.report)
            }
            None => Some(rule),
        }
    }
}
