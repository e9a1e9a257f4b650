//! Which edit to a grammar lost a parse.
//!
//! The old derivation, replayed, shows a clash, but the lines that state its two types are often as they always were: the
//! edit may have moved a type in the hierarchy, or joined two paths. So the clash only puts the changed lines in order.
//! Then they are undone, the likeliest first, until the sentence parses again.

mod changes;

use std::collections::VecDeque;
use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashSet;
use sortal_engine::Stop;
use sortal_grammar::{Budget, Limit, Origin, Tree};
use sortal_order::Order;
use sortal_runtime::{Grammar, Parse, Parser, Reading, Status, WithOptions};

use self::changes::{Change, Changes};
use crate::cost::supertypes;
use crate::replay::{Difference, Guide, chain, is_word, nodes};
use crate::report::{Cause, Kind, Report};
use crate::trial::Frame;
use crate::{Explanation, Inquiry, explain, inquire};

/// Grammars with some changes undone, which the next sentence is likely to want too.
const KEPT_GRAMMARS: usize = 4;
const MAX_EDITS: usize = 6;
const MAX_SUSPECTS: usize = 3;

/// An earlier version of one grammar.
pub struct Earlier {
    grammar: Grammar,
    changes: OnceLock<Changes>,
    compiled: Mutex<VecDeque<(Vec<usize>, Option<Grammar>)>>,
}

/// The changes that must all be undone for a sentence to parse.
struct Culprits {
    needed: Vec<usize>,
    /// The reading then, unless it is the earlier grammar's.
    restored: Option<Reading>,
}

/// The best reading that another grammar gives, with the parser's settings.
fn reading_by(grammar: &Grammar, parser: &Parser, sentence: &str) -> Option<Reading> {
    let names = |parser: &Parser| Vec::from_iter(parser.start.symbols.iter().map(|(name, _)| name.clone()));
    let (mut own, mut other) = (names(parser), parser.clone().best(1));
    let has_own_start = own != names(&parser.grammar.parser());
    own.dedup();
    other.start = if has_own_start { grammar.parser().start(own).ok()?.start } else { grammar.parser().start };
    other.grammar = grammar.clone();
    other.parse(sentence).readings.into_iter().next()
}

