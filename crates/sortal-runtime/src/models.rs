//! A grammar with another ranking model or supertagger than its configuration names.

use std::path::Path;
use std::sync::Arc;

use sortal_engine::RankingModel;
use sortal_grammar::{Diagnostic, FileId, Location, Sources};
use sortal_supertagger::{Network, unzip};

use crate::{Error, Grammar};

impl Grammar {
    /// Whether one of the grammar's files is its ranking model or its supertagger.
    pub fn is_model(&self, source: &Path) -> bool {
        let named = ["maxent-model", "supertagger"].into_iter().filter_map(|key| self.model().settings.word(key));
        named.map(Path::new).any(|model| model.file_name() == source.file_name())
    }

    /// The same grammar, ranked by the model in this file. A faulty line is an error, since the user asked for it.
    pub fn with_model(&self, path: &Path) -> Result<Self, Error> {
        let (sources, file) = read(path)?;
        let (model, faults) = RankingModel::read(&sources.file(file).text, self.model());
        if let Some((line, cause)) = faults.into_iter().next() {
            return Err(fault(&sources, file, line, cause));
        } else if !model.knows_a_rule() {
            return Err(Error::file("rank by", path, "it has no feature for any rule of this grammar"));
        }
        let mut compiled = self.compiled().to_alter();
        compiled.tables = Arc::new(compiled.tables.with_model(model));
        Ok(self.with_compiled(compiled))
    }

    /// The same grammar, with the supertagger in this file.
    pub fn with_supertagger(&self, path: &Path) -> Result<Self, Error> {
        let (sources, file) = read(path)?;
        let network = Network::read(&sources.file(file).text);
        let network = network.map_err(|(line, cause)| fault(&sources, file, line, cause.to_owned()))?;
        let mut compiled = self.compiled().to_alter();
        compiled.supertagger = Some(Arc::new(network.into()));
        Ok(self.with_compiled(compiled))
    }
}

fn read(path: &Path) -> Result<(Sources, FileId), Error> {
    let mut sources = Sources::on_disk();
    let file =
        sources.read_packed(path, unzip).map_err(|error| Error::in_sources(&[error.diagnostic(None)], &sources))?;
    Ok((sources, file))
}

fn fault(sources: &Sources, file: FileId, line: u32, cause: String) -> Error {
    Error::in_sources(&[Diagnostic::error(Location { file, line, column: 1 }, cause)], sources)
}
