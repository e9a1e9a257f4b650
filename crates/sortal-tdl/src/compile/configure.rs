//! The settings that the grammar model has fields for.

use sortal_grammar::{
    Diagnostic, FileId, Grammar, Location, Setting, Severity, TokenPaths, feature_name, fold_case, path_names, suggest,
};
use sortal_structures::{Feature, Signature};

use super::{lexicon, rules};
use crate::report::Report;
use crate::syntax::Syntax;

struct Configurer<'a> {
    syntax: &'a Syntax,
    signature: &'a Signature,
    report: &'a mut Report,
    /// The start of the configuration, where what is missing from it is reported.
    start: Location,
}

pub fn apply(grammar: &mut Grammar, syntax: &Syntax, report: &mut Report) {
    let (signature, settings) = (&*grammar.signature, &syntax.settings);
    let start =
        Location { file: settings.0.first().map_or(FileId(0), |first| first.location.file), line: 1, column: 1 };
    let mut configurer = Configurer { syntax, signature, report, start };
    // Grammars inherit these lists from one another, so a feature that is not there is no fault.
    let features =
        |key| settings.values(key).iter().filter_map(|name| signature.find_feature(&feature_name(name))).collect();
    let is_on = |key| settings.flag(key) == Some(true);

    grammar.daughters_feature = settings.path(signature, "daughters-feature", "ARGS").map(|path| path[0]);
    grammar.deleted_daughters = features("deleted-daughters");
    grammar.packing_restrictor = features("parsing-packing-restrictor");
    grammar.generics_take_spelling = is_on("generics-overwrite-orth");
    grammar.dependencies_before_lexical_rules = is_on("process-chart-dependencies-before-lexical-parsing");
    grammar.chart_dependencies = configurer.chart_dependencies();
    grammar.max_spelling_rules = configurer.number("ortho-max-rules").unwrap_or(grammar.max_spelling_rules);
    let has_entries = lexicon::STATUSES.iter().any(|(status, _)| !syntax.items(status).is_empty());
    if has_entries || settings.get("orth-path").is_some() {
        grammar.orthography = configurer.required_path("orth-path");
    }
    if is_on("token-mapping") {
        let [list, last] = ["lexicon-tokens-path", "lexicon-last-token-path"].map(|key| configurer.required_path(key));
        grammar.token_paths = list.zip(last).map(|(list, last)| TokenPaths { list, last });
    }
    configurer.check_names("spanning-only-rules", "rule", &rules::STATUSES.map(|rules| rules.0), Severity::Warning);

    // ACE tries the roots in the order of their definitions, not that of the setting.
    let names: Vec<_> = settings.values("parsing-roots").iter().map(|name| fold_case(name)).collect();
    let is_root = |&number: &usize| {
        let instance = &grammar.instances[number];
        instance.status == "instance" && names.contains(&fold_case(&instance.name))
    };
    grammar.roots = (0..grammar.instances.len()).filter(is_root).collect();
    let severity = if grammar.roots.is_empty() { Severity::Error } else { Severity::Warning };
    configurer.check_names("parsing-roots", "instance", &["instance"], severity);
    if names.is_empty() && has_entries {
        report.add(Diagnostic::warning(start, "`parsing-roots` is not set, so whatever spans a sentence is a reading"));
    }
}

impl Configurer<'_> {
    fn required_path(&mut self, key: &str) -> Option<Vec<Feature>> {
        let Some(setting) = self.syntax.settings.get(key).filter(|setting| !setting.values.is_empty()) else {
            self.report.add(Diagnostic::error(self.start, format!("the configuration must set `{key}`")));
            return None;
        };
        self.path(setting, &setting.values.join(" "), Severity::Error)
    }

    fn path(&mut self, setting: &Setting, written: &str, severity: Severity) -> Option<Vec<Feature>> {
        let feature = |written: &str| {
            let name = feature_name(written);
            let found = self.signature.find_feature(&name);
            if found.is_none() && self.syntax.skipped.find(&fold_case(written)).is_none() {
                let all = (0..self.signature.feature_count() as u32)
                    .map(|number| self.signature.feature_name(Feature(number)));
                let message = format!("`{}` names the feature `{written}`, which is not defined", setting.key);
                self.report.add(
                    Diagnostic { severity, ..Diagnostic::error(setting.location, message) }
                        .with_help(suggest(&name, all)),
                );
            }
            found
        };
        path_names(written).map(feature).collect()
    }

    fn chart_dependencies(&mut self) -> Vec<(Vec<Feature>, Vec<Feature>)> {
        let Some(setting) = self.syntax.settings.get("chart-dependencies") else { return Vec::new() };
        let (pairs, odd) = setting.values.as_chunks::<2>();
        if !odd.is_empty() {
            self.report.add(Diagnostic::error(
                setting.location,
                "`chart-dependencies` takes pairs of paths, each in quotation marks",
            ));
            return Vec::new();
        }
        let mut path = |written: &str| self.path(setting, written, Severity::Warning);
        pairs.iter().filter_map(|[from, to]| path(from).zip(path(to))).collect()
    }

    fn number(&mut self, key: &str) -> Option<usize> {
        let setting = self.syntax.settings.get(key)?;
        let written = setting.values.join(" ");
        let number = written.parse::<u16>().ok();
        if number.is_none() {
            let message = format!("`{key}` takes a number from 0 to {}, not `{written}`", u16::MAX);
            self.report.add(Diagnostic::error(setting.location, message));
        }
        number.map(usize::from)
    }

    /// Reports the words of a setting that name nothing of the given statuses.
    fn check_names(&mut self, key: &str, kind: &str, statuses: &[&str], severity: Severity) {
        let Some(setting) = self.syntax.settings.get(key) else { return };
        let groups = || statuses.iter().filter_map(|status| self.syntax.group(status)).map(|group| &group.keys);
        for written in &setting.values {
            let name = fold_case(written);
            if groups().chain([&self.syntax.skipped]).all(|keys| keys.find(&name).is_none()) {
                let message = format!("`{key}` names the {kind} `{written}`, which is not defined");
                let help = suggest(&name, groups().flat_map(|keys| keys.iter()));
                let diagnostic =
                    Diagnostic { severity, ..Diagnostic::error(setting.location, message) }.with_help(help);
                match severity {
                    Severity::Error => self.report.add(diagnostic),
                    Severity::Warning => self.report.add_like("configured name", diagnostic),
                }
            }
        }
    }
}
