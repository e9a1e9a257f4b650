//! Matrices, folded as the page asks.

use serde::Deserialize;
use serde_json::json;
use sortal_draw::{Diagram, Toggle, View};
use sortal_explain::nodes;
use sortal_grammar::Node;
use sortal_runtime::Grammar;
use sortal_structures::{LocalStrings, Structure};

use super::names::Name;
use super::pieces::attention;
use super::tree::TreeName;
use super::{Answer, RequestError, lookup, trace};
use crate::session::{Question, Session};

const ROWS: usize = 80;
const MAX_PLACES: usize = 50;
const MAX_MATCHES: usize = 20;
const MAX_TOGGLES: usize = 500;
/// What "unfold all" shows.
const MAX_ROWS: usize = 5000;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
enum Subject {
    Node {
        tree: TreeName,
        node: usize,
    },
    /// A daughter of a failed rule, counted from zero, or what the rule wants in its place.
    Side {
        question: Question,
        cause: usize,
        daughter: usize,
        wanted: bool,
    },
    Definition {
        name: Name,
    },
    Traced {
        item: usize,
    },
}

/// A structure to be drawn.
pub struct Exhibit {
    pub title: String,
    /// The type, rule or entry that the title leads to.
    pub name: Option<String>,
    pub nodes: Vec<Node>,
    pub roots: Vec<usize>,
    /// One for each root, or none if there is only one.
    pub captions: Vec<String>,
    pub clashes: Vec<Vec<String>>,
}

impl Exhibit {
    /// The first root, or else as many as there are captions.
    pub fn new(
        grammar: &Grammar,
        title: String,
        structure: &Structure,
        strings: &LocalStrings,
        captions: Vec<String>,
    ) -> Self {
        let graph = grammar.with_heap(|heap| {
            let first = heap.load(structure);
            let roots: Vec<_> = (0..captions.len().max(1)).map(|number| first.root(number)).collect();
            heap.graph(&grammar.model().signature, &roots)
        });
        let (nodes, roots) = grammar.name_nodes(&graph, strings);
        Self { title, name: None, nodes, roots, captions, clashes: Vec::new() }
    }
}

impl Subject {
    fn find(&self, session: &Session) -> Result<Exhibit, RequestError> {
        let grammar = session.parser.grammar();
        match self {
            Self::Node { tree, node } => {
                let found = tree.find(session)?;
                let node = nodes(&found.tree).nth(*node).ok_or_else(|| RequestError::gone("node"))?;
                let title = format!("{} “{}”", found.sentence.label(node), found.sentence.text(node.start..node.end));
                let name = Some(node.origin.name(grammar.model()).to_owned());
                Ok(Exhibit { name, ..Exhibit::new(grammar, title, &node.structure, &found.sentence.strings, vec![]) })
            }
            Self::Side { question, cause, daughter, wanted } => {
                let explanation = session.explain(question)?;
                let (miss, sentence) = explanation.miss(*cause).ok_or_else(|| RequestError::gone("cause"))?;
                let tree = miss.trial.daughters.get(*daughter).ok_or_else(|| RequestError::gone("daughter"))?;
                let (title, structure) = if *wanted {
                    let slot = grammar.with_heap(|heap| miss.wanted(&session.parser, heap, *daughter));
                    let title = format!("Wanted by {}", miss.trial.frame.name(&session.parser));
                    (title, slot.ok_or_else(|| RequestError::gone("structure in the rule"))?)
                } else {
                    (format!("Found in “{}”", sentence.text(tree.start..tree.end)), (*tree.structure).clone())
                };
                let conflicts = explanation.report().causes[*cause].clashes.iter();
                let clashes = conflicts.filter(|clash| clash.daughter == daughter + 1).map(|clash| clash.path.clone());
                Ok(Exhibit {
                    clashes: clashes.collect(),
                    ..Exhibit::new(grammar, title, &structure, &sentence.strings, vec![])
                })
            }
            Self::Definition { name } => lookup::exhibit(grammar, name),
            Self::Traced { item } => trace::exhibit(session, *item),
        }
    }
}

#[derive(Deserialize)]
pub struct Request {
    subject: Subject,
    #[serde(default)]
    toggles: Vec<Toggle>,
    #[serde(default)]
    find: String,
    /// The steps to a shared value, whose other places are wanted.
    #[serde(default)]
    place: Vec<String>,
    #[serde(default)]
    unfolded: bool,
    #[serde(default)]
    latex: bool,
}

pub fn draw(session: &Session, Request { subject, mut toggles, find, place, unfolded, latex }: Request) -> Answer {
    let (grammar, Exhibit { title, name, nodes, roots, captions, clashes }) =
        (session.parser.grammar(), subject.find(session)?);
    let mut diagram = Diagram::new(grammar.list_names(), nodes, &roots, &captions);
    diagram.arrange(&attention(grammar.model()));
    let (matches, are_clashes) = (diagram.find(&find, MAX_MATCHES), find.trim().is_empty());
    let marks = if are_clashes { clashes } else { matches.clone() };
    let rows = match unfolded {
        true => MAX_ROWS,
        false if marks.is_empty() => ROWS,
        false => 0,
    };
    toggles.drain(..toggles.len().saturating_sub(MAX_TOGGLES));
    let are_clashes = are_clashes && !marks.is_empty();
    let view = View { rows, marks, are_clashes, place, toggles };
    if latex {
        return Ok(json!({"latex": format!("\\[\n{}\n\\]\n", diagram.latex(&view).join("\n\\quad\n"))}));
    }
    let (svg, places) = (diagram.draw(&view), diagram.places(&view));
    Ok(json!({
        "title": title,
        "name": name,
        "svg": svg,
        "matches": matches.len(),
        "more": matches.len() == MAX_MATCHES,
        "places": places[..places.len().min(MAX_PLACES)],
        "placeCount": places.len(),
    }))
}
