//! A suite with one sentence a line, which may have a number and a mark before it and a note after it.

use sortal_grammar::Line;

use super::marks::{FINAL_MARKS, after_number, is_comment, judgement_named, split_mark};
use super::{Judgement, Reader};

const AS_WRITTEN: &str = "a `\\` at the start of the line keeps it as it is";

impl Reader<'_> {
    pub(super) fn read_listed(&mut self, line: &Line) {
        let mut text = line.text.trim();
        if is_comment(text) {
            return;
        } else if text.strip_prefix('#').is_some_and(is_heading) {
            return self.warn(line, &format!("this is taken for a heading, and is not parsed; {AS_WRITTEN}"));
        }
        // A spreadsheet puts quotation marks around a sentence that has a comma.
        let quoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let unquoted =
            quoted.filter(|inside| split_mark(inside).0.is_some()).map(|inside| inside.replace("\"\"", "\""));
        text = unquoted.as_deref().unwrap_or(text);

        // The number may come before the mark or after it.
        let (early_mark, unmarked) = split_mark(text);
        let unnumbered = after_number(unmarked).map(|rest| after_number(rest).unwrap_or(rest));
        let (late_mark, rest) = unnumbered.map_or((None, unmarked), split_mark);
        let judgement = late_mark.or(early_mark).unwrap_or(Judgement::Grammatical);
        if unnumbered.is_some() {
            self.warn(line, &format!("the example's number is not parsed; {AS_WRITTEN}"));
        } else if text.starts_with(['#', '%']) && judgement == Judgement::Open {
            let cure = "put a space after it for a comment, or `\\` before it if it is part of the sentence";
            self.warn(line, &format!("`{}` is taken for a doubtful sentence's mark; {cure}", &text[..1]));
        }
        let (input, note) = match rest.strip_prefix('\\') {
            Some(literal) => (literal, ""),
            None if rest.is_empty() => return self.warn(line, "this is a mark without a sentence"),
            None => self.split_note(line, rest, judgement),
        };
        let is_starred =
            |word: &str| matches!(split_mark(word), (Some(Judgement::Ungrammatical), rest) if !rest.is_empty());
        if judgement_named(note).is_some_and(|stated| stated != judgement && note.len() > 1) {
            self.warn(
                line,
                &format!("`{note}` is taken for a note, and not a judgment; mark the sentence with `*` or `?`"),
            );
        } else if judgement == Judgement::Grammatical && input.split_whitespace().nth(1).is_some_and(is_starred) {
            self.warn(line, "this counts as grammatical, because its star does not begin the line");
        }
        self.add(line, None, input, judgement, note.to_owned());
    }

    fn split_note<'t>(&mut self, line: &Line, text: &'t str, judgement: Judgement) -> (&'t str, &'t str) {
        let (mut may_have_note, mut is_spaced, mut after) = (false, false, text);
        while let Some(end) = after.find(char::is_whitespace) {
            let (before, rest) = text.split_at(text.len() - after.len() + end);
            after = rest.trim_start();
            let is_tab = rest[..rest.len() - after.len()].contains('\t');
            let is_finished = before.trim_end_matches(['"', '”', '\'', '’']).ends_with(FINAL_MARKS);
            let note = after.trim_start_matches([';', '#', '%', '/']);
            let sign = &after[..after.len() - note.len()];
            let has_sign =
                !matches!(sign, "" | "/") && !note.trim_start().starts_with(|next: char| next.is_ascii_digit());
            let stands_apart = matches!(sign, "#" | "//" | ";;") && note.starts_with(char::is_whitespace);
            if is_finished && (is_tab || !matches!(sign, "" | "/")) {
                return (before, note.trim_start());
            } else if is_tab && is_spaced || has_sign && stands_apart {
                self.warn(line, &format!("what follows the tab or the comment sign is taken for a note; {AS_WRITTEN}"));
                return (before, note.trim_start());
            }
            // A tab may stand for a space, unless the words before it have real ones.
            is_spaced |= !is_tab;
            may_have_note |=
                is_tab || has_sign || is_finished && after.starts_with(['(', '[', '-', '–', '—', '<', '←']);
        }
        // A note makes a grammatical sentence fail, which shows. It makes a starred one pass.
        if (may_have_note || text.contains(';')) && judgement == Judgement::Ungrammatical {
            self.warn(line, "the whole line is parsed; if its end is a note, put ` // ` before that");
        }
        (text, "")
    }
}

/// What follows a `#` is a heading if it is one word or starts with a number.
fn is_heading(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
        || text.chars().all(|own| own.is_alphanumeric() || "-_:".contains(own))
}
