//! Slips that only `check` looks for.

mod idle;
mod instances;

use sortal_grammar::{Diagnostic, Grammar, Sources};

use crate::report::Report;
use crate::settings::{Kind, kind_of};

/// All that is suspect in a grammar, beyond what [`load`](crate::load) says.
pub fn lints(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut report = Report::default();
    instances::report_misplaced(grammar, &mut report);
    instances::report_hidden_labels(grammar, &mut report);
    [idle::idle_rules(grammar), report.finish()].concat()
}

/// Warns of the missing files that the configuration names and that no stage has asked for.
pub fn unread_files(grammar: &Grammar, sources: &Sources) -> Vec<Diagnostic> {
    let mut sources = sources.clone();
    let named = grammar.settings.0.iter().filter(|setting| kind_of(&setting.key) == Some(Kind::File));
    let missing = named.filter_map(|setting| {
        let path = sources.beside(setting.location.file, setting.values.first()?);
        let error = sources.is_unasked(&path).then(|| sources.read(&path).err())?.filter(|error| error.missing)?;
        Some(error.of_optional(setting.location, &format!("`{}` has no effect", setting.key)))
    });
    missing.collect()
}
