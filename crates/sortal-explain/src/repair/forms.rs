//! The other forms of a word: its stem with other affixes, and the entries that are nearly its twins, as “he” is of “him”.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashSet;
use sortal_engine::{Stop, inflect};
use sortal_grammar::{EntryId, Formalism, Lattice, Origin, Token, Tree};
use sortal_order::Order;
use sortal_structures::Graph;

use super::familiarity::Familiarity;
use crate::Inquiry;
use crate::cost::supertypes;
use crate::replay::nodes;

const MAX_SPELLINGS: usize = 600;
const MAX_INFLECTIONS: usize = 12;
/// An affix rule that is rarer than this makes a new word rather than a form, or makes an odd one.
const MAX_RARITY: f32 = 4.5;
/// Only an affix that is no rarer than this may make a form that the ranking model has never met.
const COMMON_AFFIX: f32 = 2.0;
const PER_LETTER: f32 = 0.2;
/// Added for a form that the ranking model has never met.
const UNATTESTED: f32 = 3.0;
/// Added for a twin with another relation, which changes the meaning, and twice if that is a content word.
const OTHER_RELATION: f32 = 5.0;
/// For one word: its entries that are compared, the entries that each is compared with, and the twins that are kept.
const MAX_OWN: usize = 4;
const MAX_COMPARED: usize = 16;
const MAX_COMPARED_OF_ONE_TYPE: usize = 400;
const MAX_TWINS: usize = 5;
const MAX_DISTANCE: f32 = 10.0;
/// Between words that begin with so many of the same letters, what goes beyond this distance counts for little.
const SHARED_LETTERS: usize = 2;
const ALIKE_DISTANCE: f32 = 2.0;

