//! Instances that can have no effect where they stand.

use sortal_grammar::{Diagnostic, Grammar, Instance, fold_case};
use sortal_structures::{Heap, Restrictor, Structure};

use crate::report::Report;
use crate::settings::{Kind, kind_of};
use crate::syntax::{INSTANCES, LABELS};

fn warning(grammar: &Grammar, instance: &Instance, message: String) -> Diagnostic {
    Diagnostic::warning(grammar.definitions.get(instance.definitions[0]).location, message)
}

/// Warns of rules and entries in a block without a status, where they are plain instances.
pub fn report_misplaced(grammar: &Grammar, report: &mut Report) {
    let (signature, Some(lists)) = (&*grammar.signature, grammar.lists) else { return };
    // A script gives each file its role, and the LKB lets any other instance stand among the roots.
    if grammar.settings.is_lkb() {
        return;
    }
    let naming = grammar
        .settings
        .0
        .iter()
        .filter(|setting| matches!(kind_of(&setting.key), Some(Kind::Instances(..) | Kind::Ignored)));
    let named: Vec<_> = naming.flat_map(|setting| &setting.values).map(|name| fold_case(name)).collect();
    let label = grammar.settings.path(signature, "label-path", "LNAME");
    let word = grammar.orthography.as_ref().map(|path| [&path[..], &[lists.first]].concat());
    let daughter = grammar.daughter_path(0);
    // Such a grammar may keep spare roots of that kind.
    let has_daughter = |&root: &usize| {
        daughter.iter().any(|path| grammar.instances[root].structure.type_at(signature, path).is_some())
    };
    let roots_have_daughters = grammar.roots.iter().any(has_daughter);
    for instance in grammar.instances.iter().filter(|instance| instance.status == INSTANCES) {
        let at = |path: &Option<Vec<_>>| instance.structure.type_at(signature, path.as_ref()?);
        let is_string = |path| at(path).is_some_and(|ty| signature.is_string(ty));
        let (what, status) = match () {
            () if is_string(&label) || named.contains(&fold_case(&instance.name)) => continue,
            () if is_string(&word) => ("is spelled like an entry", "lex-entry"),
            () if at(&daughter).is_some() && !roots_have_daughters => {
                ("has daughters like a rule", "rule` or `lex-rule")
            }
            () => continue,
        };
        let message =
            format!("`{}` {what}, but its block has no status, so it takes no part in parsing", instance.name);
        let help = format!("put it in a block whose `:status` is `{status}`");
        report.add_like("misplaced", warning(grammar, instance, message).with_help(help));
    }
}

/// Warns of each label that asks for just what an earlier one does, or for more. The first label that fits is used.
pub fn report_hidden_labels(grammar: &Grammar, report: &mut Report) {
    let signature = &*grammar.signature;
    let Some(path) = grammar.settings.path(signature, "label-path", "LNAME") else { return };
    let (restrictor, mut heap) = (Restrictor::new(signature, &path[path.len() - 1..]), Heap::default());
    let mut earlier: Vec<(&Instance, Structure)> = Vec::new();
    for label in grammar.instances.iter().filter(|instance| instance.status == LABELS) {
        let name = |label: &Instance| label.structure.type_at(signature, &path).filter(|&ty| signature.is_string(ty));
        heap.clear();
        let root = heap.load(&label.structure);
        let (Some(_), Ok(asked)) = (name(label), heap.extract_restricted(signature, &[root], &restrictor)) else {
            continue;
        };
        let hiding = earlier.iter().find(|(_, other)| heap.subsumes(signature, other, &asked));
        if let Some((other, _)) = hiding.filter(|(other, _)| name(other) != name(label)) {
            let message = format!(
                "the label `{}` is never used: `{}` comes first, and fits wherever it does",
                label.name, other.name
            );
            let help = "put the more specific label first".to_owned();
            report.add_like("hidden label", warning(grammar, label, message).with_help(help));
        }
        earlier.push((label, asked));
    }
}
