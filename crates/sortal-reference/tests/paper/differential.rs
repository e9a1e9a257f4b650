//! Random grammars, parsed in every way that there is.
//!
//! `SORTAL_SEEDS=FROM..TO` chooses the grammars. A failure prints the seed, the sentence and the grammar's files.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use indexmap::IndexSet;
use sortal_engine::{Optimisations, Packing, Tables};
use sortal_grammar::{Budget, Origin, Reading, Tree};
use sortal_reference::{Abstract, Choice, Computation, Filter, Item, NoUnifier, Search, Verdict, pre_terminals};
use sortal_structures::Structure;

use crate::engine::{Answer, Tuned};
use crate::random::{self, OnFailure};
use crate::source::{Input, Loaded, memory};

/// Enough for the reference to finish nearly every computation that does finish.
const REFERENCE_BYTES: usize = 250_000;
const SEARCH_BYTES: usize = 50_000;
const UNPACKED_BYTES: usize = 500_000;
const TUNED_BYTES: usize = 200_000_000;
/// Turns a hang into a failure that shows its grammar.
const HANG: Duration = Duration::from_secs(20);
/// Derivations are compared one by one where there are fewer than this.
const MANY_READINGS: usize = 60;

/// How often each kind of case came up.
#[derive(Debug, Default)]
struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    fn count(&mut self, what: &'static str, holds: bool) {
        *self.0.entry(what).or_default() += usize::from(holds);
    }

    fn expect(&self, what: &str, percent: f64, of: &str) {
        assert!(self.0[what] as f64 * 100.0 >= percent * self.0[of] as f64, "too few {what}: {self:#?}");
    }
}

fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("SORTAL_SEEDS") else { return 0..400 };
    let (from, to) = range.split_once("..").expect("SORTAL_SEEDS is FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

#[test]
fn random_grammars_mean_the_same_to_every_parser() {
    let (mut tally, mut failures) = (Tally::default(), Vec::new());
    for seed in seeds() {
        let check = std::panic::AssertUnwindSafe(|| check_grammar(seed, &mut tally));
        failures.extend(std::panic::catch_unwind(check).err().map(|_| seed));
        if failures.len() == 5 {
            break;
        }
    }
    println!("{tally:#?}");
    assert!(failures.is_empty(), "these seeds fail: {failures:?}");
    if seeds().count() >= 400 {
        tally.expect("sentences with a fix-point", 60.0, "sentences");
        tally.expect("sentences that parse", 25.0, "sentences");
        tally.expect("sentences that do not parse", 15.0, "sentences");
        tally.expect("ambiguous sentences", 10.0, "sentences");
        tally.expect("sentences with endless readings", 1.0, "sentences");
        tally.expect("sentences that need the filter", 0.5, "sentences");
        tally.expect("searches that found a derivation", 25.0, "searches");
        tally.expect("searches that were exhausted", 5.0, "searches");
        tally.expect("strong grammars", 20.0, "grammars");
        tally.expect("weak grammars", 5.0, "grammars");
    }
}

#[test]
fn rare_kinds_of_grammar() {
    let kinds = [
        (487, "a word that is packed into a sign which a rule refuses for its daughters"),
        (907, "such a sign among those of a lexical rule"),
        (50587, "a phrase that is packed into such a sign"),
        (7307, "a loop that leads only to a cycle among deleted daughters"),
        (19375, "a loop whose every result feeds a rule that is outside it"),
    ];
    for (seed, kind) in kinds {
        let (_report, tally) = (OnFailure(|| kind.to_owned()), &mut Tally::default());
        check_grammar(seed, tally);
        assert!(tally.0["tuned parses"] > 0);
    }
}

fn check_grammar(seed: u64, tally: &mut Tally) {
    let rng = &mut Rng::with_seed(seed);
    let mut attempts = (0..20).map(|_| random::grammar(random::formalism(seed), rng));
    let (loaded, source) = attempts.find_map(|source| Some((source.try_load().ok()?, source))).unwrap();
    let _report = OnFailure(|| format!("SORTAL_SEEDS={seed}..{}\n{source}", seed + 1));

    let verdict = loaded.termination().verdict;
    tally.count("grammars", true);
    tally.count("strong grammars", verdict == Verdict::Strong);
    tally.count("weak grammars", verdict == Verdict::Weak);

    // Each engine serves all the sentences, so that what it remembers is tested too.
    let tables = Arc::new(Tables::compile(&loaded.grammar, None));
    let all_on = [("nothing", Optimisations::default(), 1), ("nothing", Optimisations::default(), 2)];
    let one_off = Optimisations::each_off()
        .into_iter()
        .map(|(name, settings)| (name, settings, 1 + usize::from(rng.u8(..8) == 0)));
    let mut engines: Vec<_> = (all_on.into_iter().chain(one_off))
        .map(|(off, settings, threads)| (off, threads, Tuned::new(&loaded.grammar, &tables, settings)))
        .collect();
    (engines[0].2.packing, engines[1].2.packing) = (Packing::Fine, Packing::Bold);

    let mut signs = Signs { loaded: &loaded, known: HashMap::new(), distinct: IndexSet::new() };
    for sentence in random::sentences(rng) {
        let _report = OnFailure(|| format!("sentence: {sentence}"));
        let input = loaded.input(&sentence);
        tally.count("sentences", true);
        // Where a short input runs away, a longer one would only take longer to.
        let Some(expected) = check_reference(&loaded, &input, verdict, tally) else { break };
        for (off, threads, engine) in &mut engines {
            let _report = OnFailure(|| format!("tuned engine with {off} off, on {threads} thread(s)"));
            // Loops are dear, and are cut in the same way whatever is off.
            if expected.has_loops && *off != "nothing" && rng.u8(..8) > 0 {
                continue;
            }
            // Without packing, ambiguity alone can use up any budget.
            let bytes = if *off == "packing" { UNPACKED_BYTES } else { TUNED_BYTES };
            let budget = Budget::new(Some(HANG), Some(bytes), None);
            let answer = engine.parse(&sentence, *threads, MANY_READINGS, &budget);
            let is_excused = *off == "packing" && answer.stop.is_some() && budget.spent() > bytes;
            tally.count("tuned parses", !is_excused);
            if !is_excused {
                expected.check(&mut signs, &answer);
            }
        }
    }
}

/// What the reference says of a sentence.
struct Expected {
    /// The structures that the filter leaves.
    most_general: Vec<Abstract>,
    /// All the structures, if the computation ends without the filter.
    structures: Option<HashSet<Abstract>>,
    /// All the readings, if there are few.
    readings: Option<Vec<Reading>>,
    is_endless: bool,
    /// Whether any part of the chart may loop, used by a reading or not.
    has_loops: bool,
}

fn check_reference(loaded: &Loaded, input: &Input<'_>, verdict: Verdict, tally: &mut Tally) -> Option<Expected> {
    let [filtered, unfiltered] =
        [Filter::Subsumption, Filter::Off].map(|filter| input.fix_point(filter, REFERENCE_BYTES));
    // A long input may pass the budget by sheer ambiguity, so the verdict is held to inputs of one word.
    if input.length == 1
        && (verdict == Verdict::Strong && unfiltered.is_err() || verdict == Verdict::Weak && filtered.is_err())
    {
        let filter = if verdict == Verdict::Strong { Filter::Off } else { Filter::Subsumption };
        assert!(input.fix_point(filter, 100 * REFERENCE_BYTES).is_ok(), "the verdict was {verdict:?}");
    }
    let (filtered, unfiltered) = (filtered.ok()?, unfiltered.ok());
    let structures_of = |computation: &Computation<'_>| {
        HashSet::<Abstract>::from_iter(
            computation.successes().map(|item| computation.item(item).structure.forget(&loaded.rules.deleted)),
        )
    };
    let most_general = Vec::from_iter(structures_of(&filtered));
    check_derivations(loaded, input, &filtered, tally);
    tally.count("sentences that parse", !most_general.is_empty());
    tally.count("sentences that do not parse", most_general.is_empty());
    tally.count("sentences with a fix-point", unfiltered.is_some());
    tally.count("sentences that need the filter", unfiltered.is_none());

    let Some(unfiltered) = unfiltered else {
        return Some(Expected { most_general, structures: None, readings: None, is_endless: false, has_loops: true });
    };
    if input.length <= 2 {
        check_operator(loaded, input, &unfiltered, &filtered);
    }
    let structures = structures_of(&unfiltered);
    assert!(most_general.iter().all(|general| structures.contains(general)), "the filter adds a structure");
    let is_covered = |structure| most_general.iter().any(|general| general.subsumes(loaded.types(), structure));
    assert!(structures.iter().all(is_covered), "the filter changes the language");

    let (is_endless, mut readings) = (unfiltered.has_endless_readings(), Vec::new());
    assert!(!is_endless || verdict != Verdict::Strong, "a strong grammar has finitely many readings");
    if !is_endless {
        let take = |reading| {
            readings.push(reading);
            readings.len() < MANY_READINGS
        };
        unfiltered.readings(&memory(usize::MAX), take).unwrap();
    }
    tally.count("ambiguous sentences", structures.len() > 1);
    tally.count("sentences with endless readings", is_endless);
    let readings = Some(readings).filter(|readings| !is_endless && readings.len() < MANY_READINGS);
    Some(Expected {
        most_general,
        structures: Some(structures),
        readings,
        is_endless,
        has_loops: verdict != Verdict::Strong,
    })
}

