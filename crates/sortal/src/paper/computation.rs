//! An input, its items, and the computation that it triggers.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use sortal_grammar::Budget;
use sortal_reference::{Operation, Operator, Rules, Status, Word};
use sortal_runtime::{Start, plain_error, reference_words};

use super::{Abstract, Search, Theory};
use crate::Error;

/// A string of words, each with its categories.
#[derive(Debug, Clone)]
pub struct Input {
    theory: Theory,
    rules: Rules,
    words: Vec<Word>,
    length: usize,
}

impl Theory {
    /// Tokenizes a sentence and looks up its words. It fails if a word is unknown.
    pub fn input(&self, sentence: &str) -> Result<Input, Error> {
        let (rules, mut strings) = (self.reference_rules()?.clone(), self.strings());
        let mut parser = self.0.parser.clone();
        parser.start = Arc::new(Start { strings: strings.clone(), ..Start::default() });
        let Some((sentence, found)) = parser.look_up(sentence)? else {
            return Ok(Input { theory: self.clone(), rules, words: Vec::new(), length: 0 });
        };
        strings.clone_from(&sentence.strings);
        let words = reference_words(self.grammar().model(), &rules, &found);
        Ok(Input { theory: self.clone(), rules, words, length: sentence.lattice.length })
    }
}

impl Input {
    /// The number of words, which is the last position.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Definition 4.1: PT, for the words between two positions.
    pub fn pre_terminals(&self, span: Range<usize>) -> impl Iterator<Item = Abstract> {
        sortal_reference::pre_terminals(&self.words, span.start, span.end).map(|words| self.theory.wrap(words))
    }

    /// Definition 4.11: whether the string is in the language, by a derivation of at most `steps` steps. The search
    /// goes from the start symbol down, and uses no chart.
    pub fn is_in_language(&self, steps: usize) -> Result<Search, Error> {
        let budget = self.theory.0.parser.options.budget();
        let words = self.rules.apply_lexical_rules(&self.words, self.length, &budget);
        Search::of(words.and_then(|words| self.rules.generates(&words, self.length, steps, &budget)))
    }

    /// Definition 4.13: T(I), without the filter. Items that do not lie within this input are ignored.
    pub fn step(&self, items: &[Item]) -> Result<Vec<Item>, Error> {
        let mut items = Item::unwrap_all(&self.theory, items);
        items.retain(|item| item.end <= self.length);
        let made = self.operator().apply(&items, &self.theory.0.parser.options.budget());
        let made = made.map_err(|stop| plain_error(stop.to_string()))?;
        let mut seen = HashSet::new();
        Ok(made.iter().filter(|(item, _)| seen.insert(item)).map(|(item, _)| self.wrap(item)).collect())
    }

    /// Definition 4.18: the computation, at I₀. The clock of its time limit starts now.
    pub fn computation(&self, filter: Filter) -> Computation<'_> {
        let filter = match filter {
            Filter::Off => sortal_reference::Filter::Off,
            Filter::Subsumption => sortal_reference::Filter::Subsumption,
        };
        let inner = sortal_reference::Computation::new(self.operator(), filter);
        Computation { input: self, inner, budget: self.theory.0.parser.options.budget(), has_stopped: false, sets: 0 }
    }

    fn operator(&self) -> Operator<'_> {
        Operator { grammar: &self.rules, words: &self.words, length: self.length }
    }

    fn wrap(&self, item: &sortal_reference::Item) -> Item {
        Item { theory: self.theory.clone(), inner: item.clone() }
    }
}

/// Section 4.3.3.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// Every item stays.
    Off,
    /// An item goes if a more general one has its span, status and rule.
    Subsumption,
}

/// Definition 4.12: [i, A, j, c].
#[derive(Debug, Clone)]
pub struct Item {
    theory: Theory,
    inner: sortal_reference::Item,
}

impl Item {
    /// *i* and *j*.
    pub fn span(&self) -> Range<usize> {
        self.inner.start..self.inner.end
    }

    /// *A*: a complete item's sign, or the daughters that an active one has so far.
    pub fn structure(&self) -> Abstract {
        self.theory.wrap(self.inner.structure.clone())
    }

    /// *c*.
    pub fn is_complete(&self) -> bool {
        self.inner.status == Status::Complete
    }

    /// Section 4.3.3: the order on items, by which the filter keeps this one and drops the other.
    pub fn subsumes(&self, other: &Self) -> bool {
        self.inner.precedes(self.theory.types_with(&other.theory), &other.inner)
    }

    pub(super) fn unwrap_all<'a>(theory: &Theory, items: &'a [Self]) -> Vec<&'a sortal_reference::Item> {
        items.iter().inspect(|item| _ = theory.types_with(&item.theory)).map(|item| &item.inner).collect()
    }
}

impl PartialEq for Item {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.theory.0, &other.theory.0) && self.inner == other.inner
    }
}

impl Eq for Item {}

/// An item, with the operation that first made it.
#[derive(Debug, Clone)]
pub struct NewItem {
    number: usize,
    item: Item,
    operation: Operation,
    name: Option<String>,
}

