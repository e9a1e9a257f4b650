use crate::Fixture;

/// `fly` is likelier a noun, but only a verb is likely after a noun.
fn model() -> String {
    let mut model = "tags 3\n0 . 1 -1.0\n1 NN 1 -1.0\n2 VB 1 -1.0\n\nwords 3\n0 \"\" 1 1\n> 0 . 0.0\n\
        1 \"owl\" 1 1\n> 1 NN 0.0\n2 \"fly\" 1 2\n> 1 NN -0.2\n> 2 VB -1.7\n\nhmm states 9\n"
        .to_owned();
    for (previous, odds) in [[-9.0, -0.5, -1.0], [-1.0, -4.0, -0.5], [-0.5, -1.0, -4.0]].iter().enumerate() {
        for (tag, odds) in odds.iter().enumerate() {
            model += &format!("state {tag} {previous} 3\n> 0 {odds}\n> 1 {odds}\n> 2 {odds}\n");
        }
    }
    model
}

fn fixture(model: &str) -> Fixture {
    Fixture::new("english-pos-tagger := enabled.\npost-model-path := tags.hmm.", "", &[("tags.hmm", model)])
}

#[test]
fn context_decides_between_a_words_tags() {
    let mut fixture = fixture(&model());
    for (text, expected) in [("fly", "NN"), ("owl fly !", "NN VB ."), ("owl glide", "NN VB"), ("glide", "NN")] {
        let tokens = fixture.tokenize(text).unwrap().tokens;
        assert_eq!(tokens.iter().map(|token| &*token.tags[0].0).collect::<Vec<_>>().join(" "), expected);
    }
}

#[test]
fn a_faulty_model_is_reported_at_its_line() {
    let diagnostics = fixture(&model().replace("> 2 VB", "> 7 VB")).diagnostics;
    assert_eq!(diagnostics, ["tags.hmm:13: the tagger's model is ill-formed: expected the number of a tag"]);
}
