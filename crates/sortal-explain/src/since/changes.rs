//! The lines in which two versions of a grammar differ, and the grammar with some of them as they were.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag};
use sortal_grammar::{FileId, Location, SourceFile};
use sortal_runtime::{Grammar, Leniency, Positions};

use crate::report::Edited;

/// A longer block of changed lines counts as one change.
const MAX_SPLIT: usize = 12;
const MAX_LINE: usize = 1000;
const MAX_QUOTED_LINES: usize = 8;
/// After this time, the rest of a file counts as one change.
const TIME_FOR_A_FILE: Duration = Duration::from_secs(10);

pub struct Change {
    /// A position among the present grammar's files.
    file: usize,
    /// Lines, counted from zero.
    before: Range<usize>,
    after: Range<usize>,
    /// The first word of the definition that it is part of, then and now.
    pub heads: [String; 2],
}

pub struct Changes {
    pub all: Vec<Change>,
    now: Vec<SourceFile>,
    /// The earlier text of each present file.
    then: Vec<Arc<str>>,
    /// The files that only the earlier grammar reads, where they would lie now.
    dropped: Vec<SourceFile>,
}

/// The way to a file from the folder of a grammar's main file, which is the same wherever the grammar lies.
fn way(main: &Path, file: &Path) -> PathBuf {
    let mut folders = main.ancestors().skip(1).enumerate();
    let found =
        folders.find_map(|(ups, folder)| Some(Path::new(&"../".repeat(ups)).join(file.strip_prefix(folder).ok()?)));
    found.unwrap_or_else(|| file.to_owned())
}

fn head(lines: &[&str], at: usize) -> String {
    let mut above = lines.iter().take(at + 1).rev();
    let is_head = |line: &&&str| line.starts_with(|first: char| first.is_alphanumeric() || "*_+-".contains(first));
    let line =
        above.clone().take(200).find(|line| line.contains(":=") || line.contains(":+")).or_else(|| above.find(is_head));
    line.and_then(|line| line.trim_start().split([' ', '\t', ':', '(']).next()).unwrap_or_default().to_lowercase()
}

/// Takes a block line by line, if it keeps its length, or its lines look like the old ones but for one run.
fn split(old: &[&str], new: &[&str], before: Range<usize>, after: Range<usize>) -> Vec<(Range<usize>, Range<usize>)> {
    let common = before.len().min(after.len());
    let pairs = |cut: usize| {
        let ahead = (0..cut).map(|at| (before.start + at, after.start + at));
        ahead.chain((1..=common - cut).rev().map(|at| (before.end - at, after.end - at)))
    };
    let alike =
        |(a, b): (usize, usize)| if old[a].len() < MAX_LINE { strsim::sorensen_dice(old[a], new[b]) } else { 0.0 };
    let cuts = (0..=common).filter(|_| common <= MAX_SPLIT).map(|cut| (pairs(cut).map(alike).sum::<f64>(), cut));
    let best = cuts
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|&(likeness, _)| before.len() == after.len() || likeness >= 0.4 * common as f64);
    let Some((_, cut)) = best else { return vec![(before, after)] };
    let mut blocks: Vec<_> = pairs(cut).map(|(a, b)| (a..a + 1, b..b + 1)).collect();
    if before.len() != after.len() {
        blocks
            .insert(cut, (before.start + cut..before.end + cut - common, after.start + cut..after.end + cut - common));
    }
    blocks
}

impl Changes {
    pub fn between(earlier: &Grammar, present: &Grammar) -> Self {
        let [old, new] = [earlier, present].map(|grammar| grammar.compiled().sources().files());
        let [old_ways, new_ways] =
            [old, new].map(|files| Vec::from_iter(files.iter().map(|file| way(&files[0].path, &file.path))));
        let mut changes = Self { all: Vec::new(), now: new.to_vec(), then: Vec::new(), dropped: Vec::new() };
        for (file, now) in new.iter().enumerate() {
            // A new file comes in by a changed line of another.
            let twin = old_ways.iter().position(|way| *way == new_ways[file]).or((file == 0).then_some(0));
            changes.then.push(twin.map_or(now, |twin| &old[twin]).text.clone());
            changes.compare(file);
        }
        for (file, way) in old.iter().zip(&old_ways).skip(1).filter(|(_, way)| !new_ways.contains(way)) {
            changes.dropped.push(SourceFile { path: new[0].path.with_file_name(way), text: file.text.clone() });
        }
        changes
    }

    fn lines(&self, file: usize) -> [Vec<&str>; 2] {
        [&self.then[file], &self.now[file].text].map(|text| text.lines().collect())
    }

    fn compare(&mut self, file: usize) {
        if self.then[file] == self.now[file].text {
            return;
        }
        let ([old, new], mut found) = (self.lines(file), Vec::new());
        let steps =
            similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(Instant::now() + TIME_FOR_A_FILE));
        for (_, before, after) in steps.iter().map(|step| step.as_tag_tuple()).filter(|step| step.0 != DiffTag::Equal) {
            for (before, after) in split(&old, &new, before, after) {
                found.push(Change { file, heads: [head(&old, before.start), head(&new, after.start)], before, after });
            }
        }
        self.all.append(&mut found);
    }

    /// The present grammar with these changes undone, if that compiles. They come in ascending order.
    pub fn undone(&self, chosen: &[usize]) -> Option<Grammar> {
        let mut files: Vec<_> =
            self.now.iter().chain(&self.dropped).map(|file| (file.path.clone(), file.text.clone())).collect();
        for group in chosen.chunk_by(|&a, &b| self.all[a].file == self.all[b].file) {
            let file = self.all[group[0]].file;
            let [old, mut new] = self.lines(file);
            for change in group.iter().rev().map(|&change| &self.all[change]) {
                new.splice(change.after.clone(), old[change.before.clone()].iter().copied());
            }
            files[file].1 = (new.join("\n") + "\n").into();
        }
        Grammar::from_files_with(files, Leniency::Lenient).ok()
    }

    /// Whether a change takes in a line, counted from one, of the file that a report calls `file`.
    pub fn holds(&self, change: &Change, file: &str, line: usize) -> bool {
        self.now[change.file].path.ends_with(file) && change.after.contains(&line.wrapping_sub(1))
    }

    pub fn describe(&self, present: &Grammar, change: usize, confirmed: bool) -> Edited {
        let Change { file, before, after, .. } = &self.all[change];
        let location = Location { file: FileId(*file as u32), line: after.start as u32 + 1, column: 1 };
        let position = Positions::new(present.compiled().sources()).of(location);
        let quote = |lines: &[&str]| lines.iter().take(MAX_QUOTED_LINES).map(|line| line.trim().to_owned()).collect();
        let [old, new] = self.lines(*file);
        Edited {
            file: position.file().display().to_string(),
            line: after.start + 1,
            earlier_line: before.start + 1,
            before: quote(&old[before.clone()]),
            after: quote(&new[after.clone()]),
            confirmed,
        }
    }
}
