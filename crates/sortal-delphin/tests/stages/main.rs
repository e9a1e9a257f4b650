//! Each stage, on small grammars.

mod derivations;
mod files;
mod idioms;
mod limits;
mod mapping;
mod patterns;
mod repp;
mod semantics;
mod tagger;
#[path = "../../../../tests/text_forms.rs"]
mod text_forms;
mod yy;

use std::fs;
use std::path::Path;
use std::sync::Arc;

use sortal_delphin::{Halt, Stages, Worker};
use sortal_grammar::{Budget, Diagnostic, Grammar, Lattice, Sources};
use sortal_image::{Reader, Writer};
use sortal_structures::{LocalStrings, Structure};

const CONFIG: &str = include_str!("config.tdl");
const TYPES: &str = include_str!("types.tdl");

/// The grammar of `types.tdl` with more settings, more TDL and more files, read back from an image.
struct Fixture {
    grammar: Arc<Grammar>,
    stages: Arc<Stages>,
    worker: Worker,
    strings: LocalStrings,
    /// Each as `file:line: message`.
    diagnostics: Vec<String>,
}

impl Fixture {
    fn new(settings: &str, tdl: &str, files: &[(&str, &str)]) -> Self {
        let config = format!("{settings}\n{CONFIG}");
        let own = [("config.tdl", config.as_str()), ("types.tdl", TYPES), ("more.tdl", tdl)];
        Self::load("config.tdl".as_ref(), Sources::bundled(own.iter().chain(files).copied()))
    }

    /// The same from the disk, in a folder with a space and an accent in its name.
    fn saved(settings: &str, tdl: &str, files: &[(&str, &[u8])]) -> Self {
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
        let (stages, diagnostics) = Stages::compile(&grammar, &mut sources);
        let show = |Diagnostic { location, message, .. }| {
            let location = location.unwrap();
            format!("{}:{}: {message}", sources.file(location.file).path.file_name().unwrap().display(), location.line)
        };
        let diagnostics = diagnostics.into_iter().map(show).collect();
        let mut image = Writer::default();
        image.put(&stages);
        let stages: Arc<Stages> = Reader::new(Arc::new(image.finish()), 0).get().unwrap();
        let worker = Worker::new(grammar.clone(), stages.clone());
        Self { grammar, stages, worker, strings: LocalStrings::default(), diagnostics }
    }

    fn with_repp(rules: &str) -> Self {
        Self::new("preprocessor := main.rpp.", "", &[("main.rpp", rules)])
    }

    fn with_tokens(tdl: &str) -> Self {
        Self::new(include_str!("tokens.tdl"), tdl, &[])
    }

    fn tokenize(&mut self, text: &str) -> Result<Lattice, Halt> {
        self.worker.tokenize(text, &mut self.strings, &Budget::default())
    }

    fn forms(&mut self, text: &str) -> String {
        self.tokenize(text).unwrap().tokens.into_iter().map(|token| token.form).collect::<Vec<_>>().join("|")
    }

    fn map(&mut self, text: &str) -> Result<Lattice, Halt> {
        let input = self.tokenize(text)?;
        self.worker.map_tokens(&input, &mut self.strings, &Budget::default())
    }

    fn sign(&mut self, description: &str) -> Structure {
        sortal_tdl::describe(&self.grammar, description, &mut self.strings).unwrap()
    }
}

/// TDL instances of one status, starting on the first line.
fn instances(status: &str, definitions: &str) -> String {
    format!(":begin :instance :status {status}. {definitions}\n:end :instance.\n")
}

/// `form<from:to>` for each token.
fn spans(lattice: &Lattice) -> String {
    let show = |token: &sortal_grammar::Token| {
        let (from, to) = token.span.unwrap();
        format!("{}<{from}:{to}>", token.form)
    };
    lattice.tokens.iter().map(show).collect::<Vec<_>>().join(" ")
}
