//! Loading and saving grammars.

use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, SystemTime};

use sortal_engine::{Engine, Optimisations};
use sortal_generate::SemanticIndex;
use sortal_grammar::{Budget, Formalism, Lattice, Procedures, Sources};
use sortal_structures::{Heap, LocalStrings, Structure};

use crate::cache::Cache;
use crate::compiled::Compiled;
use crate::embedded::EXAMPLES;
use crate::fork::AfterFork;
use crate::image::{Check, Image};
use crate::locate::{Located, has_source_extension, locate};
use crate::pool::Pool;
use crate::stages::StageWorker;
use crate::{Diagnostic, Error, Generator, Options, Parser};

pub const IMAGE_CHANGED: &str = "the grammar's image was overwritten or cut short while it was in use; start again, and \
                                 next time rename the new image over the old one";

/// A compiled grammar. Clones share it.
#[derive(Clone)]
pub struct Grammar(Arc<Shared>);

struct Shared {
    compiled: Arc<Compiled>,
    optimisations: Optimisations,
    procedures: OnceLock<Option<Arc<dyn Procedures>>>,
    engine: OnceLock<Engine>,
    engine_workers: Pool<sortal_engine::Worker>,
    generation_engine: OnceLock<Engine>,
    generation_workers: Pool<sortal_engine::Worker>,
    stage_workers: Pool<StageWorker>,
    heaps: Pool<Heap>,
    after_fork: AfterFork<Grammar>,
}

/// What to do with a grammar whose only errors are such as ACE passes over.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Leniency {
    /// Load what is left. The errors are among the grammar's warnings.
    Lenient,
    /// Refuse its sources, and name this as the way to ask for leniency. An image was made on request, and opens.
    Strict(&'static str),
}

impl Leniency {
    const OF_RUST: Self = Self::Strict("`Grammar::load_lenient`");

    fn admit(self, compiled: Compiled) -> Result<Compiled, Error> {
        let last_error = compiled.warnings.iter().rposition(sortal_grammar::Diagnostic::is_error);
        let (Self::Strict(option), Some(last_error)) = (self, last_error) else { return Ok(compiled) };
        let mut diagnostics = compiled.warnings.clone();
        let help = &mut diagnostics[last_error].help;
        let offer = format!("{option} passes over such errors, as ACE does, and loads what is left");
        *help = Some(help.take().into_iter().chain([offer]).collect::<Vec<_>>().join("\n"));
        Err(Error::in_sources(&diagnostics, compiled.sources()))
    }
}

