//! Finds the entries for a lattice's tokens, and gives them those tokens.

use smallvec::SmallVec;
use sortal_grammar::{EntryId, Origin};
use sortal_structures::{Cursor, Failure, Heap, Place, Restrictor, Structure, Type};

use super::route::Route;
use super::spelling::Form;
use super::{Item, Stage};
use sortal_grammar::Stop;

/// How deep an entry and a token are compared before the entry is built.
const TOKEN_DEPTH: usize = 4;

impl<'a> Stage<'a> {
    pub fn look_up(&mut self, forms: &'a [Vec<Form>]) -> Result<Vec<Item<'a>>, Stop> {
        let (lexicon, tokens) = (&self.rules.grammar.lexicon, &self.lattice.tokens);
        let mut tokens_from = vec![Vec::new(); self.lattice.length + 1];
        tokens.iter().enumerate().for_each(|(number, token)| tokens_from[token.start].push(number));
        let (grammar, signature) = (&*self.rules.grammar, &*self.rules.grammar.signature);
        let token_path = grammar
            .token_paths
            .as_ref()
            .zip(grammar.lists)
            .map(|(paths, lists)| [&paths.list[..], &[lists.first]].concat());
        let (generic_tokens, any_generic) = self.finder.generic_tokens.get_or_init(|| {
            let heap = &mut self.scratch.heap;
            let wanted = |entry| {
                heap.clear();
                let token = lexicon
                    .load(signature, heap, entry)
                    .ok()
                    .zip(token_path.as_ref())
                    .and_then(|(sign, path)| heap.get_path(signature, sign, path));
                token.map_or(Structure::of_type(Type::TOP), |token| {
                    Structure::from_cells(heap.finish(signature, &[token], Restrictor::NONE))
                })
            };
            let each: Vec<Structure> = lexicon.generics().map(wanted).collect();
            let common = |all: Structure, one: Structure| {
                let cells = heap.generalise(signature, [all.cells(), one.cells()], true, Restrictor::NONE);
                cells.map_or(Structure::of_type(Type::TOP), Structure::from_cells)
            };
            let all = each.iter().cloned().reduce(common);
            (each, all)
        });
        let mut items = Vec::new();
        for &token in tokens_from.iter().flatten() {
            let stems = || forms[token].iter().enumerate().filter(|(_, form)| !form.text.is_empty());
            for (stem, form) in stems() {
                for entry in lexicon.starting_with(&form.text) {
                    let wanted = token_path
                        .as_ref()
                        .and_then(|path| Cursor::of_type(lexicon.lexical_type(entry)).path(signature, path));
                    if wanted.is_some_and(|wanted| self.refuses(wanted, token)) {
                        continue;
                    }
                    for (path, route) in self.matches(entry, token, stem, forms, &tokens_from)? {
                        items.extend(self.instantiate(entry, path, route, None)?);
                    }
                }
            }
            if any_generic.as_ref().is_none_or(|wanted| self.refuses(wanted.root(0), token)) {
                continue;
            }
            for (entry, wanted) in lexicon.generics().zip(generic_tokens) {
                if self.refuses(wanted.root(0), token) {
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

    /// Whether a token plainly fails what an entry asks of it. This saves building the entry.
    fn refuses(&mut self, wanted: Cursor<'_>, token: usize) -> bool {
        let token = self.lattice.tokens[token].structure.as_ref();
        token.is_some_and(|token| {
            self.scratch.heap.plainly_clash(&self.rules.grammar.signature, wanted, token.root(0), TOKEN_DEPTH)
        })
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
        if let Some(paths) = grammar.token_paths.as_ref().filter(|_| structures.clone().next().is_some()) {
            let structures: SmallVec<[Place; 2]> = structures.map(|structure| heap.load(structure)).collect();
            let list = heap.demand_path(signature, sign, &paths.list)?;
            fill_list(grammar, heap, list, &structures, true)?;
            let last = heap.demand_path(signature, sign, &paths.last)?;
            heap.unify(signature, last, structures[structures.len() - 1])?;
        }
        if let (Some(spelling), Some(path), Some(lists)) = (spelling, &grammar.orthography, grammar.lists) {
            let list = heap.demand_path(signature, sign, path)?;
            let first = heap.demand(signature, list, lists.first)?;
            heap.overwrite(first, spelling);
        }
        Ok(Structure::from_cells(heap.finish(signature, &[sign], Restrictor::NONE)))
    }
}

/// Unifies a list with one that starts with these items, and ends there if it `is_closed`.
pub fn fill_list(
    grammar: &sortal_grammar::Grammar,
    heap: &mut Heap,
    mut list: Place,
    items: &[Place],
    is_closed: bool,
) -> Result<(), Failure> {
    let (signature, lists) = (&*grammar.signature, grammar.lists.ok_or(Failure::Clash)?);
    for &item in items {
        let first = heap.demand(signature, list, lists.first)?;
        heap.unify(signature, first, item)?;
        list = heap.demand(signature, list, lists.rest)?;
    }
    if is_closed { heap.constrain(signature, list, lists.null) } else { Ok(()) }
}
