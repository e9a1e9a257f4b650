//! An item as it is saved, with the trees that remain and what tells them apart.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::{Value, json};
use sortal_draw::svg_tree;
use sortal_runtime::Reading;
use sortal_treebank::{Discriminant, Shape, outline};
use sortal_tsdb::Verdict;

use super::{Choice, Job, Narrowed, verdict_name};
use crate::api::Answer;

const MAX_DISCRIMINANTS: usize = 150;

#[derive(Deserialize)]
pub struct Request {
    /// Only the discriminants over this span are wanted.
    span: Option<(i64, i64)>,
    /// Only those of the best tree are wanted.
    #[serde(default)]
    favoured: bool,
    /// The position of the tree to draw. By default it is the accepted one, the one from before an update, or the best.
    reading: Option<usize>,
}

impl Job<'_> {
    pub fn view(&self, request: Request) -> Answer {
        let (item, annotation) = (&self.entry.item, &self.entry.annotation);
        let mut view = json!({
            "id": item.id,
            "input": item.input,
            "revision": annotation.revision(),
            "verdict": verdict_name(annotation.verdict),
            "author": annotation.author,
            "comment": annotation.comment,
            "decisions": annotation.decisions.iter().map(Choice::from).collect::<Vec<_>>(),
        });
        match &*self.candidates()? {
            Err(cause) => view["problem"] = cause.as_str().into(),
            Ok(candidates) => {
                let sentence = &candidates.sentence;
                let tokens =
                    sentence.shortest_tokens(0..sentence.lattice.length).map(|at| &sentence.lattice.tokens[at]);
                view["words"] = tokens.map(|it| json!({"form": it.form, "start": it.start, "end": it.end})).collect();
                view["infinite"] = candidates.is_infinite().into();
                view["trees"] = self.trees(&*self.narrow(&annotation.decisions)?, &request)?;
            }
        }
        Ok(view)
    }

    fn trees(&self, Narrowed { remaining, discriminants }: &Narrowed, request: &Request) -> Answer {
        let (readings, annotation) = (&remaining.readings, &self.entry.annotation);
        let find = |tree: &Option<String>| {
            readings.iter().position(|it| tree.as_ref().is_some_and(|tree| outline(it) == *tree))
        };
        let (saved, earlier) = (find(&annotation.tree), find(&self.entry.earlier));
        let shown = request.reading.filter(|&at| at < readings.len()).or(saved).or(earlier).unwrap_or(0);
        let old = annotation.tree.as_deref().or(self.entry.earlier.as_deref());
        // Without a model all scores are zero, and the first tree is nobody's favourite.
        let favourite = readings.first().filter(|_| readings.iter().any(|it| it.score() != 0.0)).map(Shape::of);
        let is_favoured = |it: &Discriminant| favourite.as_ref().is_some_and(|shape| shape.has(&it.yes));
        let is_wanted = |it: &&Discriminant| {
            request.span.is_none_or(|span| span == (it.yes.start, it.yes.end))
                && (!request.favoured || favourite.is_none() || is_favoured(it))
        };
        let describe = |it: &Discriminant| {
            let no = it.no.as_ref().map(Choice::from);
            let share = it.count.size() / remaining.count().size();
            json!({"yes": Choice::from(&it.yes), "no": no, "count": it.count.to_string(), "share": share, "favoured": is_favoured(it)})
        };
        let wanted = discriminants.iter().filter(is_wanted);
        Ok(json!({
            "count": remaining.count().to_string(),
            "listed": remaining.is_listed.then_some(readings.len()),
            "found": readings.len(),
            "stop": remaining.stop.as_ref().map(|stop| &stop.message),
            "ranked": favourite.is_some(),
            "stale": annotation.verdict == Verdict::Accepted && annotation.tree.is_some() && saved.is_none(),
            "discriminantCount": discriminants.len(),
            "wantedCount": wanted.clone().count(),
            "discriminants": wanted.take(MAX_DISCRIMINANTS).map(describe).collect::<Value>(),
            "shown": readings.get(shown).map(|reading| draw(reading, shown, old)).transpose()?,
        }))
    }
}

/// The nodes that the `old` tree lacks are marked.
fn draw(reading: &Reading, index: usize, old: Option<&str>) -> Answer {
    fn nodes(outline: &str) -> impl Iterator<Item = &str> {
        outline.split('(').skip(1).map(|node| node.trim_end_matches([')', ' ']))
    }
    let (own, known) = (outline(reading), old.map(|old| nodes(old).collect::<HashSet<_>>()));
    let is_new = |node| known.as_ref().is_some_and(|known| !known.contains(node));
    let marked: Vec<usize> = nodes(&own).enumerate().filter(|&(_, node)| is_new(node)).map(|(at, _)| at).collect();
    Ok(json!({
        "index": index,
        "old": old.map(|old| old == own),
        "outline": own,
        "svg": svg_tree(&reading.tree(), &marked),
        "mrs": serde_json::to_value(reading.semantics())?,
    }))
}
