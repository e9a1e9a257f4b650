//! Why nothing was generated.
//!
//! The generator itself knows only that a predicate has no entry, or that the final test refused a sentence. Any other
//! cause leaves just a chart without a result. So the input is generated again with one demand lifted at a time, and
//! the demand without which a sentence appears is the cause.

use std::sync::Arc;
use std::time::Duration;

use sortal_grammar::{Budget, EntryId, Origin, Tree};
use sortal_mrs::{Mrs, Value};
use sortal_runtime::{Generation, Generator, Realisation, Search, Status, Variation, WithOptions};
use sortal_semantics::{Meaning, Term};
use sortal_structures::{Clash, Type};

use crate::replay::nodes;

/// An explanation takes no longer, and stays within the input's own limit.
const MAX_TIME: Duration = Duration::from_secs(5);
/// How many trees are compared with the start symbols, and how far each.
const MAX_TREES: usize = 50;
const MAX_CLASHES: usize = 20;
const MAX_NAMED: usize = 8;

/// Generates, and says why if there is no result.
pub fn generate_explained(generator: &Generator, input: &str) -> Generation {
    let mut generation = generator.generate(input);
    explain_generation(generator, &mut generation);
    generation
}

/// Gives a generation that has no result the best message that can be found.
pub fn explain_generation(generator: &Generator, generation: &mut Generation) {
    let Some(input) = generation.mrs.as_ref().filter(|_| generation.status == Status::NoResult) else { return };
    let options = &generator.options;
    let time = options.timeout.saturating_sub(generation.time).min(MAX_TIME);
    let budget = Budget::new(Some(time), Some(options.max_memory), options.cancel.clone());
    let inquiry = Inquiry { generator: &generator.clone().best(1), input, budget };
    let base = inquiry.search(inquiry.generator, &Variation { ends_at_refusal: true, ..Variation::default() });
    if base.missing.is_some() || base.unspelled.is_some() || base.stop.is_some() {
        return;
    }
    let cause = inquiry.untriggered_words(&base).or_else(|| match base.refused {
        Some(_) => None,
        // A property comes first, because a default of the VPM often makes the root refuse a sentence.
        None => inquiry.property(&base).or_else(|| inquiry.root_clash(&base)).or_else(|| {
            Some(gap(&base) + &loose_handle(input).map(|remark| format!("; {remark}")).unwrap_or_default())
        }),
    });
    if let Some(cause) = cause {
        generation.message = Some([&base.notes[..], &[cause]].concat().join("; "));
    }
}

struct Inquiry<'a> {
    generator: &'a Generator,
    input: &'a Mrs,
    budget: Budget,
}

impl Inquiry<'_> {
    /// No one search may use up the time of those after it.
    fn search(&self, generator: &Generator, variation: &Variation<'_>) -> Search {
        let mut search = Search::default();
        generator.search(self.input, variation, &self.budget.portion(0.5), &mut search);
        search
    }

    fn untriggered_words(&self, base: &Search) -> Option<String> {
        let variation = Variation { admits_all: true, ..Variation::default() };
        let search = self.search(&self.generator.clone().best(MAX_TREES), &variation);
        let model = self.generator.grammar.model();
        let untriggered = |result: &Realisation| {
            let mut entries = entries(result.tree());
            entries.retain(|&entry| model.lexicon.first_relation(entry).is_none() && !base.triggered.contains(&entry));
            entries
        };
        let result = search.results.iter().min_by_key(|result| untriggered(result).len())?;
        let names: Vec<String> =
            untriggered(result).iter().map(|&it| format!("`{}`", model.lexicon.name(it))).collect();
        let what = match names.len() {
            0 => return None,
            1 => "which has no relations, and no trigger rule admits it",
            _ => "which have no relations, and no trigger rule admits them",
        };
        Some(format!("\"{}\" needs {}, {what} for this input", result.sentence, list(&names)))
    }

    fn root_clash(&self, base: &Search) -> Option<String> {
        base.coverage.last().filter(|covers| covers.len() == base.relations.len())?;
        let rootless = Generator { start: Arc::default(), ..self.generator.clone() }.best(MAX_TREES);
        let (search, grammar) = (self.search(&rootless, &Variation::default()), &self.generator.grammar);
        let signature = &*grammar.model().signature;
        let pairs =
            search.results.iter().flat_map(|it| self.generator.start.symbols.iter().map(move |root| (it, root)));
        let clashes = pairs.filter_map(|(result, (name, root))| {
            let clashes = grammar.with_heap(|heap| {
                let (sign, root) = (heap.load(&result.tree().structure), heap.load(root));
                heap.explain(signature, sign, root, MAX_CLASHES).ok()
            });
            Some((result, name, clashes?))
        });
        let (result, root, clashes) = clashes.min_by_key(|(.., clashes)| clashes.len())?;
        let Clash { path, left, right } = clashes.first()?;
        let path: Vec<&str> = path.iter().map(|&feature| signature.feature_name(feature)).collect();
        let place = if path.is_empty() { "as its type".to_owned() } else { format!("at {}", path.join(".")) };
        let [own, wanted] = [left, right].map(|&ty| result.strings().written(signature, ty));
        Some(format!(
            "\"{}\" has this meaning, but the root `{root}` refuses it: {place} it has `{own}` where the root wants `{wanted}`",
            result.sentence
        ))
    }

    /// Leaves open the properties of all variables, then those of one, and then just one of those.
    fn property(&self, base: &Search) -> Option<String> {
        let open = |is_opened: &dyn Fn(usize, usize) -> bool| {
            let change = |meaning: &mut Meaning| {
                for (value, term) in meaning.values.iter_mut().enumerate() {
                    let nodes = Arc::make_mut(term).nodes.iter_mut().enumerate().skip(1);
                    nodes.filter(|&(node, _)| is_opened(value, node)).for_each(|(_, node)| node.ty = Type::TOP);
                }
            };
            let variation = Variation { change: Some(&change), ends_at_refusal: true, ..Variation::default() };
            Some(self.search(self.generator, &variation)).filter(|it| it.refused.is_some() || !it.results.is_empty())
        };
        let (all, values) = (open(&|_, _| true)?, &base.meaning.values);
        let with_properties = (0..values.len()).filter(|&value| values[value].nodes.len() > 1);
        let Some((value, one)) = { with_properties }.find_map(|it| Some((it, open(&|value, _| value == it)?))) else {
            return Some(nearest(&all, "some properties of its variables"));
        };
        let term = &values[value];
        let leaves = (1..term.nodes.len()).filter(|&node| term.shape().branches(node as u32).is_empty());
        Some(match { leaves }.find_map(|leaf| Some((leaf, open(&|it, node| (it, node) == (value, leaf))?))) {
            Some((leaf, search)) => nearest(&search, &self.name_property(term, leaf)),
            None => nearest(&one, &format!("some properties of `{}`", term.name)),
        })
    }

    fn name_property(&self, term: &Term, leaf: usize) -> String {
        let signature = &self.generator.grammar.model().signature;
        let branch = term.branches.iter().find(|branch| branch.node as usize == leaf);
        let (feature, ty) = (branch.map_or("", |branch| signature.feature_name(branch.feature)), term.nodes[leaf].ty);
        let value = if signature.is_string(ty) { "a string".to_owned() } else { signature.written_name(ty) };
        format!("the {feature} of `{}`, which the VPM makes `{value}`", term.name)
    }
}

