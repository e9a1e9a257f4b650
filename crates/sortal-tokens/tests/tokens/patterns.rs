//! The regular-expression dialect, seen through a REPP rule that brackets each match.

use crate::Fixture;

fn marking(pattern: &str, replacement: &str) -> Fixture {
    Fixture::with_repp(&format!(":\\t\n!{pattern}\t{replacement}"))
}

#[test]
fn patterns_match_as_in_perl() {
    let cases = [
        ("a|ab", "abab", "<a>b<a>b"),
        ("a+?b??", "aab", "<a><a>b"),
        ("(?:ab){2,3}", "ab abababab", "ab <ababab>ab"),
        ("é{2}", "éééé é", "<éé><éé> é"),
        ("{{x}}", "{{x}}", "<{{x}}>"),
        ("[][]", "a[b]", "a<[>b<]>"),
        ("[^]a-]+", "a-bc]", "a-<bc>]"),
        (r"[\t\x41-\x{43}]", "ABD", "<A><B>D"),
        (r"\0101|\a|\cB|\x3z", "A0 a\x07 cB\x02 \x03z", "<A>0 a<\x07> cB<\x02> <\x03z>"),
        ("[[:upper:]][[:lower:]]+", "Ægir Ωμ AB", "<Ægir> <Ωμ> AB"),
        ("[[:punct:]]", "a€“½1", "a<€><“><½>1"),
        (r"\d+", "12٣", "<12>٣"),
        (r"\p{Han}+|\PL", "a漢字1", "a<漢字><1>"),
        (r"(\w+)-\1", "anak-anak ab-cd", "<anak-anak> ab-cd"),
        (r"\bor\b", "or for ore", "<or> for ore"),
        (r"\<.|.\>", "abc", "<a>b<c>"),
        ("a(?=b)|c(?!d)", "ab ac cd", "<a>b a<c> cd"),
        ("(?<=é|x)a|(?<!b)c", "éa a bc c", "é<a> a bc <c>"),
        ("(?>a+)a|b++b", "aaabb", "aaabb"),
        ("(?i)é(?-i:x)", "Éx ÉX", "<Éx> ÉX"),
        (r"\Q.*\E", "a.*", "a<.*>"),
        ("^a|a$", "aaa", "<a>a<a>"),
        ("(a*)*b", "aab", "<aab>"),
        ("[[:^alpha:]]", "a1b", "a<1>b"),
        (r"(?i)(a)\1", "aA", "<aA>"),
        (r"\Qab\E+", "abbb", "<abbb>"),
        (r"a[\b]", "ab a\x08", "ab <a\x08>"),
        ("[[=a=]]", "abAá", "<a>b<A>á"),
        ("[[.a.]-c[.space.]]+", "d abd", "d< ab>d"),
        ("a(?#more)+", "aa", "<aa>"),
        (r"\B", ".ab", ".a<>b"),
        (r"x\b", "x² xé", "<x>² xé"),
        ("[[:<:]]a", "ba a", "ba <a>"),
        (r"[\W\D]", "a1-", "a1<->"),
        (r"(?i)\U|σ", "aςΣ1", "aς<Σ><1>"),
        (r"\p{L}", "aA", "<a>A"),
        (r"(?x) (?'one' a) (b) \k<one> \g{-1} # twice", "abab", "<abab>"),
        ("x*", "ab", "<>a<>b<>"),
    ];
    for (pattern, text, marked) in cases {
        assert_eq!(marking(pattern, r"<\0>").forms(text), marked, "{pattern}");
    }
}

#[test]
fn a_group_keeps_its_last_round_and_forgets_a_failed_one() {
    assert_eq!(marking("(?:(a)x|(.))+", r"<\1,\2>").forms("ab"), "<,b>");
    assert_eq!(marking("(?:(?=(a))b|.)", r"<\1>").forms("a"), "<>");
}

#[test]
fn a_faulty_pattern_is_reported_at_its_line() {
    let cases = [
        ("(a", "a `(` is never closed"),
        ("a)", "a `)` closes no group"),
        ("[a", "it ends inside a class or an escape"),
        ("*", "a `*` has nothing to repeat"),
        ("[z-a]", "the range `z-a` runs backwards"),
        ("[[:odd:]]", "there is no class `[:odd:]`"),
        ("(?<=a+)", "a look-behind must have a fixed length"),
        (r"\xZ", r"`\x` is no character code"),
        (r"\N{DIGIT ONE}", r"`\N` is not supported"),
    ];
    for (pattern, cause) in cases {
        let expected = format!("main.rpp:2: `{pattern}` is not a regular expression: {cause}");
        assert_eq!(marking(pattern, "").diagnostics, [expected]);
    }
}

/// A choice that never matches changes no result, but hides the pattern's letters from the filters.
#[test]
fn filters_by_letter_lose_no_match() {
    let parts = ["a", "b", "é", "[ab]", "[^a]", ".", "(", "(?:", "(?!", ")", ")", "|", "*", "+", "?", "{2}", "^", "$"];
    let (mut random, mut compared) = (fastrand::Rng::with_seed(7), 0);
    while compared < 150 {
        let pattern: String = (0..random.usize(1..8)).map(|_| parts[random.usize(..parts.len())]).collect();
        let mut filtered = marking(&pattern, r"<\0>");
        if filtered.diagnostics.is_empty() {
            let mut plain = marking(&format!("(?:{pattern})|(?!)"), r"<\0>");
            for _ in 0..20 {
                let text: String = (0..random.usize(1..6)).map(|_| ['a', 'b', 'é', 'ĉ'][random.usize(..4)]).collect();
                assert_eq!(filtered.forms(&text), plain.forms(&text), "{pattern} on {text}");
            }
            compared += 1;
        }
    }
}

/// The two engines differ by design on empty matches, so every part here takes at least one letter.
#[test]
fn random_patterns_match_as_in_another_engine() {
    fn pattern(random: &mut fastrand::Rng, depth: usize) -> String {
        let atoms = ["a", "b", "é", "[ab]", "[^a]", ".", r"\w"];
        let mut inner = || pattern(random, depth.saturating_sub(1));
        let parts = if depth == 0 { None } else { Some([inner(), inner()]) };
        let Some([left, right]) = parts else { return atoms[random.usize(..atoms.len())].to_owned() };
        match random.usize(..4) {
            0 => format!("(?:{left}|{right})"),
            1 => format!("(?:{left}){}{right}", ["*", "?", "*?", "??", "{0,2}"][random.usize(..5)]),
            2 => format!("{left}(?:{right}){}", ["+", "+?", "{2}", "{1,2}?"][random.usize(..4)]),
            _ => left + &right,
        }
    }
    let mut random = fastrand::Rng::with_seed(14);
    for depth in (1..=3).cycle().take(300) {
        let pattern = pattern(&mut random, depth);
        // The other engine's `\w` is ASCII.
        let other = regex_lite::Regex::new(&pattern.replace(r"\w", "[abéc]")).unwrap();
        let mut own = marking(&pattern, r"<\0>");
        for _ in 0..10 {
            let text: String = (0..random.usize(1..10)).map(|_| ['a', 'b', 'é', 'c'][random.usize(..4)]).collect();
            assert_eq!(own.forms(&text), other.replace_all(&text, "<$0>"), "{pattern} on {text}");
        }
    }
}
