//! The guides, followed from an empty folder.

use std::path::Path;

use crate::support::{SORTAL, Sandbox, run};

/// Runs each command in a shell, and makes each addition to a file. Returns the number of both.
fn follow(guide: &str) -> usize {
    let (sandbox, mut steps) = (Sandbox::new(), 0);
    std::fs::remove_dir_all(sandbox.path("english")).unwrap();
    let path = format!("{}:{}", Path::new(SORTAL).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let parts: Vec<&str> = guide.split("```").collect();
    for [before, block] in parts.as_chunks().0 {
        let (language, text) = block.split_once('\n').unwrap();
        if let Some((_, file)) = before.strip_suffix("`:\n\n").and_then(|it| it.rsplit_once("to the end of `")) {
            sandbox.append(file, text.trim_end());
            steps += 1;
        }
        for step in format!("\n{text}").split("\n$ ").skip(1).filter(|_| language == "console") {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let finished = run(sandbox.command("sh", &["-c", command]).env("PATH", &path), "");
            assert_eq!(finished.status, Some(shown.contains("wrongly parsed").into()), "{command}: {finished:?}");
            let mut rest = &*finished.out;
            for excerpt in shown.split('⋮').map(str::trim) {
                let found = rest.split_once(excerpt);
                rest = found.unwrap_or_else(|| panic!("{command} does not print\n{excerpt}\nbut\n{}", finished.out)).1;
            }
            steps += 1;
        }
    }
    steps
}

#[test]
fn a_first_grammar_can_be_written_as_its_guide_says() {
    assert!(follow(include_str!("../../../../docs/guides/first-grammar.md")) >= 11);
}

#[test]
fn a_user_of_ace_or_the_lkb_can_do_as_their_guide_says() {
    assert!(follow(include_str!("../../../../docs/guides/from-ace-or-lkb.md")) >= 12);
}

#[test]
fn a_treebank_can_be_trained_on_and_updated_as_its_guide_says() {
    assert!(follow(include_str!("../../../../docs/guides/treebank-and-train.md")) >= 10);
}

#[test]
fn the_readme_and_the_page_on_graphs_show_what_is_printed() {
    assert_eq!(follow(include_str!("../../../../README.md")), 1);
    assert_eq!(follow(include_str!("../../../../docs/semantics.md")), 1);
}
