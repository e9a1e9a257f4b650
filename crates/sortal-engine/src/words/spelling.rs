//! Spelling rules, forwards to inflect a stem and backwards to find the stems of a token.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use sortal_grammar::{Affix, Blocking, Budget, Formalism, Grammar, Letter, Limit, Side, Token};

/// Replaces `from` by `to` at one side of a word, if `from` matches there.
pub fn rewrite(word: &str, side: Side, from: &[Letter], to: &[Letter]) -> Option<String> {
    let mut bound: SmallVec<[(char, char); 4]> = SmallVec::new();
    let mut rest = word.chars();
    for at in 0..from.len() {
        let (letter, wanted) = match side {
            Side::Prefix => (rest.next()?, &from[at]),
            Side::Suffix => (rest.next_back()?, &from[from.len() - 1 - at]),
        };
        let in_set = |letter: char| wanted.choices.contains(&letter);
        if !(in_set(letter) || wanted.variable.is_some() && letter.to_lowercase().any(in_set)) {
            return None;
        }
        if let Some(name) = wanted.variable {
            if bound.iter().any(|&(other, value)| other == name && value != letter) {
                return None;
            }
            bound.push((name, letter));
        }
    }
    let spell = |letter: &Letter| {
        let value = bound.iter().find(|(name, _)| Some(*name) == letter.variable).map(|(_, value)| *value);
        value.or(letter.choices.first().copied())
    };
    let affix = to.iter().filter_map(spell);
    Some(match side {
        Side::Prefix => affix.chain(rest).collect(),
        Side::Suffix => rest.chain(affix).collect(),
    })
}

/// What a spelling rule makes of a stem: its first irregular form, or else what the last pattern that matches gives.
pub fn inflect(grammar: &Grammar, rule: usize, affix: &Affix, stem: &str) -> Option<String> {
    match grammar.lexicon.irregulars_of_stem(stem).find(|irregular| irregular.rule == rule) {
        Some(irregular) => Some(irregular.form.to_owned()),
        None if affix.patterns.is_empty() => Some(stem.to_owned()),
        None => {
            affix.patterns.iter().rev().find_map(|pattern| rewrite(stem, affix.side, &pattern.stem, &pattern.surface))
        }
    }
}

/// A stem of a token, or a form on the way from one.
#[derive(Debug)]
pub struct Form {
    pub text: String,
    /// The fewest rules that lead from it to the token.
    pub distance: usize,
    /// Each rule that leads towards the token, with the form that it gives.
    pub steps: SmallVec<[(usize, usize); 2]>,
}

/// The grammar's patterns, by the outermost letter that they leave on a word.
#[derive(Debug, Default)]
pub struct Spelling {
    /// Pairs of a rule and a pattern.
    patterns: FxHashMap<Outermost, Vec<(usize, usize)>>,
}

/// Whether at the end of a word, and the letter, if there is one.
type Outermost = (bool, Option<char>);

impl Spelling {
    pub fn new(grammar: &Grammar) -> Self {
        let mut spelling = Self::default();
        for (rule, affix) in grammar.rules.iter().enumerate().filter_map(|(at, rule)| Some((at, rule.affix.as_ref()?)))
        {
            let is_suffix = affix.side == Side::Suffix;
            for (number, pattern) in affix.patterns.iter().enumerate() {
                let outermost = if is_suffix { pattern.surface.last() } else { pattern.surface.first() };
                let letters = outermost.map_or(vec![None], |letter| letter.choices.iter().copied().map(Some).collect());
                for letter in letters {
                    spelling.patterns.entry((is_suffix, letter)).or_default().push((rule, number));
                }
            }
        }
        spelling
    }

    /// The forms behind a token. The first is the token's own.
    pub fn analyse(&self, grammar: &Grammar, token: &Token, budget: &Budget) -> Result<Vec<Form>, Limit> {
        self.analyse_within(grammar, token, grammar.max_spelling_rules, budget)
    }

    /// The same, for fewer than `most` spelling rules.
    pub fn analyse_within(
        &self,
        grammar: &Grammar,
        token: &Token,
        most: usize,
        budget: &Budget,
    ) -> Result<Vec<Form>, Limit> {
        let mut text = grammar.fold(&token.form).into_owned();
        // Without token mapping, ACE compares a word with an entry as it is written, with each backslash doubled.
        if grammar.formalism == Formalism::Tdl && token.structure.is_none() && text.contains('\\') {
            text = text.replace(r"\\", r"\");
        }
        if let Some(rules) = &token.rules {
            // The input gives the stem, and says nothing of the other forms.
            let form = |distance: usize| Form {
                text: if distance == rules.len() { text.clone() } else { String::new() },
                distance,
                steps: rules.get(rules.len() - distance).map(|&rule| (rule, distance - 1)).into_iter().collect(),
            };
            return Ok((0..=rules.len()).map(form).collect());
        }
        let mut forms = vec![Form { text, distance: 0, steps: SmallVec::new() }];
        let mut numbers = FxHashMap::default();
        let mut next = 0;
        while let Some(form) = forms.get(next).filter(|form| form.distance + 1 < most) {
            let distance = form.distance + 1;
            for (rule, text) in self.stems(grammar, &form.text) {
                let own = (text == forms[0].text).then_some(0);
                let number = own.unwrap_or_else(|| *numbers.entry(text.clone()).or_insert(forms.len()));
                if number == forms.len() {
                    budget.spend(2 * (size_of::<Form>() + text.len()))?;
                    budget.check()?;
                    forms.push(Form { text, distance, steps: SmallVec::new() });
                }
                if !forms[number].steps.contains(&(rule, next)) {
                    forms[number].steps.push((rule, next));
                }
            }
            next += 1;
        }
        Ok(forms)
    }

    /// Each rule that can give the form, with the stem that it gives it from.
    fn stems(&self, grammar: &Grammar, form: &str) -> Vec<(usize, String)> {
        let lexicon = &grammar.lexicon;
        let mut stems: Vec<_> =
            lexicon.irregulars_of_form(form).map(|found| (found.rule, found.stem.to_owned())).collect();
        let keys = [(true, form.chars().next_back()), (false, form.chars().next()), (true, None), (false, None)];
        for &(rule, pattern) in keys.iter().filter_map(|key| self.patterns.get(key)).flatten() {
            let Some(affix @ Affix { side, patterns }) = &grammar.rules[rule].affix else { continue };
            let stem = rewrite(form, *side, &patterns[pattern].surface, &patterns[pattern].stem);
            let is_regular = |stem: &String| match grammar.blocking {
                Blocking::Nothing => true,
                Blocking::ByIrregulars => lexicon.irregulars_of_stem(stem).all(|irregular| irregular.rule != rule),
                Blocking::ByLaterPatterns => inflect(grammar, rule, affix, stem).is_some_and(|only| only == form),
            };
            stems.extend(stem.filter(is_regular).map(|stem| (rule, stem)));
        }
        stems
    }
}