/// What a search found with some `properties` left open.
fn nearest(search: &Search, properties: &str) -> String {
    match (search.results.first(), search.refusal()) {
        (None, Some(refusal)) => refusal,
        (result, _) => {
            format!("\"{}\" would be generated but for {properties}", result.map_or("", |result| &result.sentence))
        }
    }
}

/// Which relations the chart could not bring together.
fn gap(base: &Search) -> String {
    let named = |test: &dyn Fn(usize) -> bool| {
        let names = base.relations.iter().enumerate().filter(|&(relation, _)| test(relation));
        names.map(|(_, name)| name.clone()).collect::<Vec<_>>()
    };
    let is_uncovered = |relation| base.coverage.iter().all(|covers| !covers.contains(relation));
    let mut reasons = base.missing_entries.iter().enumerate().filter(|&(relation, _)| is_uncovered(relation));
    if let Some(reason) = reasons.find_map(|(_, reason)| reason.clone()) {
        return reason;
    }
    let never = named(&is_uncovered);
    let Some(largest) = base.coverage.last().filter(|_| never.is_empty()) else {
        return match never.is_empty() {
            true => "the input has no relations, and no word without any is admitted".to_owned(),
            false => format!("no edge covers {}: only rules have that, and they apply to nothing here", list(&never)),
        };
    };
    let (covered, left) = (named(&|it| largest.contains(it)), named(&|it| !largest.contains(it)));
    match left.is_empty() {
        true => "some phrases cover all the relations, but none of them both has this meaning and suits a root".into(),
        false => {
            format!("no edge covers all the relations: the largest has {}, and lacks {}", list(&covered), list(&left))
        }
    }
}

/// A scopal argument that leads to no relation. The body of a quantifier is meant to be like that.
fn loose_handle(input: &Mrs) -> Option<String> {
    let is_label = |handle| input.predications.iter().any(|predication| predication.label == Some(handle));
    let is_tied = |handle| input.handle_constraints.iter().any(|it| it.left == handle && is_label(it.right));
    input.predications.iter().find_map(|predication| {
        predication.arguments.iter().filter(|(role, _)| role != "BODY").find_map(|(role, value)| {
            let &Value::Variable(handle) = value else { return None };
            let (variable, predicate) = (&input.variables[handle], &predication.predicate);
            (variable.sort == "h" && !is_label(handle) && !is_tied(handle))
                .then(|| format!("no `qeq` ties `{}`, the {role} of `{predicate}`, to a label", variable.name))
        })
    })
}

/// The entries of a tree, each once.
fn entries(tree: &Tree) -> Vec<EntryId> {
    let mut entries = Vec::new();
    for node in nodes(tree) {
        if let Origin::Entry(entry) = node.origin
            && !entries.contains(&entry)
        {
            entries.push(entry);
        }
    }
    entries
}

fn list(names: &[String]) -> String {
    match names {
        [] => String::new(),
        [only] => only.clone(),
        _ if names.len() > MAX_NAMED => {
            format!("{} and {} more", names[..MAX_NAMED].join(", "), names.len() - MAX_NAMED)
        }
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}
