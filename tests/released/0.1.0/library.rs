//! A program written against release 0.1.0 of the crate `sortal`. Never edit it: see the README above this folder.

mod paper;

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use sortal::{
    Diagnostic, Error, Explanation, FeatureStructure, Grammar, Node, Parse, Parser, Position, Reading, Status, Tree,
};

const AMBIGUOUS: &str = "Kim saw the dog with the telescope.";

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/released/0.1.0/stored").join(name)
}

fn english() -> Parser {
    Grammar::load(stored("english.dat")).unwrap().parser()
}

fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
fn shown<T: Display>() {}
fn compared<T: Eq>() {}
fn hashed<T: Eq + Hash>() {}
fn copied<T: Copy>() {}
fn thrown<T: std::error::Error>() {}

#[allow(dead_code, reason = "compiling it is the test")]
const TRAITS: &[fn()] = &[
    shared::<(Grammar, Parser, Parse, Reading, Tree, FeatureStructure, Node, Status)>,
    shared::<(Explanation, Error, Diagnostic, Position)>,
    shown::<Status>,
    shown::<Tree>,
    shown::<FeatureStructure>,
    shown::<Explanation>,
    shown::<Diagnostic>,
    compared::<(Diagnostic, Position)>,
    hashed::<(Status, Node)>,
    copied::<Status>,
    thrown::<Error>,
];

#[test]
fn grammars_load_compile_and_save() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    for name in ["example:english", "example:paper", "example:cooking", "example:counting", "example:gaps"] {
        let warnings: Vec<Diagnostic> = Grammar::compile(name)?.warnings();
        assert!(warnings.iter().all(|warning| !warning.is_error()));
    }
    for (image, sentence) in
        [("english", "Dogs bark."), ("unread-triggers", "Dogs bark."), ("cooking", "two eggs boil")]
    {
        Grammar::load(stored(&format!("{image}.dat")))?.save(folder.path().join(image))?;
        assert_eq!(Grammar::load(folder.path().join(image))?.parser().parse(sentence).status(), Status::Parsed);
    }
    Ok(())
}

#[test]
fn faults_have_positions() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("faulty.pl");
    std::fs::write(&file, "bot sub [noun].\ndog ---> nuon.\n").unwrap();
    let error: Error = Grammar::compile(&file).unwrap_err();
    let diagnostics: &[Diagnostic] = error.diagnostics();
    let fault = diagnostics.iter().find(|diagnostic| diagnostic.is_error()).unwrap();
    let position: &Position = fault.position().unwrap();
    let place: (&Path, usize, usize) = (position.file(), position.line(), position.column());
    assert!(place.0.ends_with("faulty.pl") && (place.1, place.2) == (2, 10));
    let (message, help): (&str, Option<&str>) = (fault.message(), fault.help());
    assert!(message.contains("nuon") && help != Some("") && error.to_string().contains(message));
    let related: Vec<(&Position, &str)> = fault.related().collect();
    assert!(related.iter().all(|(position, _)| position.line() <= 2));
    assert!(Grammar::load(folder.path().join("absent.pl")).unwrap_err().diagnostics()[0].position().is_none());
}

#[test]
fn settings_and_statuses() -> Result<(), Error> {
    let defaults: (Duration, usize, usize) =
        (Parser::DEFAULT_TIMEOUT, Parser::DEFAULT_MAX_MEMORY, Parser::DEFAULT_MAX_TOKENS);
    assert_eq!(defaults, (Duration::from_secs(60), 1500 << 20, 1000));
    let parser = english().timeout(defaults.0).max_memory(defaults.1).max_tokens(defaults.2).yy(false).threads(2);
    let parse: Parse = parser.parse(AMBIGUOUS);
    let fields: (&str, Status, Option<&str>, &[Reading]) =
        (parse.input(), parse.status(), parse.message(), parse.readings());
    assert_eq!((fields.0, fields.1, fields.2, fields.3.len()), (AMBIGUOUS, Status::Parsed, None, 2));
    assert_eq!(english().best(1).parse(AMBIGUOUS).readings().len(), 1);
    assert_eq!(english().start(["[ SYNSEM.CAT.HEAD noun ]"])?.parse("the dog").status(), Status::Parsed);
    assert!(english().start(vec![String::from("no-such-type")]).is_err());
    assert_eq!(english().max_tokens(2).parse(AMBIGUOUS).status(), Status::Limit);
    assert_eq!(english().cancel_on(Arc::new(AtomicBool::new(true))).parse(AMBIGUOUS).status(), Status::Limit);
    assert_eq!(english().yy(true).parse("(1, 0,").status(), Status::Error);

    // The iterator outlives its parser, and may go to another thread.
    let parses = english().parse_many(["Dogs bark.", "Dogs barks.", "The wug barks.", ""]);
    let statuses: Vec<Status> = std::thread::spawn(|| parses.map(|parse| parse.status()).collect()).join().unwrap();
    assert_eq!(statuses, [Status::Parsed, Status::NoParse, Status::UnknownWords, Status::Empty]);
    let names = statuses.iter().chain(&[Status::Limit, Status::Error]).map(Status::to_string);
    assert_eq!(Vec::from_iter(names), ["parsed", "no-parse", "unknown-words", "empty", "limit", "error"]);
    assert_eq!(parser.parse_many(vec![AMBIGUOUS.to_owned()]).count(), 1);
    Ok(())
}

#[test]
fn readings_trees_and_structures() {
    let reading: Reading = english().parse("Dogs bark.").readings()[0].clone();
    let (derivation, mrs): (String, Option<String>) = (reading.derivation(), reading.mrs());
    assert_eq!((reading.score(), reading.probability()), (0_f64, 1_f64));
    assert!(derivation.contains(" subject-head ") && mrs.unwrap().contains("_bark_v_1"));

    let tree: Tree = reading.tree();
    let fields: (&str, &str, Range<usize>, Option<&str>) = (tree.label(), tree.name(), tree.span(), tree.form());
    assert_eq!(fields, ("S", "subject-head", 0..2, None));
    let daughters: &[Tree] = tree.daughters();
    let word = std::iter::successors(daughters.first(), |tree| tree.daughters().first()).last().unwrap();
    assert!(word.form() == Some("Dogs") && tree.to_string().contains("VP"));

    let (whole, part): (FeatureStructure, &FeatureStructure) = (reading.structure(), daughters[0].structure());
    for (structure, head) in [(&whole, "verb"), (part, "noun")] {
        let nodes: Vec<Node> = structure.nodes();
        let at = ["SYNSEM", "CAT", "HEAD"].iter().fold(0, |at: usize, feature| nodes[at].get(feature).unwrap());
        assert!(nodes[at].type_name() == head && structure.to_string().contains(head));
        let features: Vec<(&str, usize)> = nodes[0].features().collect();
        assert!(features.len() == nodes[0].features().len() && features.iter().any(|arc| arc.0 == "SYNSEM"));
    }
}

#[test]
fn explanations() -> Result<(), Error> {
    let explanation: Explanation = english().why("Her sleeps.");
    let json: String = explanation.to_json();
    assert!(explanation.status() == Status::NoParse && explanation.to_string().contains("CASE"));
    assert!(json.contains("\"causes\""));
    assert!(english().why_rule("Her sleeps.", "subject-head", &[0..1, 1..2])?.to_string().contains("CASE"));
    assert!(english().why_rule("Her sleeps.", "no-such-rule", &[]).is_err());
    Ok(())
}
