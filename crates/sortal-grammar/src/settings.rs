//! A grammar's configuration, for the stages that the model does not cover.

use sortal_image::stored;
use sortal_structures::{Feature, Signature};

use crate::{Location, feature_name, path_names};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Setting {
    /// ACE's name for the key, whichever name was written. What only an LKB script can say has the LKB's name.
    pub key: String,
    /// The words and strings of the value, without quotation marks.
    pub values: Vec<String>,
    /// A file name in the value is relative to this location's file.
    pub location: Location,
}
stored!(Setting { key, values, location });

#[derive(Debug, Clone, Default)]
pub struct Settings(pub Vec<Setting>);
stored!(Settings(_));

impl Settings {
    /// The words that turn a switch on.
    pub const ON: [&str; 5] = ["enabled", "on", "yes", "true", "t"];

    /// Present if the grammar was read from an LKB script.
    pub const LKB: &str = "*script*";

    pub fn is_lkb(&self) -> bool {
        self.get(Self::LKB).is_some()
    }

    /// The key under which a reader may put a text of its own making, in place of the file that `key` would name.
    pub fn text_key(key: &str) -> String {
        format!("text of {key}")
    }

    /// The last setting of a key.
    pub fn get(&self, key: &str) -> Option<&Setting> {
        self.0.iter().rfind(|setting| setting.key == key)
    }

    pub fn values(&self, key: &str) -> &[String] {
        self.get(key).map_or(&[], |setting| &setting.values)
    }

    pub fn word(&self, key: &str) -> Option<&str> {
        self.values(key).first().map(String::as_str)
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        self.word(key).map(|word| Self::ON.iter().any(|yes| word.eq_ignore_ascii_case(yes)))
    }

    /// The path under `key`, or else the one that `default` spells. `None` if that is empty or a feature is unknown.
    pub fn path(&self, signature: &Signature, key: &str, default: &str) -> Option<Vec<Feature>> {
        let written = self.get(key).map_or_else(|| default.to_owned(), |setting| setting.values.join(" "));
        let path: Vec<_> =
            path_names(&written).map(|name| signature.find_feature(&feature_name(name))).collect::<Option<_>>()?;
        (!path.is_empty()).then_some(path)
    }
}
