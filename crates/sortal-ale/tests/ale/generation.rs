use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use expect_test::expect;
use sortal_ale::{Ending, Realisation};
use sortal_grammar::{Budget, Stop, Tree};

use crate::{Parser, messages};

const BIRDS: &str = include_str!("birds.pl");
const COOKING: &str = include_str!("../../../../examples/cooking/cooking.pl");
const COUNTING: &str = include_str!("../../../../examples/counting.pl");
const GAPS: &str = include_str!("../../../../examples/gaps.pl");
/// For grammars on top of the usual types.
const ANY_MEANING: &str = "semantics any. any(_,_) if true.";

fn grammar(text: &str) -> Parser {
    Parser::of_files(&[("g.pl", text)])
}

impl Parser {
    fn results(&self, description: &str, most: usize, budget: &Budget) -> (Vec<Realisation>, Result<Ending, Stop>) {
        let mut results = Vec::new();
        let ending = self.generator.generate(&self.grammar, description, budget, &mut |result| {
            results.push(result);
            results.len() < most
        });
        (results, ending)
    }

    /// The first hundred sentences in their order, and then whatever else there is to say.
    fn generate(&self, description: &str) -> String {
        let (results, ending) = self.results(description, 100, &Budget::default());
        let mut parts: Vec<_> = results.iter().map(|result| result.words.join(" ")).collect();
        parts.extend(match ending {
            Ok(Ending::Generated) => None,
            Ok(Ending::Nothing(reason)) => Some(format!("nothing: {reason}")),
            Err(stop) => Some(format!("{}: {stop}", if stop.is_error { "error" } else { "gave up" })),
        });
        parts.join("; ")
    }

    fn generate_each(&self, descriptions: &[&str]) -> String {
        descriptions.iter().map(|description| self.generate(description) + "\n").collect()
    }

    fn derivation(&self, tree: &Tree) -> String {
        let daughters: String = tree.daughters.iter().map(|daughter| self.derivation(daughter)).collect();
        format!("({} {}-{}{daughters})", tree.origin.name(&self.grammar), tree.start, tree.end)
    }
}

#[test]
fn the_test_grammar_and_the_examples_have_no_warnings() {
    assert_eq!([BIRDS, COOKING, COUNTING, GAPS].map(messages), [""; 4]);
}

#[test]
fn a_pivot_climbs_to_the_goal_and_its_sisters_are_generated() {
    expect![[r#"
        the wren sings; the wrens sing
        the old crow hears gulls again
        every wren; every gull; the old crow
        the wren; the wrens; the gull; the gulls
    "#]].assert_eq(&grammar(BIRDS).generate_each(&[
        "text, sem:args:[(name:(a_ sing), args:[(name:(a_ the), args:[name:(a_ wren)])])]",
        "mood:tensed, @says(again, [(name:(a_ hear), args:[name:(a_ crow), (name:(a_ some), args:[name:(a_ gull)])])]).",
        "np, number:one, sem:name:(a_ every ; a_ crow)",
        "np, number:(=\\= one), sem:name:(a_ the)",
    ]));
}

#[test]
fn a_result_has_its_tree_with_positions_and_signs() {
    let birds = grammar(BIRDS);
    let description =
        "mood:tensed, @says(show, [name:(a_ crow), (name:(a_ some), args:[name:(a_ gull)]), name:(a_ crow)])";
    let [Realisation { words, tree }] = &birds.results(description, 9, &Budget::default()).0[..] else { panic!() };
    expect!["(subject 0-8(the old crow 0-3)(objects 3-8(show+third 3-4)(nominal 4-5(empty 4-4)(gull+plural 4-5))(the old crow 5-8)))"].assert_eq(&birds.derivation(tree));
    assert_eq!((words.len(), &tree.first_leaf().tokens[..]), (8, &[0, 1, 2][..]));
    expect!["np(one meaning(e_list a_ crow))"].assert_eq(&birds.print(&tree.first_leaf().structure));
}

