use serde_json::{Value, json};

use crate::support::{Finished, SORTAL, SORTAL_ACE, Sandbox, column, run};

const RELATIONS: &str = "item:\n i-id :integer :key\n i-input :string\n\n\
    parse:\n parse-id :integer :key\n i-id :integer :key\n\n\
    result:\n parse-id :integer :key\n result-id :integer\n derivation :string\n mrs :string\n\n\
    preference:\n parse-id :integer :key\n t-version :integer\n result-id :integer\n";

/// Each sentence, with a name that only its gold tree has.
const GOLD: [(&str, &str); 6] = [
    ("they can fish", "can_aux"),
    ("fish can fish", "can_aux"),
    ("they can rivers", "can_v"),
    ("they see fish in rivers", "on_noun"),
    ("fish see tin can in rivers", "on_noun"),
    ("rivers see fish and tin", "both"),
];

pub fn fish() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("fish.tdl", include_str!("../../../sortal-train/tests/fish.tdl"));
    sandbox
}

/// Each row is a sentence and its gold result.
fn write_treebank(sandbox: &Sandbox, rows: &[(&str, Value)]) {
    let table = |name: &str, row: &dyn Fn(usize, &(&str, Value)) -> String| {
        sandbox.write(&format!("gold/{name}"), String::from_iter((1..).zip(rows).map(|(id, it)| row(id, it) + "\n")));
    };
    let field = |value: &Value| value.as_str().unwrap_or_default().replace('\\', r"\\");
    sandbox.write("gold/relations", RELATIONS);
    table("item", &|id, (sentence, _)| format!("{id}@{sentence}"));
    table("parse", &|id, _| format!("{id}@{id}"));
    table("result", &|id, (_, gold)| format!("{id}@0@{}@{}", field(&gold["derivation"]), field(&gold["mrs"])));
    table("preference", &|id, _| format!("{id}@1@0"));
}

