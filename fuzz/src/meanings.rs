//! MRSs, and the rules that rewrite them.

use std::hint::black_box;
use std::time::Duration;

use sortal_mrs::{Coloured, Mrs, Stream};
use sortal_runtime::{Grammar, Transferer, WithOptions};

use crate::{Target, folder, replacing};

fn seeds() -> Vec<Mrs> {
    let parser = Grammar::compile("example:english").unwrap().parser();
    let sentences = ["Kim watches these puppies.", "They said that small puppies must run quickly."];
    sentences.map(|sentence| parser.parse(sentence).readings()[0].semantics().unwrap()).into()
}

fn transferer(grammar: &Grammar) -> Option<Transferer> {
    Some(grammar.transferer().ok()?.timeout(Duration::from_secs(1)).max_memory(100 << 20))
}

pub fn mrs() -> Target {
    let transferer = transferer(&Grammar::compile("example:retell").unwrap()).unwrap();
    let seeds = seeds().iter().map(|mrs| format!("SENT: a\n{mrs} ; (b)\n{}", mrs.indented()).into()).collect();
    let run = move |input: &[u8]| {
        for found in Stream::new(String::from_utf8_lossy(input).lines().map(str::to_owned)) {
            if let Ok(mrs) = &found.mrs {
                let again: Mrs = mrs.to_string().parse().expect("what is written reads back");
                assert_eq!(Coloured::new(&again).digest, Coloured::new(mrs).digest);
            }
            check(transferer.transfer_found(found));
        }
    };
    Target { seeds, run: Box::new(run) }
}

pub fn transfer() -> Target {
    let inputs: Vec<String> = seeds().iter().map(Mrs::to_string).collect();
    let run = move |files| {
        if let Some(transferer) = Grammar::from_files(files).ok().as_ref().and_then(transferer) {
            inputs.iter().for_each(|input| check(transferer.transfer(input)));
        }
    };
    replacing(folder("examples/retell"), |_| true, run)
}

fn check(transfer: sortal_runtime::Transfer) {
    assert!(!transfer.message.unwrap_or_default().starts_with("a bug in Sortal"));
    black_box(transfer.results.iter().map(Mrs::to_string).count());
}
