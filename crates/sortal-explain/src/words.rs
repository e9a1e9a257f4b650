//! Why a token has no word, and why a reading that the chart has is thrown away.

use std::ops::Range;

use sortal_engine::{Form, Stop};
use sortal_grammar::{EntryId, Origin, Token, Tree};
use sortal_order::Order;

use crate::Inquiry;
use crate::report::{Cause, Kind, Report};

const MAX_GAPS: usize = 8;
const MAX_SUGGESTIONS: usize = 4;
/// The stems of a token that are compared with the whole vocabulary.
const MAX_STEMS: usize = 8;
/// An entry that a root accepts by itself may be no reading, and is passed over.
const MAX_BARE_ENTRIES: usize = 8;

/// The candidates that are a slip or two away from a word, each with its distance, the nearest first.
pub fn near_spellings<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Vec<(usize, &'a str)> {
    let (length, lower) = (word.chars().count(), word.to_lowercase());
    let most = if length <= 5 { 1 } else { 2 };
    let is_plausible = |candidate: &&str| *candidate != word && candidate.chars().count().abs_diff(length) <= most;
    let measure = |candidate: &'a str| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate);
    let is_near = |&(distance, _): &(usize, &str)| distance <= most && distance < length;
    let mut near: Vec<_> = candidates.filter(is_plausible).map(measure).filter(is_near).collect();
    near.order_by_key(|&(distance, candidate)| (distance, candidate.chars().next() != word.chars().next(), candidate));
    near
}

fn entry_of(word: &Tree) -> Option<EntryId> {
    if let Origin::Entry(entry) = word.first_leaf().origin { Some(entry) } else { None }
}

