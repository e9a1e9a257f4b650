//! ACE's übertagging files: emissions, transitions, the map of generic types, and the whitelist.

use sortal_grammar::{Location, StageCompiler, Text};
use sortal_image::Table;
use sortal_order::Order;

use super::{Chance, END, NO_TAG, START, Trigrams, without_punctuation};
use crate::{UNPRUNED, log_sum, read_optional};

const KEYS: [&str; 3] = ["ubertag-emission-path", "ubertag-transition-path", "ubertag-generic-map-path"];

type Fault = (Location, &'static str);

impl Trigrams {
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Option<Self> {
        let settings = &compiler.grammar.settings;
        let named = KEYS.iter().find_map(|key| settings.get(key))?;
        if let Some(missing) = KEYS.iter().find(|key| settings.get(key).is_none()) {
            compiler.warn(named.location, format!("übertagging needs `{missing}` too; {UNPRUNED}"));
            return None;
        }
        let [emissions, transitions, generics] = KEYS.map(|key| read_optional(compiler, key));
        let whitelist = read_optional(compiler, "ubertag-whitelist-path");
        if whitelist.is_none() && settings.get("ubertag-whitelist-path").is_some() {
            return None;
        }
        let read = Self::read([emissions?, transitions?, generics?], whitelist);
        read.map_err(|(location, cause)| compiler.warn(location, format!("{cause}; {UNPRUNED}"))).ok()
    }

    fn read([emissions, transitions, generics]: [Text; 3], whitelist: Option<Text>) -> Result<Self, Fault> {
        let mut model = Self::default();
        assert_eq!(["<S>", "<E>"].map(|tag| model.tags.intern(tag)), [START, END]);
        let mut chances = Vec::new();
        for (location, fields) in rows(&emissions) {
            let fault = (location, "an emission is a tag, a word and a number, with tabs between them");
            let [tag, word, chance] = fields[..] else { return Err(fault) };
            let (word, case) = word.split_once('▲').unwrap_or((word, ""));
            let word = model.words.intern(&format!("{}▲{case}", without_punctuation(word)));
            chances.push(([model.tags.intern(tag), word, 0], number(chance).ok_or(fault)?));
        }
        // Words that differ only in their punctuation are one.
        model.emissions = table(std::mem::take(&mut chances), log_sum);

        for (location, fields) in rows(&transitions) {
            let fault = (location, "a transition is one to three tags and a number, with tabs between them");
            let (chance, tags) = fields.split_last().filter(|(_, tags)| (1..=3).contains(&tags.len())).ok_or(fault)?;
            let mut key = [NO_TAG; 3];
            key[3 - tags.len()..].iter_mut().zip(tags).for_each(|(number, tag)| *number = model.tags.intern(tag));
            chances.push((key, number(chance).ok_or(fault)?));
        }
        model.transitions = table(chances, |_, later| later);

        for (location, fields) in rows(&generics) {
            let [generic, tag] = fields[..] else {
                return Err((location, "a line of the generic map is a type and a tag, with a tab between them"));
            };
            if model.generic_types.intern(generic) as usize == model.generic_tags.len() {
                model.generic_tags.push(tag.to_owned());
            }
        }
        whitelist.iter().flat_map(|file| file.text.lines()).for_each(|name| _ = model.whitelist.intern(name.trim()));
        Ok(model)
    }
}

/// The chances in order. Those of one key are merged.
fn table(mut chances: Vec<([u32; 3], f64)>, merge: fn(f64, f64) -> f64) -> Table<Chance> {
    chances.order_by_key(|(key, _)| *key);
    let log = |alike: &[(_, f64)]| alike.iter().map(|(_, log)| *log).fold(f64::NEG_INFINITY, merge) as f32;
    chances.chunk_by(|one, other| one.0 == other.0).map(|alike| Chance { key: alike[0].0, log: log(alike) }).collect()
}

fn rows(file: &Text) -> impl Iterator<Item = (Location, Vec<&str>)> {
    let lines = file.lines().filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('%'));
    lines
        .map(|(location, line)| (location, line.split('\t').map(str::trim).filter(|field| !field.is_empty()).collect()))
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|&number: &f64| number < f64::from(f32::MAX))
}
