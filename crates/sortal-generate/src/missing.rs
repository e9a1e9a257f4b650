//! Why look-up found no sign for a relation.

use sortal_engine::BitSet;
use sortal_grammar::{EntryId, Origin, suggest};
use sortal_order::Order;
use sortal_structures::{Feature, Place, Type};

use crate::Lookup;
use crate::index::constant_key;

/// A message speaks of no more relations than this.
const MAX_NAMED: usize = 5;

impl Lookup<'_> {
    /// Says why, if some relation is covered by no entry and no rule. Then nothing can be generated.
    pub fn missing(&mut self) -> Option<String> {
        let signs =
            self.bag.entries.iter().map(|entry| &entry.covers).chain(self.bag.rules.iter().map(|it| &it.covers));
        let covered = signs.fold(BitSet::default(), |all, covers| all.union(covers));
        let mut missing: Vec<usize> = (0..self.candidates.len()).filter(|&at| !covered.contains(at)).collect();
        // One that no sign has is the likely cause of the others.
        missing.order_by_key(|&relation| !self.candidates[relation].is_empty());
        missing.truncate(MAX_NAMED);
        let first = *missing.first()?;
        // So is a name that only a rule covers, since its entry would have brought other relations.
        let mut reasons: Vec<String> = covered.iter().filter_map(|at| self.missing_entry(at)).take(MAX_NAMED).collect();
        reasons.extend(missing.iter().filter_map(|&at| self.reason(at, self.candidates[at].clone())));
        reasons.dedup();
        if !reasons.is_empty() {
            return Some(reasons.join("; "));
        }
        let (sign, name) = (self.candidates[first].first()?.name(self.grammar), self.name(first));
        Some(format!("`{sign}` has {name}, but shares its variables otherwise than the input does"))
    }

    /// Says why no entry has a relation with a constant. A rule may cover it, but seldom is what the input meant.
    pub fn missing_entry(&mut self, relation: usize) -> Option<String> {
        self.constant(relation).filter(|_| !self.bag.entries.iter().any(|entry| entry.covers.contains(relation)))?;
        let entries = self.candidates[relation].iter().copied().filter(|sign| matches!(sign, Origin::Entry(_)));
        self.reason(relation, entries.collect())
    }

    /// A relation as a message names it: its predicate, and its constant if it has one.
    pub fn name(&self, relation: usize) -> String {
        let (signature, predicate) = (&*self.grammar.signature, self.meaning.bag.relations[relation].predicate);
        let name = self.semantics.predicate(signature, self.strings, predicate);
        match self.constant(relation) {
            Some(constant) => format!("`{name}({})`", self.strings.display(signature, constant)),
            None => format!("`{name}`"),
        }
    }

    /// `None` if one of the `signs` fits the relation, and fails only beside its other relations.
    fn reason(&mut self, relation: usize, mut signs: Vec<Origin>) -> Option<String> {
        // An entry is also found by its constant, whatever its predicate is.
        signs.retain(|&sign| self.load_relations(sign, relation).is_some());
        if signs.is_empty() {
            return Some(self.why_none_has(relation));
        }
        signs.into_iter().find_map(|sign| self.clash(sign, relation))
    }

    fn why_none_has(&mut self, relation: usize) -> String {
        let (grammar, name) = (self.grammar, self.name(relation));
        let (predicate, constant) = (self.meaning.bag.relations[relation].predicate, self.constant(relation));
        let key = constant.map_or(self.key(predicate), |it| constant_key(&grammar.signature, self.strings, it).into());
        let own_predicate = |entry| Some(grammar.lexicon.first_relation(entry)?.0);
        let has_it = |&entry: &EntryId| own_predicate(entry).is_some_and(|own| self.matching(own).contains(&relation));
        if let Some(entry) = self.index.entries(&key).filter(has_it).min_by_key(|&entry| self.index.ignores(entry)) {
            let needs = self.needs(entry).map(|other| format!("only together with `{other}`, which the input lacks"));
            let why =
                needs.filter(|_| !self.index.ignores(entry)).unwrap_or("but generation is set to ignore it".into());
            return format!("the entry `{}` has {name}, {why}", grammar.lexicon.name(entry));
        }
        for (number, rule) in grammar.rules.iter().enumerate() {
            let predicates = self.index.rule_predicates.get(number);
            let lacking = predicates.iter().find(|&&other| self.matching(other).is_empty());
            if let Some(&other) = lacking.filter(|_| predicates.iter().any(|&own| self.key(own) == key)) {
                let (rule, other) = (&rule.name, self.key(other));
                return format!("the rule `{rule}` has {name}, only together with `{other}`, which the input lacks");
            }
        }
        if constant.is_some() {
            let namesake = self.index.entries(&key).find_map(|entry| Some((entry, own_predicate(entry)?)));
            let why = match (namesake, self.candidates[relation].first()) {
                (Some((entry, own)), _) => {
                    format!("`{}` has that `CARG`, but with `{}`", grammar.lexicon.name(entry), self.key(own))
                }
                (None, Some(rule)) => {
                    format!("no generic entry is tried, because the rule `{}` has that predicate", rule.name(grammar))
                }
                (None, None) => {
                    "no generic entry can spell it, because `generic-les-for-semantic-index` lists none with that \
                     predicate"
                        .to_owned()
                }
            };
            return format!("no entry has {name}: {why}");
        }
        let needs_constant = |entry| {
            grammar
                .lexicon
                .first_relation(entry)
                .is_some_and(|(own, constant)| constant.is_some() && self.key(own) == key)
        };
        if grammar.lexicon.entries().any(needs_constant) {
            return format!("the entries that have {name} need a `CARG`, which the input does not give it");
        }
        let nearest = suggest(&key, self.index.predicates()).or_else(|| self.same_stem(&key));
        format!("no entry or rule has the predicate {name}{}", nearest.map(|it| format!(": {it}")).unwrap_or_default())
    }

    /// Offers a predicate that differs only in its part of speech or its sense.
    fn same_stem(&self, key: &str) -> Option<String> {
        let stem = &key[..key.get(1..)?.find('_')? + 2];
        let nearest =
            self.index.predicates().filter(|other| other.starts_with(stem)).min_by_key(|other| other.len())?;
        Some(format!("did you mean `{nearest}`?"))
    }

    /// A predicate of an entry that the input does not have.
    fn needs(&mut self, entry: EntryId) -> Option<String> {
        let (sign, paths) = (self.load_entry(entry, None)?, &self.index.paths);
        let predicates = paths.predicates(self.grammar, self.heap, sign, &paths.of_entry);
        let lacking = predicates.iter().skip(1).find(|&&other| self.matching(other).is_empty());
        lacking.or(predicates.get(1)).map(|&other| self.key(other).into_owned())
    }

    /// Loads a sign, if it has the predicate of the input's relation. Returns the difference list of its relations, their
    /// number, and which of them that is.
    fn load_relations(&mut self, sign: Origin, relation: usize) -> Option<(Place, usize, usize)> {
        let (grammar, paths) = (self.grammar, &self.index.paths);
        let (root, path): (Place, &[Feature]) = match sign {
            Origin::Entry(entry) => {
                let constant = self.constant(relation).filter(|_| grammar.lexicon.is_generic(entry));
                (self.load_entry(entry, constant)?, &paths.of_entry)
            }
            Origin::Rule(rule) => (self.heap.load(&grammar.rules[rule].structure), paths.of_rule.as_ref()?),
        };
        let predicates = paths.predicates(grammar, self.heap, root, path);
        let position = predicates.iter().position(|&own| self.matching(own).contains(&relation))?;
        Some((self.heap.get_path(&grammar.signature, root, path)?, predicates.len(), position))
    }

    /// Where the sign's relation and the input's do not unify, unless that only shows beside the sign's other
    /// relations.
    fn clash(&mut self, sign: Origin, relation: usize) -> Option<String> {
        let (grammar, signature, paths) = (self.grammar, &*self.grammar.signature, &self.index.paths);
        let (relations, count, position) = self.load_relations(sign, relation)?;
        let own = *paths.open(grammar, self.heap, relations, count)?.get(position)?;
        let given = self.heap.load(&self.input.relations[relation]);
        let clash = self.heap.explain(signature, own, given, 1).ok()?.pop()?;
        let (sign, name) = (sign.name(grammar), self.name(relation));
        let path: Vec<&str> = clash.path.iter().map(|&feature| signature.feature_name(feature)).collect();
        let show = |ty: Type| self.strings.written(signature, ty);
        // The input's own predicate is left open, so one that clashes has come with the type that its roles call for.
        Some(if clash.path.first().is_none_or(|&feature| feature == paths.predicate) {
            let predicate = self.key(self.meaning.bag.relations[relation].predicate);
            format!("`{sign}` has `{predicate}`, but with other roles than the input gives it")
        } else if self.input.constants.contains(&clash.right) {
            let role = path[0];
            format!("`{sign}` has {name}, but its {role} is the same variable as another of its roles")
        } else {
            let (path, own, given) = (path.join("."), show(clash.left), show(clash.right));
            format!("`{sign}` has {name}, but at {path} it has `{own}` where the input has `{given}`")
        })
    }
}