impl Inquiry<'_> {
    pub fn explain_gaps(&mut self, gaps: &[usize], report: &mut Report) -> Result<(), Stop> {
        for &token in gaps.iter().take(MAX_GAPS) {
            let mut causes = self.explain_gap(token)?;
            causes.truncate(if gaps.len() == 1 { usize::MAX } else { 1 });
            report.causes.extend(causes);
        }
        if gaps.len() > MAX_GAPS {
            report.notes.push(format!("Only the first {MAX_GAPS} of {} such tokens are shown.", gaps.len()));
        }
        Ok(())
    }

    fn explain_gap(&mut self, position: usize) -> Result<Vec<Cause>, Stop> {
        let (lexicon, token) = (&self.grammar.lexicon, &self.chart.sentence.lattice.tokens[position]);
        let (span, text) = (token.start..token.end, &token.form);
        if let Some(entry) =
            self.chart.unfiltered.iter().find(|word| word.start == token.start).and_then(|word| entry_of(word))
        {
            let message =
                format!("lexical filtering removes every entry for “{text}”, such as `{}`", lexicon.name(entry));
            return Ok(vec![self.about_entry(Kind::Filtered, span, message, entry)]);
        }
        let forms = self.forms(token)?;
        let mut causes = self.irregular_forms(token, &forms);
        let Some(misses) = self.affix_misses(position, &forms)? else {
            return Ok(self.dropped_entries(position, &forms));
        };
        causes.extend(self.affix_limit(position, &forms)?);
        causes.extend(misses.into_iter().map(|miss| self.cause(miss)));

        let folded = &forms[0].text;
        let is_part =
            |&entry: &EntryId| lexicon.words(entry).len() > 1 && lexicon.words(entry).any(|word| word == folded);
        if let Some(entry) = lexicon.entries().find(is_part).filter(|_| causes.is_empty()) {
            let words: Vec<&str> = lexicon.words(entry).collect();
            let message =
                format!("“{text}” has no entry of its own, and is known only as part of “{}”", words.join(" "));
            causes.push(self.about_entry(Kind::UnknownWord, span.clone(), message, entry));
        }
        if causes.is_empty() {
            causes.push(self.plain_cause(Kind::UnknownWord, span, format!("there is no entry for “{text}”")));
        }
        if causes[0].kind == Kind::UnknownWord {
            causes[0].suggestions = self.suggestions(&forms);
        }
        Ok(causes)
    }

    /// The stems that would give the token, if they did not have irregular forms.
    pub fn irregular_forms(&mut self, token: &Token, forms: &[Form]) -> Vec<Cause> {
        let mut causes = Vec::new();
        for irregular in forms.iter().flat_map(|form| sortal_engine::overridden(self.grammar, &form.text)) {
            let entries = self.grammar.lexicon.starting_with(irregular.stem).into_iter();
            let Some(entry) = entries.min_by_key(|&entry| self.grammar.lexicon.words(entry).len()) else { continue };
            let (rule, stem, form) = (&self.grammar.rules[irregular.rule].name, irregular.stem, irregular.form);
            let message =
                format!("“{}” is not a form of “{stem}”: for `{rule}` it has the irregular form “{form}”", token.form);
            let cause = self.about_entry(Kind::IrregularForm, token.start..token.end, message, entry);
            causes.push(Cause { rule: Some(rule.clone()), suggestions: vec![form.to_owned()], ..cause });
        }
        causes.dedup_by(|a, b| a.suggestions == b.suggestions);
        causes
    }

    /// The entries that spell the token, and yet are not among the words.
    fn dropped_entries(&mut self, position: usize, forms: &[Form]) -> Vec<Cause> {
        let (lexicon, token) = (&self.grammar.lexicon, &self.chart.sentence.lattice.tokens[position]);
        let entries = forms.iter().flat_map(|form| lexicon.starting_with(&form.text));
        let describe = |entry: EntryId| {
            let (kind, cause) = self.obstacle_to_entry(entry, position);
            let message = format!("the entry `{}` matches “{}”, but {cause}", lexicon.name(entry), token.form);
            self.about_entry(kind, token.start..token.end, message, entry)
        };
        entries.filter(|&entry| lexicon.words(entry).len() == 1).take(MAX_SUGGESTIONS).map(describe).collect()
    }

    fn obstacle_to_entry(&mut self, entry: EntryId, position: usize) -> (Kind, String) {
        let (grammar, signature, token) =
            (self.grammar, self.signature(), &self.chart.sentence.lattice.tokens[position]);
        let sign = self.entry_tree(entry, position).map(|tree| tree.structure.clone());
        let mut clash_with_token = || {
            let (paths, first) = (grammar.token_paths.as_ref()?, grammar.lists?.first);
            [[&paths.list[..], &[first]].concat(), paths.last.clone()].iter().find_map(|path| {
                self.heap.clear();
                let (sign, token) = (self.heap.load(sign.as_ref()?), self.heap.load(token.structure.as_ref()?));
                let wanted = self.heap.get_path(signature, sign, path)?;
                self.heap.explain(signature, wanted, token, 1).ok()?.pop()
            })
        };
        if let Some(clash) = clash_with_token() {
            let (wanted, found, path) =
                (self.type_name(clash.left), self.type_name(clash.right), self.path(&clash.path));
            return (
                Kind::Token,
                format!("wants a token with `{wanted}` at {}, and this one has `{found}`", path.join(".")),
            );
        }
        let unmet = grammar.chart_dependencies.iter().find_map(|(from, to)| {
            let needed = sign.as_ref()?.type_at(signature, from)?;
            let mut offers = self.chart.unfiltered.iter().filter_map(|word| word.structure.type_at(signature, to));
            offers.all(|offer| signature.unify(needed, offer).is_none()).then_some((needed, to))
        });
        match unmet {
            Some((needed, path)) => {
                let (needed, path) = (self.type_name(needed), self.path(path).join("."));
                (Kind::Dependency, format!("by a chart dependency it needs a word with `{needed}` at {path}"))
            }
            None => (
                Kind::Affix,
                "its affix rules are more than `ortho-max-rules` allows, or spell it otherwise".to_owned(),
            ),
        }
    }

    /// Words of the lexicon that are spelled nearly like the token or one of its stems, with the token's affixes.
    fn suggestions(&self, forms: &[Form]) -> Vec<String> {
        let (token, lexicon, mut found) = (&forms[0].text, &self.grammar.lexicon, Vec::new());
        for form in forms.iter().take(MAX_STEMS).filter(|form| !form.text.is_empty() && token.contains(&form.text)) {
            let is_stem = |word: &str| form.distance == 0 || !lexicon.starting_with(word).is_empty();
            let near = near_spellings(&form.text, lexicon.vocabulary()).into_iter().filter(|(_, word)| is_stem(word));
            found.extend(near.map(|(distance, word)| (distance, token.replacen(&form.text, word, 1))));
        }
        found.order_by_key(|&(distance, _)| distance);
        let mut suggestions = Vec::new();
        for (_, word) in found.iter().take_while(|(distance, _)| *distance == found[0].0) {
            if suggestions.len() < MAX_SUGGESTIONS && !suggestions.contains(word) && self.is_word(word) {
                suggestions.push(word.clone());
            }
        }
        suggestions
    }

    fn is_word(&self, text: &str) -> bool {
        let (lattice, mut strings) =
            (sortal_grammar::Lattice::of_words([text]), (*self.chart.sentence.strings).clone());
        let words = self.parser.grammar.with_engine(|engine| engine.words(&lattice, &mut strings, self.budget));
        words.is_ok_and(|words| words.items.iter().any(|word| self.is_listed(&word.tree)))
    }

    fn is_listed(&self, word: &Tree) -> bool {
        self.listed_entry(word).is_some()
    }

    pub fn listed_entry(&self, word: &Tree) -> Option<EntryId> {
        entry_of(word).filter(|&entry| !self.grammar.lexicon.is_generic(entry))
    }

    /// Notes on the tokens that only generic entries cover, since those hide misspellings and gaps in the lexicon.
    pub fn guessed_words(&self) -> Vec<String> {
        let sentence = &self.chart.sentence;
        let note = |token: &Token| {
            let mut words =
                self.chart.words.items.iter().filter(|word| (word.tree.start..word.tree.end).contains(&token.start));
            let first = words.clone().next().filter(|_| words.all(|word| !self.is_listed(&word.tree)))?;
            let (text, entry) = (&token.form, self.grammar.lexicon.name(entry_of(&first.tree)?));
            let near = self.suggestions(&self.forms(token).ok()?);
            let help = near.first().map(|word| format!(" Did you mean “{word}”?")).unwrap_or_default();
            Some(format!("“{text}” has no entry of its own, and is taken as `{entry}`.{help}"))
        };
        let tokens = sentence.shortest_tokens(0..self.chart.length()).map(|token| &sentence.lattice.tokens[token]);
        tokens.filter_map(note).take(MAX_GAPS).collect()
    }

    /// If the chart has a reading after all, the idiom check has thrown it away.
    pub fn failed_idiom(&mut self) -> Result<Option<Cause>, Stop> {
        let (trees, stop) = self.chart.readings(self.parser, &self.chart.words, MAX_BARE_ENTRIES + 1, self.budget);
        let found = trees.into_iter().find(|tree| !(self.parser.start.needs_rule && tree.daughters.is_empty()));
        stop.filter(|_| found.is_none()).map_or(Ok(()), Err)?;
        let message = "each reading uses a word of an idiom without the rest of it, and fails the idiom check";
        Ok(found.map(|tree| Cause {
            daughters: vec![self.constituent(&tree)],
            ..self.plain_cause(Kind::Idiom, 0..self.chart.length(), message.to_owned())
        }))
    }

    pub fn about_entry(&mut self, kind: Kind, span: Range<usize>, message: String, entry: EntryId) -> Cause {
        let source = self.source(self.grammar.lexicon.location(entry), self.grammar.lexicon.name(entry));
        Cause { source: Some(source), ..self.plain_cause(kind, span, message) }
    }
}
