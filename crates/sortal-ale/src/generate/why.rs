//! Says why nothing was generated.
//!
//! A search fails in thousands of places, and most of them are wrong turns. So it is run again under watch, to collect
//! the goals that it set itself. The one to blame is the goal that came latest in a derivation and has no result even
//! when it is tried alone. That goal's own search then shows how far it got.

use sortal_grammar::{Location, Origin};
use sortal_structures::{Heap, Structure};

use super::{Search, describing};
use crate::encoding::{is_hidden, quoted};
use crate::solver::{Machine, Note, Pause, Point, SearchError, Sighting, Store};

/// The steps that one run may take.
const MAX_WORK: usize = 5_000_000;
/// How many goals are kept for each length of a derivation, and how many are tried alone.
const MAX_GOALS: usize = 24;
/// By how much the bound on chains is raised, in turn.
const LONGER_CHAINS: [u32; 8] = [1, 2, 3, 4, 6, 8, 16, 32];
/// How much of a description a message quotes.
const MAX_LETTERS: usize = 200;

pub struct Inquiry<'a> {
    pub search: Search<'a>,
    /// The routine that generates from the description.
    pub start: u32,
    pub store: Store,
}

struct Goal {
    sign: Structure,
    /// The rule that wants it as a daughter.
    rule: Option<Origin>,
}

/// How far the search for one goal got.
#[derive(Default)]
struct Findings {
    meaning: Option<Structure>,
    pivot: Option<Origin>,
    has_word_as_pivot: bool,
    /// The latest pivot from which the look ahead reached the goal.
    promising: Option<Origin>,
    conditions: Vec<Condition>,
    clash: Option<NearMiss>,
}

/// A `goal>` or a `sem_goal>` that was reached.
struct Condition {
    at: Location,
    routine: u32,
    pivot: Origin,
    has_held: bool,
}

/// The top of a chain that does not unify with the goal.
struct NearMiss {
    /// Whether the pivot was promising, and how deep the clash is.
    nearness: (bool, usize),
    pivot: Origin,
    account: String,
}

impl Inquiry<'_> {
    /// `None` if the description itself is unsatisfiable.
    pub fn reason(mut self, has_met_chain_bound: bool) -> Option<String> {
        let unknown = || "no derivation fits the description".to_owned();
        if let Some(reason) = has_met_chain_bound.then(|| self.longer_chain()).flatten() {
            return Some(reason);
        }
        let Ok(goals) = self.goals() else { return Some(unknown()) };
        let description = goals.last()?;
        let suspects = goals[..goals.len() - 1].iter().take(MAX_GOALS).chain([description]);
        let culprit = suspects.into_iter().find_map(|goal| Some((goal, self.try_alone(goal).ok()??)));
        Some(culprit.map_or_else(unknown, |(goal, findings)| self.search.account(goal, findings)))
    }

    fn longer_chain(&mut self) -> Option<String> {
        let bound = self.search.routines.chain_length;
        for length in LONGER_CHAINS.map(|more| bound.saturating_add(more)) {
            let mut machine = self.search.machine(&mut self.store);
            (machine.max_work, machine.generating.max_chain_length) = (MAX_WORK, length);
            machine.start(self.start, &[]);
            if let Some(result) = self.search.next(&mut machine).ok()? {
                let sentence = result.words.join(" ");
                return Some(format!(
                    "the bound on a chain of rules is {bound}; with `:- chain_length({length}).` the grammar \
                     generates \"{sentence}\""
                ));
            }
        }
        None
    }

    /// The latest in a derivation first, so the description's own comes last.
    fn goals(&mut self) -> Result<Vec<Goal>, SearchError> {
        let mut machine = self.search.watched(&mut self.store);
        machine.start(self.start, &[]);
        let mut goals: Vec<Vec<Goal>> = Vec::new();
        while let Some(pause) = machine.next_pause()? {
            let Pause::Watched(Sighting { point: Point::Goal, node, .. }) = pause else { continue };
            let depth = machine.notes().len();
            goals.resize_with(goals.len().max(depth + 1), Vec::new);
            let peers = &mut goals[depth];
            if peers.len() < MAX_GOALS
                && let Some(sign) = machine.extract(vec![node])
                && peers.iter().all(|peer| peer.sign != sign)
            {
                peers.push(Goal { sign, rule: open_rule(machine.notes()) });
            }
        }
        Ok(goals.into_iter().rev().flatten().collect())
    }

    /// `None` if the goal has a result.
    fn try_alone(&mut self, goal: &Goal) -> Result<Option<Findings>, SearchError> {
        let (search, mut findings, mut heap) = (self.search, Findings::default(), Heap::default());
        let mut machine = search.watched(&mut self.store);
        let root = machine.load(&goal.sign, 1);
        machine.start(search.routines.generate, &[root]);
        while let Some(pause) = machine.next_pause()? {
            let Pause::Watched(sighting) = pause else { return Ok(None) };
            match (sighting.point, machine.notes().first().copied().and_then(origin)) {
                _ if sighting.goal != root => {}
                (Point::Meaning, _) if findings.meaning.is_none() => {
                    findings.meaning = machine.extract(vec![sighting.node])
                }
                (Point::Pivot, pivot) => {
                    findings.pivot = findings.pivot.or(pivot);
                    findings.has_word_as_pivot |= matches!(pivot, Some(Origin::Entry(_)));
                }
                (Point::BeforeCondition | Point::AfterCondition, Some(pivot)) => {
                    let (at, routine) = (search.code.places[sighting.step as usize], sighting.routine);
                    match findings.conditions.iter_mut().find(|earlier| earlier.at == at) {
                        Some(earlier) => earlier.has_held |= sighting.point == Point::AfterCondition,
                        None => findings.conditions.push(Condition { at, routine, pivot, has_held: false }),
                    }
                }
                (Point::Top, Some(pivot)) => match search.clash(&mut machine, &mut heap, sighting) {
                    Some((depth, account)) => {
                        let nearness = (findings.promising == Some(pivot), depth);
                        if findings.clash.as_ref().is_none_or(|nearest| nearest.nearness < nearness) {
                            findings.clash = Some(NearMiss { nearness, pivot, account });
                        }
                    }
                    None => findings.promising = Some(pivot),
                },
                _ => {}
            }
        }
        Ok(Some(findings))
    }
}

