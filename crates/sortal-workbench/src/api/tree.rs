//! Trees, and where two of them differ.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use sortal_draw::{latex_tree, svg_brief_tree, svg_tree};
use sortal_explain::nodes;
use sortal_grammar::Tree;
use sortal_runtime::Sentence;

use super::{Answer, RequestError};
use crate::session::{Item, Question, Session};

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum TreeName {
    Reading {
        index: usize,
    },
    Item {
        item: Item,
    },
    /// What there would be without a cause: a reading if there is one, and else the rule's mother.
    Mended {
        question: Question,
        cause: usize,
    },
}

pub struct Found {
    pub tree: Arc<Tree>,
    pub sentence: Arc<Sentence>,
    /// The node that was forced.
    forced: Option<Arc<Tree>>,
    mrs: Value,
}

impl TreeName {
    pub fn find(&self, session: &Session) -> Result<Found, RequestError> {
        let plain =
            |tree, sentence: &Arc<Sentence>| Found { tree, sentence: sentence.clone(), forced: None, mrs: Value::Null };
        match self {
            Self::Reading { index } => {
                let parse = session.parse(*index)?;
                let reading = parse.readings().get(*index).ok_or_else(|| RequestError::gone("reading"))?;
                let mrs = serde_json::to_value(reading.semantics())?;
                Ok(Found { mrs, ..plain(reading.found().tree.clone(), reading.sentence()) })
            }
            Self::Item { item } => Ok(plain(session.item(*item)?, &session.chart()?.sentence)),
            Self::Mended { question, cause } => {
                let explanation = session.explain(question)?;
                let (miss, sentence) = explanation.miss(*cause).ok_or_else(|| RequestError::gone("cause"))?;
                let tree = miss.reading.clone().or(miss.product.clone()).ok_or_else(|| RequestError::gone("tree"))?;
                let forced = miss.is_forced().then(|| miss.product.clone().unwrap_or(tree.clone()));
                Ok(Found { forced, ..plain(tree, sentence) })
            }
        }
    }
}

#[derive(Deserialize)]
pub struct Request {
    tree: TreeName,
    /// Nodes that this tree lacks are marked.
    against: Option<TreeName>,
    #[serde(default)]
    latex: bool,
}

pub fn draw(session: &Session, request: Request) -> Answer {
    let Found { tree, sentence, forced, mrs } = request.tree.find(session)?;
    let labelled = sentence.labelled(&tree);
    if request.latex {
        return Ok(json!({"latex": latex_tree(&labelled)}));
    }
    let other = request.against.map(|name| name.find(session)).transpose()?;
    let step =
        |node: &Tree| (node.origin, node.start, node.end, node.daughters.iter().map(|below| below.end).collect());
    let steps: Option<Vec<(_, _, _, Vec<_>)>> = other.map(|other| nodes(&other.tree).map(step).collect());
    let is_marked = |node: &Tree| {
        forced.as_ref().is_some_and(|forced| std::ptr::eq(node, &**forced))
            || steps.as_ref().is_some_and(|steps| !steps.contains(&step(node)))
    };
    let marked: Vec<usize> = nodes(&tree).enumerate().filter(|(_, node)| is_marked(node)).map(|(at, _)| at).collect();
    Ok(json!({"svg": svg_tree(&labelled, &marked), "brief": svg_brief_tree(&labelled, &marked), "mrs": mrs}))
}
