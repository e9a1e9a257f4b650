use crate::{Parser, TYPES, load_files, w};

fn term(text: &str) -> String {
    w(&format!(":- op(650,xfy,&). :- op(100,yf,?). w ---> a_ ({text}).")).replacen("a_ ", "", 1)
}

#[test]
fn operators_bind_by_priority_and_side() {
    assert_eq!(term("+(1,*(2,3))"), "1+2*3");
    assert_eq!(term("(1+2)*3"), "(1+2)*3");
    assert_eq!(term("(1-2)-3 = 1-(2-3)"), "1-2-3=1-(2-3)");
    assert_eq!(term("a & (b & c) = ((a & b) & c)"), "a&b&c=(a&b)&c");
    assert_eq!(term("a, b ; c, (d, e)"), "(a,b;c,d,e)");
    assert_eq!(term("- a + -1 - 1"), "-(a)+ -1-1");
    assert_eq!(term("a ?"), "?(a)");
    assert_eq!(term("f(a :- b, c)"), "f((a:-b),c)");
}

#[test]
fn constants_of_every_kind() {
    assert_eq!(
        term(r"['it''s', 'A\x42\', 0'a, 0x1F, 1.5e3, '12', 12, {a}, 猫]"),
        r"['it\'s','AB',97,31,1500.0,'12',12,{}(a),猫]"
    );
    assert_eq!(term(r#"["ab", [a|[b|T]], T, _, '.'(a)]"#), "[[97,98],[a,b|_0],_0,_1,'.'(a)]");
}

#[test]
fn comments_are_skipped() {
    assert_eq!(w("% w ---> x.\nw /* y.\n */ ---> z.% last"), "z");
}

#[test]
fn operators_can_be_names() {
    let parser = Parser::new(
        "bot sub [rule,lex,gen,empty]. gen intro [goal:lex, mod:bot]. mod(X) macro mod:X. sub macro rule.
         lex ---> goal:lex, @ mod(@ sub). fun ---> a_ [gen-1, forall-[is]].
         gen rule empty ===> cat> gen.",
    );
    assert_eq!(parser.readings("lex"), "empty; gen(lex rule)");
    assert_eq!(parser.readings("fun"), "a_ [gen-1,forall-[is]]");
}

#[test]
fn words_may_be_quoted_numbers_or_several() {
    let parser = Parser::new("'Zoë' ---> x. 7 ---> y. 'a priori' ---> z.");
    let sentences = ["Zoë", "Zoe\u{308}", "zoë", "7", "a priori"];
    assert_eq!(sentences.map(|sentence| parser.readings(sentence)), ["x", "x", "", "y", "z"]);
}

#[test]
fn a_damaged_grammar_gives_messages_and_never_a_panic() {
    let example = include_str!("../../../../examples/cooking/cooking.pl");
    let pieces: Vec<&str> = example.split_inclusive(|letter: char| !letter.is_alphanumeric()).collect();
    let extras = ["=\\= ", " cons ", "a_ ", " ; ", "!", "'", "prolog(", " +++> ", " :- ", "ext([stem]). ", TYPES];
    let (mut random, mut refused) = (fastrand::Rng::with_seed(6), 0);
    for _ in 0..300 {
        let mut damaged = pieces.clone();
        for _ in 0..random.usize(1..4) {
            let source = if random.bool() { &pieces[..] } else { &extras[..] };
            damaged[random.usize(..pieces.len())] = source[random.usize(..source.len())];
        }
        refused += usize::from(load_files(&[("g.pl", &damaged.concat())]).0.is_none());
    }
    assert!((100..300).contains(&refused), "{refused}");
}
