//! A question about one rule.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use sortal_engine::Stop;
use sortal_grammar::{Origin, Tree};
use sortal_runtime::{Error, Parse, Parser, plain_error};

use crate::Inquiry;
use crate::rank::select;
use crate::report::{Kind, Report};
use crate::search::MAX_COSTS;
use crate::trial::{Frame, Miss, Obstacle};

const TREES_PER_SPAN: usize = 80;
const MAX_COMBINATIONS: usize = 4000;

pub fn check_spans(parser: &Parser, parse: &Parse, frames: &[Frame], spans: &[Range<usize>]) -> Result<(), Error> {
    let (name, arity) = (frames[0].name(parser), frames[0].arity(parser));
    // A rule with `cats>` has as many daughters as its list.
    let may_vary = matches!(frames[0], Frame::Rule(_)) && parser.grammar.procedures().is_some();
    let length = parse.details().sentence.as_ref().map_or(usize::MAX, |sentence| sentence.lattice.length);
    let fault = if spans.is_empty() || spans.len() != arity && !may_vary {
        format!("`{name}` takes one span for each daughter: {arity}, and not {}", spans.len())
    } else if let Some(span) = spans.iter().find(|span| span.start > span.end || span.end > length) {
        format!("the span {}-{} does not lie within the sentence, which is 0-{length}", span.start, span.end)
    } else if spans.windows(2).any(|pair| pair[0].end != pair[1].start) {
        "each span must start where the one before it ends".to_owned()
    } else {
        return Ok(());
    };
    Err(plain_error(fault))
}

/// The highest node that one of the rules made, in the first tree that has one.
fn made_by<'t>(frames: &[Frame], trees: impl IntoIterator<Item = &'t Arc<Tree>>) -> Option<&'t Arc<Tree>> {
    let mut waiting: VecDeque<_> = trees.into_iter().collect();
    while let Some(tree) = waiting.pop_front() {
        if matches!(tree.origin, Origin::Rule(rule) if frames.contains(&Frame::Rule(rule))) {
            return Some(tree);
        }
        waiting.extend(&tree.daughters);
    }
    None
}

impl Inquiry<'_> {
    /// [`Inquiry::answer`] without spans, for a sentence that has this best reading.
    pub fn answer_of_parsed(&mut self, frames: &[Frame], best: &Arc<Tree>, report: &mut Report) -> Result<(), Stop> {
        let items = self.chart.items(self.budget)?;
        let combinations: Vec<_> = match frames[0] {
            Frame::Root(_) => {
                let spanning = items.trees.iter().filter(|tree| (tree.start..tree.end) == (0..items.length));
                [best].into_iter().chain(spanning).map(|tree| vec![tree.clone()]).collect()
            }
            Frame::Rule(_) => {
                let used = made_by(frames, [best]);
                let made = used.or_else(|| made_by(frames, &items.trees));
                report
                    .notes
                    .extend((used.is_none() && made.is_some()).then(|| "The best reading does not use it.".into()));
                made.map(|tree| tree.daughters.clone()).into_iter().collect()
            }
        };
        let answered = match combinations.is_empty() {
            true => self.answer(frames, &[], report),
            false => self.judge(frames, &combinations, report),
        };
        let applies = report.causes.first().is_some_and(|cause| cause.kind == Kind::Applies);
        report.summary += if applies { ", and the sentence parses" } else { "; the sentence parses without it" };
        report.causes.iter_mut().for_each(|cause| cause.decisive = false);
        answered
    }

    pub fn answer(&mut self, frames: &[Frame], spans: &[Range<usize>], report: &mut Report) -> Result<(), Stop> {
        let name = frames[0].name(self.parser);
        if spans.is_empty() {
            let items = self.chart.items(self.budget)?;
            let ((misses, rejections), stop) = self.search(&items, frames, MAX_COSTS[1]);
            let all: Vec<Miss> = misses.0.values().flatten().chain(&rejections).cloned().collect();
            let (ranked, late_stop) = self.rank(&items, (misses, rejections));
            let nearest = if ranked.is_empty() { select(all) } else { ranked };
            report.causes = nearest.into_iter().map(|miss| self.cause(miss)).collect();
            report.summary = match report.causes.len() {
                0 => format!("`{name}` has no near miss in this sentence"),
                _ => format!("the nearest misses of `{name}`"),
            };
            return stop.or(late_stop).map_or(Ok(()), Err);
        }

        let mut combinations = vec![Vec::new()];
        for span in spans {
            let mut trees = self.chart.trees(span.clone(), TREES_PER_SPAN, self.budget)?;
            if frames[0].is_lexical(self.parser) {
                trees = self.stages_of_words(span.clone())?;
            }
            if trees.is_empty() {
                let text = self.chart.sentence.text(span.clone());
                report.summary = format!("`{name}` does not apply: there is no constituent over “{text}”");
                return Ok(());
            }
            let longer = |tree: &Arc<Tree>| {
                combinations
                    .iter()
                    .map(|earlier| [&earlier[..], std::slice::from_ref(tree)].concat())
                    .collect::<Vec<_>>()
            };
            combinations = trees.iter().flat_map(longer).take(MAX_COMBINATIONS).collect();
        }
        self.judge(frames, &combinations, report)
    }

    /// Reports the first combination of daughters that a frame takes, or else the nearest misses.
    pub fn judge(
        &mut self,
        frames: &[Frame],
        combinations: &[Vec<Arc<Tree>>],
        report: &mut Report,
    ) -> Result<(), Stop> {
        let (name, mut misses) = (frames[0].name(self.parser), Vec::new());
        for (daughters, &frame) in
            combinations.iter().flat_map(|daughters| frames.iter().map(move |frame| (daughters, frame)))
        {
            self.budget.check()?;
            let mut miss = self.best_verdict(frame, daughters.clone(), None);
            if miss.obstacle == Obstacle::None {
                if frame.must_span(self.parser) && miss.trial.span() != (0..self.chart.length()) {
                    report.notes.push(format!("But `{name}` is used only over the whole sentence."));
                }
                if miss.product.is_none() {
                    miss.product = self.products(&miss, &self.deleted_daughters()).pop();
                }
                report.summary = format!("`{name}` applies");
                report.causes = vec![self.cause(miss)];
                return Ok(());
            }
            misses.push(miss);
        }
        report.summary = format!("`{name}` does not apply");
        report.causes = select(misses).into_iter().map(|miss| self.cause(miss)).collect();
        Ok(())
    }
}
