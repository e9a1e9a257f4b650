//! A grammar with everything that its compilation adds, whether just built or mapped from an image.

use std::io;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use sortal_ale::Program;
use sortal_engine::{RankingModel, Tables};
use sortal_grammar::{Diagnostic, Formalism, Grammar, Location, SourceError, Sources, StageCompiler};
use sortal_image::{Damaged, Reader, Writer, checksum_after};
use sortal_supertagger::Supertagger;

use crate::image::{self, Image};
use crate::stages::Stages;
use crate::{Error, locate, portable};

/// How the warning about a useless ranking model ends.
const UNRANKED: &str = "readings are not ranked";

/// Immutable, and shared by every parser of the grammar.
#[derive(Clone)]
pub struct Compiled {
    pub model: Arc<Grammar>,
    pub tables: Arc<Tables>,
    pub stages: Arc<Stages>,
    pub supertagger: Option<Arc<Supertagger>>,
    /// What an ALE grammar needs beyond unification.
    pub program: Option<Program>,
    /// Present for every ALE grammar.
    pub ale_generator: Option<sortal_ale::Generator>,
    /// With the errors that were passed over.
    pub warnings: Vec<Diagnostic>,
    /// What the grammar calls itself, or else the name of its main file.
    pub name: String,
    /// Stands for the texts of the sources, wherever they lie.
    pub fingerprint: u64,
    /// Unpacked from `image` when they are first wanted, which parsing never does.
    sources: OnceLock<Sources>,
    image: Option<Image>,
    /// Whether it has other models than its image and its sources.
    is_altered: bool,
}

impl Compiled {
    /// Reads the grammar whose main file is `path`.
    pub(crate) fn compile(path: &Path, mut sources: Sources) -> Result<Self, Error> {
        let (loaded, mut diagnostics) = match locate::formalism(path) {
            Formalism::Tdl => {
                let (grammar, diagnostics) =
                    sortal_lkb::load(path, &mut sources).unwrap_or_else(|| sortal_tdl::load(path, &mut sources));
                (grammar.map(|grammar| (grammar, None, None)), diagnostics)
            }
            Formalism::Ale => {
                let (loaded, diagnostics) = sortal_ale::load(path, &mut sources);
                (loaded.map(|loaded| (loaded.grammar, loaded.program, Some(loaded.generator))), diagnostics)
            }
        };
        let Some((model, program, ale_generator)) = loaded else {
            let diagnostics = locate::trale(path, &mut sources).map_or(diagnostics, |error| vec![error]);
            return Err(Error::in_sources(&diagnostics, &sources));
        };
        let (stages, found) = Stages::compile(&model, &mut sources);
        diagnostics.extend(found);
        let ranking = read_ranking_model(&model, &mut sources, &mut diagnostics);
        let mut compiler = StageCompiler::new(&model, &mut sources);
        let supertagger = Supertagger::compile(&mut compiler).map(Arc::new);
        diagnostics.extend(compiler.diagnostics);
        if diagnostics.iter().any(Diagnostic::is_fatal) {
            return Err(Error::in_sources(&diagnostics, &sources));
        }
        let name = read_name(&model, &mut sources, &mut diagnostics);
        Ok(Self {
            name: name.unwrap_or_else(|| path.file_name().unwrap_or_default().to_string_lossy().into_owned()),
            tables: Arc::new(Tables::compile(&model, ranking)),
            model: Arc::new(model),
            stages: Arc::new(stages),
            supertagger,
            program,
            ale_generator,
            warnings: diagnostics,
            fingerprint: sources.files().iter().fold(0, |sum, file| checksum_after(sum, file.text.as_bytes())),
            sources: sources.into(),
            image: None,
            is_altered: false,
        })
    }

    /// `None` if another build wrote the image.
    pub(crate) fn map(image: Image) -> Result<Option<Self>, Damaged> {
        image.compiled().map(|from| Self::read(from, Some(image))).transpose()
    }

    fn read(mut from: Reader, image: Option<Image>) -> Result<Self, Damaged> {
        let compiled = Self {
            model: from.get()?,
            tables: from.get()?,
            stages: from.get()?,
            supertagger: from.get()?,
            program: from.get()?,
            ale_generator: from.get()?,
            warnings: from.get()?,
            name: from.get()?,
            fingerprint: from.get()?,
            sources: OnceLock::new(),
            image,
            is_altered: false,
        };
        compiled.image.iter().for_each(Image::release_pages);
        Ok(compiled)
    }

