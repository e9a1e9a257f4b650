//! Rules, instances, and the grammar that holds them.

use std::borrow::Cow;
use std::sync::Arc;

use sortal_image::{Rows, Table, stored};
use sortal_structures::{Feature, Heap, Instruction, Place, Signature, Structure, Type};

use crate::{Affix, Blocking, Lexicon, Location, Settings, compose, fold_case};

stored! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub enum Formalism {
        Tdl,
        Ale,
    }
}

/// One piece of source that says something about a type, a rule or an instance.
#[derive(Debug, Clone, Copy)]
pub struct Definition<'a> {
    pub location: Location,
    pub documentation: &'a str,
    /// What this piece says by itself, with `Line` steps, so that a clash can be traced to a line. For a rule it
    /// describes the mother, under which [`Grammar::daughter_path`] leads to the daughters. It may be empty.
    pub description: &'a [Instruction],
}

/// Numbered [`Definition`]s, kept in tables because only explanations read them.
#[derive(Debug, Clone, Default)]
pub struct Definitions {
    locations: Table<Location>,
    documentation: Rows<u8>,
    descriptions: Rows<Instruction>,
}
stored!(Definitions { locations, documentation, descriptions });

impl Definitions {
    pub fn add(&mut self, definition: Definition<'_>) -> u32 {
        self.locations.push(definition.location);
        self.documentation.push(definition.documentation.as_bytes());
        self.descriptions.push(definition.description) as u32
    }

    pub fn get(&self, number: u32) -> Definition<'_> {
        let row = number as usize;
        let documentation = str::from_utf8(self.documentation.get(row)).unwrap_or_default();
        Definition { location: self.locations[row], documentation, description: self.descriptions.get(row) }
    }
}

stored! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub enum RuleKind {
        Phrase,
        /// Has one daughter, and applies to words before any phrase is built.
        Lexical,
    }
}

#[derive(Debug, Clone)]
pub struct Rule {
    pub name: String,
    pub kind: RuleKind,
    /// The mother, then the daughters from left to right. An empty category has no daughters.
    pub structure: Structure,
    /// The daughter that the grammar asks to have matched first.
    pub key: Option<usize>,
    /// Applies only over the whole input.
    pub spanning_only: bool,
    pub affix: Option<Affix>,
    /// In [`Grammar::definitions`]; there is at least one.
    pub definitions: Vec<u32>,
}
stored!(Rule { name, kind, structure, key, spanning_only, affix, definitions });

impl Rule {
    pub fn arity(&self) -> usize {
        self.structure.root_count() - 1
    }
}

/// A named structure that is neither a rule nor a lexical entry: a root, a label, a mapping rule. Neighbours with one
/// name are alternatives.
#[derive(Debug, Clone)]
pub struct Instance {
    pub name: String,
    /// What it is for, as the grammar says: `instance`, `token-mapping-rule`, `tree-node-label` and so on.
    pub status: String,
    pub structure: Structure,
    /// In [`Grammar::definitions`]; there is at least one.
    pub definitions: Vec<u32>,
}
stored!(Instance { name, status, structure, definitions });

/// How the grammar encodes lists.
#[derive(Debug, Clone, Copy)]
pub struct Lists {
    pub list: Type,
    pub cons: Type,
    pub null: Type,
    pub first: Feature,
    pub rest: Feature,
}
stored!(Lists { list, cons, null, first, rest });

impl Lists {
    /// The members of a list, as far as it is known.
    pub fn members(self, signature: &Signature, heap: &mut Heap, mut list: Option<Place>) -> Vec<Place> {
        let next = || {
            let first = heap.get(signature, list?, self.first)?;
            list = heap.get(signature, list?, self.rest);
            Some(first)
        };
        let mut members = Vec::with_capacity(32);
        members.extend(std::iter::from_fn(next));
        members
    }
}

/// Where a lexical entry takes the list of its tokens, and the last of them.
#[derive(Debug, Clone)]
pub struct TokenPaths {
    pub list: Vec<Feature>,
    pub last: Vec<Feature>,
}
stored!(TokenPaths { list, last });