impl Earlier {
    /// It remembers how it differs from the first grammar that it is compared with, so it serves only that one.
    pub fn new(grammar: Grammar) -> Self {
        Self { grammar, changes: OnceLock::new(), compiled: Mutex::default() }
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Names the edit that lost this parse. `None` unless the sentence parsed then, and does not now.
    pub fn explain(&self, parser: &Parser, parse: &Parse) -> Option<Explanation> {
        matches!(parse.status(), Status::NoParse | Status::UnknownWords).then_some(())?;
        let reading = reading_by(&self.grammar, parser, parse.input())?;
        let changes = self.changes.get_or_init(|| Changes::between(&self.grammar, &parser.grammar));
        let mut explanation = inquire(parser, parse, &mut |inquiry, report| {
            report.causes = Vec::from_iter(inquiry.break_in(&reading)?);
            let order = suspects(changes, &reading, report);
            let found = self.culprits(changes, &order, parser, parse.input(), inquiry.budget);
            let describe = |confirmed| move |&change: &usize| changes.describe(&parser.grammar, change, confirmed);
            let Ok(Some(Culprits { needed, restored })) = found else {
                report.edits = order.iter().take(MAX_SUSPECTS).map(describe(false)).collect();
                return found.map(drop).map_err(Stop::from);
            };
            report.edits = needed.iter().map(describe(true)).collect();
            // Other edits may have broken other readings.
            if let Some(restored) = restored {
                report.causes = Vec::from_iter(inquiry.break_in(&restored)?);
            }
            Ok(())
        });
        explanation.report.summary = "no parse, though the earlier grammar has one".to_owned();
        Some(explanation)
    }

    /// `None` if there are too many.
    fn culprits(
        &self,
        changes: &Changes,
        order: &[usize],
        parser: &Parser,
        sentence: &str,
        budget: &Budget,
    ) -> Result<Option<Culprits>, Limit> {
        let (mut needed, mut enough, mut restored) = (Vec::new(), order.len(), None);
        // With `needed` and the first `enough` suspects undone, the sentence parses. With `needed` and fewer than
        // `least`, it does not.
        while enough > 0 {
            let (mut least, mut step) = (usize::from(needed.is_empty()), 0);
            while least < enough {
                let count = (least + step).min(least.midpoint(enough));
                let grammar = self.undone(changes, [&needed[..], &order[..count]].concat());
                let reading = grammar.and_then(|grammar| reading_by(&grammar, parser, sentence));
                budget.check()?;
                match reading {
                    Some(reading) => (enough, restored) = (count, Some(reading)),
                    None => (least, step) = (count + 1, 2 * step + usize::from(count > 0)),
                }
            }
            if let Some(last) = enough.checked_sub(1) {
                needed.push(order[last]);
                enough = last;
            }
            if needed.len() > MAX_EDITS {
                return Ok(None);
            }
        }
        Ok(Some(Culprits { needed, restored }))
    }

    fn undone(&self, changes: &Changes, mut chosen: Vec<usize>) -> Option<Grammar> {
        chosen.order();
        let mut compiled = self.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = compiled.iter().find(|(other, _)| *other == chosen) {
            return known.clone();
        }
        let grammar = sortal_memory::uncounted(|| changes.undone(&chosen));
        compiled.push_front((chosen, grammar.clone()));
        compiled.truncate(KEPT_GRAMMARS);
        grammar
    }
}

/// Says which edit lost a sentence its parse. If none did, the answer is that of [`why`](crate::why), with a note.
pub fn why_since(parser: &Parser, sentence: &str, earlier: &Earlier) -> Explanation {
    let parser = &parser.clone().started();
    let parse = parser.clone().best(1).parse(sentence);
    earlier.explain(parser, &parse).unwrap_or_else(|| {
        let mut explanation = explain(parser, &parse);
        let note = match parse.status() {
            Status::Parsed => Some("The sentence still parses, so no edit is to blame."),
            Status::NoParse | Status::UnknownWords => Some("The earlier grammar finds no parse either."),
            _ => None,
        };
        explanation.report.notes.extend(note.map(str::to_owned));
        explanation
    })
}

/// All the changes, the likeliest first.
fn suspects(changes: &Changes, reading: &Reading, report: &Report) -> Vec<usize> {
    let (grammar, mut used) = (reading.sentence().grammar.model(), FxHashSet::default());
    for node in nodes(&reading.found().tree) {
        let types = supertypes(&grammar.signature, node.structure.root(0).ty());
        let names = types.into_iter().map(|ty| grammar.signature.name(ty)).chain(node.origin.name(grammar).split('+'));
        used.extend(names.map(str::to_lowercase));
    }
    used.extend(report.tokens.iter().map(|token| token.text.to_lowercase()));
    let clashes = report.causes.iter().flat_map(|cause| &cause.clashes);
    let sides: Vec<_> = clashes.flat_map(|clash| [&clash.wanted, &clash.found]).collect();
    let sources: Vec<_> = sides.iter().flat_map(|side| &side.origins).map(|origin| &origin.source).collect();
    let definitions = sources.iter().copied().chain(report.causes.iter().flat_map(|cause| &cause.source));
    let named =
        definitions.map(|source| &*source.definition).chain(sides.iter().flat_map(|side| side.type_name.split(" & ")));
    let quoted = report.causes.iter().flat_map(|cause| cause.message.split('`').skip(1).step_by(2));
    let named: FxHashSet<_> = named.chain(quoted).map(str::to_lowercase).collect();
    let innocence = |change: &Change| {
        let is_among = |names: &FxHashSet<String>| change.heads.iter().any(|head| names.contains(head));
        let states_a_type = sources.iter().any(|source| changes.holds(change, &source.file, source.line));
        [!states_a_type, !is_among(&named), !is_among(&used)]
    };
    let keys: Vec<_> = changes.all.iter().map(innocence).collect();
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.order_by_key(|&at| keys[at]);
    order
}

impl Inquiry<'_> {
    /// Where a reading by another version of the grammar breaks in this one.
    fn break_in(&mut self, reading: &Reading) -> Result<Option<Cause>, Stop> {
        let (old, tree, length) = (reading.sentence(), &*reading.found().tree, self.chart.length());
        if old.lattice.length != length {
            let message = format!("the tokens have changed: they were “{}”", old.text(0..old.lattice.length));
            return Ok(Some(self.plain_cause(Kind::Lost, 0..length, message)));
        }
        let (grammar, mut pending) = (old.grammar.model(), vec![tree]);
        while let Some(node) = pending.pop() {
            let name = node.origin.name(grammar);
            if is_word(grammar, node) {
                let is_here = |word: &Tree| {
                    (word.start, word.end) == (node.start, node.end)
                        && chain(self.grammar, word) == chain(grammar, node)
                };
                if !self.chart.words.items.iter().any(|word| is_here(&word.tree)) {
                    return Ok(Some(self.lost_word(node, &chain(grammar, node))));
                }
            } else if self.grammar.find_rule(name).is_none() {
                return Ok(Some(self.plain_cause(
                    Kind::Lost,
                    node.start..node.end,
                    format!("the rule `{name}` is gone"),
                )));
            } else {
                pending.extend(node.daughters.iter().rev().map(|daughter| &**daughter));
            }
        }
        let (items, guide) =
            (self.chart.items(self.budget)?, Guide { grammar, tree, place: &Some, difference: Difference::None });
        let miss = self.replay(&items, &guide)?.and_then(|way| way.misses.into_iter().next());
        Ok(miss.map(|miss| self.cause(miss)))
    }

    /// Why there is no longer a word of these rules and this entry.
    fn lost_word(&mut self, word: &Tree, names: &[&str]) -> Cause {
        let (lexicon, span, name) = (&self.grammar.lexicon, word.start..word.end, names[names.len() - 1]);
        let text = self.chart.sentence.text(span.clone());
        let Some(entry) = lexicon.entries().find(|&entry| lexicon.name(entry) == name) else {
            return self.plain_cause(Kind::Lost, span, format!("the entry `{name}` for “{text}” is gone"));
        };
        let token = self.chart.sentence.shortest_tokens(span.clone()).next();
        let mut stage = token.and_then(|token| self.entry_tree(entry, token));
        for name in names.iter().rev().skip(1) {
            let Some(rule) = self.grammar.find_rule(name) else {
                return self.plain_cause(Kind::Lost, span, format!("the rule `{name}` is gone"));
            };
            let Some(daughter) = stage.filter(|_| self.grammar.rules[rule].arity() == 1) else { break };
            let miss = self.best_verdict(Frame::Rule(rule), vec![daughter], None);
            if miss.is_forced() {
                return self.cause(miss);
            }
            stage = self.products(&miss, &self.deleted_daughters()).pop();
        }
        let stages: Vec<_> = names.iter().rev().map(|name| format!("`{name}`")).collect();
        let is_bare = matches!(word.origin, Origin::Entry(_));
        let message =
            format!("“{text}” is no longer read as {}{}", if is_bare { "the entry " } else { "" }, stages.join(" + "));
        self.about_entry(Kind::Lost, span, message, entry)
    }
}
