//! From generated words to a sentence.

use sortal_grammar::{Budget, Stop};

use crate::{Fixture, instances};

const RULES: &str = r#"
split := mapping & [ +INPUT < [ ORTH < #first . #rest & cons > ] >, +OUTPUT < [ ORTH < #first > ], [ ORTH #rest ] >,
                     +POSITION "I1@O1, I1@O2, O1<O2" ].
an := mapping & [ +INPUT < [ ORTH < "a" > ] >, +CONTEXT < [ ORTH < ^[aeiou].*$ > ] >, +OUTPUT < [ ORTH < "an" > ] >,
                  +POSITION "I1<C1, O1@I1" ].
"#;

fn with_rules(rules: &str) -> Fixture {
    Fixture::new("", &instances("post-generation-mapping-rule", rules), &[])
}

/// Bars part the words, and spaces the forms of one.
fn spell(fixture: &mut Fixture, words: &str) -> Result<String, Stop> {
    let words: Vec<Vec<String>> = words.split('|').map(|word| word.split(' ').map(str::to_owned).collect()).collect();
    fixture.worker.spell_forms(&words, &mut fixture.strings, &Budget::default())
}

#[test]
fn without_rules_a_sentence_is_tidied() {
    let sentence = spell(&mut with_rules(""), "“ému|'s|well-|known|ice_cream van|'|x");
    assert_eq!(sentence.unwrap(), "“Ému's well-known ice cream van ' x");
}

#[test]
fn rules_rewrite_the_words_and_nothing_else_does() {
    assert_eq!(
        spell(&mut with_rules(RULES), "a|old_owl|saw|quite a|eel|a|bat").unwrap(),
        "an old_owl saw quite an eel a bat"
    );
}

#[test]
fn rules_may_read_more_of_a_sign_than_its_spelling() {
    let reads_only_spelling = |fixture: &Fixture| fixture.worker.stages().reads_only_spelling;
    assert!(reads_only_spelling(&with_rules(RULES)));
    let mut fixture = with_rules(&RULES.replace(r#"[ ORTH < "a" > ]"#, r#"[ ORTH < "a" >, CAT.HEAD noun ]"#));
    assert!(!reads_only_spelling(&fixture));
    for (head, expected) in [("noun", "an owl"), ("verb", "a owl")] {
        let words = [format!(r#"word & [ ORTH < "a" >, CAT.HEAD {head} ]"#), r#"word & [ ORTH < "owl" > ]"#.into()];
        let words = words.map(|word| fixture.sign(&word));
        let sentence = fixture.worker.spell_sentence(&words.each_ref(), &mut fixture.strings, &Budget::default());
        assert_eq!(sentence.unwrap(), expected);
    }
}

#[test]
fn rules_that_leave_a_choice_are_an_error() {
    let rule =
        r#"twin := mapping & [ +CONTEXT < [ ORTH < "a" > ] >, +OUTPUT < [ ORTH < "b" > ] >, +POSITION "O1@C1" ]."#;
    assert_eq!(
        spell(&mut with_rules(rule), "a"),
        Err(Stop::error("the post-generation mapping rules leave no single row of words"))
    );
}
