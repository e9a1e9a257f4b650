//! MRSs, and the rules that rewrite them.

use std::hint::black_box;
use std::time::Duration;

use sortal_mrs::{Coloured, Graph, GraphKind, Mrs, Stream};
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
    let json = r#"[{"top": "h0", "relations": [{"label": "h1", "predicate": "a", "arguments": {"ARG0": "e2"}}],
        "constraints": [{"high": "h0", "relation": "qeq", "low": "h1"}], "variables": {"e2": {"properties": {"A": "b"}}}}]"#;
    let seeds = seeds().iter().map(|mrs| format!("SENT: a\n{mrs} ; (b)\n{}\n{json}", mrs.indented()).into()).collect();
    let run = move |input: &[u8]| {
        for found in Stream::new(String::from_utf8_lossy(input).lines().map(str::to_owned)) {
            if let Ok(mrs) = &found.mrs {
                let again: Mrs = mrs.to_string().parse().expect("what is written reads back");
                assert_eq!(Coloured::new(&again).digest, Coloured::new(mrs).digest);
                for kind in [GraphKind::Dmrs, GraphKind::Eds] {
                    black_box(Graph::new(kind, Some(mrs)).map(|graph| (graph.to_json(), graph.to_string())).ok());
                }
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
