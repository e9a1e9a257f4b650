//! What an annotator can do to an item. Each action is saved at once, and can be undone.

use std::time::SystemTime;

use serde::Deserialize;
use serde_json::json;
use sortal_treebank::{chosen, outline};
use sortal_tsdb::{Annotation, Chosen, Decision, Verdict, date};

use super::{Choice, Job};
use crate::api::{Answer, RequestError};
use crate::project::lock;

#[derive(Deserialize)]
pub struct Request {
    /// That of the annotation which the page shows.
    revision: String,
    action: Action,
    /// For `decide`.
    decision: Option<Choice>,
    /// For `remove`, the decision's position.
    #[serde(default)]
    index: usize,
    /// For `accept`, the tree's outline; for `comment`, the comment.
    #[serde(default)]
    text: String,
}

#[derive(Deserialize, Clone, Copy, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum Action {
    Decide,
    Remove,
    RemoveInferred,
    /// Removes the decisions that leave no tree.
    Salvage,
    Accept,
    Reject,
    Comment,
    Undo,
}

/// An annotation as it was before a change.
#[derive(Clone)]
pub struct Earlier {
    annotation: Annotation,
    tree: Option<Chosen>,
    /// The revision that the change made. Once another process has changed that, this is no longer what came before.
    followed_by: String,
}

fn refusal(message: &str) -> RequestError {
    RequestError(message.to_owned())
}

impl Job<'_> {
    pub fn change(&self, request: Request) -> Answer {
        let (id, old) = (self.entry.item.id, &self.entry.annotation);
        if old.revision() != request.revision {
            return Ok(json!({"saved": false}));
        }
        let old_tree = lock(&self.desk.treebank).chosen(id)?;
        let last = lock(&self.desk.history).get(&id).and_then(|history| history.last().cloned());
        let restored = last.filter(|last| request.action == Action::Undo && last.followed_by == request.revision);
        let (new, tree) = match &restored {
            Some(earlier) => (earlier.annotation.clone(), earlier.tree.clone()),
            None => self.changed(&request, old_tree.as_ref())?,
        };
        let mut treebank = lock(&self.desk.treebank);
        let is_saved = treebank.save(id, &request.revision, new, tree.as_ref())?;
        let mut histories = lock(&self.desk.history);
        let history = histories.entry(id).or_default();
        if is_saved && request.action == Action::Undo {
            history.truncate(if restored.is_some() { history.len().saturating_sub(1) } else { 0 });
        } else if is_saved {
            let followed_by = treebank.entry(id)?.annotation.revision();
            history.push(Earlier { annotation: old.clone(), tree: old_tree, followed_by });
        }
        Ok(json!({"saved": is_saved}))
    }

    fn changed(
        &self,
        request: &Request,
        old_tree: Option<&Chosen>,
    ) -> Result<(Annotation, Option<Chosen>), RequestError> {
        let (old, now) = (&self.entry.annotation, date(SystemTime::now()));
        if request.action == Action::Comment {
            return Ok((Annotation { comment: request.text.clone(), ..old.clone() }, old_tree.cloned()));
        }
        let start = if old.start.is_empty() { &now } else { &old.start }.clone();
        let author = self.desk.author.clone();
        let mut new = Annotation { verdict: Verdict::Open, author, start, end: now.clone(), ..old.clone() };
        let (decisions, mut tree) = (&mut new.decisions, None);
        match request.action {
            Action::Decide => {
                let &Choice { state, kind, ref key, start, end } =
                    request.decision.as_ref().ok_or_else(|| RequestError::gone("decision"))?;
                let decision = Decision { state, kind, key: key.clone(), value: String::new(), start, end, date: now };
                let is_yes = decision.answer().ok_or_else(|| RequestError::gone("kind of decision"))?;
                decisions.push(decision);
                if self.narrow(decisions)?.remaining.is_empty() {
                    let which = if is_yes { "has" } else { "lacks" };
                    return Err(RequestError(format!("every tree that {which} this fails when it is built")));
                }
            }
            Action::Remove => remove(decisions, Some(request.index).filter(|&at| at < old.decisions.len()))?,
            Action::RemoveInferred => decisions.retain(|decision| !decision.is_inferred()),
            Action::Salvage => {
                let parsed = self.candidates()?;
                let candidates = (*parsed).as_ref().map_err(|cause| refusal(cause))?;
                let mut stay = candidates.salvage(decisions, &self.parser.options.budget())?.into_iter();
                decisions.retain(|_| stay.next().unwrap_or(true));
            }
            Action::Accept => {
                let remaining = &self.narrow(decisions)?.remaining;
                let reading = remaining.readings.iter().find(|reading| outline(reading) == request.text);
                let reading = reading.ok_or_else(|| refusal("that tree is no longer among those that remain"))?;
                decisions.extend(remaining.inferred(reading, &self.parser.options.budget())?);
                (new.verdict, tree) = (Verdict::Accepted, Some(chosen(reading)));
            }
            Action::Reject => new.verdict = Verdict::Rejected,
            // The change was made before this server started, so the annotation itself must say what came last.
            Action::Undo if old.verdict != Verdict::Open => decisions.retain(|it| it.state != Decision::INFERRED_YES),
            Action::Undo if decisions.is_empty() => return Err(refusal("there is nothing to undo")),
            Action::Undo => remove(decisions, old.decisions.iter().rposition(|it| !it.is_inferred()).or(Some(0)))?,
            Action::Comment => unreachable!("it changes no decision"),
        }
        Ok((new, tree))
    }
}

/// What was inferred may have rested on the decision, and goes with it.
fn remove(decisions: &mut Vec<Decision>, position: Option<usize>) -> Result<(), RequestError> {
    decisions.remove(position.ok_or_else(|| RequestError::gone("decision"))?);
    decisions.retain(|decision| !decision.is_inferred());
    Ok(())
}
