//! Definitions 4.12 and 4.13: items, and the parsing step T.

use sortal_grammar::{Budget, Origin};

use crate::{Abstract, Affix, NoFixPoint, Rules, Slot, Types, Word};

/// Definition 4.12: ACT or COMP. An active item keeps its rule, as the text after the definition suggests.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Status {
    /// Active, with λ for its structure, and open to every rule.
    Predicted,
    Active {
        rule: usize,
    },
    Complete,
}

/// Definition 4.12: [i, A, j, c].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Item {
    pub start: usize,
    pub structure: Abstract,
    pub end: usize,
    pub status: Status,
    /// Beyond the paper: while the item is a word, the affixes that it still needs.
    pub affixes: Option<Vec<Affix>>,
    /// Beyond the paper: the daughters that [refuse](Rules::refusing) the rule that made it.
    pub refusing: Vec<Slot>,
}

impl Item {
    /// Section 4.3.3: the order on items.
    pub fn precedes(&self, types: &Types, other: &Self) -> bool {
        self.is_like(other) && self.structure.subsumes(types, &other.structure)
    }

    /// Whether the two differ at most in their structures.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        (self.start, self.end, self.status, &self.affixes) == (other.start, other.end, other.status, &other.affixes)
            && self.refusing == other.refusing
    }

    pub(crate) fn bytes(&self) -> usize {
        3 * size_of::<Self>() + self.structure.bytes()
    }

    /// Whether the item is complete and needs no affix.
    pub(crate) fn is_constituent(&self) -> bool {
        self.status == Status::Complete && self.affixes.as_ref().is_none_or(Vec::is_empty)
    }
}

/// Definition 4.13: the case that made an item, with the numbers of the rule, items or word that it used.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    DotMovement { rule: usize, active: usize, complete: usize },
    Completion { rule: usize, active: usize },
    Prediction,
    EmptyRule { rule: usize },
    Scanning { word: usize },
}

impl Operation {
    /// What the paper calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::DotMovement { .. } => "dot movement",
            Self::Completion { .. } => "completion",
            Self::Prediction => "prediction",
            Self::EmptyRule { .. } => "ε-rule",
            Self::Scanning { .. } => "scanning",
        }
    }

    /// The items that it used, from left to right.
    pub fn premises(self) -> Vec<usize> {
        match self {
            Self::DotMovement { active, complete, .. } => vec![active, complete],
            Self::Completion { active, .. } => vec![active],
            _ => Vec::new(),
        }
    }

    pub fn rule(self) -> Option<usize> {
        match self {
            Self::DotMovement { rule, .. } | Self::Completion { rule, .. } | Self::EmptyRule { rule } => Some(rule),
            _ => None,
        }
    }

    /// Its number in the definition.
    pub fn case(self) -> u8 {
        match self {
            Self::DotMovement { .. } => 1,
            Self::Completion { .. } => 2,
            Self::Prediction => 3,
            Self::EmptyRule { .. } => 4,
            Self::Scanning { .. } => 5,
        }
    }
}

/// Definition 4.13: T, for one grammar and one input of `length` positions.
#[derive(Debug, Clone, Copy)]
pub struct Operator<'a> {
    pub grammar: &'a Rules,
    pub words: &'a [Word],
    pub length: usize,
}

type Consequences = Vec<(Item, Operation)>;

