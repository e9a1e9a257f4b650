//! The derivations that a computation has found, as trees.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_grammar::{Budget, Origin, Reading, Tree};
use sortal_structures::Structure;

use crate::{Choice, Computation, Filter, NoFixPoint, Operation, Operator, Status};

/// The filter is switched on once loops have made this many items that it would drop.
const REDUNDANT_ITEMS: usize = 64;

#[derive(Debug, Clone, Default)]
pub struct Convergence {
    pub stop: Option<NoFixPoint>,
    /// Whether loops give further readings, which were left out.
    pub infinite: bool,
    pub items: usize,
}

/// Gives each reading to `each`, until that returns `false`.
///
/// The filter keeps the language but not the readings, so it is used only if the computation is seen to need it.
pub fn parse(operator: Operator<'_>, budget: &Budget, each: impl FnMut(Reading) -> bool) -> Convergence {
    match fix_point(operator, budget) {
        Ok(computation) => Convergence {
            stop: computation.readings(budget, each).err(),
            infinite: computation.has_endless_readings(),
            items: computation.current().count(),
        },
        Err(stop) => Convergence { stop: Some(stop), ..Convergence::default() },
    }
}

fn fix_point<'a>(operator: Operator<'a>, budget: &Budget) -> Result<Computation<'a>, NoFixPoint> {
    let spent_before = budget.spent();
    let mut computation = Computation::new(operator, Filter::Off);
    let mut redundant = 0;
    while computation.step(budget)? {
        let made = computation.stages().last().map_or(0..0, |stage| stage.made.clone());
        let looped =
            made.filter(|&item| computation.item(item).status == Status::Complete && computation.has_looped(item));
        let in_time = looped.take_while(|_| budget.check().is_ok());
        redundant += in_time.filter(|&item| computation.subsumer(item, 0).is_some()).take(REDUNDANT_ITEMS).count();
        if redundant >= REDUNDANT_ITEMS {
            budget.release(budget.spent().saturating_sub(spent_before));
            computation = Computation::new(operator, Filter::Loops);
            computation.run(budget)?;
        }
    }
    Ok(computation)
}

/// A derivation in the making.
#[derive(Clone)]
struct Partial {
    /// In leftmost order, each with the complete item that it makes.
    choices: Vec<(Choice, usize)>,
    /// The items that are still to be derived, the next one last, each with the items above it that have its span.
    goals: Vec<(usize, Vec<usize>)>,
}

impl Computation<'_> {
    /// Theorem 4.21: the choices of a leftmost derivation of an item's words, by the earliest operations.
    pub fn first_derivation(&self, item: usize) -> Vec<Choice> {
        let (mut choices, mut goals) = (Vec::new(), vec![item]);
        while let Some(goal) = goals.pop() {
            let operation = self.operations(goal)[0];
            choices.extend(choice(operation));
            goals.extend(operation.premises().into_iter().rev());
        }
        choices
    }

    /// Every derivation of a successful item in which no item is derived from itself.
    pub fn readings(&self, budget: &Budget, mut each: impl FnMut(Reading) -> bool) -> Result<(), NoFixPoint> {
        let mut forester = Forester::new(self);
        for success in self.successes() {
            let root = self.operator.grammar.start_symbol_for(&self.item(success).structure);
            let mut partials = vec![Partial { choices: Vec::new(), goals: vec![(success, Vec::new())] }];
            while let Some(mut partial) = partials.pop() {
                budget.check()?;
                if let Some((goal, above)) = partial.goals.pop() {
                    let operations = self.operations(goal).iter().rev();
                    partials.extend(operations.filter_map(|&operation| self.extend(&partial, goal, &above, operation)));
                } else {
                    budget.spend(partial.choices.len() * 2 * size_of::<Tree>())?;
                    if !each(Reading { tree: forester.tree(&partial.choices), root, probability: 0.0 }) {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }

    fn extend(&self, partial: &Partial, goal: usize, above: &[usize], operation: Operation) -> Option<Partial> {
        let span = |item: usize| (self.item(item).start, self.item(item).end);
        if self.item(goal).status == Status::Complete && above.contains(&goal) {
            return None;
        }
        let mut partial = partial.clone();
        partial.choices.extend(choice(operation).map(|choice| (choice, goal)));
        for premise in operation.premises().into_iter().rev() {
            partial.goals.push((premise, if span(premise) == span(goal) { [above, &[goal]].concat() } else { vec![] }));
        }
        Some(partial)
    }

    /// Whether a reading uses an item that is derived from itself, or one that stands for an item of a loop.
    pub fn has_endless_readings(&self) -> bool {
        let mut waiting: Vec<usize> = self.successes().collect();
        let (mut used, mut edges) = (FxHashSet::default(), Vec::new());
        while let Some(item) = waiting.pop() {
            if used.insert(item) {
                for premise in self.operations(item).iter().flat_map(|operation| operation.premises()) {
                    edges.push((item, premise));
                    waiting.push(premise);
                }
            }
        }
        let mut dropped = self.stages().iter().flat_map(|stage| &stage.dropped);
        dropped.any(|(item, general)| self.has_looped(*item) && used.contains(general))
            || !crate::components::cycles(&edges).is_empty()
    }
}

fn choice(operation: Operation) -> Option<Choice> {
    match operation {
        Operation::Completion { rule, .. } | Operation::EmptyRule { rule } => Some(Choice::Rule(rule)),
        Operation::Scanning { word } => Some(Choice::Word(word)),
        Operation::DotMovement { .. } | Operation::Prediction => None,
    }
}

/// Makes trees of derivations.
struct Forester<'a> {
    computation: &'a Computation<'a>,
    signs: FxHashMap<usize, Arc<Structure>>,
    last_id: u32,
}

impl<'a> Forester<'a> {
    fn new(computation: &'a Computation<'a>) -> Self {
        let below = |word: &'a crate::Word| std::iter::successors(Some(&word.tree), |tree| tree.daughters.first());
        let last_id = computation.operator.words.iter().flat_map(below).map(|tree| tree.id).max().unwrap_or(0);
        Self { computation, signs: FxHashMap::default(), last_id }
    }

    fn tree(&mut self, choices: &[(Choice, usize)]) -> Arc<Tree> {
        let Operator { grammar, words, .. } = self.computation.operator;
        let mut trees: Vec<Arc<Tree>> = Vec::new();
        for &(choice, number) in choices.iter().rev() {
            let tree = match choice {
                Choice::Word(word) => words[word].tree.clone(),
                Choice::Rule(rule) => {
                    let item = self.computation.item(number);
                    let sign = self.signs.entry(number).or_insert_with(|| grammar.types.write(&item.structure).into());
                    self.last_id = self.last_id.wrapping_add(1);
                    Arc::new(Tree {
                        id: self.last_id,
                        origin: Origin::Rule(rule),
                        start: item.start,
                        end: item.end,
                        score: 0.0,
                        structure: sign.clone(),
                        daughters: trees.drain(trees.len() - grammar.rules[rule].arity()..).rev().collect(),
                        tokens: Vec::new(),
                    })
                }
            };
            trees.push(tree);
        }
        trees.pop().expect("a derivation makes at least one choice")
    }
}
