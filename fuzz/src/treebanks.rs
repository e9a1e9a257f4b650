//! Treebanks: their annotations, replayed and saved again.

use sortal_runtime::Grammar;
use sortal_treebank::{forest_parser, update};
use sortal_tsdb::Treebank;

use crate::{Target, folder, replacing};

pub fn target() -> Target {
    let parser = forest_parser(Grammar::compile("example:english").unwrap().parser().max_tokens(20));
    let scratch = tempfile::tempdir().unwrap();
    replacing(
        folder("examples/english-treebanks/test"),
        |_| true,
        move |files| {
            files.iter().for_each(|(name, text)| std::fs::write(scratch.path().join(name), text).unwrap());
            let Ok(mut treebank) = Treebank::open(scratch.path()) else { return };
            let Some(mut entry) = treebank.entries().first().cloned() else { return };
            let revision = entry.annotation.revision();
            let (_, outcome) = update(&parser, &entry.item.input, &mut entry.annotation, true, 1);
            if treebank.save(entry.item.id, &revision, entry.annotation, outcome.tree()).is_ok() {
                Treebank::open(scratch.path()).expect("what was saved can be read");
            }
        },
    )
}
