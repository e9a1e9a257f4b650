//! Derivations, reduced to what every parser agrees on.

use sortal_text::after_string;

const MAX_NAME_WORDS: usize = 20;

/// `(name from to daughter…)`: a derivation without its start symbol, ids, scores, types and tokens. There is none if
/// the text has no node.
pub fn skeleton(derivation: &str) -> Option<String> {
    let mut out = String::new();
    // For each open bracket, whether it is a node's.
    let mut open: Vec<bool> = Vec::new();
    let mut rest = derivation;
    while let Some(start) = rest.find(['(', ')', '"']) {
        let mark = rest.as_bytes()[start];
        rest = &rest[start + 1..];
        match mark {
            b'"' => rest = after_string(rest)?,
            b')' => out.extend(open.pop()?.then_some(')')),
            _ => {
                let node = node(rest);
                open.push(node.is_some());
                if let Some((name, [from, to], after)) = node {
                    let name = name.trim_start_matches('^').split('@').next().unwrap_or_default().to_lowercase();
                    out.extend([if out.is_empty() { "(" } else { " (" }, &name, " ", from, " ", to]);
                    rest = after;
                }
            }
        }
    }
    Some(out).filter(|out| !out.is_empty() && open.is_empty())
}

/// Reads `id name score from to`. The name of an ALE entry is its word, and may hold any character. It then stands
/// between quotation marks, except in the profiles of release 0.1.0.
fn node(text: &str) -> Option<(String, [&str; 2], &str)> {
    let (id, text) = text.trim_start().split_once(char::is_whitespace)?;
    let text = id.parse::<i64>().ok().map(|_| text.trim_start())?;
    if let Some(after) = text.strip_prefix('"').and_then(after_string)
        && let Some((span, rest)) = score_and_span(after)
    {
        let (mut name, mut letters) = (String::new(), text[1..text.len() - after.len() - 1].chars());
        while let Some(letter) = letters.next() {
            name.extend(if letter == '\\' { letters.next() } else { Some(letter) });
        }
        return Some((name, span, rest));
    }
    text.match_indices(char::is_whitespace)
        .take(MAX_NAME_WORDS)
        .find_map(|(end, _)| score_and_span(&text[end..]).map(|(span, rest)| (text[..end].to_owned(), span, rest)))
}

fn score_and_span(text: &str) -> Option<([&str; 2], &str)> {
    let (_score, rest) = text.strip_prefix(char::is_whitespace)?.trim_start().split_once(char::is_whitespace)?;
    let (from, rest) = rest.trim_start().split_once(char::is_whitespace)?;
    let rest = rest.trim_start();
    let (to, rest) = rest.split_at(rest.find(|letter: char| letter.is_whitespace() || "()".contains(letter))?);
    let is_whole = [from, to].iter().all(|position| position.parse::<i64>().is_ok());
    (is_whole && rest.trim_start().starts_with(['(', ')'])).then_some(([from, to], rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_and_spans_remain() {
        let plain = r#"(3 subj 0.5 0 2 (1 kim 0 0 1 ("Kim")) (2 ran 0 1 2 ("ran")))"#;
        let rich = r#"(root (9 SUBJ@phrase -1.5 0 2
            (7 kim@name 0.0 0 1 ("(1 x 0 0 1" 5 "token [ +FORM \")\" ]")) (8 ^ran 0.0 1 2 ("ran" 1 2))))"#;
        for derivation in [plain, rich] {
            assert_eq!(skeleton(derivation).as_deref(), Some("(subj 0 2 (kim 0 1) (ran 1 2))"));
        }
    }

    #[test]
    fn an_odd_name_is_the_same_with_quotation_marks_or_without() {
        for (quoted, bare) in [(r#""new york""#, "new york"), (r#""(""#, "("), (r#""\"""#, "\""), (r#""a 1""#, "a 1")] {
            for name in [quoted, bare] {
                assert_eq!(skeleton(&format!(r#"(1 {name} 0.000000 0 1 ("x"))"#)), Some(format!("({bare} 0 1)")));
            }
        }
    }

    #[test]
    fn a_text_without_a_whole_tree_has_no_skeleton() {
        for text in ["", "0", "(1 a 0 0 1", r#"(1 a 0 0 1 ("a))"#, "(1 a 0 0 1))"] {
            assert_eq!(skeleton(text), None, "{text}");
        }
    }
}
