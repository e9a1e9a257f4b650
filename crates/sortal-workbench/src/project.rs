//! The grammar in hand, which is loaded again when one of its files changes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use sortal_explain::Earlier;
use sortal_order::Order;
use sortal_runtime::{Diagnostic, Grammar, Leniency, Parser};

use crate::session::Sessions;

/// The latest editions that a lost parse is looked for in. The first of all is kept too.
const EARLIER_EDITIONS: usize = 3;

/// Makes the parser that the command's options ask for, or says why it cannot.
type Configure = Box<dyn Fn(&Grammar) -> Result<Parser, String> + Send + Sync>;

/// A file's time and length, if it exists.
type Stamp = Option<(SystemTime, u64)>;

/// One state of the grammar that compiled.
pub struct Edition {
    pub number: u64,
    pub parser: Parser,
    pub sessions: Sessions,
}

impl Edition {
    fn succeeded_by(&self, parser: Parser) -> Self {
        let older = self.sessions.earlier.iter().map(Earlier::grammar);
        let mut grammars: Vec<Grammar> = [self.parser.grammar()].into_iter().chain(older).cloned().collect();
        if grammars.len() > EARLIER_EDITIONS + 1 {
            grammars.remove(EARLIER_EDITIONS);
        }
        Self {
            number: self.number + 1,
            parser,
            sessions: Sessions::after(grammars.into_iter().map(Earlier::new).collect()),
        }
    }
}

#[derive(Clone)]
pub struct State {
    /// The last good one.
    pub edition: Arc<Edition>,
    /// What is wrong with the files as they are now.
    pub errors: Vec<String>,
    pub is_loading: bool,
    watched: Vec<(PathBuf, Stamp)>,
}

pub struct Project {
    path: PathBuf,
    leniency: Leniency,
    configure: Configure,
    state: Mutex<State>,
    /// The treebank to annotate, if there is one.
    pub desk: Option<crate::Desk>,
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().and_then(|data| Some((data.modified().ok()?, data.len())))
}

/// Stamps the files. One that has changed since `began` may have been read too early, and is made to look changed.
fn watch(files: impl IntoIterator<Item = PathBuf>, began: SystemTime) -> Vec<(PathBuf, Stamp)> {
    let is_settled = |&(time, _): &(SystemTime, u64)| time < began || time > SystemTime::now();
    files.into_iter().map(|file| (stamp(&file).filter(is_settled), file)).map(|(stamp, file)| (file, stamp)).collect()
}

/// The files on disk that a grammar depends on. Those of a built-in example have relative paths.
fn files(path: &Path, grammar: &Grammar) -> Vec<PathBuf> {
    let sources = grammar.compiled().sources();
    let named = sources.files().iter().map(|file| &file.path).chain(sources.missing());
    named.filter(|file| file.is_absolute()).cloned().chain(path.is_file().then(|| path.to_owned())).collect()
}

impl Project {
    /// `parser` is what `configure` made of the grammar at `path`, which began to load at `began`.
    pub fn new(path: PathBuf, leniency: Leniency, parser: Parser, began: SystemTime, configure: Configure) -> Self {
        let watched = watch(files(&path, parser.grammar()), began);
        // A page that outlives its server must see a new number from the next one.
        let number = began.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |age| age.as_millis() as u64);
        let edition = Arc::new(Edition { number, parser, sessions: Sessions::default() });
        Self {
            path,
            leniency,
            configure,
            desk: None,
            state: Mutex::new(State { edition, errors: Vec::new(), is_loading: false, watched }),
        }
    }

    pub(crate) fn edition(&self) -> Arc<Edition> {
        lock(&self.state).edition.clone()
    }

    /// Starts to load the grammar if a file has changed. The page asks several times a second, so nothing else watches.
    pub(crate) fn refresh(self: &Arc<Self>) -> State {
        let mut state = lock(&self.state);
        if !state.is_loading && state.watched.iter().any(|(file, known)| stamp(file) != *known) {
            let project = self.clone();
            state.is_loading = true;
            crate::http::spawn(move || project.reload());
        }
        state.clone()
    }

    fn reload(&self) {
        let (began, old) = (SystemTime::now(), self.edition());
        let mut watched = files(&self.path, old.parser.grammar());
        let load = || {
            let grammar = Grammar::load_with(&self.path, self.leniency).map_err(|error| {
                // The remedy may be a file that the last good grammar never named, or one that is yet to be made.
                let positions = error.diagnostics().iter().filter_map(Diagnostic::position);
                watched.extend(positions.filter_map(|position| std::path::absolute(position.file()).ok()));
                let mut folders: Vec<PathBuf> = watched.iter().filter_map(|file| Some(file.parent()?.into())).collect();
                folders.order();
                folders.dedup();
                watched.append(&mut folders);
                error
                    .diagnostics()
                    .iter()
                    .filter(|found| found.is_error())
                    .map(Diagnostic::to_string)
                    .collect::<Vec<_>>()
            })?;
            watched = files(&self.path, &grammar);
            (self.configure)(&grammar).map_err(|message| vec![message])
        };
        let loaded = std::panic::catch_unwind(std::panic::AssertUnwindSafe(load))
            .unwrap_or_else(|_| Err(vec!["a bug in Sortal: compiling the grammar panicked".to_owned()]));
        let (edition, errors) = match loaded {
            Ok(parser) => (Arc::new(old.succeeded_by(parser)), vec![]),
            Err(errors) => (old, errors),
        };
        *lock(&self.state) = State { edition, errors, is_loading: false, watched: watch(watched, began) };
    }
}
