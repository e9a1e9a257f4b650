//! Strings that a rule builds from its matches, such as `"_${lc(I1:+FORM:1)}_n"`.

use sortal_image::stored;

stored! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    enum Case {
        Kept,
        Lower,
        Upper,
    }
}

/// A group of one of the rule's regular expressions.
#[derive(Debug, Clone, Copy)]
pub(super) struct Capture {
    pub slot: usize,
    /// A position among that slot's expressions.
    pub test: usize,
    pub group: usize,
}
stored!(Capture { slot, test, group });

#[derive(Debug)]
pub(super) struct Template {
    start: String,
    /// Each capture, and the text that follows it.
    parts: Vec<((Capture, Case), String)>,
}
stored!(Template { start, parts });

impl Template {
    pub fn is_one(text: &str) -> bool {
        text.contains("${")
    }

    /// `find` gives the capture for a slot's name, a dotted path and a group's number.
    pub fn parse(text: &str, mut find: impl FnMut(&str, &str, usize) -> Option<Capture>) -> Result<Self, String> {
        let mut pieces = text.split("${");
        let start = pieces.next().unwrap_or_default().to_owned();
        let part = |piece: &str| {
            let (reference, after) = piece.split_once('}').ok_or_else(|| format!("`${{{piece}` lacks its `}}`"))?;
            let (case, inner) = match reference.split_once('(') {
                Some(("lc", inner)) => (Case::Lower, inner.trim_end_matches(')')),
                Some(("uc", inner)) => (Case::Upper, inner.trim_end_matches(')')),
                _ => (Case::Kept, reference),
            };
            let capture = match inner.split(':').collect::<Vec<_>>()[..] {
                [slot, path, group] => group.parse().ok().and_then(|group| find(slot, path, group)),
                _ => None,
            };
            let capture =
                capture.ok_or_else(|| format!("`${{{reference}}}` names no group of a regular expression"))?;
            Ok(((capture, case), after.to_owned()))
        };
        Ok(Self { start, parts: pieces.map(part).collect::<Result<_, String>>()? })
    }

    pub fn fill<E>(&self, mut captured: impl FnMut(Capture) -> Result<String, E>) -> Result<String, E> {
        let mut out = self.start.clone();
        for &((capture, case), ref after) in &self.parts {
            // Case changes letter by letter, so `ß` stays one letter.
            out.extend(captured(capture)?.chars().map(|letter| match case {
                Case::Lower => letter.to_lowercase().next().unwrap_or(letter),
                Case::Upper if letter.to_uppercase().len() == 1 => letter.to_uppercase().next().unwrap_or(letter),
                _ => letter,
            }));
            out.push_str(after);
        }
        Ok(out)
    }
}
