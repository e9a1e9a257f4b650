//! Finds the entries for a lattice's tokens, and gives them those tokens.

use smallvec::SmallVec;
use sortal_grammar::{EntryId, Origin, Stop};
use sortal_structures::probe::{Finding, Probe, Subject};
use sortal_structures::{Failure, Place, Restrictor, Structure, Type};

use super::route::Route;
use super::spelling::Form;
use super::{Item, Stage};
use crate::rules::entries::give_tokens;

impl<'a> Stage<'a> {
    pub fn look_up(&mut self, forms: &'a [Vec<Form>]) -> Result<Vec<Item<'a>>, Stop> {
        let (lexicon, tokens) = (&self.rules.grammar.lexicon, &self.lattice.tokens);
        let mut tokens_from = vec![Vec::new(); self.lattice.length + 1];
        tokens.iter().enumerate().for_each(|(number, token)| tokens_from[token.start].push(number));
        let probes = &self.rules.tables.entries;
        let mut items = Vec::new();
        for &token in tokens_from.iter().flatten() {
            let mut findings = vec![Finding::UNKNOWN; probes.paths.len()];
            let stems = || forms[token].iter().enumerate().filter(|(_, form)| !form.text.is_empty());
            for (stem, form) in stems() {
                for entry in lexicon.starting_with(&form.text) {
                    if lexicon.words(entry).len() == 1 && self.refuses(probes.probe(entry), token, &mut findings) {
                        continue;
                    }
                    for (path, route) in self.matches(entry, token, stem, forms, &tokens_from)? {
                        items.extend(self.instantiate(entry, path, route, None)?);
                    }
                }
            }
            for entry in lexicon.generics() {
                if self.refuses(probes.probe(entry), token, &mut findings) {
                    continue;
                }
                for (stem, form) in stems() {
                    let route = Route::new(&forms[token], stem, None);
                    let Some(item) = self.instantiate(entry, vec![token], route, Some(&form.text))? else { break };
                    items.push(item);
                }
            }
        }
        Ok(items)
    }

    fn refuses(&mut self, probe: &Probe, token: usize, findings: &mut [Finding]) -> bool {
        let (signature, paths) = (&*self.rules.grammar.signature, &self.rules.tables.entries.paths);
        let Some(token) = &self.lattice.tokens[token].structure else { return false };
        !Subject { signature, paths, node: token.root(0), findings }.passes(&mut self.scratch.heap, probe)
    }

    /// Each run of tokens, from this one, that spells the entry's words.
    fn matches(
        &self,
        entry: EntryId,
        token: usize,
        stem: usize,
        forms: &'a [Vec<Form>],
        tokens_from: &[Vec<usize>],
    ) -> Result<Vec<(Vec<usize>, Route<'a>)>, Stop> {
        let words = self.rules.grammar.lexicon.words(entry);
        let count = words.len();
        let mut runs: SmallVec<[_; 1]> = [(vec![token], stem)].into();
        for (position, word) in words.enumerate().skip(1) {
            self.budget.spend(size_of_val(&*runs))?;
            self.budget.check()?;
            let extend = |(path, _): (Vec<usize>, usize)| {
                tokens_from[self.lattice.tokens[path[position - 1]].end].iter().filter_map(move |&next| {
                    let inflected = if position + 1 == count { forms[next].len() } else { 1 };
                    let stem = forms[next][..inflected].iter().position(|form| form.text == word)?;
                    Some(([&path[..], &[next]].concat(), stem))
                })
            };
            runs = runs.into_iter().flat_map(extend).collect();
        }
        let first = (count > 1).then_some((&forms[token][..], stem));
        let with_route = |(path, stem): (Vec<usize>, usize)| {
            let route = Route::new(&forms[path[count - 1]], stem, first);
            (path, route)
        };
        Ok(runs.into_iter().map(with_route).collect())
    }

    /// `None` if the entry rejects the tokens. A generic entry comes with the stem that it stands for.
    fn instantiate(
        &mut self,
        entry: EntryId,
        tokens: Vec<usize>,
        route: Route<'a>,
        stem: Option<&str>,
    ) -> Result<Option<Item<'a>>, Stop> {
        let grammar = &*self.rules.grammar;
        let spelling =
            stem.filter(|_| grammar.generics_take_spelling).map(|stem| self.strings.intern(&grammar.signature, stem));
        let Some(sign) = grammar
            .lexicon
            .built(entry)
            .filter(|_| grammar.token_paths.is_none())
            .or_else(|| self.sign(entry, &tokens, spelling).ok())
        else {
            return Ok(None);
        };
        let (start, end) = (self.lattice.tokens[tokens[0]].start, self.lattice.tokens[tokens[tokens.len() - 1]].end);
        let is_dictated = tokens.iter().any(|&token| self.lattice.tokens[token].rules.is_some());
        let word_count = tokens.len();
        let tree = self.tree(Origin::Entry(entry), start..end, sign, Vec::new(), tokens)?;
        Ok(Some(Item { tree, route, word_count, is_dictated }))
    }

    fn sign(&mut self, entry: EntryId, tokens: &[usize], spelling: Option<Type>) -> Result<Structure, Failure> {
        let (grammar, heap) = (&*self.rules.grammar, &mut self.scratch.heap);
        let signature = &*grammar.signature;
        heap.clear();
        let sign = grammar.lexicon.load(signature, heap, entry)?;
        let structures = tokens.iter().filter_map(|&token| self.lattice.tokens[token].structure.as_ref());
        let structures: SmallVec<[Place; 2]> = structures.map(|structure| heap.load(structure)).collect();
        give_tokens(grammar, heap, sign, &structures)?;
        heap.check_cycles_under(signature, &structures)?;
        if let (Some(spelling), Some(path), Some(lists)) = (spelling, &grammar.orthography, grammar.lists) {
            let list = heap.demand_path(signature, sign, path)?;
            let first = heap.demand(signature, list, lists.first)?;
            heap.overwrite(first, spelling);
        }
        Ok(Structure::from_cells(heap.finish(signature, &[sign], Restrictor::NONE)))
    }
}