impl NewItem {
    /// A computation numbers its items from zero, in the order in which it makes them.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The item.
    pub fn item(&self) -> &Item {
        &self.item
    }

    /// The case of definition 4.13, from 1 to 5.
    pub fn case(&self) -> u8 {
        self.operation.case()
    }

    /// The name of that case, such as `dot movement`.
    pub fn operation(&self) -> &'static str {
        self.operation.name()
    }

    /// The name of the rule that it used, or of the lexical entry that it scanned.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The numbers of the items that it used, from left to right.
    pub fn premises(&self) -> Vec<usize> {
        self.operation.premises()
    }
}

/// How one set of a computation differs from the one before.
#[derive(Debug, Clone)]
pub struct Set {
    new_items: Vec<NewItem>,
    dropped: Vec<(usize, usize)>,
}

impl Set {
    /// The items that are first made here, including any that the filter drops at once.
    pub fn new_items(&self) -> &[NewItem] {
        &self.new_items
    }

    /// The number of each item that the filter drops here, with that of an item which subsumes it.
    pub fn dropped(&self) -> &[(usize, usize)] {
        &self.dropped
    }
}

/// One structure of a derivation.
#[derive(Debug, Clone)]
pub struct Form {
    structure: Abstract,
    step: Option<(String, usize)>,
}

impl Form {
    /// The structure.
    pub fn structure(&self) -> &Abstract {
        &self.structure
    }

    /// The rule that made it from the one before, and the index of the element that the rule replaced.
    pub fn step(&self) -> Option<(&str, usize)> {
        self.step.as_ref().map(|(rule, index)| (rule.as_str(), *index))
    }
}

/// Definition 4.18. As an iterator it yields I₁, I₂, …, and ends at the least fix-point, or with an error at a limit.
#[derive(Debug)]
pub struct Computation<'a> {
    input: &'a Input,
    inner: sortal_reference::Computation<'a>,
    budget: Budget,
    has_stopped: bool,
    /// How many have been yielded. A limit can leave one more half made.
    sets: usize,
}

impl Iterator for Computation<'_> {
    type Item = Result<Set, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let step = if self.has_stopped { Ok(false) } else { self.inner.step(&self.budget) };
        self.has_stopped = step != Ok(true);
        self.sets += usize::from(!self.has_stopped);
        match step {
            Ok(true) => self.inner.stages().last().map(|stage| {
                let new_items = stage.made.clone().map(|number| self.new_item(number)).collect();
                Ok(Set { new_items, dropped: stage.dropped.clone() })
            }),
            Ok(false) => None,
            Err(stop) => Some(Err(plain_error(stop.to_string()))),
        }
    }
}

impl Computation<'_> {
    /// The current set. At the fix-point it is the grammar's meaning, by definition 4.17.
    pub fn items(&self) -> Vec<Item> {
        self.inner.current().map(|(_, item)| self.input.wrap(item)).collect()
    }

    /// Definition 4.18: the numbers of the items that span the input and unify with a start symbol, in the latest set
    /// that was yielded. Once there is one, the computation is successful, whether or not it ends.
    pub fn successes(&self) -> Vec<usize> {
        self.successes_in(self.sets)
    }

    /// The same for an earlier set, counted from I₁. The filter may have dropped these items since.
    pub fn successes_in(&self, set: usize) -> Vec<usize> {
        self.inner.successes_in(set.min(self.sets)).collect()
    }

    /// The rules that have applied to their own results again and again over the same words.
    pub fn looping_rules(&self) -> Vec<String> {
        self.inner.looping_rules()
    }

    /// Figure 5: a leftmost derivation of the input from a [success](Self::successes_in) of any set, each structure
    /// strongly deriving the next. `None` for any other number.
    pub fn leftmost_derivation(&self, success: usize) -> Option<Vec<Form>> {
        let Input { theory, rules, words, .. } = self.input;
        let set = self.inner.stages()[..self.sets].iter().position(|stage| stage.made.contains(&success))? + 1;
        let sign = &self.inner.item(self.inner.successes_in(set).find(|&number| number == success)?).structure;
        let anything = sortal_reference::Abstract::shared(1);
        let start = rules.start_symbol_for(sign).map_or(&anything, |start| &rules.start[start]);
        let forms = rules.leftmost_derivation(start, &self.inner.first_derivation(success), words).ok()?;
        let form = |form: sortal_reference::Form| Form {
            structure: theory.wrap(form.structure),
            step: form.step.map(|(rule, index)| (rules.rules[rule].name.clone(), index)),
        };
        Some(forms.into_iter().map(form).collect())
    }

    fn new_item(&self, number: usize) -> NewItem {
        let (Input { theory, rules, words, .. }, operation) = (self.input, self.inner.operations(number)[0]);
        let name = match operation {
            Operation::Scanning { word } => {
                Some(words[word].tree.first_leaf().origin.name(theory.grammar().model()).to_owned())
            }
            _ => operation.rule().map(|rule| rules.rules[rule].name.clone()),
        };
        NewItem { number, item: self.input.wrap(self.inner.item(number)), operation, name }
    }
}