fn gold_rows(sandbox: &Sandbox) -> Vec<(&'static str, Value)> {
    let parses = sandbox.parse(&["fish.tdl"], GOLD.map(|(sentence, _)| sentence).join("\n"));
    let choose = |((sentence, name), parse): ((&'static str, &str), Value)| {
        let has_name = |result: &&Value| result["derivation"].as_str().unwrap().contains(name);
        (sentence, parse["results"].as_array().unwrap().iter().find(has_name).unwrap().clone())
    };
    GOLD.into_iter().zip(parses).map(choose).collect()
}

fn treebanked() -> Sandbox {
    let sandbox = fish();
    write_treebank(&sandbox, &gold_rows(&sandbox));
    sandbox
}

fn train(sandbox: &Sandbox, more: &[&str]) -> Finished {
    sandbox.sortal(&[&["train", "fish.tdl", "gold", "-o", "fish.mem"], more].concat())
}

fn evaluate(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    sandbox.sortal(&[&["evaluate", "--format", "json"], arguments].concat()).succeeded().json().remove(0)
}

#[test]
fn a_trained_model_and_supertagger_prefer_the_gold_trees() {
    let sandbox = treebanked();
    assert!(evaluate(&sandbox, &["fish.tdl", "gold"])["exact"].as_f64().unwrap() < 100.0);
    let report = train(&sandbox, &["--supertagger", "fish.tagger"]).succeeded().out;
    assert!(report.starts_with("Used 6 of 6 gold trees, of which 4 had rivals."), "{report}");
    assert_eq!(evaluate(&sandbox, &["fish.tdl", "gold", "--model", "fish.mem"])["exact"], 100.0);
    let by_option = run(&mut sandbox.command(SORTAL_ACE, &["-g", "fish.tdl", "--maxent=fish.mem"]), "tin can fish");

    sandbox.append("fish.tdl", "maxent-model := fish.mem. supertagger := fish.tagger.");
    sandbox.sortal(&["compile", "fish.tdl", "-o", "fish.dat"]).succeeded();
    let by_setting = run(&mut sandbox.command(SORTAL_ACE, &["-g", "fish.dat"]), "tin can fish");
    assert_eq!(by_option.succeeded().out, by_setting.succeeded().out);
    let pruned = evaluate(&sandbox, &["fish.dat", "gold", "--prune=0.3"]);
    assert_eq!((&pruned["exact"], &pruned["pruned"]), (&json!(100.0), &json!(6)));
    // The grammar's own models may be trained again.
    train(&sandbox, &["--supertagger", "fish.tagger"]).succeeded();
}

#[test]
fn the_results_depend_on_neither_threads_nor_the_cache() {
    let sandbox = treebanked();
    let trained = |jobs: &str| {
        let report = train(&sandbox, &["--supertagger", "fish.tagger", "--rivals", "1", "-j", jobs]).succeeded().out;
        (report.contains("Took 6 forests from the cache"), [sandbox.read("fish.mem"), sandbox.read("fish.tagger")])
    };
    let (was_cached, files) = trained("1");
    assert!(!was_cached && trained("3") == (true, files.clone()));
    // As if a kill had cut each file short.
    let folder = format!("cache/sortal-training/{}", sandbox.list("cache/sortal-training")[0]);
    for name in sandbox.list(&folder).iter().map(|name| format!("{folder}/{name}")) {
        sandbox.write(&name, &sandbox.read(&name)[..100]);
    }
    assert!(trained("3") == (false, files));
    sandbox.edit("fish.tdl", r#"see := verb_le"#, r#"see := aux_le"#);
    assert!(!train(&sandbox, &["--rivals", "1"]).out.contains("cache"));
}

#[test]
fn trees_that_cannot_be_used_are_named_with_their_reasons() {
    let sandbox = fish();
    let mut rows = gold_rows(&sandbox);
    let changed =
        |row: usize, old, new| json!({"derivation": rows[row].1["derivation"].as_str().unwrap().replace(old, new)});
    let faulty = [
        ("they can fish", changed(0, "auxiliary", "modal")),
        ("they can fish", changed(0, "can_aux", "could")),
        ("they can fish", changed(0, "auxiliary", "object")),
        ("they can fish", changed(0, "fish_v", "fish_n")),
        ("they can fish", changed(0, "fish_v", "see")),
        ("they can fish fish", rows[0].1.clone()),
        ("they can swim", rows[0].1.clone()),
        ("they can fish", json!({"derivation": "(("})),
    ];
    rows.extend(faulty);
    write_treebank(&sandbox, &rows);
    let report = train(&sandbox, &["--max-words", "5"]).succeeded().out;
    for reason in [
        "it has more tokens than --max-words: gold/5\n",
        "the grammar has no rule `modal`: gold/7\n",
        "the grammar has no entry `could`: gold/8\n",
        "the grammar does not build its tree: gold/9\n",
        "the entry `fish_n` does not take the lexical rules that the tree gives it: gold/10\n",
        "the entry `see` is not among the words for its tokens: gold/11\n",
        "makes of the sentence: gold/12\n",
        "no lexical entry for `swim`: gold/13\n",
        "nodes deep: gold/14\n",
        "Used 5 of 14 gold trees",
    ] {
        assert!(report.contains(reason), "{reason} is not in {report}");
    }
}

#[test]
fn no_model_is_written_where_that_would_do_harm_or_no_good() {
    let sandbox = treebanked();
    sandbox.sortal(&["train", "fish.tdl", "gold", "-o", "fish.tdl"]).failed(1, "that is a file of the grammar");
    sandbox.sortal(&["train", "fish.tdl", "gold", "-o", "no/fish.mem"]).failed(1, "cannot write no/fish.mem");
    train(&sandbox, &["--supertagger", "fish.mem"]).failed(2, "a file each");
    sandbox.sortal(&["train", "english", "gold", "-o", "fish.mem"]).failed(1, "none of the gold trees can be used");
    write_treebank(&sandbox, &gold_rows(&sandbox)[2..3]);
    train(&sandbox, &[]).failed(1, "nothing to learn");
    sandbox.write("gold/preference", "");
    train(&sandbox, &[]).failed(1, "there are no gold trees");
    assert!(!sandbox.path("fish.mem").exists());

    sandbox.write("fish.mem", "(0) [1 (0) subject noun_le object] 0.5 {} []\n(1) [1 (0) subject]\n");
    run(&mut sandbox.command(SORTAL, &["parse", "fish.tdl", "--model", "fish.mem"]), "").failed(1, "fish.mem:2");
}

#[test]
fn evaluation_counts_coverage_exact_matches_and_dependencies() {
    let sandbox = Sandbox::new();
    let best = |sentence| sandbox.parse(&["english", sentence], "")[0]["results"][0].clone();
    write_treebank(&sandbox, &[("Kim slept", best("Kim slept")), ("Kim wugged wugs wug", best("Kim slept"))]);
    let report = evaluate(&sandbox, &["english", "gold"]);
    let figures = ["coverage", "exact", "precision", "recall"].map(|key| report[key].as_f64().unwrap());
    assert_eq!(figures, [50.0, 50.0, 100.0, 50.0]);
    assert_eq!(column(report["items"].as_array().unwrap(), "id"), ["gold/1", "gold/2"]);

    // Of the ten triples (a top, three names, two arguments, three properties and a constant), two differ.
    let mrs = best("Kim slept")["mrs"].as_str().unwrap().replace("past", "pres").replace("Kim", "Sandy");
    write_treebank(&sandbox, &[("Kim slept", json!({"derivation": "(1 other 0 0 2 (\"x\"))", "mrs": mrs}))]);
    let report = sandbox.sortal(&["evaluate", "english", "gold"]).succeeded().out;
    assert!(report.contains("Exact match  0.0% (0)\nEDM          80.00 "), "{report}");
}