impl Grammar {
    /// Loads sources, an image or an example. Sources are compiled once, and cached until a file changes.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path.as_ref(), Leniency::OF_RUST)
    }

    pub fn load_with(path: &Path, leniency: Leniency) -> Result<Self, Error> {
        Self::open(path, Cache::of_user(), Check::IfTouched, leniency)
    }

    /// Like [`Grammar::load`], but takes nothing on trust: it leaves the cache alone, and reads all of an image.
    pub fn compile(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::compile_with(path.as_ref(), Leniency::OF_RUST)
    }

    pub fn compile_with(path: &Path, leniency: Leniency) -> Result<Self, Error> {
        Self::open(path, None, Check::Always, leniency)
    }

    /// Sources are always compiled leniently, so that the cache and images need not know who asked.
    fn open(path: &Path, cache: Option<Cache>, check: Check, leniency: Leniency) -> Result<Self, Error> {
        let compiled = match locate(path)? {
            Located::Source(path) => leniency.admit(from_disk(&path, cache)?)?,
            Located::Example(path) => Compiled::compile(&path, Sources::bundled(EXAMPLES.iter().copied()))?,
            Located::Image(file) => from_image(path, file, cache, check)?,
        };
        Ok(Self::new(Arc::new(compiled), Optimisations::default()))
    }

    fn new(compiled: Arc<Compiled>, optimisations: Optimisations) -> Self {
        Self(Arc::new(Shared {
            compiled,
            optimisations,
            procedures: OnceLock::new(),
            engine: OnceLock::new(),
            engine_workers: Pool::default(),
            generation_engine: OnceLock::new(),
            generation_workers: Pool::default(),
            stage_workers: Pool::default(),
            heaps: Pool::default(),
            after_fork: AfterFork::new(),
        }))
    }

    fn shared(&self) -> &Shared {
        let afresh = || Self::new(Arc::new(self.0.compiled.afresh()), self.0.optimisations);
        self.0.after_fork.replacement(afresh).map_or(&self.0, Self::shared)
    }

    /// Fails if the grammar is mapped from a file that has been written into since. Nothing that it says is then sound.
    pub fn check_image(&self) -> Result<(), Error> {
        match self.0.compiled.is_intact() {
            true => Ok(()),
            false => Err(Error::new(IMAGE_CHANGED)),
        }
    }

    pub(crate) fn free_scratch(&self) {
        self.shared().engine_workers.clear();
        self.shared().stage_workers.clear();
        sortal_memory::return_free_memory();
    }

    /// Writes an image: one file that loads at once, holds the sources too, and opens in every later release.
    ///
    /// A file at `path` is replaced in one step, or else left as it was. A grammar's source is never replaced.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        let is_target = |source: &Path| same_file::is_same_file(source, path).unwrap_or(false);
        let sources = self.compiled().sources().files();
        if has_source_extension(path) || path.is_file() && sources.iter().any(|file| is_target(&file.path)) {
            return Err(Error::file("write", path, "that is the name of a grammar's source; give the image another"));
        }
        self.compiled().write_portable(path).map_err(|cause| Error::file("write", path, cause))
    }

    /// What the compiler found suspect, and the errors that it passed over.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.resolve(&self.compiled().warnings)
    }

    /// A parser that finds all readings, within the default limits.
    pub fn parser(&self) -> Parser {
        Parser::new(self)
    }

    /// A generator that finds all sentences, within the default limits. An error says why the grammar has none.
    pub fn generator(&self) -> Result<Generator, Error> {
        Generator::new(self)
    }

    /// Compiles files that are held in memory. The first is the main one.
    pub fn from_files<P: AsRef<Path>, T: Into<Arc<str>>>(files: Vec<(P, T)>) -> Result<Self, Error> {
        let files = files.into_iter().map(|(path, text)| (path.as_ref().to_owned(), text.into()));
        Self::from_files_with(files.collect(), Leniency::OF_RUST)
    }

    pub fn from_files_with(files: Vec<(PathBuf, Arc<str>)>, leniency: Leniency) -> Result<Self, Error> {
        Ok(Self::new(Arc::new(leniency.admit(from_bundle(files)?)?), Optimisations::default()))
    }

    /// Loads an image from a file that may have no name.
    pub fn from_image_file(file: File) -> Result<Self, Error> {
        let compiled = from_image(Path::new("the image"), file, Cache::of_user(), Check::Always)?;
        Ok(Self::new(Arc::new(compiled), Optimisations::default()))
    }

    pub fn with_optimisations(&self, optimisations: Optimisations) -> Self {
        Self::new(self.shared().compiled.clone(), optimisations)
    }

    pub(crate) fn with_compiled(&self, compiled: Compiled) -> Self {
        Self::new(Arc::new(compiled), self.shared().optimisations)
    }

    pub fn compiled(&self) -> &Compiled {
        &self.shared().compiled
    }

    pub fn model(&self) -> &sortal_grammar::Grammar {
        &self.shared().compiled.model
    }

    pub(crate) fn resolve(&self, diagnostics: &[sortal_grammar::Diagnostic]) -> Vec<Diagnostic> {
        if diagnostics.is_empty() {
            Vec::new()
        } else {
            Diagnostic::resolve_all(diagnostics, self.compiled().sources())
        }
    }

    /// The structures that a description in the grammar's own syntax stands for: one, unless it has disjunctions.
    pub fn describe(&self, text: &str, strings: &mut LocalStrings) -> Result<Vec<Structure>, Error> {
        let described = match self.model().formalism {
            Formalism::Tdl => sortal_tdl::describe(self.model(), text, strings).map(|structure| vec![structure]),
            Formalism::Ale => sortal_ale::describe(self.model(), self.compiled().program.as_ref(), text)
                .map_err(|faults| faults.into_iter().map(|fault| fault.message).collect::<Vec<_>>().join("; ")),
        };
        match described {
            Ok(structures) if structures.is_empty() => Err(Error::new(format!("nothing satisfies `{text}`"))),
            described => described.map_err(|cause| Error::new(format!("in the description `{text}`: {cause}"))),
        }
    }

    /// What a word may be a spelling of, as far as a second's search tells.
    pub fn stems(&self, word: &str) -> Vec<String> {
        let (lattice, budget) = (
            Lattice::of_words([word]),
            Budget::new(Some(Duration::from_secs(1)), Some(Options::DEFAULT_MAX_MEMORY), None),
        );
        let forms = lattice.tokens.iter().flat_map(|token| self.engine().forms(token, &budget).unwrap_or_default());
        forms.map(|form| form.text).collect()
    }

    pub fn procedures(&self) -> Option<Arc<dyn Procedures>> {
        let make = || self.compiled().program.as_ref().map(|program| program.procedures(self.model()));
        self.shared().procedures.get_or_init(make).clone()
    }

    pub fn engine(&self) -> &Engine {
        let Compiled { model, tables, .. } = self.compiled();
        self.shared()
            .engine
            .get_or_init(|| Engine::new(model.clone(), tables.clone(), self.procedures(), self.shared().optimisations))
    }

    pub fn with_engine<R>(&self, job: impl FnOnce(&mut sortal_engine::Worker) -> R) -> R {
        self.shared().engine_workers.lend(|| self.engine().worker(), job)
    }

    /// The rules are compiled for generation when they are first wanted, so that a grammar which only parses never
    /// pays.
    pub(crate) fn with_generation_engine<R>(
        &self,
        index: &SemanticIndex,
        job: impl FnOnce(&mut sortal_engine::Worker) -> R,
    ) -> R {
        let compile = || self.engine().for_generation(&self.with_heap(|heap| index.setup(self.model(), heap)));
        self.shared().generation_workers.lend(|| self.shared().generation_engine.get_or_init(compile).worker(), job)
    }

    pub fn with_stages<R>(&self, job: impl FnOnce(&mut StageWorker) -> R) -> R {
        let Compiled { model, stages, .. } = self.compiled();
        self.shared().stage_workers.lend(|| StageWorker::new(model.clone(), stages.clone()), job)
    }

    /// Lends an empty heap.
    pub fn with_heap<R>(&self, job: impl FnOnce(&mut Heap) -> R) -> R {
        self.shared().heaps.lend(Heap::default, |heap| {
            heap.clear();
            job(heap)
        })
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Grammar({:016x})", self.compiled().fingerprint)
    }
}

