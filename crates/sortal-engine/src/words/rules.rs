//! Applies lexical rules to whole signs, as far as the tokens' spellings allow.

use smallvec::SmallVec;
use sortal_grammar::{Grammar, Limit, Origin, Side, Stop, Tree};
use sortal_order::Order;
use sortal_structures::{Heap, LocalStrings, Place, Structure};

use super::route::Route;
use super::spelling::inflect;
use super::{Item, Stage};
use crate::rules::entries::fill_list;
use crate::rules::name_loop;
use crate::rules::quick::{Role, Vector};
use crate::rules::runaway::{RUNAWAY_CHAIN, blame_open_list};

/// Once this many signs have come from one plain rule twice, the rules are taken to loop, and the next [`Cut`] is
/// tried.
const MAX_REPEATING: usize = 300;
pub const MAX_LEXICAL_CHAIN: usize = 1000;
/// To try so many rules costs less than to read a sign's vector.
const FEW_RULES: usize = 2;

/// Which results of plain rules are dropped as the work of a loop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cut {
    /// Those that are equal to a sign that they were made from.
    Ancestors,
    /// Also those that repeat a rule and are equal to any sign of their word.
    Equal,
    /// The paper's subsumption filter: also those that repeat a rule and are more specific than such a sign.
    Subsumed,
}

/// The tree, its daughter, and so on down to the entry.
fn chain(tree: &Tree) -> impl Iterator<Item = &Tree> {
    std::iter::successors(Some(tree), |tree| tree.daughters.first().map(|daughter| &**daughter))
}

/// Names the lowest sign under a word that has an open list, of which the word's last rule wants an item.
fn name_source(grammar: &Grammar, word: &Tree) -> Option<String> {
    let Origin::Rule(rule) = word.origin else { return None };
    let blame = |tree: &Tree| blame_open_list(grammar, &grammar.rules[rule], tree.origin, tree.structure.root(0));
    chain(word).collect::<Vec<_>>().into_iter().rev().find_map(blame)
}

impl<'a> Stage<'a> {
    /// Adds all that lexical rules make of the items.
    pub fn apply_rules(&mut self, items: &mut Vec<Item<'a>>) -> Result<(), Stop> {
        let grammar = &*self.rules.grammar;
        let (mut next, entries) = (0, items.len());
        while let Some(item) = items.get(next).cloned() {
            if self.most_repeating > MAX_REPEATING && self.cut != Cut::Subsumed {
                self.cut = if self.cut == Cut::Ancestors { Cut::Equal } else { Cut::Subsumed };
                (next, self.most_repeating) = (0, 0);
                self.repeating.clear();
                self.looping.clear();
                items.truncate(entries);
                continue;
            }
            let rules = || {
                chain(&item.tree)
                    .filter_map(|tree| if let Origin::Rule(rule) = tree.origin { Some(rule) } else { None })
            };
            if self.cut == Cut::Subsumed
                && rules().count() == RUNAWAY_CHAIN as usize
                && let Some((rules, source)) = name_loop(grammar, rules()).zip(name_source(grammar, &item.tree))
            {
                return Err(Stop::limit(format!("stopped {rules}{source}")));
            }
            self.extend(&item, items).map_err(|stop| {
                stop.during(name_loop(grammar, rules()).unwrap_or_else(|| "while applying lexical rules".into()))
            })?;
            next += 1;
        }
        Ok(())
    }