/// Theorem 4.14 and corollary 4.16: T is monotone, and applying it to whole sets gives the computation's stages.
fn check_operator(loaded: &Loaded, input: &Input<'_>, unfiltered: &Computation<'_>, filtered: &Computation<'_>) {
    let t = |items: &[&Item]| -> HashSet<Item> {
        input.operator().apply(items, &memory(usize::MAX)).unwrap().into_iter().map(|(item, _)| item).collect()
    };
    let all: Vec<&Item> = unfiltered.current().map(|(_, item)| item).collect();
    let is_set = |made: HashSet<Item>, items: &[&Item]| {
        made.len() == items.len() && items.iter().all(|&item| made.contains(item))
    };
    let rng = &mut Rng::with_seed(all.len() as u64);
    let stage = &unfiltered.stages()[rng.usize(..unfiltered.stages().len())].made;
    assert!(is_set(t(&all[..stage.start]), &all[..stage.end]) && is_set(t(&all), &all), "corollary 4.16");

    let larger: Vec<&Item> = all.iter().copied().filter(|_| rng.u8(..4) > 0).collect();
    let smaller: Vec<&Item> = larger.iter().copied().filter(|_| rng.u8(..4) > 0).collect();
    assert!(t(&smaller).is_subset(&t(&larger)), "theorem 4.14");

    let is_minimal = |item: &&Item| !all.iter().any(|other| other != item && other.precedes(loaded.types(), item));
    let minimal: Vec<&Item> = all.iter().copied().filter(is_minimal).collect();
    assert!(is_set(filtered.current().map(|(_, item)| item.clone()).collect(), &minimal), "section 4.3.3");
}