fn from_disk(path: &Path, cache: Option<Cache>) -> Result<Compiled, Error> {
    if let Some(cached) = cache.as_ref().and_then(|cache| cache.grammar(path)) {
        return Ok(cached);
    }
    let started = SystemTime::now();
    let compiled = Compiled::compile(path, Sources::on_disk())?;
    cache.and_then(|cache| cache.put_grammar(path, &compiled, started));
    Ok(compiled)
}

fn from_bundle(files: Vec<(PathBuf, Arc<str>)>) -> Result<Compiled, Error> {
    let main = files.first().ok_or_else(|| Error::new("the grammar has no files"))?.0.clone();
    Compiled::compile(&main, Sources::bundled(files))
}

fn from_image(path: &Path, file: File, cache: Option<Cache>, check: Check) -> Result<Compiled, Error> {
    let image = Image::open(file, check).map_err(|cause| Error::file("read", path, cause))?;
    let damaged = |cause| Error::file("read", path, cause);
    if let Some(compiled) = Compiled::map(image.clone()).map_err(damaged)? {
        return Ok(compiled);
    }
    // Another build wrote it. The file is the user's and stays as it is; what we make of it goes in the cache.
    if let Some(cached) = cache.as_ref().and_then(|cache| cache.image(image.sources_checksum())) {
        return Ok(cached);
    }
    let files = image.sources().map_err(damaged)?;
    let compiled = from_bundle(files.into_iter().map(|(path, text)| (path, text.into())).collect())?;
    cache.and_then(|cache| cache.put_image(image.sources_checksum(), &compiled));
    Ok(compiled)
}