    /// The rules that may apply to an item, spelling rules first.
    fn next_rules(&mut self, item: &Item<'a>) -> SmallVec<[usize; 16]> {
        let (rules, grammar, tables) = (self.rules, &*self.rules.grammar, &*self.rules.tables);
        // What is known without reading the sign, and whether that lacks only what strings and tokens add.
        let (known, is_foreseen) = match item.tree.origin {
            _ if !rules.has_quick_check() => (Vector::default(), true),
            // Its own spelling has been overwritten.
            Origin::Entry(entry) if grammar.generics_take_spelling && grammar.lexicon.is_generic(entry) => {
                (Vector::default(), false)
            }
            Origin::Entry(entry) => (tables.entries.vector(entry), grammar.lexicon.description(entry).is_some()),
            Origin::Rule(rule) => (tables.filter.mother(rule), false),
        };
        let admits = |rule: usize, vector: &Vector| tables.rules[rule].slots[0].admits(vector);
        let spelling = item.route.steps(grammar).map(|(rule, _)| rule).filter(|&rule| admits(rule, &known));
        let mut numbers: SmallVec<[usize; 16]> = spelling.collect();
        numbers.order();
        numbers.dedup();
        self.scratch.found.clear();
        rules.scanner.admitted(&known, &rules.index.plain_lexical.slots, None, &mut self.scratch.found);
        numbers.extend(self.scratch.found.iter().map(|&at| rules.index.plain_lexical.numbers[at as usize] as usize));

        let reaches_tokens = |rule: usize, route: &Route<'_>| {
            let leads_on = |(next, _)| !rules.options.rule_filter || tables.filter.can_follow(rule, next);
            route.is_complete() || route.steps(grammar).any(leads_on)
        };
        numbers.retain(|&mut rule| match grammar.rules[rule].affix {
            _ if tables.refuses(rule, 0, item.tree.origin) => false,
            Some(_) => reaches_tokens(rule, &item.route.after(grammar, rule)),
            None => reaches_tokens(rule, &item.route),
        });
        if numbers.len() > FEW_RULES && !is_foreseen {
            let vector = rules.vector(&mut self.scratch.answers, item.tree.structure.root(0), Role::Sign);
            numbers.retain(|&mut rule| admits(rule, &vector));
        }
        numbers
    }

    fn extend(&mut self, item: &Item<'a>, items: &mut Vec<Item<'a>>) -> Result<(), Stop> {
        let (rules, grammar) = (self.rules, &*self.rules.grammar);
        for rule in self.next_rules(item) {
            let affix = grammar.rules[rule].affix.as_ref();
            let strings = &mut *self.strings;
            let respell = |heap: &mut Heap, mother, _: &[Place]| match affix {
                Some(_) => {
                    let words = (!item.is_dictated).then_some(&mut *strings);
                    respell(grammar, words, heap, rule, (&item.tree.structure, item.word_count), mother)?.then_some(())
                }
                None => Some(()),
            };
            let daughter = std::iter::once(&*item.tree.structure);
            let Some(sign) = rules.mother(&mut self.scratch.heap, rule, daughter, respell) else { continue };

            if affix.is_none()
                && let Some(earlier) = self.stand_in(item, rule, &sign, items)?
            {
                self.looping.insert(earlier);
            } else if chain(&item.tree).count() > MAX_LEXICAL_CHAIN {
                return Err(Stop::limit(format!("applied {MAX_LEXICAL_CHAIN} lexical rules to one word")));
            } else {
                let span = item.tree.start..item.tree.end;
                let tree = self.tree(Origin::Rule(rule), span, sign, vec![item.tree.clone()], Vec::new())?;
                let route = if affix.is_some() { item.route.after(grammar, rule) } else { item.route.clone() };
                items.push(Item { tree, route, word_count: item.word_count, is_dictated: item.is_dictated });
            }
        }
        Ok(())
    }

    /// The id of a tree that makes a plain rule's new sign needless, if the sign is the work of a loop.
    fn stand_in(
        &mut self,
        item: &Item<'a>,
        rule: usize,
        sign: &Structure,
        items: &[Item<'a>],
    ) -> Result<Option<u32>, Limit> {
        let (grammar, heap) = (&*self.rules.grammar, &mut self.scratch.heap);
        let is_plain = |tree: &&Tree| matches!(tree.origin, Origin::Rule(rule) if grammar.rules[rule].affix.is_none());
        let maker = |origin| self.rules.tables.refusals.maker(origin);
        let has_like_maker = |other: &Tree| maker(other.origin) == maker(Origin::Rule(rule));
        let mut same_spelling = chain(&item.tree).take(1 + chain(&item.tree).take_while(is_plain).count());
        if let Some(ancestor) = same_spelling.find(|earlier| *earlier.structure == *sign && has_like_maker(earlier)) {
            return Ok(Some(ancestor.id));
        }
        if chain(&item.tree).take_while(is_plain).all(|earlier| earlier.origin != Origin::Rule(rule)) {
            return Ok(None);
        }
        let rivals = items.iter().filter(|other| self.cut != Cut::Ancestors && other.route.is_like(&item.route));
        for other in
            rivals.map(|other| &other.tree).filter(|other| other.start == item.tree.start && has_like_maker(other))
        {
            self.budget.check()?;
            if *other.structure == *sign
                || self.cut == Cut::Subsumed && heap.subsumes(&grammar.signature, &other.structure, sign)
            {
                return Ok(Some(other.id));
            }
        }
        let repeating = self.repeating.entry(chain(&item.tree).last().map_or(0, |entry| entry.id)).or_default();
        *repeating += 1;
        self.most_repeating = self.most_repeating.max(*repeating);
        Ok(None)
    }
}

/// Gives the mother of a spelling rule the spelling of her daughter, a sign of so many words. It is inflected, unless
/// there are no `strings` to put the new form in. Answers whether the rule has a pattern for the stem.
pub fn respell(
    grammar: &Grammar,
    strings: Option<&mut LocalStrings>,
    heap: &mut Heap,
    rule: usize,
    (daughter, word_count): (&Structure, usize),
    mother: Place,
) -> Option<bool> {
    let signature = &*grammar.signature;
    let (Some(path), Some(lists), Some(affix)) = (&grammar.orthography, grammar.lists, &grammar.rules[rule].affix)
    else {
        return Some(true);
    };
    let (from, to) = (daughter.root(0).path(signature, path), heap.get_path(signature, mother, path));
    let Some(to) = to.filter(|_| from.is_some()) else { return Some(true) };
    let cells = std::iter::successors(from, |list| list.get(signature, lists.rest)).take(word_count);
    let mut words: SmallVec<[_; 2]> = cells.map_while(|list| Some(list.get(signature, lists.first)?.ty())).collect();
    let only = from.map(|from| from.ty()).filter(|&ty| words.is_empty() && signature.is_string(ty));
    words.extend(only);
    let word = if affix.side == Side::Suffix { words.last_mut() } else { words.first_mut() };
    let Some(word) = word else { return Some(true) };
    if let Some(strings) = strings
        && let Some(stem) = strings.text(signature, *word)
    {
        let Some(form) = inflect(grammar, rule, affix, stem) else { return Some(false) };
        *word = strings.intern(signature, &form);
    }
    if only.is_some() {
        return heap.constrain(signature, to, words[0]).ok().map(|()| true);
    }
    let words: SmallVec<[Place; 2]> = words.into_iter().map(|word| heap.fresh(word)).collect();
    fill_list(grammar, heap, to, &words, grammar.closes_orthography).ok().map(|()| true)
}
