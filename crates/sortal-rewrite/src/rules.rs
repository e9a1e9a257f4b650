//! Compiled rules. A transfer grammar has tens of thousands, so they lie in tables that an image maps as they are.

use bytemuck::{Pod, Zeroable};
use sortal_grammar::{Grammar, Instance, StageCompiler, fold_case, suggest};
use sortal_image::{Rows, Table, stored};
use sortal_semantics::{Branch, Node, Semantics, Shape};
use sortal_structures::Type;

use crate::index::Index;
use crate::triggers::Triggers;

/// Stands for no node.
pub(crate) const NONE: u32 = u32::MAX;

/// What a set of rules is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Job {
    Idioms,
    Triggers,
    FixUps,
    CleanUps,
    Transfer,
}

impl Job {
    pub const ALL: [Self; 5] = [Self::Idioms, Self::Triggers, Self::FixUps, Self::CleanUps, Self::Transfer];

    /// That of its rules' instances.
    pub fn status(self) -> &'static str {
        ["idiom-rule", "trigger-rule", "fixup-rule", "cleanup-rule", "transfer-rule"][self as usize]
    }

    /// What a message calls one of its rules.
    pub fn noun(self) -> &'static str {
        ["idiom rule", "trigger rule", "fix-up rule", "clean-up rule", "transfer rule"][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    /// What a match removes.
    Input,
    /// What it needs and leaves.
    Context,
    /// What must not be there as well.
    Filter,
    Output,
}

/// Lists of a rule's nodes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Role {
    /// The value must be there, and have this very sort.
    Equal,
    /// The value must be there, and have this sort or a lower one.
    Subsume,
    /// If it matches nothing, it stays out of the output.
    Droppable,
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Header {
    pub instance: u32,
    pub is_optional: u32,
    /// The top and the index of each part.
    pub hooks: [[u32; 2]; 4],
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct RuleRelation {
    pub node: u32,
    /// What the [`Index`] calls its test of a predicate.
    pub test: u32,
}

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct RuleLink {
    pub ends: [u32; 2],
    pub relation: Type,
}

/// A type that replaces a node's own in the output.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Overwrite {
    pub node: u32,
    pub ty: Type,
}

#[derive(Debug, Default)]
pub(crate) struct RuleSet {
    pub headers: Table<Header>,
    /// Each rule's graph. A node without branches stands for its type's constraint.
    pub nodes: Rows<Node>,
    pub branches: Rows<Branch>,
    /// A row for each [`Part`] of each rule.
    pub relations: Rows<RuleRelation>,
    pub links: Rows<RuleLink>,
    /// A row for each [`Role`] of each rule.
    pub roles: Rows<u32>,
    pub overwrites: Rows<Overwrite>,
    pub index: Index,
}
stored!(RuleSet { headers, nodes, branches, relations, links, roles, overwrites, index });

#[derive(Debug, Clone, Copy)]
pub(crate) struct Rule<'a> {
    pub set: &'a RuleSet,
    pub number: usize,
    pub shape: Shape<'a>,
}

impl RuleSet {
    pub fn get(&self, number: usize) -> Rule<'_> {
        Rule { set: self, number, shape: Shape { nodes: self.nodes.get(number), branches: self.branches.get(number) } }
    }
}

impl<'a> Rule<'a> {
    pub fn header(self) -> &'a Header {
        &self.set.headers[self.number]
    }

    pub fn instance(self, grammar: &Grammar) -> &Instance {
        &grammar.instances[self.header().instance as usize]
    }

    #[inline]
    pub fn relations(self, part: Part) -> &'a [RuleRelation] {
        self.set.relations.get(4 * self.number + part as usize)
    }

    #[inline]
    pub fn links(self, part: Part) -> &'a [RuleLink] {
        self.set.links.get(4 * self.number + part as usize)
    }

    pub fn nodes(self, role: Role) -> &'a [u32] {
        self.set.roles.get(3 * self.number + role as usize)
    }
}

/// All of a grammar's rewrite rules. Immutable, and kept in the image.
#[derive(Debug)]
pub struct Rewriting {
    /// One for each [`Job`].
    sets: Vec<RuleSet>,
    pub(crate) triggers: Triggers,
    /// A sign that unifies with this instance needs no idiom check.
    pub(crate) plain_root: Option<usize>,
    /// Whether one variable of a rule may match both ends of a `qeq`.
    pub(crate) bridges_qeqs: bool,
}
stored!(Rewriting { sets, triggers, plain_root, bridges_qeqs });

/// Some of a grammar's transfer rules.
#[derive(Debug, Clone)]
pub struct Selection(pub(crate) Vec<bool>);

impl Rewriting {
    pub fn compile(compiler: &mut StageCompiler<'_>, semantics: &Semantics) -> Self {
        let (grammar, mut triggers) = (compiler.grammar, Triggers::default());
        let plain_root = grammar.settings.get("non-idiom-root").and_then(|setting| {
            let name = setting.values.first()?;
            let found = grammar.find_instance("instance", name);
            if found.is_none() {
                compiler.error(setting.location, format!("there is no instance `{name}`"));
            }
            found
        });
        let sets = Vec::from(Job::ALL.map(|job| RuleSet::compile(compiler, semantics, job, &mut triggers)));
        if let Some(setting) = grammar.settings.get("transfer").filter(|_| semantics.is_transfer)
            && sets[Job::Transfer as usize].headers.is_empty()
        {
            compiler.warn(
                setting.location,
                "this transfer grammar has no instance of the status `rule`, so it changes nothing",
            );
        }
        triggers.find_entries(compiler, &sets[Job::Triggers as usize]);
        Self { sets, triggers, plain_root, bridges_qeqs: grammar.settings.flag("transfer-qeq-bridge").unwrap_or(true) }
    }

    pub(crate) fn set(&self, job: Job) -> &RuleSet {
        &self.sets[job as usize]
    }

    pub fn has_clean_ups(&self) -> bool {
        !self.set(Job::CleanUps).headers.is_empty()
    }

    /// The transfer rules of these names. An error has the position of a name that no rule has.
    pub fn select(&self, grammar: &Grammar, names: &[&str]) -> Result<Selection, (usize, String)> {
        let set = self.set(Job::Transfer);
        let own: Vec<_> = (0..set.headers.len()).map(|rule| fold_case(&set.get(rule).instance(grammar).name)).collect();
        let numbers: rustc_hash::FxHashMap<&str, usize> = own.iter().map(|name| &**name).zip(0..).collect();
        let mut chosen = vec![false; own.len()];
        for (position, name) in names.iter().enumerate() {
            let Some(&rule) = numbers.get(&*fold_case(name)) else {
                let question =
                    suggest(&fold_case(name), numbers.keys().copied()).map(|question| format!("; {question}"));
                return Err((position, format!("there is no transfer rule `{name}`{}", question.unwrap_or_default())));
            };
            chosen[rule] = true;
        }
        Ok(Selection(chosen))
    }
}
