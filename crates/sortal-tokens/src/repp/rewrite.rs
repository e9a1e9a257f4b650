//! One rewrite or mask, applied wherever its pattern matches.

use std::ops::Range;

use sortal_grammar::{Budget, Stop};
use sortal_image::stored;

use super::aligned::{Aligned, MAX_BYTES, Mark, Mask};
use crate::pattern::{Groups, Letters, Pattern};

const MAX_REWRITTEN_BYTES: usize = 2 * MAX_BYTES;

/// Part of a replacement: literal text, then perhaps a group of the match.
#[derive(Debug, Default)]
pub(super) struct Piece {
    pub text: String,
    pub group: Option<usize>,
}
stored!(Piece { text, group });

/// Hands the position of a deleted character to an inserted one, so that `“` keeps the span of the `"` it replaces.
/// Spans reach the MRS, so the pairing is exactly ACE's: only the latest deleted character and the latest inserted
/// word wait for a partner.
#[derive(Default)]
struct Pairing {
    deleted: Option<Mark>,
    inserted: Option<Range<usize>>,
}

impl Pairing {
    fn delete(&mut self, source: &Aligned, range: Range<usize>, out: &mut Aligned) {
        for at in range.filter(|&at| source.text.is_char_boundary(at) && source.text.as_bytes()[at] != b' ') {
            let mark = Mark { mask: Mask::None, ..source.marks[at] };
            match self.inserted.take() {
                Some(inserted) => {
                    let before =
                        out.marks[..inserted.start].iter().rev().take_while(|&&mark| mark == Mark::PASSED_OVER).count();
                    out.marks[inserted.start - before..inserted.end].fill(mark);
                    self.deleted = None;
                }
                None => self.deleted = Some(mark).filter(|mark| mark.to != 0),
            }
        }
    }

    fn insert(&mut self, letter: char, out: &mut Aligned) {
        let (start, is_space) = (out.text.len(), letter == ' ' || letter == '\t');
        let mark = if is_space { None } else { self.deleted.take() };
        out.push(letter, mark.unwrap_or_default());
        if !is_space
            && mark.is_none()
            && let Some(earlier) = self.inserted.replace(start..out.text.len())
        {
            out.marks[earlier].fill(Mark::PASSED_OVER);
        }
    }
}

impl Aligned {
    /// Returns whether the text changed.
    pub(super) fn rewrite(&mut self, pattern: &Pattern, replacement: &[Piece], budget: &Budget) -> Result<bool, Stop> {
        let mut out = Self { typed_length: self.typed_length, ..Self::default() };
        let (mut copied, mut base, mut next, mut matched) = (0, 0, Some(0), false);
        while let Some(from) = next {
            let Some(mut groups) = pattern.find(&self.text[base..], from - base, budget)? else { break };
            budget.check()?;
            groups.iter_mut().for_each(|group| *group = group.start + base..group.end + base);
            next = self.resume_after(&groups[0]);
            if groups[0].start < copied || self.breaks_mask(&groups, replacement) {
                continue;
            }
            if !matched {
                out.text.reserve(self.text.len() + 16);
                out.marks.reserve(self.text.len() + 16);
            }
            out.copy(self, copied..groups[0].start);
            self.replace(&groups, replacement, &mut out);
            (copied, matched) = (groups[0].end, true);
            // Once the start of the text is deleted, `^` matches again.
            if out.text.is_empty() {
                base = copied;
            }
            if out.text.len() + self.text.len() - copied > MAX_REWRITTEN_BYTES {
                let rule = pattern.written();
                let message =
                    format!("the REPP rule `{rule}` makes the sentence longer than {MAX_REWRITTEN_BYTES} bytes");
                return Err(Stop::limit(message));
            }
        }
        if !matched {
            return Ok(false);
        }
        out.copy(self, copied..self.text.len());
        out.letters = Letters::of(&out.text);
        Ok(std::mem::replace(self, out).text != self.text)
    }

    fn replace(&self, groups: &Groups, replacement: &[Piece], out: &mut Self) {
        let (mut pairing, mut read) = (Pairing::default(), groups[0].start);
        for piece in replacement {
            piece.text.chars().for_each(|letter| pairing.insert(letter, out));
            if let Some(group) = piece.group.map(|number| groups[number].clone()) {
                pairing.delete(self, read..group.start, out);
                // A group that is copied out of order still moves on by its length in characters.
                let start = read.max(group.start);
                let length = self.text[group.clone()].chars().count();
                read = start + self.text[start..].chars().take(length).map(char::len_utf8).sum::<usize>();
                out.copy(self, group);
            }
        }
        pairing.delete(self, read..groups[0].end, out);
    }

    /// Whether the replacement would delete, repeat, reorder or part masked characters.
    fn breaks_mask(&self, groups: &Groups, replacement: &[Piece]) -> bool {
        let found = &groups[0];
        let is_masked = |at: &usize| self.marks[*at].mask != Mask::None;
        let is_inside = |at: usize| self.marks.get(at).is_some_and(|mark| mark.mask == Mask::Inside);
        if !found.clone().any(|at| is_masked(&at)) && !is_inside(found.end) {
            return false;
        }
        let copies = replacement.iter().filter_map(|piece| piece.group).flat_map(|number| groups[number].clone());
        if !copies.filter(is_masked).eq(found.clone().filter(is_masked)) {
            return true;
        }
        // The position in the old text that what has been written so far ends at.
        let mut written_to = Some(found.start);
        for piece in replacement {
            written_to = written_to.filter(|_| piece.text.is_empty());
            if let Some(group) = piece.group.map(|number| &groups[number]).filter(|group| !group.is_empty()) {
                if is_inside(group.start) && written_to != Some(group.start) {
                    return true;
                }
                written_to = Some(group.end);
            }
        }
        is_inside(found.end) && written_to != Some(found.end)
    }

    pub(super) fn mask(&mut self, pattern: &Pattern, budget: &Budget) -> Result<(), Stop> {
        let mut next = Some(0);
        while let Some(from) = next {
            let Some(groups) = pattern.find(&self.text, from, budget)? else { break };
            budget.check()?;
            next = self.resume_after(&groups[0]);
            for (offset, mark) in self.marks[groups[0].clone()].iter_mut().enumerate() {
                mark.mask = if offset > 0 || mark.mask == Mask::Inside { Mask::Inside } else { Mask::Start };
            }
        }
        Ok(())
    }
}
