//! Checks a setting's value against the grammar, by its kind.

use sortal_grammar::{Diagnostic, Grammar, Setting, Settings, feature_name, fold_case, nearest, path_names, suggest};
use sortal_structures::Feature;

use super::complete::USUAL_DELETED_ROLES;
use super::paths::Paths;
use super::table::{Kind, Start, kind_of, wanting};
use crate::compile::find_type;
use crate::report::Report;
use crate::syntax::Syntax;

const OFF: [&str; 7] = ["disabled", "off", "no", "false", "f", "nil", "none"];

pub struct Checker<'a> {
    pub grammar: &'a Grammar,
    pub syntax: &'a Syntax,
}

/// What is wrong with a value, to follow the key in a sentence, and what to do about it.
pub(super) type Complaint = (String, Option<String>);

impl Checker<'_> {
    /// Warns of the faults of every setting that has an effect.
    pub fn report(&self, report: &mut Report) {
        let settings = &self.syntax.settings;
        for setting in settings.0.iter().filter(|setting| wanting(settings, &setting.key).is_none()) {
            for warning in self.faults(setting) {
                match kind_of(&setting.key) {
                    Some(Kind::Instances(what, _)) => report.add_like(what, warning),
                    _ => report.add(warning),
                }
            }
        }
    }

    /// The faults of one setting, as warnings.
    pub fn faults(&self, setting: &Setting) -> Vec<Diagnostic> {
        let complaints = kind_of(&setting.key).map(|kind| self.complaints(kind, setting)).unwrap_or_default();
        let warning = |(complaint, help)| {
            Diagnostic::warning(setting.location, format!("`{}` {complaint}", self.syntax.written_key(&setting.key)))
                .with_help(help)
        };
        complaints.into_iter().map(warning).collect()
    }

    fn complaints(&self, kind: Kind, Setting { key, values, location }: &Setting) -> Vec<Complaint> {
        let (text, words) = (values.join(" "), values.iter().map(String::as_str));
        let complaint = match kind {
            Kind::Text | Kind::Ignored => None,
            Kind::Files => return words.filter(|word| word.ends_with(',')).filter_map(comma).collect(),
            Kind::Features => return words.filter_map(|word| self.listed_feature(word, values)).collect(),
            Kind::Instances(what, statuses) => {
                return words.filter_map(|word| self.instance(word, what, statuses)).collect();
            }
            Kind::PathPairs if values.len() % 2 == 0 => {
                return words.filter_map(|word| self.path(key, word, Start::Sign)).collect();
            }
            Kind::PathPairs => Some(("takes pairs of paths, each in quotation marks".to_owned(), None)),
            // What is only implied stands at the start of the file, and is not the writer's fault.
            Kind::Path(start) if self.syntax.is_unified && (location.line, location.column) == (1, 1) => {
                self.path(key, &text, start)
            }
            Kind::Path(start) => self.path(key, &text, start).or_else(|| {
                let path = self.syntax.settings.path(&self.grammar.signature, key, "")?;
                Paths::of(self.grammar).check_end(key, &path, start)
            }),
            Kind::Number => {
                let complaint = || (format!("takes a number from 0 to {}, not `{text}`", u16::MAX), None);
                text.parse::<u16>().is_err().then(complaint)
            }
            _ if values.len() > 1 => {
                let help = "a value with spaces needs quotation marks, and a comment starts with `;`";
                Some((format!("takes one value, and has {}", values.len()), Some(help.to_owned())))
            }
            Kind::Word | Kind::File => None,
            _ if values.is_empty() => Some(("has no value".to_owned(), None)),
            Kind::Switch => choice(&text, &[&Settings::ON[..], &OFF].concat(), "`yes` or `no`", "no"),
            Kind::Choice(choices) => {
                choice(&text, choices, &format!("one of `{}`", choices.join("`, `")), choices[choices.len() - 1])
            }
            Kind::Type => self.ty(&text),
            Kind::Feature => self.feature(&text).err().flatten(),
        };
        complaint.into_iter().collect()
    }

    /// The complaint that a name means nothing, unless text that was skipped may have defined it.
    fn undefined(&self, what: &str, written: &str, help: impl FnOnce() -> Option<String>) -> Option<Complaint> {
        let is_undefined = self.syntax.skipped.find(&fold_case(written)).is_none();
        comma(written)
            .or_else(|| is_undefined.then(|| (format!("names the {what} `{written}`, which is not defined"), help())))
    }

    fn ty(&self, written: &str) -> Option<Complaint> {
        let signature = &self.grammar.signature;
        let declared = signature.types().filter(|&ty| !signature.is_added(ty)).map(|ty| signature.name(ty));
        let is_undefined = find_type(signature, written).is_none();
        is_undefined.then(|| self.undefined("type", written, || suggest(&fold_case(written), declared)))?
    }

    fn feature_names(&self) -> impl Iterator<Item = &str> {
        let signature = &self.grammar.signature;
        (0..signature.feature_count() as u32).map(|number| signature.feature_name(Feature(number)))
    }

    fn feature(&self, written: &str) -> Result<Feature, Option<Complaint>> {
        let name = feature_name(written);
        let help = || suggest(&name, self.feature_names());
        self.grammar.signature.find_feature(&name).ok_or_else(|| self.undefined("feature", written, help))
    }

    /// An unknown feature in a list is a slip only if it is very like one that the list lacks.
    fn listed_feature(&self, written: &str, list: &[String]) -> Option<Complaint> {
        let name = feature_name(written);
        if self.grammar.signature.find_feature(&name).is_some() || USUAL_DELETED_ROLES.split(' ').any(|it| it == name) {
            return None;
        }
        let is_unlisted = |other: &&str| list.iter().all(|listed| feature_name(listed) != *other);
        comma(written).or_else(|| {
            let (_, meant) = nearest(&name, self.feature_names().filter(is_unlisted)).filter(|near| near.0 == 1)?;
            self.undefined("feature", written, || Some(format!("did you mean `{meant}`?")))
        })
    }

    fn path(&self, key: &str, written: &str, start: Start) -> Option<Complaint> {
        let paths = Paths::of(self.grammar);
        match path_names(written).map(|name| self.feature(name)).collect::<Result<Vec<_>, _>>() {
            Ok(path) => {
                paths.check(&path, start).or_else(|| (key == "semantics-path").then(|| paths.check_semantics())?)
            }
            Err(complaint) => complaint,
        }
    }

    fn instance(&self, written: &str, what: &str, statuses: &[&str]) -> Option<Complaint> {
        let name = fold_case(written);
        let (wanted, others): (Vec<_>, Vec<_>) =
            self.syntax.groups.iter().partition(|group| statuses.contains(&&*group.status));
        if wanted.iter().any(|group| group.keys.find(&name).is_some()) {
            return None;
        }
        self.undefined(what, written, || {
            let elsewhere = others.iter().find(|group| group.keys.find(&name).is_some());
            let misplaced = elsewhere.map(|group| format!("`{written}` is defined as a `{}`", group.status));
            misplaced.or_else(|| suggest(&name, wanted.iter().flat_map(|group| group.keys.iter())))
        })
    }
}

/// As in ACE, a comma is part of the name that it touches.
fn comma(written: &str) -> Option<Complaint> {
    let meant = written.replace([',', '，'], " ");
    let help = match meant.trim() {
        "" => "put only spaces between the names".to_owned(),
        meant => format!("put only spaces between the names: did you mean `{meant}`?"),
    };
    (meant != written).then(|| (format!("has a comma in `{written}`, which therefore names nothing"), Some(help)))
}

fn choice(written: &str, choices: &[&str], wanted: &str, taken: &str) -> Option<Complaint> {
    let word = fold_case(written);
    let complaint = || format!("takes {wanted}, not `{written}`, which counts as `{taken}`");
    (!choices.contains(&&*word)).then(|| (complaint(), suggest(&word, choices.iter().copied())))
}
