//! The definitions of Wintner and Francez (1995), *Parsing with Typed Feature Structures*, to run and to look into.
//!
//! A [`Theory`] fixes a grammar's types, features and rules. Sections 2 and 3 are [`Concrete`], [`Abstract`] and
//! [`PreAbstract`]; section 4 is [`Input`] and [`Computation`]. A feature structure is a multi-rooted structure of
//! length one, and indices count from zero where the paper's count from one.
//!
//! ```
//! use sortal::paper::{Filter, Theory};
//!
//! let theory = Theory::new(&sortal::Grammar::load("example:paper")?);
//! let agreeing = theory.structure("phrase, subj:agr:X, head:agr:X")?.abs();
//! let singular = theory.structure("head:agr:num:sg")?.abs();
//! let both = agreeing.unify(&singular)?;
//! assert_eq!(both.type_at(&"subj agr num".into()).as_deref(), Some("sg"));
//! assert!(agreeing.subsumes(&both));
//!
//! let input = theory.input("John loves fish")?;
//! let mut computation = input.computation(Filter::Subsumption);
//! let sets = computation.by_ref().collect::<Result<Vec<_>, _>>()?;
//! assert_eq!((sets.len(), computation.successes().len()), (7, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Panics
//!
//! An operation on two structures panics unless both come from one [`Theory`] or its clones, and one that takes an
//! index panics if the structure has no such element.

mod abstraction;
mod computation;
mod concrete;
mod grammar;
mod unification;

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use sortal_reference::{Rules, Types};
use sortal_runtime::plain_error;
use sortal_structures::{Feature, Graph, GraphNode, LocalStrings, Type};

pub use abstraction::{Abstract, Restrictor};
pub use computation::{Computation, Filter, Form, Input, Item, NewItem, Set};
pub use concrete::{Concrete, Path};
pub use grammar::{Rule, Search, Termination, Verdict};
pub use unification::{Clash, Failure, PreAbstract};

use crate::{Error, Grammar, Node, Parser};

/// A grammar, as the paper sees it. Clones share it.
#[derive(Clone)]
pub struct Theory(Arc<Shared>);

struct Shared {
    parser: sortal_runtime::Parser,
    types: Types,
    rules: OnceLock<Result<Rules, Error>>,
    /// The strings of every description and sentence so far, so that their structures can be compared.
    strings: Mutex<LocalStrings>,
}

impl Theory {
    /// Takes the grammar's own start symbols, and the default limits.
    pub fn new(grammar: &Grammar) -> Self {
        Self::of_parser(&grammar.parser())
    }

    /// Takes the parser's start symbols. Its limits apply to each computation and each search.
    pub fn of_parser(parser: &Parser) -> Self {
        let parser = &parser.0;
        Self(Arc::new(Shared {
            parser: parser.clone(),
            types: Types::new(parser.grammar.model().signature.clone()),
            rules: OnceLock::new(),
            strings: Mutex::new(parser.start.strings.clone()),
        }))
    }

    /// Definition 2.1: whether the first type is at least as general as the second.
    pub fn type_subsumes(&self, general: &str, specific: &str) -> Result<bool, Error> {
        Ok(self.types().subsumes(self.find_type(general)?, self.find_type(specific)?))
    }

    /// Definition 2.1: the unification of two types, unless they are inconsistent.
    pub fn unify_types(&self, a: &str, b: &str) -> Result<Option<String>, Error> {
        Ok(self.types().unify(self.find_type(a)?, self.find_type(b)?).map(|ty| self.type_name(ty)))
    }

    /// The most general totally well-typed structure that satisfies a description in the grammar's own syntax.
    pub fn structure(&self, description: &str) -> Result<Concrete, Error> {
        let [only] = <[_; 1]>::try_from(self.structures(description)?).map_err(|all| {
            plain_error(format!("`{description}` is a disjunction of {} structures, where one is needed", all.len()))
        })?;
        Ok(only)
    }

    /// The same, for a description that may have disjunctions: one structure for each way of satisfying it.
    pub fn structures(&self, description: &str) -> Result<Vec<Concrete>, Error> {
        let structures = self.grammar().describe(description, &mut self.strings())?;
        if structures.iter().any(|structure| structure.root_count() > 1) {
            return Err(plain_error(format!("`{description}` has an inequation, which the paper's structures lack")));
        }
        Ok(structures.iter().map(|structure| self.wrap(self.types().read(structure)).conc()).collect())
    }

    /// Definitions 2.2 and 3.1: the structure with these roots and nodes. A node is a type and its arcs, and roots and
    /// arcs give positions in `nodes`. As in sections 2 and 3, it need not be well-typed.
    ///
    /// ```
    /// # let theory = sortal::paper::Theory::new(&sortal::Grammar::load("example:paper")?);
    /// let pair = theory.graph(&[0, 1], &[("head", &[("agr", 2)]), ("head", &[("agr", 2)]), ("agr", &[])])?;
    /// assert!(pair.length() == 2 && pair.is_reentrant());
    /// # Ok::<(), sortal::Error>(())
    /// ```
    pub fn graph(&self, roots: &[usize], nodes: &[(&str, &[(&str, usize)])]) -> Result<Concrete, Error> {
        let node = |(ty, arcs): &(&str, &[(&str, usize)])| {
            let arcs = arcs.iter().map(|&(feature, value)| Ok((self.find_feature(feature)?, value)));
            Ok(GraphNode { ty: self.find_type(ty)?, arcs: arcs.collect::<Result<_, Error>>()? })
        };
        let graph = Graph { roots: roots.to_vec(), nodes: nodes.iter().map(node).collect::<Result<_, Error>>()? };
        let inner = sortal_reference::Concrete::new(graph).ok_or_else(|| {
            plain_error("roots and arcs must lead to every node and nowhere else, and no node may have a feature twice")
        })?;
        Ok(Concrete { theory: self.clone(), inner })
    }

    /// Definition 3.3: λ, the structure of length zero.
    pub fn empty(&self) -> Abstract {
        self.wrap(sortal_reference::Abstract::default())
    }

    fn grammar(&self) -> &sortal_runtime::Grammar {
        &self.0.parser.grammar
    }

    fn types(&self) -> &Types {
        &self.0.types
    }

    /// The types, for an operation on a structure of this theory and one of `other`.
    fn types_with(&self, other: &Self) -> &Types {
        assert!(Arc::ptr_eq(&self.0, &other.0), "the structures come from different theories");
        self.types()
    }

    fn strings(&self) -> MutexGuard<'_, LocalStrings> {
        self.0.strings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wrap(&self, inner: sortal_reference::Abstract) -> Abstract {
        Abstract { theory: self.clone(), inner }
    }

    fn find_type(&self, name: &str) -> Result<Type, Error> {
        let found = self.types().signature().find(&self.grammar().model().fold(name));
        found.ok_or_else(|| plain_error(format!("the grammar has no type `{name}`")))
    }

    fn find_feature(&self, name: &str) -> Result<Feature, Error> {
        let signature = self.types().signature();
        let found = signature.find_feature(name).or_else(|| signature.find_feature(&name.to_uppercase()));
        found.ok_or_else(|| plain_error(format!("the grammar has no feature `{name}`")))
    }

    fn type_name(&self, ty: Type) -> String {
        self.strings().display(self.types().signature(), ty)
    }

    fn name_nodes(&self, graph: &Graph) -> (Vec<Node>, Vec<usize>) {
        self.grammar().name_nodes(graph, &self.strings())
    }
}

impl fmt::Debug for Theory {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Theory({:?})", self.grammar())
    }
}
