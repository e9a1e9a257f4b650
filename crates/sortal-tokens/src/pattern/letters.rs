//! Rough sets of characters, which rule out most patterns without running them.

use regex_syntax::hir::ClassUnicode;
use sortal_image::stored;
use sortal_order::Order;

use super::syntax::{Enclosure, Node};

/// How many of a pattern's needs are checked, the smallest sets first.
const MAX_NEEDS: usize = 4;

/// A bit for each ASCII character. All others share the bits of the control characters.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Letters((u64, u64));
stored!(Letters(_));

impl Letters {
    fn from_bits(bits: u128) -> Self {
        Self((bits as u64, (bits >> 64) as u64))
    }

    #[inline]
    fn bits(self) -> u128 {
        u128::from(self.0.1) << 64 | u128::from(self.0.0)
    }

    #[inline]
    fn bit(letter: char) -> u128 {
        1 << if letter.is_ascii() { letter as u32 } else { letter as u32 % 32 }
    }

    pub fn of(text: &str) -> Self {
        Self::from_bits(text.chars().fold(0, |bits, letter| bits | Self::bit(letter)))
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.bits() & other.bits() != 0
    }

    #[inline]
    pub(super) fn may_have(self, letter: char) -> bool {
        self.bits() & Self::bit(letter) != 0
    }
}

fn bits_of(class: &ClassUnicode) -> u128 {
    let mut bits = 0;
    for range in class.iter() {
        bits = (range.start()..=range.end()).take(160).fold(bits, |bits, letter| bits | Letters::bit(letter));
        if !range.end().is_ascii() && bits as u32 == u32::MAX {
            break;
        }
    }
    bits
}

/// Sets that each have a character in every match.
pub(super) fn needed(node: &Node) -> Vec<Letters> {
    needed_bits(node).into_iter().map(Letters::from_bits).collect()
}

fn needed_bits(node: &Node) -> Vec<u128> {
    let mut needs = match node {
        Node::Class(class) => vec![bits_of(class)],
        Node::Sequence(items) => items.iter().flat_map(needed_bits).collect(),
        Node::Choice(choices) => {
            let any = choices.iter().try_fold(0, |bits, choice| Some(bits | needed_bits(choice).first()?));
            any.into_iter().collect()
        }
        Node::Repeat { body, least: 1.., .. } | Node::Capture(_, body) | Node::Enclosed(Enclosure::Atomic, body) => {
            needed_bits(body)
        }
        _ => Vec::new(),
    };
    // Of sets of one size, those with the commonest characters go last.
    let common = Letters::of(" abcdefghijklmnopqrstuvwxyz").bits();
    needs.order_by_key(|&bits| ((bits & common).count_ones(), bits.count_ones(), bits));
    needs.dedup();
    needs.truncate(MAX_NEEDS);
    needs
}

/// The characters that a match can start with, unless it can be empty.
pub(super) fn starting(node: &Node) -> Option<Letters> {
    let mut bits = 0;
    (!add_starts(node, &mut bits)).then(|| Letters::from_bits(bits))
}

/// Returns whether the node can match without taking a character.
fn add_starts(node: &Node, bits: &mut u128) -> bool {
    match node {
        Node::Class(class) => {
            *bits |= bits_of(class);
            false
        }
        Node::Sequence(items) => items.iter().all(|item| add_starts(item, bits)),
        Node::Choice(choices) => choices.iter().filter(|choice| add_starts(choice, bits)).count() > 0,
        Node::Repeat { body, least, .. } => add_starts(body, bits) || *least == 0,
        Node::Capture(_, body) | Node::Enclosed(Enclosure::Atomic, body) => add_starts(body, bits),
        Node::BackReference { .. } => {
            *bits = u128::MAX;
            true
        }
        Node::Enclosed(..) | Node::Anchor(_) => true,
    }
}
