//! From an MRS that somebody gives us to its [`Meaning`]: the VPM runs backwards, and every name is looked up.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use sortal_grammar::{Stop, compose, feature_name, fold_case, suggest};
use sortal_mrs::{Constraint, Mrs, Predication, Value, Variable};
use sortal_structures::{Cursor, Feature, Heap, LocalStrings, Place, Signature, Snapshot, Type};
use sortal_text::is_same_name;

use crate::semantics::value_type;
use crate::{Bag, Link, Meaning, Nodes, Semantics, Term};

impl Semantics {
    /// An error says what the grammar cannot represent. The notes name the properties and values that it does not know,
    /// and has left out or replaced by defaults. This clears the heap.
    pub fn meaning_of(
        &self,
        signature: &Signature,
        heap: &mut Heap,
        strings: &mut LocalStrings,
        mrs: &Mrs,
    ) -> Result<(Meaning, Vec<String>), Stop> {
        heap.clear();
        let mut builder = Builder {
            semantics: self,
            signature,
            heap,
            strings,
            mrs,
            places: Vec::new(),
            notes: Vec::new(),
            stated: Vec::new(),
        };
        for variable in &mrs.variables {
            let place = builder.variable(variable).map_err(Stop::error)?;
            builder.places.push(place);
        }
        let relations = mrs.predications.iter().map(|predication| builder.relation(predication));
        let relations: Vec<Place> = relations.collect::<Result<_, _>>().map_err(Stop::error)?;
        let Builder { places, notes, stated, .. } = builder;

        let mut nodes = Nodes::default();
        let numbers: Vec<usize> =
            places.iter().map(|&place| nodes.at(signature, heap, place, &[]).unwrap_or(0)).collect();
        let mut bag = Bag {
            top: mrs.top.map(|top| numbers[top]),
            index: mrs.index.map(|index| numbers[index]),
            ..Bag::default()
        };
        let mut is_given = vec![true; nodes.places.len()];
        for (written, place) in mrs.predications.iter().zip(relations) {
            let mut relation = self.geometry.relation(signature, heap, place, &mut nodes);
            relation.predicate = self.find_predicate(signature, strings, &written.predicate, written.is_quoted);
            relation.span = written.span;
            is_given.resize(nodes.places.len(), false);
            for &(role, value) in &relation.roles {
                is_given[value] |=
                    written.arguments.iter().any(|(name, _)| is_same_name(name, signature.feature_name(role)));
            }
            bag.relations.push(relation);
        }
        let mut link = |constraint: &Constraint| {
            let name = fold_case(&constraint.relation);
            let relation = signature.find(&name).unwrap_or_else(|| strings.intern(signature, &name));
            Link { left: numbers[constraint.left], relation, right: numbers[constraint.right] }
        };
        bag.handles = mrs.handle_constraints.iter().map(&mut link).collect();
        bag.individuals = mrs.individual_constraints.iter().map(link).collect();
        let mut terms = self.terms(signature, heap, &nodes);
        if self.is_transfer {
            forget_unstated(signature, &bag, &mut terms, numbers.iter().copied().zip(stated));
        }
        terms.iter_mut().zip(is_given).for_each(|(term, is_given)| term.is_implied = !is_given);
        mrs.variables.iter().zip(numbers).for_each(|(variable, number)| terms[number].name = variable.name.clone());
        let mut seen = FxHashSet::default();
        let notes = notes.into_iter().filter(|note| seen.insert(note.clone())).collect();
        Ok((Meaning { bag, values: terms.into_iter().map(Arc::new).collect() }, notes))
    }
}

