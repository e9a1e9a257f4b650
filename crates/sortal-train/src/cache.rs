//! What a run has worked out so far, kept on the disk so that a run which was killed, or which differs only in its
//! prior or its grandparents, need not parse again. It only ever saves time: whatever is wrong in it is worked out anew.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use sortal_image::{Reader, Stored, Writer};
use sortal_order::Order;
use sortal_runtime::{BUILD, Parser, cache_folder, in_order};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::Example;

/// A kill loses the work on no more sentences than this.
const SENTENCES_IN_A_FILE: usize = 200;
/// The runs whose files are kept. One on a large treebank takes hundreds of megabytes.
const KEPT_RUNS: usize = 3;
/// What is stored depends on this code, beside that of the parser.
const CODE: [&str; 6] = [
    include_str!("forest.rs"),
    include_str!("gold.rs"),
    include_str!("labels.rs"),
    include_str!("rivals.rs"),
    include_str!("tagger.rs"),
    include_str!("words.rs"),
];

/// What became of one sentence, or why nothing did.
pub type Outcome<T> = Result<T, String>;

/// It has no folder if the user has no cache.
pub struct Cache(Option<PathBuf>);

impl Cache {
    pub fn open(parser: &Parser, examples: &[Example]) -> Self {
        let Some(home) = cache_folder().map(|folder| folder.join("sortal-training")) else { return Self(None) };
        let mut key = Xxh3::new();
        let mut add = |text: &str| key.update(&xxh3_64(text.as_bytes()).to_le_bytes());
        add(&BUILD.to_string());
        CODE.into_iter().for_each(&mut add);
        add(&format!("{:?}", (parser.max_tokens, parser.options.timeout, parser.options.max_memory)));
        parser.start.symbols.iter().for_each(|(name, _)| add(name));
        // Training does not depend on the models that the grammar has, which are often those of the last run.
        let files = parser.grammar.compiled().sources().files().iter();
        files.filter(|file| !parser.grammar.is_model(&file.path)).for_each(|file| add(&file.text));
        examples.iter().flat_map(|example| [&example.input, &example.skeleton]).for_each(|text| add(text));

        let folder = home.join(format!("{:016x}", key.digest()));
        let others = fs::read_dir(&home).into_iter().flatten().flatten().filter(|other| other.path() != folder);
        let mut others: Vec<_> =
            others.map(|it| (it.metadata().and_then(|it| it.modified()).ok(), it.path())).collect();
        others.order();
        others.iter().rev().skip(KEPT_RUNS - 1).for_each(|(_, old)| _ = fs::remove_dir_all(old));
        Self(fs::create_dir_all(&folder).ok().map(|()| folder))
    }

    pub fn get<T: Stored>(&self, name: &str) -> Option<T> {
        let bytes = fs::read(self.0.as_ref()?.join(name)).ok()?;
        let (checksum, rest) = bytes.split_first_chunk()?;
        (u64::from_le_bytes(*checksum) == xxh3_64(rest)).then(|| Reader::new(Arc::new(bytes), 8).get().ok())?
    }

    pub fn put<T: Stored>(&self, name: &str, value: &T) -> Option<()> {
        let (folder, mut out) = (self.0.as_ref()?, Writer::default());
        out.put(value);
        let (bytes, mut file) = (out.finish(), tempfile::NamedTempFile::new_in(folder).ok()?);
        file.write_all(&xxh3_64(&bytes).to_le_bytes()).and_then(|()| file.write_all(&bytes)).ok()?;
        file.persist(folder.join(name)).ok().map(drop)
    }

    /// The outcomes for the sentences `0..count`, and how many of them were in the cache. `watch` gets how many are done.
    pub fn map<T: Stored + Send + 'static>(
        &self,
        name: &str,
        count: usize,
        threads: usize,
        work: impl Fn(usize) -> Outcome<T> + Send + Sync + 'static,
        watch: &mut dyn FnMut(usize),
    ) -> (Vec<Outcome<T>>, usize) {
        let file = |first: usize| format!("{name}-{first}");
        // A value, or else the reason.
        let mut all: Vec<(Option<T>, String)> = Vec::new();
        while let Some(part) = self.get::<Vec<_>>(&file(all.len())).filter(|part| !part.is_empty()) {
            all.extend(part);
        }
        let (cached, mut part) = (all.len(), Vec::new());
        watch(cached);
        for outcome in in_order(cached..count, threads, move |number, _| work(number), |_| 0) {
            part.push(outcome.map_or_else(|reason| (None, reason), |value| (Some(value), String::new())));
            if part.len() == SENTENCES_IN_A_FILE || all.len() + part.len() == count {
                self.put(&file(all.len()), &part);
                all.append(&mut part);
            }
            watch(all.len() + part.len());
        }
        (all.into_iter().map(|(value, reason)| value.ok_or(reason)).collect(), cached)
    }
}