/// Theorems 4.22 and 4.24: the computation succeeds just when the start symbol derives the words.
fn check_derivations(loaded: &Loaded, input: &Input<'_>, computation: &Computation<'_>, tally: &mut Tally) {
    let rules = &loaded.rules;
    let looks_at_granddaughters = (0..rules.rules.len()).any(|rule| !rules.refusing(rule).is_empty());
    if input.length > 3 || looks_at_granddaughters || rules.rules.iter().any(|rule| rule.is_spanning_only) {
        return;
    }
    // A start symbol may make a cycle in a TDL sign, which no derivation may.
    let is_cyclic = |item| {
        rules
            .start
            .iter()
            .any(|start| computation.item(item).structure.unify(loaded.types(), start) == Err(NoUnifier::Cycle))
    };
    if computation.successes().any(is_cyclic) {
        return;
    }
    let mut steps = 8;
    if let Some(success) = computation.successes().next() {
        let choices = computation.first_derivation(success);
        let start = rules.start_symbol_for(&computation.item(success).structure).map(|start| &rules.start[start]);
        let forms = rules.leftmost_derivation(start.unwrap_or(&Abstract::shared(1)), &choices, &input.words).unwrap();
        assert!(forms.windows(2).all(|pair| rules.strongly_derives(&pair[0].structure, &pair[1].structure)));
        let last = &forms[forms.len() - 1].structure;
        assert!(pre_terminals(&input.words, 0, input.length).any(|words| words.subsumes(loaded.types(), last)));
        steps = choices.iter().filter(|choice| matches!(choice, Choice::Rule(_))).count();
    }
    let words = rules.apply_lexical_rules(&input.words, input.length, &memory(usize::MAX)).unwrap();
    let search = rules.generates(&words, input.length, steps, &memory(SEARCH_BYTES));
    tally.count("searches", true);
    tally.count("searches that found a derivation", search == Ok(Search::Found));
    tally.count("searches that were exhausted", search == Ok(Search::Exhausted));
    if let Ok(search) = search {
        assert_eq!(search == Search::Found, computation.successes().next().is_some(), "the search disagrees");
    }
}

impl Expected {
    fn check(&self, signs: &mut Signs<'_>, answer: &Answer) {
        let loaded = signs.loaded;
        assert_eq!(answer.stop, None);
        assert_eq!(answer.readings.is_empty(), self.most_general.is_empty(), "acceptance");

        let numbers: HashSet<usize> =
            answer.readings.iter().map(|reading| signs.number(&reading.tree.structure)).collect();
        let found: HashSet<Abstract> = numbers.into_iter().map(|number| signs.distinct[number].clone()).collect();
        let is_all = answer.readings.len() < MANY_READINGS;
        match &self.structures {
            Some(structures) => {
                assert!(found.is_subset(structures), "a structure that the reference lacks");
                assert!(!is_all || found == *structures, "{} structures of {}", found.len(), structures.len());
                assert!(!is_all || answer.infinite == self.is_endless, "infinite is {}", answer.infinite);
            }
            None => {
                let is_covered =
                    |found| self.most_general.iter().any(|general| general.subsumes(loaded.types(), found));
                assert!(found.iter().all(is_covered), "a structure that the reference lacks");
                // The reference's filter never drops a phrase for a word, so one of its structures may subsume another.
                let is_found = |general| found.iter().any(|found| found.subsumes(loaded.types(), general));
                assert!(!is_all || self.most_general.iter().all(is_found), "the most general");
            }
        }
        if let Some(readings) = &self.readings {
            assert_eq!(signs.derivations(&answer.readings), signs.derivations(readings), "tuned, then reference");
        }
    }
}

/// Gives equivalent signs one number, whichever engine made them.
struct Signs<'a> {
    loaded: &'a Loaded,
    known: HashMap<Structure, usize>,
    distinct: IndexSet<Abstract>,
}

impl Signs<'_> {
    fn number(&mut self, structure: &Structure) -> usize {
        if let Some(&known) = self.known.get(structure) {
            return known;
        }
        // The tuned form keeps what a type's constraint says of deleted daughters, in nodes that it never spelled out.
        let (number, _) =
            self.distinct.insert_full(self.loaded.types().read(structure).forget(&self.loaded.rules.deleted));
        self.known.insert(structure.clone(), number);
        number
    }

    fn derivations(&mut self, readings: &[Reading]) -> Vec<String> {
        let show = |reading: &Reading| format!("root {:?} {}", reading.root, self.show(&reading.tree));
        let mut shown: Vec<String> = readings.iter().map(show).collect();
        shown.sort();
        shown
    }

    fn show(&mut self, tree: &Tree) -> String {
        let sign = self.number(&tree.structure);
        let number = match tree.origin {
            Origin::Rule(rule) => rule,
            Origin::Entry(entry) => entry.0 as usize,
        };
        let daughters: String = tree.daughters.iter().map(|daughter| self.show(daughter)).collect();
        format!(
            "({}/{number} {}-{} sign{sign}{daughters})",
            tree.origin.name(&self.loaded.grammar),
            tree.start,
            tree.end
        )
    }
}