/// As in ACE, a variable has only the properties that the input states or that one of its roles calls for, so that the
/// output says no more than the input did. One whose sort has narrowed has all.
fn forget_unstated(
    signature: &Signature,
    bag: &Bag,
    terms: &mut [Term],
    stated: impl Iterator<Item = (usize, (Type, Vec<Feature>))>,
) {
    let mut called_for: Vec<Vec<Feature>> = vec![Vec::new(); terms.len()];
    for relation in &bag.relations {
        for &(role, value) in &relation.roles {
            let wanted = Cursor::of_type(relation.ty).get(signature, role);
            called_for[value].extend(wanted.into_iter().flat_map(|wanted| signature.features(wanted.ty())));
        }
    }
    for (value, (sort, features)) in stated {
        let shape = terms[value].shape();
        if shape.ty(0) == sort {
            let is_kept = |feature| features.contains(&feature) || called_for[value].contains(&feature);
            terms[value] = Term::copy(&[0], &mut |node, values| {
                let kept = shape.branches(node).iter().filter(|branch| node != 0 || is_kept(branch.feature));
                values.extend(kept.map(|branch| (branch.feature, branch.node)));
                shape.ty(node)
            })
            .0;
        }
    }
}

struct Builder<'a> {
    semantics: &'a Semantics,
    signature: &'a Signature,
    heap: &'a mut Heap,
    strings: &'a mut LocalStrings,
    mrs: &'a Mrs,
    /// Those of the variables.
    places: Vec<Place>,
    notes: Vec<String>,
    /// For each variable, its sort and the features at which it was given properties.
    stated: Vec<(Type, Vec<Feature>)>,
}

/// A message, and then the question whether a near name was meant.
fn with_nearest<'a>(message: String, written: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    suggest(written, names).map_or_else(|| message.clone(), |question| format!("{message}; {question}"))
}

