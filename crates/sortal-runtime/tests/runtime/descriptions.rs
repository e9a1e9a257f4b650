//! Generation with ALE grammars.

use sortal_runtime::{Generation, Generator, Grammar, Status, WithOptions};

fn generator(example: &str) -> Generator {
    Grammar::load(format!("example:{example}")).unwrap().generator().unwrap()
}

fn summary(generation: Generation) -> (Status, String) {
    let sentences = generation.results.into_iter().map(|result| result.sentence);
    (generation.status, Vec::from_iter(sentences.chain(generation.message)).join("; "))
}

#[test]
fn a_result_has_the_derivation_that_parsing_gives() {
    let generator = generator("gaps").best(1);
    let result = &generator.generate("np, number:plural, is:no_gap").results[0];
    let parser = generator.grammar.parser().start(["np"]).unwrap();
    let names = |derivation: String| derivation.replace(|letter: char| letter.is_ascii_digit(), "");
    assert_eq!(result.sentence, "otters");
    assert_eq!(names(result.reading().derivation()), names(parser.parse("otters").readings()[0].derivation()));
}

#[test]
fn each_way_of_ending_has_its_status() {
    let counting = generator("counting");
    assert_eq!(
        summary(counting.clone().best(2).generate("sentence")),
        (Status::Generated, "a b c; a a b b c c".into())
    );
    let endless = counting.clone().max_memory(2 << 20).generate("sentence");
    assert_eq!((endless.status, &*endless.results[0].sentence), (Status::Limit, "a b c"));
    let statuses = ["letter", "sentnce", " "].map(|input| counting.generate(input).status);
    assert_eq!(statuses, [Status::NoResult, Status::Error, Status::Empty]);

    let refusal = Grammar::load("example:paper").unwrap().generator().unwrap_err().to_string();
    assert!(refusal.contains("there is no `semantics` directive"), "{refusal}");
}

#[test]
fn a_start_symbol_that_is_given_chooses_among_the_results() {
    let generate =
        |start: &str| summary(generator("cooking").start([start]).unwrap().generate("facts:[name:(a_ egg)]"));
    assert_eq!(generate("word, head:number:plural"), (Status::Generated, "eggs".into()));
    assert_eq!(generate("head:verb"), (Status::NoResult, "no result unifies with the start symbol".into()));
}
