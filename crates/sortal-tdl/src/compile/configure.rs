//! The settings that the grammar model has fields for.

use sortal_grammar::{
    Diagnostic, FileId, Grammar, Location, Severity, TokenPaths, feature_name, fold_case, path_names,
};
use sortal_structures::Feature;

use super::lexicon;
use crate::report::Report;
use crate::settings::{Checker, report_unused};
use crate::syntax::{INSTANCES, Syntax};

/// Reads the settings whose faults are errors. Those of all others are left to the [`Checker`].
struct Configurer<'a> {
    checker: Checker<'a>,
    report: &'a mut Report,
    /// The start of the configuration, where what is missing from it is reported.
    start: Location,
}

pub fn apply(grammar: &mut Grammar, syntax: &Syntax, report: &mut Report) {
    let (signature, settings) = (&*grammar.signature, &syntax.settings);
    let features =
        |key| settings.values(key).iter().filter_map(|name| signature.find_feature(&feature_name(name))).collect();
    let is_on = |key| settings.flag(key) == Some(true);
    grammar.daughters_feature = settings.path(signature, "daughters-feature", "ARGS").map(|path| path[0]);
    grammar.deleted_daughters = features("deleted-daughters");
    grammar.packing_restrictor = features("parsing-packing-restrictor");
    grammar.generics_take_spelling = is_on("generics-overwrite-orth");
    grammar.dependencies_before_lexical_rules = is_on("process-chart-dependencies-before-lexical-parsing");
    let (pairs, odd) = settings.values("chart-dependencies").as_chunks::<2>();
    let path = |written: &str| {
        path_names(written).map(|name| signature.find_feature(&feature_name(name))).collect::<Option<Vec<_>>>()
    };
    grammar.chart_dependencies = pairs.iter().filter_map(|[from, to]| path(from).zip(path(to))).collect();

    // ACE tries the roots in the order of their definitions, not that of the setting.
    let names: Vec<_> = settings.values("parsing-roots").iter().map(|name| fold_case(name)).collect();
    let is_root = |&number: &usize| {
        let instance = &grammar.instances[number];
        instance.status == INSTANCES && names.contains(&fold_case(&instance.name))
    };
    grammar.roots = (0..grammar.instances.len()).filter(is_root).collect();

    let start =
        Location { file: settings.0.first().map_or(FileId(0), |first| first.location.file), line: 1, column: 1 };
    let mut configurer = Configurer { checker: Checker { grammar, syntax }, report, start };
    let has_entries = lexicon::STATUSES.iter().any(|(status, _)| !syntax.items(status).is_empty());
    let orthography = (has_entries || settings.get("orth-path").is_some()).then(|| configurer.path("orth-path", None));
    let token_paths = is_on("token-mapping").then(|| {
        ["lexicon-tokens-path", "lexicon-last-token-path"]
            .map(|key| configurer.path(key, Some("tokens are not mapped")))
    });
    configurer.refuse("ortho-max-rules", Some("the setting is ignored"));
    if !odd.is_empty() {
        configurer.refuse("chart-dependencies", None);
    }
    if names.is_empty() && has_entries && syntax.lkb.is_none() {
        let message = "`parsing-roots` is not set, so whatever spans a sentence is a reading";
        configurer.report.add(Diagnostic::warning(start, message));
    } else if !super::instances::has_root(syntax) {
        configurer.refuse("parsing-roots", Some("no sentence has a reading, unless other roots are given"));
    }
    configurer.checker.report(configurer.report);
    report_unused(syntax, report);

    grammar.orthography = orthography.flatten();
    grammar.token_paths = token_paths.and_then(|[list, last]| Some(TokenPaths { list: list?, last: last? }));
    let most = settings.values("ortho-max-rules").join(" ").parse::<u16>();
    grammar.max_spelling_rules = most.map_or(grammar.max_spelling_rules, usize::from);
    if let Some(conventions) = &syntax.lkb {
        conventions.finish(grammar, report);
    }
}

impl Configurer<'_> {
    /// Reports the faults of a setting as errors. If ACE passes over them, `instead` says what follows.
    fn refuse(&mut self, key: &str, instead: Option<&str>) {
        for fault in self.checker.syntax.settings.get(key).into_iter().flat_map(|setting| self.checker.faults(setting))
        {
            let error = Diagnostic { severity: Severity::Error, ..fault };
            match instead {
                Some(instead) => drop(self.report.pass_over(error, instead)),
                None => self.report.add(error),
            }
        }
    }

    fn path(&mut self, key: &str, instead: Option<&str>) -> Option<Vec<Feature>> {
        let Grammar { signature, settings, .. } = self.checker.grammar;
        let path = settings.path(signature, key, "");
        if settings.values(key).iter().flat_map(|written| path_names(written)).next().is_none() {
            let key = self.checker.syntax.written_key(key);
            self.report.add(Diagnostic::error(self.start, format!("the configuration must set `{key}`")));
        } else if path.is_none() {
            self.refuse(key, instead);
        }
        path
    }
}