impl<'a> Search<'a> {
    fn watched<'m>(self, store: &'m mut Store) -> Machine<'m>
    where
        'a: 'm,
    {
        let mut machine = self.machine(store);
        (machine.max_work, machine.generating.is_watched) = (MAX_WORK, true);
        machine
    }

    /// The depth of the clash between the top of a chain and its goal, and the clash in words.
    fn clash(self, machine: &mut Machine<'_>, heap: &mut Heap, top: Sighting) -> Option<(usize, String)> {
        let signature = &*self.grammar.signature;
        heap.clear();
        let pair = heap.load(&machine.extract(vec![top.node, top.goal])?);
        let clash = heap.explain(signature, pair, pair.root(1), 1).ok()?.pop()?;
        let features = clash.path.iter().map(|&feature| signature.feature_name(feature));
        let path: Vec<_> = features.take_while(|feature| !is_hidden(feature)).collect();
        let place = if path.is_empty() { String::new() } else { format!(" at `{}`", path.join(":")) };
        let [found, wanted] = [clash.left, clash.right].map(|ty| quoted(signature, ty));
        let account = format!("it leads to {found}{place}, where {wanted} is wanted");
        Some((path.len(), account))
    }

    fn account(self, goal: &Goal, findings: Findings) -> String {
        let Self { routines, code, .. } = self;
        let wanted =
            goal.rule.map_or("the description".to_owned(), |rule| format!("a daughter of {}", self.title(rule)));
        let Some(meaning) = findings.meaning else {
            return format!(
                "`{}/2` gives no meaning to {wanted}, which is {}",
                routines.semantics,
                self.quote(&goal.sign)
            );
        };
        let Some(pivot) = findings.pivot else {
            return format!("no word or rule has the meaning of {wanted}, which is {}", self.quote(&meaning));
        };
        // A rule whose mother says little has nearly any meaning, so the word that is missing is the likelier cause.
        let has_meaning = |pivot| match findings.has_word_as_pivot {
            true => format!("{} has the meaning of {wanted}, but", self.title(pivot)),
            false => format!(
                "no word has the meaning of {wanted}, which is {}; {} has it, but",
                self.quote(&meaning),
                self.title(pivot)
            ),
        };
        let clash = findings.clash.filter(|clash| clash.nearness.0 || findings.promising.is_none());
        if let Some(failed) = findings.conditions.iter().rfind(|condition| !condition.has_held) {
            let rule = &code.routines[failed.routine as usize].title;
            routines.file_names.cite(&format!("{} a goal of {rule} fails", has_meaning(failed.pivot)), failed.at)
        } else if let Some(NearMiss { pivot, account, .. }) = clash {
            format!("{} {account}", has_meaning(pivot))
        } else {
            let pivot = findings.promising.unwrap_or(pivot);
            format!("{} its daughters or sisters cannot all be generated together", has_meaning(pivot))
        }
    }

    fn title(self, origin: Origin) -> String {
        match origin {
            Origin::Rule(_) if origin.name(self.grammar) == "empty" => "an empty category".to_owned(),
            Origin::Rule(_) => format!("the rule `{}`", origin.name(self.grammar)),
            Origin::Entry(entry) => {
                format!("the word `{}`", Vec::from_iter(self.grammar.lexicon.words(entry)).join(" "))
            }
        }
    }

    fn quote(self, structure: &Structure) -> String {
        let text = describing::describe(self.grammar, structure).unwrap_or_else(|| "…".to_owned());
        match text.char_indices().nth(MAX_LETTERS) {
            Some((end, _)) => format!("`{}…`", &text[..end]),
            None => format!("`{text}`"),
        }
    }
}

fn origin(note: Note) -> Option<Origin> {
    match note {
        Note::Word(entry, _) => Some(Origin::Entry(entry)),
        Note::Open(rule, _) => Some(Origin::Rule(rule as usize)),
        Note::PlaceHead | Note::Close => None,
    }
}

/// The innermost rule that is not closed.
fn open_rule(notes: &[Note]) -> Option<Origin> {
    let mut closed = 0;
    let is_open = |note: &&Note| {
        closed += i32::from(matches!(note, Note::Close)) - i32::from(matches!(note, Note::Open(..)));
        closed < 0
    };
    notes.iter().rev().find(is_open).copied().and_then(origin)
}