#[derive(Debug, Clone)]
pub struct Grammar {
    pub formalism: Formalism,
    pub signature: Arc<Signature>,
    pub definitions: Definitions,
    /// For each type, its numbers in `definitions`: the definition, then any additions.
    pub type_definitions: Rows<u32>,
    pub rules: Vec<Rule>,
    pub lexicon: Lexicon,
    pub instances: Vec<Instance>,
    /// Positions in `instances`. A reading must unify with one of them, unless there are none.
    pub roots: Vec<usize>,
    pub lists: Option<Lists>,
    /// The list of a mother's daughters, if the formalism keeps them there.
    pub daughters_feature: Option<Feature>,
    /// Features that are dropped from a finished mother.
    pub deleted_daughters: Vec<Feature>,
    /// Features that packing ignores.
    pub packing_restrictor: Vec<Feature>,
    /// The list of a word's spellings, or its one spelling.
    pub orthography: Option<Vec<Feature>>,
    /// Whether a spelling rule ends that list. In the LKB it stays open, and so may be part of a difference list.
    pub closes_orthography: bool,
    pub blocking: Blocking,
    /// A word has fewer spelling rules than this.
    pub max_spelling_rules: usize,
    /// Whether a generic entry takes its spelling from its token.
    pub generics_take_spelling: bool,
    pub token_paths: Option<TokenPaths>,
    /// A word with the first path is kept only if some word has a compatible type at the second.
    pub chart_dependencies: Vec<(Vec<Feature>, Vec<Feature>)>,
    pub dependencies_before_lexical_rules: bool,
    pub settings: Settings,
}
stored!(Grammar {
    formalism,
    signature,
    definitions,
    type_definitions,
    rules,
    lexicon,
    instances,
    roots,
    lists,
    daughters_feature,
    deleted_daughters,
    packing_restrictor,
    orthography,
    closes_orthography,
    blocking,
    max_spelling_rules,
    generics_take_spelling,
    token_paths,
    chart_dependencies,
    dependencies_before_lexical_rules,
    settings,
});

impl Grammar {
    /// A grammar with no rules and no words.
    pub fn new(formalism: Formalism, signature: Arc<Signature>) -> Self {
        Self {
            formalism,
            definitions: Definitions::default(),
            type_definitions: signature.types().map(|_| [0; 0]).collect(),
            signature,
            rules: Vec::new(),
            lexicon: Lexicon::default(),
            instances: Vec::new(),
            roots: Vec::new(),
            lists: None,
            daughters_feature: None,
            deleted_daughters: Vec::new(),
            packing_restrictor: Vec::new(),
            orthography: None,
            closes_orthography: true,
            blocking: Blocking::ByIrregulars,
            max_spelling_rules: 7,
            generics_take_spelling: false,
            token_paths: None,
            chart_dependencies: Vec::new(),
            dependencies_before_lexical_rules: false,
            settings: Settings::default(),
        }
    }

    /// A word as the lexicon knows it: with composed accents, and for TDL in lower case.
    pub fn fold<'a>(&self, word: &'a str) -> Cow<'a, str> {
        match self.formalism {
            Formalism::Tdl => fold_case(word),
            Formalism::Ale => compose(word),
        }
    }

    pub fn find_rule(&self, name: &str) -> Option<usize> {
        self.rules.iter().position(|rule| self.fold(&rule.name) == self.fold(name))
    }

    pub fn find_instance(&self, status: &str, name: &str) -> Option<usize> {
        let wanted = |instance: &Instance| instance.status == status && self.fold(&instance.name) == self.fold(name);
        self.instances.iter().position(wanted)
    }

    /// The path from a mother to a daughter, counted from zero, if the formalism keeps daughters inside mothers.
    pub fn daughter_path(&self, daughter: usize) -> Option<Vec<Feature>> {
        let lists = self.lists?;
        let rests = std::iter::repeat_n(lists.rest, daughter);
        Some([self.daughters_feature?].into_iter().chain(rests).chain([lists.first]).collect())
    }
}
