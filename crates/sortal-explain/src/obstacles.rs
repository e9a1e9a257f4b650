//! Entries that would spell some words of the sentence, if the tokenizer or a setting did not stand in the way.

use sortal_engine::{Form, Stop};
use sortal_grammar::Formalism;

use crate::Inquiry;
use crate::report::{Cause, Kind};

/// How many affixes beyond the grammar's limit are looked for.
const MORE_AFFIXES: usize = 12;
const MAX_UNTYPABLE: usize = 3;

impl Inquiry<'_> {
    /// The entries with a word that stands in the input, and that the tokenizer never leaves whole. If there are gaps,
    /// only those that cover one count.
    pub fn untypable_entries(&mut self, input: &str, gaps: &[usize]) -> Vec<Cause> {
        let (grammar, tokens) = (self.grammar, &self.chart.sentence.lattice.tokens);
        if grammar.formalism != Formalism::Tdl {
            return Vec::new();
        }
        let (lexicon, input) = (&grammar.lexicon, grammar.fold(input));
        let forms: Vec<_> = tokens.iter().map(|token| grammar.fold(&token.form)).collect();
        // The tokens that the word has fallen into. The last may go on with an affix.
        let stretch = |word: &str| {
            let letters: String = word.chars().filter(|letter| letter.is_alphanumeric()).collect();
            (0..tokens.len()).filter(|&first| word.starts_with(&*forms[first]) && forms[first] != word).find_map(
                |first| {
                    let mut seen = String::new();
                    let last = (first..tokens.len()).find(|&last| {
                        seen.extend(forms[last].chars().filter(|letter| letter.is_alphanumeric()));
                        seen.len() >= letters.len()
                    })?;
                    seen.starts_with(&letters).then(|| tokens[first].start..tokens[last].end)
                },
            )
        };
        let found = lexicon.vocabulary().filter(|word| input.contains(word)).filter_map(|word| {
            let span = stretch(word)?;
            (gaps.is_empty() || gaps.iter().any(|&gap| span.contains(&tokens[gap].start))).then_some(())?;
            let entry = lexicon.entries().find(|&entry| lexicon.words(entry).any(|other| other == word))?;
            Some((span, entry, self.parser.grammar.untypable(entry, word)?))
        });
        let found: Vec<_> = found.take(MAX_UNTYPABLE).collect();
        let cause = |(span, entry, warning): (_, _, sortal_grammar::Diagnostic)| {
            let message = [Some(warning.message), warning.help].into_iter().flatten().collect::<Vec<_>>().join("; ");
            self.about_entry(Kind::Tokenizer, span, message, entry)
        };
        found.into_iter().map(cause).collect()
    }

    /// If the token is a word with more affixes than the grammar allows.
    pub fn affix_limit(&mut self, position: usize, forms: &[Form]) -> Result<Option<Cause>, Stop> {
        let (grammar, token) = (self.grammar, &self.chart.sentence.lattice.tokens[position]);
        let limit = grammar.max_spelling_rules;
        if forms.iter().all(|form| form.distance + 1 < limit) {
            return Ok(None);
        }
        let all = self.parser.grammar.engine().forms_within(token, limit + MORE_AFFIXES, self.budget)?;
        let stems = all.iter().filter(|form| form.distance >= limit.max(1));
        let found =
            stems.filter_map(|form| Some((*grammar.lexicon.starting_with(&form.text).first()?, form.distance))).next();
        let Some((entry, count)) = found else { return Ok(None) };
        let message = format!(
            "“{}” is the entry `{}` with {count} affixes, but `ortho-max-rules` is {limit}, and a word must have fewer; \
             set it to {} or more",
            token.form,
            grammar.lexicon.name(entry),
            count + 1
        );
        let cause = self.about_entry(Kind::AffixLimit, token.start..token.end, message, entry);
        Ok(self.affix_misses(position, &all)?.is_none().then_some(cause))
    }
}
