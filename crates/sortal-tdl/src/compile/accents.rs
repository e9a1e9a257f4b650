//! Affixes that add a combining accent, as tone rules do.
//!
//! Words are compared with their accents composed, so such an accent is no longer a letter of its own in the word. The
//! pattern gets a twin for each letter that the accent composes with.

use sortal_grammar::{AffixPattern, Letter, Side};
use unicode_normalization::char::compose;
use unicode_normalization::{IsNormalized, is_nfc_quick};

/// Stands for the letter before a suffix. No letter set has this name.
const ANY: char = ' ';

/// The pattern, then its twins.
pub fn with_composed(pattern: AffixPattern, side: Side) -> Vec<AffixPattern> {
    let mut halves = [pattern.stem.clone(), pattern.surface.clone()];
    let leading = halves.iter().find_map(|half| accent(half.first()?)).filter(|_| side == Side::Suffix);
    if let Some(accent) = leading {
        let bases = ('a'..='\u{d7a3}').filter(|&base| !base.is_uppercase() && compose(base, accent).is_some());
        let any = Letter { choices: bases.collect(), variable: Some(ANY) };
        halves.iter_mut().for_each(|half| half.insert(0, any.clone()));
    }
    let pairs = || halves.iter().flat_map(|half| half.windows(2));
    let accented = pairs().find_map(|pair| Some((pair[0].variable?, &pair[0].choices, accent(&pair[1])?)));
    let twins = accented.into_iter().flat_map(|(variable, choices, accent)| {
        let halves = &halves;
        choices.iter().filter(move |&&base| compose(base, accent).is_some()).map(move |&base| {
            let [stem, surface] = halves.each_ref().map(|half| substitute(half, variable, base));
            AffixPattern { stem, surface }
        })
    });
    [pattern].into_iter().chain(twins).collect()
}

fn literal(letter: &Letter) -> Option<char> {
    if let ([only], None) = (&letter.choices[..], letter.variable) { Some(*only) } else { None }
}

/// The letter, if it can compose with one before it.
fn accent(letter: &Letter) -> Option<char> {
    literal(letter).filter(|&letter| is_nfc_quick([letter].into_iter()) == IsNormalized::Maybe)
}

fn substitute(half: &[Letter], variable: char, base: char) -> Vec<Letter> {
    let plain = |letter| Letter { choices: vec![letter], variable: None };
    let mut letters: Vec<Letter> = Vec::new();
    for letter in half {
        match letters.last().and_then(literal).zip(literal(letter)).and_then(|(before, after)| compose(before, after)) {
            Some(composed) => *letters.last_mut().expect("a letter came before") = plain(composed),
            None => letters.push(if letter.variable == Some(variable) { plain(base) } else { letter.clone() }),
        }
    }
    letters
}
