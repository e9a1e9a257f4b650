//! Grammars from text, and the reference's answers about them.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use sortal_grammar::{Budget, Formalism, Grammar, Sources};
use sortal_reference::{Abstract, Computation, Filter, NoFixPoint, Operator, Rules, Termination, Types, Word};

/// A grammar's files. The first is the one to load.
#[derive(Clone)]
pub struct Source(pub Vec<(&'static str, String)>);

impl fmt::Display for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(name, text)| writeln!(out, "==> {name} <==\n{text}"))
    }
}

impl Source {
    pub fn ale(text: &str) -> Self {
        Self(vec![("grammar.pl", text.to_owned())])
    }

    pub fn tdl(settings: &str, text: &str) -> Self {
        let config = format!("grammar-top := \"grammar.tdl\".\north-path := STEM.\n{settings}");
        Self(vec![("config.tdl", config), ("grammar.tdl", text.to_owned())])
    }

    pub fn try_load(&self) -> Result<Loaded, String> {
        let (path, sources) = (Path::new(self.0[0].0), &mut Sources::bundled(self.0.clone()));
        let (grammar, diagnostics) = if self.0.len() == 1 {
            let (loaded, diagnostics) = sortal_ale::load(path, sources);
            (loaded.filter(|loaded| loaded.program.is_none()).map(|loaded| loaded.grammar), diagnostics)
        } else {
            sortal_tdl::load(path, sources)
        };
        match grammar {
            Some(grammar) if !diagnostics.iter().any(|diagnostic| diagnostic.is_error()) => {
                Ok(Loaded { rules: Rules::new(&grammar, false).unwrap(), grammar: Arc::new(grammar) })
            }
            _ => Err(format!("no grammar of the paper's kind: {diagnostics:#?}")),
        }
    }

    pub fn load(&self) -> Loaded {
        self.try_load().unwrap_or_else(|message| panic!("{message}\n{self}"))
    }
}

pub struct Loaded {
    pub grammar: Arc<Grammar>,
    pub rules: Rules,
}

impl Loaded {
    pub fn types(&self) -> &Types {
        &self.rules.types
    }

    /// The structure of an ALE description.
    pub fn describe(&self, description: &str) -> Abstract {
        assert_eq!(self.grammar.formalism, Formalism::Ale);
        self.types().read(&sortal_ale::describe(&self.grammar, None, description).unwrap()[0])
    }

    pub fn input<'a>(&'a self, sentence: &'a str) -> Input<'a> {
        let forms: Vec<&str> = sentence.split_whitespace().collect();
        Input { rules: &self.rules, words: self.rules.look_up(&self.grammar, &forms), length: forms.len() }
    }

    pub fn accepts(&self, sentence: &str) -> bool {
        self.input(sentence).fix_point(Filter::Subsumption, 1 << 24).unwrap().successes().next().is_some()
    }

    pub fn termination(&self) -> Termination {
        sortal_reference::termination(&self.grammar, &self.rules)
    }
}

pub struct Input<'a> {
    rules: &'a Rules,
    pub words: Vec<Word>,
    pub length: usize,
}

impl Input<'_> {
    pub fn operator(&self) -> Operator<'_> {
        Operator { grammar: self.rules, words: &self.words, length: self.length }
    }

    pub fn fix_point(&self, filter: Filter, bytes: usize) -> Result<Computation<'_>, NoFixPoint> {
        let mut computation = Computation::new(self.operator(), filter);
        computation.run(&memory(bytes)).map(|()| computation)
    }
}

/// A limit of memory alone, so that a test ends in the same way on every machine.
pub fn memory(bytes: usize) -> Budget {
    Budget::new(None, Some(bytes), None)
}
