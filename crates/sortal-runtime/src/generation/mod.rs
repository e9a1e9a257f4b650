//! A generator's settings, and the ways to run it.

mod ale;
mod pipeline;
mod results;

use std::sync::Arc;
use std::time::Instant;

use sortal_generate::SemanticIndex;
use sortal_grammar::Formalism;
use sortal_mrs::Mrs;

pub use pipeline::{Search, Variation};
pub use results::{Generation, Realisation};

use crate::status::{Ending, guarded};
use crate::{Error, Grammar, Options, Start, Status, Stream, WithOptions, many};

/// A grammar with settings for generation.
#[derive(Debug, Clone)]
pub struct Generator {
    pub grammar: Grammar,
    pub start: Arc<Start>,
    pub options: Options,
    /// Whether the input must subsume the meaning of each result.
    pub has_final_test: bool,
}

impl Generator {
    /// An error says why the grammar cannot generate at all.
    pub(crate) fn new(grammar: &Grammar) -> Result<Self, Error> {
        let (model, stages) = (grammar.model(), &grammar.compiled().stages);
        let roots = match (model.formalism, &stages.semantic_index) {
            (Formalism::Ale, _) => match grammar.compiled().ale_generator.as_ref().and_then(|ale| ale.obstacle()) {
                Some(cause) => return Err(Error::new(format!("this grammar cannot generate: {cause}"))),
                // As in ALE, the description alone says what is wanted.
                None => &Vec::new(),
            },
            (Formalism::Tdl, Some(SemanticIndex { unread_file: Some(cause), .. })) => {
                let help =
                    "correct the name or, if this is an image from release 0.1.0, compile it again from its sources";
                return Err(Error::new(format!("this grammar cannot generate: {cause}")).with_help(help));
            }
            (Formalism::Tdl, Some(index)) => match model.settings.values("generation-roots").first() {
                // Without a root, every phrase would pass for a sentence.
                Some(name) if index.roots.is_empty() => {
                    let cause = format!("`generation-roots` names `{name}`, which is no instance");
                    return Err(Error::new(format!("this grammar cannot generate: {cause}")));
                }
                _ => &index.roots,
            },
            (Formalism::Tdl, None) => {
                let error =
                    Error::new("this grammar cannot generate, for nothing says where its entries have their relations");
                return Err(error.with_help(match model.settings.is_lkb() {
                    true => "set `*initial-semantics-path*` and `*main-semantics-path*` in its `mrsglobals.lsp`",
                    false => "set `semantics-path` and `lex-rels-path` in its configuration",
                }));
            }
        };
        let symbols =
            roots.iter().map(|&root| &model.instances[root]).map(|it| (it.name.clone(), it.structure.clone()));
        let start = Arc::new(Start {
            symbols: symbols.collect(),
            needs_rule: !roots.is_empty() && !model.settings.is_lkb(),
            ..Start::default()
        });
        Ok(Self { grammar: grammar.clone(), start, options: Options::default(), has_final_test: true })
    }

    /// Replaces the grammar's start symbols, as [`Parser::start`](crate::Parser::start) does.
    pub fn start(self, descriptions: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        Ok(Self { start: self.grammar.parser().start(descriptions)?.start, ..self })
    }

    /// Generates from one MRS in the SimpleMRS format, or with an ALE grammar from a description. Whatever goes wrong
    /// is told by [`Generation::status`].
    pub fn generate(&self, input: &str) -> Generation {
        if input.trim().is_empty() {
            return Generation::without_results(input, Status::Empty, None);
        } else if let Some(ale) = &self.grammar.compiled().ale_generator {
            return self.generate_from_description(ale, input);
        }
        match input.parse::<Mrs>() {
            Ok(mrs) => self.generate_mrs(input, mrs),
            Err(error) => Generation::faulty(input, error.to_string()),
        }
    }

    /// Generates from an MRS that has been read from the text `input`.
    pub fn generate_mrs(&self, input: &str, mrs: Mrs) -> Generation {
        let (began, budget, mut search) = (Instant::now(), self.options.budget(), Search::default());
        let Ending(status, message) = guarded(&self.grammar, Status::Generated, &mut || {
            self.search(&mrs, &Variation::default(), &budget, &mut search);
            search.ending()
        });
        let Search { results, statistics, .. } = search;
        Generation {
            input: input.to_owned(),
            status,
            message,
            results,
            mrs: Some(mrs),
            statistics,
            time: began.elapsed(),
            bytes: budget.spent(),
        }
    }

    /// Generates on several threads, and yields the results in order.
    pub fn generate_many(&self, inputs: Stream<String>) -> Stream<Generation> {
        many(self.clone(), inputs, |generator, input, _| generator.generate(input), |generation| generation.bytes)
    }
}

impl WithOptions for Generator {
    fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }
}