#[test]
fn empty_categories_come_first_then_words_then_rules_and_duplicates_stay() {
    let parser = Parser::new(&format!("r rule x ===> cat> y, cat> y. a ---> x ; x. b ---> y. empty x. {ANY_MEANING}"));
    assert_eq!(parser.generate("x"), "; a; a; b b");
}

#[test]
fn a_sem_goal_runs_beside_the_head_and_a_goal_in_its_place() {
    let grammar = |keyword: &str| {
        let rule = format!("r rule pair ===> cat> (value, X), {keyword}> (\\+ is_y(X)), sem_head> box.");
        Parser::new(&format!("{rule} is_y(y) if true. h ---> box. a ---> x. b ---> y. {ANY_MEANING}"))
    };
    assert_eq!(grammar("goal").generate("pair"), "a h");
    expect!["nothing: the word `h` has the meaning of the description, but a goal of the rule `r` fails (g.pl:1)"]
        .assert_eq(&grammar("sem_goal").generate("pair"));
}

#[test]
fn constraints_and_functions_hold_in_generation() {
    let clauses = "box cons (v:X) goal good(X). good(x) if true. good(y) if true. other(x) +++> y. \
        r rule (box, v:X) ===> cat> (value, X). a ---> x. b ---> y. c ---> z.";
    let parser = Parser::new(&format!("{clauses} {ANY_MEANING}"));
    assert_eq!(parser.generate_each(&["box", "v:other(x)"]), "a; b\nb\n");
}