impl Inquiry<'_> {
    fn words_over(&self, span: &Range<usize>) -> impl Iterator<Item = &Tree> {
        self.chart.unfiltered.iter().map(|word| &**word).filter(move |word| (word.start..word.end) == *span)
    }

    /// The entries behind the words over a span, but for generic ones.
    pub fn entries_over(&self, span: &Range<usize>) -> Vec<EntryId> {
        let mut entries: Vec<_> = self.words_over(span).filter_map(|word| self.listed_entry(word)).collect();
        entries.order();
        entries.dedup();
        entries
    }

    /// The words that one affix more, less or other makes of a token's stems, each with how unlikely it is.
    pub fn inflections(&self, token: &Token, familiarity: &Familiarity<'_>) -> Result<Vec<(String, f32)>, Stop> {
        let (grammar, lexicon, span) = (self.grammar, &self.grammar.lexicon, token.start..token.end);
        if grammar.formalism == Formalism::Ale {
            // Lexical rules have been applied, and the forms of a word are the entries from one line.
            let places: Vec<_> = self.entries_over(&span).into_iter().map(|entry| lexicon.location(entry)).collect();
            let forms = lexicon.entries().filter(|&entry| places.contains(&lexicon.location(entry)));
            return Ok(forms.map(|entry| (lexicon.words(entry).collect::<Vec<_>>().join(" "), 0.0)).collect());
        }
        let is_affix = |&rule: &usize| grammar.rules[rule].affix.is_some();
        let (mut routes, mut model) = (Vec::new(), token);
        for word in self.words_over(&span).filter(|word| word.first_leaf().tokens.len() == 1) {
            let Some(stem) = self.listed_entry(word).and_then(|entry| lexicon.words(entry).next()) else { continue };
            let rules =
                nodes(word).filter_map(|node| if let Origin::Rule(rule) = node.origin { Some(rule) } else { None });
            let route = (stem, rules.filter(is_affix).collect::<Vec<_>>());
            // A token that a listed entry takes is one that generic entries mostly refuse, which saves much time.
            model = &self.chart.sentence.lattice.tokens[word.first_leaf().tokens[0]];
            routes.extend((!routes.contains(&route)).then_some(route));
        }
        let mut forms = self.affixed(&routes, model, familiarity)?;
        // Nearly every stem takes “un-” or a bracket, and such a form is hardly ever what was meant.
        let is_new_mark = |letter: char| !letter.is_alphanumeric() && !token.form.contains(letter);
        forms.retain(|(form, rarity)| {
            !familiarity.has_model()
                || familiarity.knows(form)
                || *rarity <= COMMON_AFFIX && !form.contains(is_new_mark)
        });
        forms.truncate(MAX_INFLECTIONS);
        for (form, rarity) in &mut forms {
            let novelty = if familiarity.has_model() && !familiarity.knows(form) { UNATTESTED } else { 0.0 };
            *rarity += novelty + PER_LETTER * strsim::levenshtein(form, &grammar.fold(&token.form)).min(3) as f32;
        }
        Ok(forms)
    }

    /// The real words that differ by one affix from these stems with these affixes, each with how rare its affix is.
    /// They are looked up as tokens like `model`, whose own form is left out.
    pub fn affixed(
        &self,
        routes: &[(&str, Vec<usize>)],
        model: &Token,
        familiarity: &Familiarity<'_>,
    ) -> Result<Vec<(String, f32)>, Stop> {
        let (grammar, lexicon, mut spellings) = (self.grammar, &self.grammar.lexicon, Vec::new());
        let rarity = |rule: usize| familiarity.rarity(Origin::Rule(rule));
        let all: Vec<usize> = (0..grammar.rules.len()).filter(|&rule| grammar.rules[rule].affix.is_some()).collect();
        let least = all.iter().map(|&rule| rarity(rule)).fold(f32::MAX, f32::min);
        for (stem, route) in routes {
            let mut offer = |outer: &[usize], new: Option<usize>, inner: &[usize]| {
                let mut rules = outer.iter().chain(&new).chain(inner).rev();
                let affix =
                    |form: String, &rule: &usize| inflect(grammar, rule, grammar.rules[rule].affix.as_ref()?, &form);
                let is_irregular = |rule| lexicon.irregulars_of_stem(stem).any(|irregular| irregular.rule == rule);
                let cost = new.map_or(0.0, |rule| if is_irregular(rule) { 0.0 } else { rarity(rule) - least });
                let form = rules.try_fold((*stem).to_owned(), affix).filter(|_| cost <= MAX_RARITY);
                spellings.extend(form.map(|form| (form, cost, *stem)));
            };
            for at in 0..=route.len() {
                let (outer, inner) = route.split_at(at);
                for new in all.iter().copied().map(Some).chain([None]) {
                    inner.get(1..).into_iter().for_each(|rest| offer(outer, new, rest));
                    offer(outer, new, inner);
                }
            }
        }
        let mut seen = FxHashSet::from_iter([grammar.fold(&model.form).into_owned()]);
        spellings.order_by(|a, b| a.1.total_cmp(&b.1));
        spellings.retain(|(form, ..)| !form.ends_with('.') && seen.insert(form.clone()));
        spellings.truncate(MAX_SPELLINGS);

        // The sentence's own tokens stay, since an entry may depend on them.
        let Lattice { mut tokens, length } = self.chart.sentence.lattice.clone();
        let as_token = |((form, ..), start): (&(String, f32, &str), usize)| Token {
            form: form.clone(),
            start,
            end: start + 1,
            ..model.clone()
        };
        tokens.extend(spellings.iter().zip(length..).map(as_token));
        tokens.retain(|token| token.start >= length || !grammar.chart_dependencies.is_empty());
        let (lattice, mut strings) =
            (Lattice { tokens, length: length + spellings.len() }, (*self.chart.sentence.strings).clone());
        let words = self.parser.grammar.with_engine(|engine| engine.words(&lattice, &mut strings, self.budget))?;
        let stem = |word: &Tree| Some((word.start, lexicon.words(self.listed_entry(word)?).next()?));
        let real: FxHashSet<_> = words.items.iter().filter_map(|word| stem(&word.tree)).collect();
        let forms = spellings.into_iter().zip(length..).filter(|((.., stem), at)| real.contains(&(*at, *stem)));
        Ok(forms.map(|((form, rarity, _), _)| (form, rarity)).collect())
    }

    /// The entries of closed classes that differ least from those over a span, each with its distance.
    pub fn twins(&mut self, span: Range<usize>, familiarity: &Familiarity<'_>) -> Vec<(EntryId, f32)> {
        let (lexicon, signature) = (&self.grammar.lexicon, self.signature());
        let rarity = |entry| familiarity.rarity(Origin::Entry(entry));
        let word = |entry| lexicon.words(entry).next();
        let mut own = self.entries_over(&span);
        own.retain(|entry| familiarity.closed.binary_search(entry).is_ok());
        own.order_by(|&a, &b| rarity(a).total_cmp(&rarity(b)));
        let mut twins = Vec::new();
        for &entry in own.iter().take(MAX_OWN) {
            let above = supertypes(signature, lexicon.lexical_type(entry));
            let mut others = Vec::new();
            for (ty, entries) in &familiarity.attested {
                // The nearest supertypes come first, so a stranger is soon known.
                let (mut remoteness, mut rest, most) = (0, &above[..], above.len() / 2);
                while let [first, later @ ..] = rest
                    && remoteness <= most
                {
                    (remoteness, rest) = (remoteness + usize::from(!signature.subsumes(*first, *ty)), later);
                }
                if remoteness <= most {
                    let entries = entries.iter().filter(|&&other| word(other) != word(entry));
                    others.extend(entries.map(|&other| (remoteness, other)));
                }
            }
            others.order();
            let Some(model) = self.entry_graph(entry) else { continue };
            let of_one_type = others.partition_point(|other| other.0 == 0).min(MAX_COMPARED_OF_ONE_TYPE);
            let start: String = word(entry).unwrap_or_default().chars().take(SHARED_LETTERS).collect();
            let may_be_alike = familiarity.has_model() && start.chars().count() == SHARED_LETTERS;
            for (at, &(_, other)) in others.iter().enumerate() {
                // The signs of “be” and “been” differ in much, but their spelling tells that they belong together.
                let is_alike = may_be_alike && word(other).is_some_and(|word| word.starts_with(&start));
                if at >= of_one_type + MAX_COMPARED && !is_alike {
                    continue;
                }
                let extra = match [entry, other].map(|entry| lexicon.first_relation(entry)) {
                    [own, other] if own == other => 0.0,
                    // A grammar for running text has a near neighbour for nearly every function word.
                    [Some(_), Some(_)] if familiarity.has_model() => continue,
                    [Some((own, _)), _] if signature.is_string(own) => 2.0 * OTHER_RELATION,
                    [None, _] | [_, None] => OTHER_RELATION / 2.0,
                    _ => OTHER_RELATION,
                };
                let Some(graph) = self.entry_graph(other) else { continue };
                // Without a model, content words count as closed classes. One with other arguments is no form of this.
                let is_other_word = !familiarity.has_model() && self.list_items(&graph) != self.list_items(&model);
                let distance = self.distance(&model, &graph, true);
                if !is_other_word && distance <= MAX_DISTANCE * if is_alike { 2.0 } else { 1.0 } {
                    let excess = if is_alike { (distance - ALIKE_DISTANCE).max(0.0) } else { 0.0 };
                    twins.push((other, distance - 0.85 * excess + extra, other.0.abs_diff(entry.0)));
                }
            }
        }
        let mut seen = FxHashSet::default();
        // The forms of a paradigm are mostly written side by side.
        twins.order_by(|a, b| a.1.total_cmp(&b.1).then(rarity(a.0).total_cmp(&rarity(b.0))).then(a.2.cmp(&b.2)));
        twins.retain(|&(entry, ..)| seen.insert(word(entry)));
        twins.into_iter().take(MAX_TWINS).map(|(entry, distance, _)| (entry, distance)).collect()
    }

    fn list_items(&self, sign: &Graph) -> usize {
        sign.nodes.iter().filter(|node| self.is_cons(node.ty)).count()
    }

    fn entry_graph(&mut self, entry: EntryId) -> Option<Graph> {
        self.heap.clear();
        let sign = self.grammar.lexicon.load(self.signature(), self.heap, entry).ok()?;
        Some(self.heap.graph(self.signature(), &[sign]))
    }

    /// In how many values two signs differ. A twin has the opposite value, so a vaguer one counts for more, and so
    /// does another string, which mostly is another meaning. Strings are compared only on request, since each sentence numbers its own.
    pub fn distance(&self, left: &Graph, right: &Graph, with_strings: bool) -> f32 {
        let (signature, mut distance) = (self.signature(), 0.0);
        let spelling = self.grammar.orthography.as_ref().and_then(|path| path.last());
        let (mut seen, mut waiting) =
            (vec![false; right.nodes.len()], VecDeque::from([(left.roots[0], right.roots[0])]));
        while let Some((a, b)) = waiting.pop_front() {
            let (a, b) = (&left.nodes[a], &right.nodes[b]);
            distance += match signature.is_string(a.ty) || signature.is_string(b.ty) {
                _ if a.ty == b.ty => 0.0,
                true => 2.0 * f32::from(with_strings),
                // What is below such nodes tells how they differ.
                false if a.arcs.len() > 1 && signature.features(a.ty) == signature.features(b.ty) => 0.0,
                false if signature.unify(a.ty, b.ty).is_some() => 1.25,
                false => 1.0,
            };
            for &(feature, to) in b.arcs.iter().filter(|arc| Some(&arc.0) != spelling) {
                let from = a.arcs.iter().find(|arc| arc.0 == feature);
                waiting.extend(from.filter(|_| !std::mem::replace(&mut seen[to], true)).map(|from| (from.1, to)));
            }
        }
        distance
    }
}