impl Builder<'_> {
    fn find_type(&mut self, written: &str) -> Option<Type> {
        match written.strip_prefix('"').and_then(|text| text.strip_suffix('"')) {
            Some(text) => Some(self.strings.intern(self.signature, text)),
            None => self.signature.find(&fold_case(written)),
        }
    }

    fn find_feature(&self, written: &str, kind: &str, owner: &str) -> Result<Feature, String> {
        let (signature, name) = (self.signature, feature_name(written));
        let all = (0..signature.feature_count() as u32).map(|number| signature.feature_name(Feature(number)));
        let message = || format!("`{owner}` has the {kind} `{written}`, which the grammar does not know");
        signature.find_feature(&name).ok_or_else(|| with_nearest(message(), &name, all))
    }

    fn variable(&mut self, variable: &Variable) -> Result<Place, String> {
        let (signature, vpm, Variable { name, sort, properties }) =
            (self.signature, self.semantics.input_vpm(), variable);
        let inner_sort = vpm.map_or_else(|| sort.clone(), |vpm| vpm.inner_sort(signature, self.strings, sort));
        let ty = self.find_type(&inner_sort).filter(|&ty| self.semantics.is_variable(signature, ty));
        // Without a VPM, an invented top is the one variable whose sort is not the name of a type.
        let ty = ty.or((*sort == self.semantics.handle_sort).then_some(self.semantics.handle_type));
        let ty = ty.ok_or_else(|| format!("`{name}` is of the sort `{sort}`, which the grammar does not know"))?;
        let place = self.heap.fresh(ty);
        self.stated.push((ty, Vec::new()));
        let Some(vpm) = vpm else {
            for (number, (property, value)) in properties.iter().enumerate() {
                let path = property.split('.').map(|feature| self.find_feature(feature, "property", name));
                let path: Vec<Feature> = path.collect::<Result<_, _>>()?;
                self.stated[self.places.len()].1.push(path[0]);
                self.set(variable, place, &path, value, number)?;
            }
            return Ok(place);
        };
        let mut before = Snapshot::default();
        for (path, value, source) in vpm.inner_properties(signature, self.strings, variable) {
            self.stated[self.places.len()].1.push(path[0]);
            match (source, self.find_type(&value)) {
                (Some(source), _) => self.set(variable, place, path, &value, source)?,
                // A default applies only where it fits.
                (None, Some(ty)) => {
                    self.heap.save(&mut before);
                    let slot = self.heap.demand_path(signature, place, path);
                    if slot.and_then(|slot| self.heap.constrain(signature, slot, ty)).is_err() {
                        self.heap.restore(&before);
                    }
                }
                (None, None) => {}
            }
        }
        for (property, value) in properties {
            let in_semi = self.semantics.semi.as_ref().is_some_and(|semi| semi.values.find(value).is_some());
            if !vpm.outer_properties().any(|known| is_same_name(known, property)) {
                let note = format!("the grammar's VPM does not take the property `{property}`");
                self.notes.push(with_nearest(note, &feature_name(property), vpm.outer_properties()));
            } else if !in_semi && self.find_type(value).is_none() {
                let known = vpm.outer_values(property);
                if !known.iter().any(|known| is_same_name(known, value)) {
                    let note = format!("the grammar does not know the value in `{property}: {value}`");
                    self.notes.push(with_nearest(note, &fold_case(value), known));
                }
            }
        }
        Ok(place)
    }

    /// Gives a variable the value that its property at `source` asks for.
    fn set(
        &mut self,
        variable: &Variable,
        place: Place,
        path: &[Feature],
        value: &str,
        source: usize,
    ) -> Result<(), String> {
        let (signature, name, (property, written)) = (self.signature, &variable.name, &variable.properties[source]);
        let Some(ty) = self.find_type(value) else {
            let above = path.last().and_then(|&feature| value_type(signature, feature)).unwrap_or(Type::TOP);
            let message = format!("`{name}` has `{property}: {written}`, but the grammar has no type `{value}`");
            return Err(with_nearest(
                message,
                &fold_case(value),
                signature.subtypes(above).filter(|&ty| !signature.is_added(ty)).map(|ty| signature.name(ty)),
            ));
        };
        let slot = self.heap.demand_path(signature, place, path);
        let outcome = slot.and_then(|slot| self.heap.constrain(signature, slot, ty));
        outcome.map_err(|_| format!("the grammar does not let `{name}` have `{property}: {written}`"))
    }

    fn relation(&mut self, predication: &Predication) -> Result<Place, String> {
        let (signature, predicate, geometry) = (self.signature, &predication.predicate, &self.semantics.geometry);
        let root = self.heap.fresh(self.semantics.relation_type(signature, &[]).unwrap_or(Type::TOP));
        let label = geometry.label.zip(predication.label);
        let label = label.map(|(feature, label)| (signature.feature_name(feature).into(), Value::Variable(label)));
        for (role, value) in label.iter().chain(&predication.arguments) {
            let feature = self.find_feature(role, "role", predicate)?;
            if Some(feature) != geometry.label && geometry.is_hidden(feature) {
                self.notes.push(format!("the grammar leaves the role `{role}` out of its MRSs"));
                continue;
            }
            let (place, shown) = match value {
                Value::Variable(variable) => (self.places[*variable], &self.mrs.variables[*variable].name),
                Value::Constant(text) => {
                    let known = signature.find_string(text);
                    (self.heap.fresh(known.unwrap_or_else(|| self.strings.intern(signature, &compose(text)))), text)
                }
                Value::Type(name) => {
                    let message =
                        || format!("`{predicate}` has `{role}: {name}`, which is no variable, string or type");
                    let ty = self.find_type(name).ok_or_else(message)?;
                    (self.heap.fresh(ty), name)
                }
            };
            let slot = self.heap.demand(signature, root, feature);
            let slot = slot.map_err(|_| {
                format!("the grammar has no relation with `{role}` beside the other roles of `{predicate}`")
            })?;
            let outcome = self.heap.unify(signature, slot, place);
            outcome.map_err(|_| format!("the grammar does not let `{shown}` be the `{role}` of `{predicate}`"))?;
        }
        Ok(root)
    }
}
