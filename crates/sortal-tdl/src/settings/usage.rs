//! Settings and blocks that are read, but would have no effect.

use sortal_grammar::{Diagnostic, suggest};

use super::table::{DEPENDENTS, Kind, STATUSES, is_given, kind_of, wanting};
use crate::report::Report;
use crate::syntax::Syntax;

pub fn report_unused(syntax: &Syntax, report: &mut Report) {
    let settings = &syntax.settings;
    let lack = |key: &str| match kind_of(key) {
        Some(Kind::Switch) => (format!("`{key}` is off"), format!("write `{key} := enabled.` in the configuration")),
        _ => (format!("`{key}` is not set"), format!("set `{key}` in the configuration")),
    };
    // A switch that is written is off on purpose, and unified configurations share one file of defaults.
    for (needed, _) in DEPENDENTS.into_iter().filter(|row| settings.get(row.0).is_none() && !syntax.is_unified) {
        if let Some(setting) = settings.0.iter().find(|setting| wanting(settings, &setting.key) == Some(needed)) {
            let (cause, help) = lack(needed);
            let message = format!("`{}` has no effect, because {cause}", setting.key);
            report.add(Diagnostic::warning(setting.location, message).with_help(help));
        }
    }

    for group in &syntax.groups {
        let (status, Some(first)) = (group.status.as_str(), group.items.first()) else { continue };
        let (cause, help) = match STATUSES.iter().find(|known| known.0 == status) {
            None => {
                let known = STATUSES.iter().map(|known| known.0).chain(["label"]);
                (format!("the status `{status}` is unknown"), suggest(status, known))
            }
            Some(&(_, Some(needed))) if !is_given(settings, needed) => {
                let (cause, help) = lack(needed);
                (cause, Some(help))
            }
            Some(_) => continue,
        };
        let message = format!("{cause}, so `{}` and its like take no part in parsing", first.name);
        report.add(Diagnostic::warning(report.locate(first.at()), message).with_help(help));
    }
}
