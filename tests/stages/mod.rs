//! A small grammar for the tests of the stages around the engine.
#![allow(dead_code, reason = "each crate's tests use a part")]

use std::fs;
use std::path::Path;
use std::sync::Arc;

use sortal_grammar::{Diagnostic, Grammar, Sources, StageCompiler};
use sortal_image::{Reader, Stored, Writer};
use sortal_structures::{LocalStrings, Structure};
use unicode_normalization::UnicodeNormalization;

use crate::text_forms::{encodings, latin_1};

const CONFIG: &str = include_str!("config.tdl");
const TYPES: &str = include_str!("types.tdl");
/// The settings that turn token mapping on.
pub const TOKENS: &str = include_str!("tokens.tdl");

/// What runs the stages under test.
pub trait Worker {
    fn compile(grammar: &Arc<Grammar>, compiler: &mut StageCompiler<'_>) -> Self;
}

/// The grammar of `types.tdl` with more settings, more TDL and more files.
pub struct Fixture<W> {
    pub grammar: Arc<Grammar>,
    pub worker: W,
    pub strings: LocalStrings,
    /// Each as `file:line: message`.
    pub diagnostics: Vec<String>,
}

impl<W: Worker> Fixture<W> {
    pub fn new(settings: &str, tdl: &str, files: &[(&str, &str)]) -> Self {
        let config = format!("{settings}\n{CONFIG}");
        let own = [("config.tdl", config.as_str()), ("types.tdl", TYPES), ("more.tdl", tdl)];
        Self::load("config.tdl".as_ref(), Sources::bundled(own.iter().chain(files).copied()))
    }

    /// Another grammar altogether, whose configuration is `config.tdl`.
    pub fn of_files(files: &[(&str, &str)]) -> Self {
        Self::load("config.tdl".as_ref(), Sources::bundled(files.iter().copied()))
    }

    /// The same as `new` from the disk, in a folder with a space and an accent in its name.
    pub fn saved(settings: &str, tdl: &str, files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::Builder::new().prefix("my grammaire é").tempdir().unwrap();
        let config = format!("{settings}\n{CONFIG}");
        let own = [("config.tdl", config.as_bytes()), ("types.tdl", TYPES.as_bytes()), ("more.tdl", tdl.as_bytes())];
        for (name, bytes) in own.iter().chain(files) {
            fs::write(folder.path().join(name), bytes).unwrap();
        }
        Self::load(&folder.path().join("config.tdl"), Sources::on_disk())
    }

    fn load(config: &Path, mut sources: Sources) -> Self {
        let (grammar, faults) = sortal_tdl::load(config, &mut sources);
        let grammar = Arc::new(grammar.unwrap_or_else(|| panic!("{faults:#?}")));
        let mut compiler = StageCompiler::new(&grammar, &mut sources);
        let worker = W::compile(&grammar, &mut compiler);
        let diagnostics = compiler.diagnostics;
        let show = |Diagnostic { location, message, .. }| {
            let location = location.unwrap();
            format!("{}:{}: {message}", sources.file(location.file).path.file_name().unwrap().display(), location.line)
        };
        let diagnostics = diagnostics.into_iter().map(show).collect();
        Self { grammar, worker, strings: LocalStrings::default(), diagnostics }
    }

    pub fn with_tokens(tdl: &str) -> Self {
        Self::new(TOKENS, tdl, &[])
    }

    pub fn sign(&mut self, description: &str) -> Structure {
        sortal_tdl::describe(&self.grammar, description, &mut self.strings).unwrap()
    }

    /// The diagnostics about `count` files, of which each includes the next so many times. `key` names the first.
    fn inclusion_faults(key: &str, extension: &str, directive: &str, count: usize, times: usize) -> Vec<String> {
        let file = |number: usize| {
            let inclusion = format!("{directive}f{}.{extension}\n", number + 1);
            (format!("f{number}.{extension}"), if number < count { inclusion.repeat(times) } else { ": ".into() })
        };
        let files: Vec<_> = (1..=count).map(file).collect();
        let files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
        Self::new(&format!("{key} := f1.{extension}."), "", &files).diagnostics
    }

    pub fn check_inclusion_limits(key: &str, extension: &str, directive: &str) {
        let faults = |count, times| Self::inclusion_faults(key, extension, directive, count, times);
        assert_eq!([faults(64, 1), faults(2, 100)], [[""; 0]; 2]);
        assert_eq!(faults(65, 1)[0], format!("f64.{extension}:1: files include one another more than 64 deep"));
        assert_eq!(faults(2, 200), [format!("f1.{extension}:101: `f2.{extension}` is included more than 100 times")]);
        assert!(faults(60, 2)[0].ends_with("is included more than 100 times"));
    }
}

/// A value as it is read back from an image.
pub fn through_image<T: Stored>(value: T) -> T {
    let mut image = Writer::default();
    image.put(&value);
    Reader::new(Arc::new(image.finish()), 0).get().unwrap()
}

/// TDL instances of one status, starting on the first line.
pub fn instances(status: &str, definitions: &str) -> String {
    format!(":begin :instance :status {status}. {definitions}\n:end :instance.\n")
}

/// Types that give `owner` a feature whose value has 2^40 paths.
pub fn with_many_paths(owner: &str) -> String {
    let level = |n: usize| format!("level{n} := *top* & [ L{n} #same & level{}, R{n} #same ].\n", n + 1);
    let levels: String = (0..40).map(level).collect();
    format!(":begin :type. {owner} :+ [ TREE level0 ].\n{levels}level40 := *top*. :end :type.")
}

/// The ways in which a file that declares Latin-1 may have been saved.
pub fn forms(text: &str) -> impl Iterator<Item = Vec<u8>> {
    let unbreakable = text.replace(' ', "\u{a0}").replace(":\u{a0}latin", ": latin");
    encodings(text).into_iter().chain([text.nfd().collect::<String>().into(), unbreakable.into(), latin_1(text)])
}