    fn put(&self, out: &mut Writer, warnings: &Vec<Diagnostic>) {
        out.put(&self.model);
        out.put(&self.tables);
        out.put(&self.stages);
        out.put(&self.supertagger);
        out.put(&self.program);
        out.put(&self.ale_generator);
        out.put(warnings);
        out.put(&self.name);
        out.put(&self.fingerprint);
    }

    /// Writes an image for the cache, which says where the sources lie.
    pub(crate) fn write(&self, path: &Path) -> io::Result<()> {
        image::write(path, |out| self.put(out, &self.warnings), self.sources().files())
    }

    /// Writes an image to pass on, which does not.
    pub(crate) fn write_portable(&self, path: &Path) -> io::Result<()> {
        let (files, warnings) = portable::relative(self.sources().files(), &self.warnings);
        image::write(path, |out| self.put(out, &warnings), &files)
    }

    /// The same grammar, without anything that is filled in on first use.
    pub(crate) fn afresh(&self) -> Self {
        let from = self.image.as_ref().filter(|_| !self.is_altered).and_then(Image::compiled).unwrap_or_else(|| {
            let mut out = Writer::default();
            self.put(&mut out, &self.warnings);
            Reader::new(Arc::new(out.finish()), 0)
        });
        let sources = self.sources.get().cloned().map_or_else(OnceLock::new, OnceLock::from);
        Self {
            sources,
            is_altered: self.is_altered,
            ..Self::read(from, self.image.clone()).expect("this build wrote it")
        }
    }

    /// The warning that says why the grammar's own ranking model is of no use, if it is not.
    pub fn why_unranked(&self) -> Option<&Diagnostic> {
        self.warnings.iter().find(|warning| warning.message.ends_with(UNRANKED))
    }

    /// A copy that is to get other models.
    pub(crate) fn to_alter(&self) -> Self {
        Self { is_altered: true, ..self.clone() }
    }

    pub(crate) fn is_intact(&self) -> bool {
        self.image.as_ref().is_none_or(Image::is_intact)
    }

    /// The files that the grammar was compiled from, the main one first.
    pub fn sources(&self) -> &Sources {
        self.sources.get_or_init(|| {
            let files = self.image.iter().flat_map(|image| image.sources().expect("the image has been checked"));
            let files: Vec<_> = files.collect();
            let paths: Vec<_> = files.iter().map(|(path, _)| path.clone()).collect();
            let mut sources = Sources::bundled(files);
            // Reading them in their old order gives them their old numbers.
            for path in paths {
                sources.read(&path).ok();
            }
            sources
        })
    }
}

fn read_ranking_model(
    grammar: &Grammar,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<RankingModel> {
    let setting = grammar.settings.get("maxent-model")?;
    let path = sources.beside(setting.location.file, setting.values.first()?);
    let unranked = |error: SourceError| diagnostics.push(error.of_optional(setting.location, UNRANKED));
    let file = sources.read(&path).map_err(unranked).ok()?;
    let (model, faults) = RankingModel::read(&sources.file(file).text, grammar);
    let warning = |(line, message)| Diagnostic::warning(Location { file, line, column: 1 }, message);
    diagnostics.extend(faults.into_iter().map(warning));
    if !model.knows_a_rule() && !grammar.rules.is_empty() {
        let message = format!("`{}` has no feature for any rule of this grammar, so {UNRANKED}", setting.values[0]);
        let help = "a model has lines like `(0) [1 (0) mother left right] 0.5 {…} […]`; it must not be compressed, \
                    and one that Git LFS keeps needs `git lfs pull`";
        diagnostics.push(Diagnostic::warning(setting.location, message).with_help(help.to_owned()));
    }
    Some(model)
}

/// What the configuration says, or else the string that its `version` file, a scrap of Lisp, gives to a variable.
fn read_name(grammar: &Grammar, sources: &mut Sources, diagnostics: &mut Vec<Diagnostic>) -> Option<String> {
    if let Some(setting) = grammar.settings.get("grammar-version") {
        return Some(setting.values.join(" "));
    }
    let setting = grammar.settings.get("version")?;
    let file = sources.read(&sources.beside(setting.location.file, setting.values.first()?));
    let nameless =
        |error: SourceError| Diagnostic::warning(setting.location, format!("{error}; the grammar has no name"));
    let file = file.map_err(|error| diagnostics.push(nameless(error))).ok()?;
    let mut code = sources.file(file).text.lines().filter(|line| !line.trim_start().starts_with(';'));
    code.find_map(|line| line.split_once("*grammar-version*")?.1.split('"').nth(1)).map(str::to_owned)
}