impl Operator<'_> {
    /// Definition 4.13: T(I), with an item once for each way of making it. Operations number items as `items` does.
    pub fn apply(&self, items: &[&Item], budget: &Budget) -> Result<Consequences, NoFixPoint> {
        let numbered: Vec<_> = items.iter().copied().enumerate().collect();
        Ok([self.axioms(), self.consequences(&numbered, 0, budget)?].concat())
    }

    /// Cases 3, 4 and 5, which do not depend on I.
    pub(crate) fn axioms(&self) -> Consequences {
        let empty =
            |at, structure, status| Item { start: at, structure, end: at, status, affixes: None, refusing: Vec::new() };
        let mut made = Consequences::new();
        for at in 0..=self.length {
            made.push((empty(at, Abstract::default(), Status::Predicted), Operation::Prediction));
        }
        for (number, rule) in self.grammar.rules.iter().enumerate() {
            if rule.arity() == 0 && (!rule.is_spanning_only || self.length == 0) {
                let refusing = self.grammar.refusing(number);
                let item =
                    |at| Item { refusing: refusing.to_vec(), ..empty(at, rule.structure.clone(), Status::Complete) };
                made.extend((0..=self.length).map(|at| (item(at), Operation::EmptyRule { rule: number })));
            }
        }
        for (number, Word { tree, category, affixes }) in self.words.iter().enumerate() {
            let (structure, affixes) = (category.clone(), affixes.clone());
            let refusing = match tree.origin {
                Origin::Rule(rule) => self.grammar.refusing(rule).to_vec(),
                Origin::Entry(_) => Vec::new(),
            };
            let item =
                Item { start: tree.start, structure, end: tree.end, status: Status::Complete, affixes, refusing };
            made.push((item, Operation::Scanning { word: number }));
        }
        made
    }

    /// Cases 1 and 2, wherever they use an item numbered `first_new` or higher. What is made is spent from the budget.
    pub(crate) fn consequences(
        &self,
        items: &[(usize, &Item)],
        first_new: usize,
        budget: &Budget,
    ) -> Result<Consequences, NoFixPoint> {
        let mut complete_from = vec![Vec::new(); self.length + 1];
        for &(number, item) in items.iter().filter(|(_, item)| item.status == Status::Complete) {
            complete_from[item.start].push((number, item));
        }
        let mut made = Consequences::new();
        let mut keep = |item: Option<Item>, operation| {
            budget.spend(item.as_ref().map_or(0, Item::bytes))?;
            made.extend(item.map(|item| (item, operation)));
            budget.check()
        };
        for &(active, alpha) in items {
            let rules = match alpha.status {
                Status::Predicted => 0..self.grammar.rules.len(),
                Status::Active { rule } => rule..rule + 1,
                Status::Complete => continue,
            };
            for rule in rules.filter(|&rule| self.grammar.rules[rule].arity() > 0) {
                if alpha.structure.length() < self.grammar.rules[rule].arity() {
                    let betas = complete_from[alpha.end].iter().filter(|beta| active.max(beta.0) >= first_new);
                    for &(complete, beta) in betas {
                        keep(self.move_dot(rule, alpha, beta)?, Operation::DotMovement { rule, active, complete })?;
                    }
                } else if active >= first_new {
                    keep(self.complete(rule, alpha)?, Operation::Completion { rule, active })?;
                }
            }
        }
        Ok(made)
    }

    /// Case 1: dot movement.
    fn move_dot(&self, number: usize, alpha: &Item, beta: &Item) -> Result<Option<Item>, NoFixPoint> {
        let (types, rule, k) = (&self.grammar.types, &self.grammar.rules[number], alpha.structure.length());
        let applies = match (rule.is_lexical, beta.affixes.as_deref()) {
            (false, _) => beta.is_constituent(),
            (true, None) => false,
            (true, Some(affixes)) => !rule.is_spelling || affixes.first().is_some_and(|affix| affix.rule == number),
        };
        if !applies || beta.refusing.contains(&(number, k)) || !rule.structure.may_unify(types, k, &beta.structure, 0) {
            return Ok(None);
        }
        let b = rule.structure.unify_at(types, &Vec::from_iter(0..k), &alpha.structure);
        let c = rule.admit(b.and_then(|b| b.unify_at(types, &[k], &beta.structure)))?;
        let (status, affixes) = (Status::Active { rule: number }, beta.affixes.clone().filter(|_| rule.is_lexical));
        Ok(c.map(|c| Item {
            start: alpha.start,
            structure: c.sub_structure(0..=k),
            end: beta.end,
            status,
            affixes,
            refusing: Vec::new(),
        }))
    }

    /// Case 2: completion.
    fn complete(&self, number: usize, alpha: &Item) -> Result<Option<Item>, NoFixPoint> {
        let (types, rule) = (&self.grammar.types, &self.grammar.rules[number]);
        if rule.is_spanning_only && (alpha.start, alpha.end) != (0, self.length) {
            return Ok(None);
        }
        let mut c = rule.structure.unify_at(types, &Vec::from_iter(0..rule.arity()), &alpha.structure);
        let mut affixes = alpha.affixes.clone();
        if let Some(affix) = affixes.as_mut().filter(|_| rule.is_spelling).map(|affixes| affixes.remove(0)) {
            c = c.and_then(|c| c.unify_at(types, &[rule.arity()], &affix.spelling));
        }
        let mother = rule.admit(c)?.map(|c| c.sub_structure([rule.arity()]).forget(&self.grammar.deleted));
        Ok(mother.map(|structure| Item {
            structure,
            status: Status::Complete,
            affixes,
            refusing: self.grammar.refusing(number).to_vec(),
            ..*alpha
        }))
    }
}
