//! The spelling changes that lexical rules make.

use sortal_image::stored;

stored! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub enum Side {
        Prefix,
        Suffix,
    }
}

/// One position of a pattern.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Letter {
    /// The letters that match, in lower case: one for a literal, several for a letter set or a wild card.
    pub choices: Vec<char>,
    /// A letter set's name. Within one pattern, all letters of that name are the same letter.
    pub variable: Option<char>,
}
stored!(Letter { choices, variable });

/// Replaces `stem` by `surface` at the affix's side of a word.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AffixPattern {
    pub stem: Vec<Letter>,
    pub surface: Vec<Letter>,
}
stored!(AffixPattern { stem, surface });

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Affix {
    pub side: Side,
    /// As written. The last one that matches a stem inflects it.
    pub patterns: Vec<AffixPattern>,
}
stored!(Affix { side, patterns });

stored! {
    /// Which of the forms that a rule's patterns make of a stem are refused in parsing.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub enum Blocking {
        Nothing,
        /// All of them, if the stem has an irregular form.
        ByIrregulars,
        /// Those too that a later pattern overrides.
        ByLaterPatterns,
    }
}

/// A form that replaces whatever the rule's patterns would make of the stem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Irregular<'a> {
    pub form: &'a str,
    /// A position in [`Grammar::rules`](crate::Grammar::rules). That rule has an [`Affix`].
    pub rule: usize,
    pub stem: &'a str,
}
