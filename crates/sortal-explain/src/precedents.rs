//! Whether some entry has the list that a sign lacks, and is like the sign all around it. A verb without an object has
//! such a precedent in a transitive verb; a noun, in most grammars, has none.

use rustc_hash::FxHashMap;
use sortal_order::Order;
use sortal_structures::{Feature, Signature, Structure, Type};

use crate::Inquiry;

/// A lexicon that is larger than this is sampled, by one entry of each type.
const MAX_SAMPLE: usize = 1500;
/// How many of a path's last steps have their neighbours compared.
const STEPS: usize = 2;

/// The types beside the last steps of a path, each with its step and its feature.
type Surroundings = Vec<(usize, Feature, Type)>;

#[derive(Default)]
pub struct Precedents {
    /// Empty until it is needed.
    sample: Vec<Structure>,
    /// For a path, the different surroundings of the entries that have an item on a list there.
    lenders: FxHashMap<Vec<Feature>, Vec<Surroundings>>,
    answers: FxHashMap<(Vec<Feature>, Surroundings), bool>,
}

fn surroundings(signature: &Signature, sign: &Structure, path: &[Feature]) -> Option<Surroundings> {
    let mut found = Vec::new();
    for step in path.len().saturating_sub(STEPS)..path.len() {
        let mut beside = path[..=step].to_vec();
        for &feature in signature.features(sign.type_at(signature, &path[..step])?) {
            if feature != path[step] {
                beside[step] = feature;
                found.push((step, feature, sign.type_at(signature, &beside)?));
            }
        }
    }
    Some(found)
}

impl Inquiry<'_> {
    pub fn has_precedent(&mut self, sign: &Structure, path: &[Feature]) -> bool {
        let signature = self.signature();
        let Some(ours) = surroundings(signature, sign, path) else { return false };
        let question = (path.to_vec(), ours);
        if let Some(&answer) = self.precedents.answers.get(&question) {
            return answer;
        } else if !self.precedents.lenders.contains_key(path) {
            let lenders = self.lenders(path);
            self.precedents.lenders.insert(path.to_vec(), lenders);
        }
        let fits = |&(step, feature, ty): &(usize, Feature, Type)| {
            let own = question.1.iter().find(|own| own.0 == step && own.1 == feature);
            own.is_none_or(|own| signature.unify(own.2, ty).is_some())
        };
        let answer = self.precedents.lenders[path].iter().any(|theirs| theirs.iter().all(fits));
        self.precedents.answers.insert(question, answer);
        answer
    }

    fn lenders(&mut self, path: &[Feature]) -> Vec<Surroundings> {
        let (lexicon, signature) = (&self.grammar.lexicon, self.signature());
        if self.precedents.sample.is_empty() {
            let (is_large, mut seen) = (lexicon.entries().len() > MAX_SAMPLE, vec![false; signature.type_count()]);
            for entry in lexicon.entries() {
                let is_known = std::mem::replace(&mut seen[lexicon.lexical_type(entry).index()], true);
                if !(is_large && is_known) && self.precedents.sample.len() < MAX_SAMPLE {
                    self.heap.clear();
                    let Ok(sign) = lexicon.load(signature, self.heap, entry) else { continue };
                    self.precedents.sample.extend(self.heap.extract(signature, &[sign]).ok());
                }
            }
        }
        let has_item = |sign: &&Structure| sign.type_at(signature, path).is_some_and(|ty| self.is_cons(ty));
        let lenders = self.precedents.sample.iter().filter(has_item);
        let mut lenders: Vec<_> = lenders.filter_map(|sign| surroundings(signature, sign, path)).collect();
        lenders.order();
        lenders.dedup();
        lenders
    }
}