#[test]
fn chain_length_bounds_the_climb() {
    let rules = format!("r rule (v:X) ===> sem_head> X, cat> y. a ---> x. b ---> y. {ANY_MEANING}");
    let generate = |directive: &str, description| Parser::new(&format!("{directive} {rules}")).generate(description);
    assert_eq!(generate("", "v:v:v:v:x"), "a b b b b");
    assert_eq!(generate(":- chain_length(5).", "v:v:v:v:v:x"), "a b b b b b");
    expect![[r#"
        nothing: the bound on a chain of rules is 4; with `:- chain_length(5).` the grammar generates "a b b b b b"
        nothing: the bound on a chain of rules is 0; with `:- chain_length(1).` the grammar generates "a b""#]]
    .assert_eq(&[generate("", "v:v:v:v:v:x"), generate(":- chain_length(0).", "v:x")].join("\n"));
}

#[test]
fn results_come_one_at_a_time() {
    let (results, ending) = grammar(COUNTING).results("sentence", 3, &Budget::default());
    assert_eq!(Vec::from_iter(results.iter().map(|result| result.words.concat())), ["abc", "aabbcc", "aaabbbccc"]);
    assert_eq!(ending, Ok(Ending::Generated));
}

#[test]
fn an_endless_search_gives_up_and_keeps_its_results() {
    let budget = Budget::new(None, Some(1 << 20), None);
    let (results, ending) = grammar(COUNTING).results("sentence", usize::MAX, &budget);
    assert!(results.len() > 10 && ending.is_err_and(|stop| !stop.is_error && stop.message.contains("out of memory")));
    assert_eq!(budget.spent(), 0);

    let parser = Parser::new(&format!("a ---> x. b ---> y.\nr rule y ===> cat> y, cat> z. {ANY_MEANING}"));
    expect!["b; gave up: the rule `r` recursed more than 100000 calls deep (g.pl:2)"].assert_eq(&parser.generate("y"));
    let cancelled = Budget::new(None, None, Some(Arc::new(AtomicBool::new(true))));
    assert!(parser.results("y", 9, &cancelled).1.is_err_and(|stop| stop.message.contains("cancelled")));
}

#[test]
fn a_tree_has_a_limited_depth() {
    let rules = "r rule [_|Rest] ===> cat> (list, Rest). a ---> [].";
    let parser = Parser::new(&format!("{rules} semantics itself. itself(X,X) if true."));
    let generate = |length: usize| parser.generate(&format!("[{}]", vec!["x"; length].join(",")));
    assert_eq!([generate(2499), generate(2500)], ["a", "gave up: a tree is more than 2500 nodes deep"]);
}

#[test]
fn why_nothing_is_generated() {
    expect![[r#"
        nothing: no word or rule has the meaning of a daughter of the rule `statement`, which is `name:(a_ fly)`
        nothing: no word or rule has the meaning of a daughter of the rule `nominal`, which is `name:(a_ owl)`
        nothing: the word `every` has the meaning of the description, but it leads to `one` at `number`, where `several` is wanted
        nothing: the word `wren` has the meaning of the description, but it leads to `noun`, where `adverb` is wanted
        nothing: at column 18, `several)`: the description is unsatisfiable: at `number`, `one` does not unify with `several`
        nothing: at column 5, `form:bare`: the description is unsatisfiable: the feature `form` is not appropriate for `np`, only for `vp`
    "#]].assert_eq(&grammar(BIRDS).generate_each(&[
        "text, sem:args:[name:(a_ fly)]",
        "mood:tensed, @says(hear, [name:(a_ crow), (name:(a_ the), args:[name:(a_ owl)])])",
        "np, number:several, sem:name:(a_ every)",
        "adverb, sem:name:(a_ wren)",
        "np, number:(one, several)",
        "np, form:bare",
    ]));
    let small = |text: &str| Parser::new(&format!("a ---> box. b ---> x.\n{text}")).generate("pair") + "\n";
    expect![[r#"
        nothing: there is no `semantics` directive; write `semantics p.`, where `p(Sign,Meaning) if …` relates a sign to its meaning
        nothing: `semantics` names `sem/2`, which no `if` clause defines
        nothing: `sem/2` gives no meaning to the description, which is `pair`
        nothing: the rule `r` has the meaning of the description, but a goal of the rule `r` fails (g.pl:3)
        nothing: the rule `r` has the meaning of the description, but its daughters or sisters cannot all be generated together
    "#]].assert_eq(
        &[
            "",
            "semantics sem.",
            "semantics sem. sem(v:X, X) if true.",
            &format!("r rule pair ===> cat> (X,x),\ngoal> is_y(X). is_y(y) if true. {ANY_MEANING}"),
            &format!("r rule pair ===> cats> list. {ANY_MEANING}"),
        ]
        .map(small)
        .concat(),
    );
}

#[test]
fn a_malformed_description_is_an_error_that_points_at_the_place() {
    expect![[r#"
        error: at column 12, `severl, sem:name:(a_…`: the type `severl` is not declared; did you mean `several`?
        error: at line 2, column 3, `nmber:one`: no type introduces the feature `nmber`; did you mean `number`?
        error: at column 1, `(np, number:one`: expected a comma or `)`, but found a full stop
        error: at column 4, `number:one`: expected an operator or a full stop, but found `number`
        error: at column 5, `det`: a description cannot have a full stop inside it
        error: at column 2, `say(crow, [])`: the macro `say` is not defined; did you mean `says`?
        error: at column 2, `says(crow)`: the macro `says` takes 2 arguments, but is given 1
        error: at column 9, `'crow`: this quotation mark (') is not closed on its line
        error: at the end of the description: expected a term, but found a full stop
    "#]]
    .assert_eq(&grammar(BIRDS).generate_each(&[
        "np, number:severl, sem:name:(a_ every)",
        "np,\n  nmber:one",
        "(np, number:one",
        "np number:one",
        "np. det",
        "@say(crow, [])",
        "@says(crow)",
        "np, sem:'crow",
        "",
    ]));
}

#[test]
fn the_examples_generate() {
    let facts = |names: &str| format!("facts:[name:(a_ {})]", names.replace(' ', "), name:(a_ "));
    expect![[r#"
        two eggs boil
        the cook fries a loaf; the cooks fry a loaf
    "#]]
    .assert_eq(&grammar(COOKING).generate_each(&[&facts("two egg boil"), &facts("the cook fry one loaf")]));
    let misspelt = grammar(COOKING).generate(&facts("two eg"));
    assert!(
        misspelt.starts_with("nothing: no word has the meaning") && misspelt.contains("`[name:(a_ eg)]`"),
        "{misspelt}"
    );
    let gaps = grammar(GAPS);
    let sentences = gaps.generate("s, missing:no_gap");
    assert!(sentences.contains("herons the otter chases"), "{sentences}");
    assert!(sentences.split("; ").all(|sentence| !gaps.readings(sentence).is_empty()));
}

/// Every reading of a random string is generated again, with its own tree, and whatever else is generated parses.
fn round_trips(text: &str, mut sentence: impl FnMut(&mut fastrand::Rng) -> String) {
    let (parser, budget, mut random, mut readings) =
        (grammar(text), Budget::default(), fastrand::Rng::with_seed(15), 0);
    let start = &parser.grammar.instances[parser.grammar.roots[0]].structure;
    for _ in 0..150 {
        let sentence = sentence(&mut random);
        for tree in parser.trees(&sentence, &budget).unwrap() {
            let meaning =
                parser.generator.description_of(&parser.grammar, &tree.structure, Some(start), &budget).unwrap();
            let (results, ending) = parser.results(&meaning, usize::MAX, &budget);
            assert_eq!(ending, Ok(Ending::Generated), "{sentence}: {meaning}");
            let is_it = |result: &Realisation| {
                result.words.join(" ") == sentence && parser.derivation(&result.tree) == parser.derivation(&tree)
            };
            assert!(results.iter().any(is_it), "{sentence}: {meaning}");
            let other = results[random.usize(..results.len())].words.join(" ");
            assert_ne!(parser.readings(&other), "", "{other}: {meaning}");
            readings += 1;
        }
    }
    assert!(readings >= 30, "only {readings} readings were tried");
}

fn one_of(random: &mut fastrand::Rng, choices: &str) -> String {
    random.choice(Vec::from_iter(choices.split(','))).unwrap().to_owned()
}

#[test]
fn a_parsed_sentence_is_generated_from_its_meaning_by_semantic_heads() {
    fn clause(random: &mut fastrand::Rng, depth: usize) -> String {
        let bird = |random: &mut _| one_of(random, "the old crow,the wren,every gull,the gulls,wrens,gulls");
        let (subject, ending, adverbs) = (bird(random), one_of(random, ",s"), one_of(random, ",, again, again again"));
        let predicate = match random.usize(..3 + depth) {
            0 => format!("sing{ending}"),
            1 => format!("hear{ending} {}", bird(random)),
            2 => format!("show{ending} {} {}", bird(random), bird(random)),
            _ => format!("hear{ending} {}", clause(random, depth - 1)),
        };
        format!("{subject} {predicate}{adverbs}")
    }
    round_trips(BIRDS, |random| clause(random, 2));
}

#[test]
fn a_parsed_sentence_is_generated_from_its_meaning_by_goals() {
    round_trips(COOKING, |random| {
        let thing = |random: &mut _| one_of(random, "the cook,a guest,two eggs,the loaves,a dish");
        let (verb, objects) = [("boil,boils", 0), ("fry,fries,boils", 1), ("serve,serves", 2)][random.usize(..3)];
        let mut words = vec![thing(random), one_of(random, verb)];
        words.extend((0..objects).map(|_| thing(random)));
        words.join(" ")
    });
}

#[test]
fn a_meaning_is_written_with_its_sharing_and_odd_names() {
    let text = "'Odd one' sub []. (empty) sub []. semantics all. all(X,X) if true. \
        w ---> f:[X, 'Odd one', (a_ g(V,V,'A b')), (empty) | _], g:(X, box, v:X).";
    let (parser, budget) = (Parser::new(text), Budget::default());
    let sign = &parser.trees("w", &budget).unwrap()[0].structure;
    let description = parser.generator.description_of(&parser.grammar, sign, None, &budget).unwrap();
    expect!["f:[(X1, v:X1), 'Odd one', (a_ (g(_0,_0,'A b'))), (empty)|_], g:X1"].assert_eq(&description);
    assert_eq!(parser.describe(&description), Ok(parser.print(sign)));
}
