//! What a parser was asked for, as far as the table `run` tells.

use rustc_hash::FxHashMap;

use crate::{Error, Profile};

#[derive(Debug, Clone, Copy, Default)]
pub struct RunOptions {
    pub limit: Limit,
    /// Whether it was asked for packed forests.
    pub forest: bool,
}

/// The most readings of a sentence that it was asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Limit {
    None,
    Best(usize),
    #[default]
    Unknown,
}

impl Profile {
    /// By `run-id`. pyDelphin keeps ACE's command line in the column `environment`.
    pub(crate) fn run_options(&self) -> Result<FxHashMap<i64, RunOptions>, Error> {
        let mut runs = FxHashMap::default();
        self.rows("run", &[], |row| {
            let (options, protocol) = (row.text("environment"), row.text("protocol"));
            // `sortal test` marks each parse that it cuts short.
            let marks_parses = row.text("application").starts_with("sortal") && protocol == "1";
            let is_known = marks_parses || !options.trim().is_empty();
            let limit = best(&options).map_or(if is_known { Limit::None } else { Limit::Unknown }, Limit::Best);
            let forest = protocol == "2" || options.contains("--itsdb-forest");
            runs.extend(row.integer("run-id")?.map(|id| (id, RunOptions { limit, forest })));
            Ok(())
        })?;
        Ok(runs)
    }
}

/// The last of `-1` and `-n N` on ACE's command line, where short options may be bundled.
fn best(options: &str) -> Option<usize> {
    let (mut words, mut best) = (options.split_whitespace(), None);
    while let Some(word) = words.next() {
        let Some(bundle) = word.strip_prefix('-').filter(|bundle| !bundle.starts_with('-')) else { continue };
        // The first option that takes a value takes the rest of the bundle.
        let (switches, valued) = bundle.split_at(bundle.find(['n', 'r', 'g', 'L']).unwrap_or(bundle.len()));
        if switches.contains(['1', 'X']) {
            best = Some(1);
        }
        if let Some(count) = valued.strip_prefix('n') {
            let count = if count.is_empty() { words.next().unwrap_or_default() } else { count.trim_start_matches('=') };
            best = count.parse().ok().filter(|&count| count > 0);
        }
    }
    best
}
