//! The idiom check. A word of an idiom has a predicate that ends in `_i` or `-i`, and a reading stands only if the
//! idiom rules can consume all such predicates.

use rustc_hash::FxHashSet;
use sortal_grammar::{Budget, Grammar, StageCompiler, Stop};
use sortal_image::stored;
use sortal_semantics::{Semantics, Semi};
use sortal_structures::{Heap, LocalStrings, Signature, Structure, Type};

use crate::matching::{Matcher, State};
use crate::rule::Rule;

/// How many ways of applying the rules to one reading are followed.
pub(crate) const MAX_STATES: usize = 10_000;

#[derive(Debug)]
pub struct Idioms {
    /// A sign that unifies with this instance needs no check.
    plain_root: usize,
    rules: Vec<Rule>,
    semi: Option<Semi>,
}
stored!(Idioms { plain_root, rules, semi });

impl Idioms {
    pub fn compile(compiler: &mut StageCompiler<'_>, semantics: &Semantics) -> Option<Self> {
        let setting = compiler.grammar.settings.get("non-idiom-root")?;
        let name = setting.values.first()?;
        let Some(plain_root) = compiler.grammar.find_instance("instance", name) else {
            compiler.error(setting.location, format!("there is no instance `{name}`"));
            return None;
        };
        let mut rules = Vec::new();
        for instance in compiler.instances("idiom-rule") {
            match Rule::compile(compiler, semantics, instance) {
                Ok(rule) => rules.push(rule),
                Err(cause) => compiler.error(compiler.location(instance), cause),
            }
        }
        Some(Self { plain_root, rules, semi: Semi::compile(compiler) })
    }

    pub fn license(
        &self,
        grammar: &Grammar,
        semantics: &Semantics,
        heap: &mut Heap,
        sign: &Structure,
        strings: &LocalStrings,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let signature = &*grammar.signature;
        heap.clear();
        let (own, plain) = (heap.load(sign), heap.load(&grammar.instances[self.plain_root].structure));
        if heap.unify(signature, own, plain).is_ok() {
            return Ok(true);
        }
        let Some((bag, nodes)) = semantics.read(signature, heap, sign) else { return Ok(true) };
        let (top, index) = (semantics.top(&bag), bag.index);
        let semi = self.semi.as_ref();
        let matcher = Matcher { signature, semantics, semi, heap, strings, nodes, top, index, budget };

        let (mut states, mut count) = (vec![matcher.start(&bag)], 0);
        for rule in &self.rules {
            if !states.iter().any(|state| matcher.may_apply(rule, state)) {
                continue;
            }
            let mut seen: FxHashSet<State> = states.iter().cloned().collect();
            let mut waiting = std::mem::take(&mut states);
            while let Some(state) = waiting.pop() {
                let results = matcher.apply(rule, &state)?;
                count += results.len();
                if count > MAX_STATES {
                    return Err(Stop::limit(format!("the idiom rules apply in more than {MAX_STATES} ways")));
                }
                states.extend((results.is_empty() || rule.is_optional).then_some(state));
                waiting.extend(results.into_iter().filter(|result| seen.insert(result.clone())));
            }
        }
        let is_idiom_word = |predicate| {
            let name = semantics.predicate(signature, strings, predicate);
            let name = name.strip_suffix("_rel").unwrap_or(name);
            name.ends_with("_i") || name.ends_with("-i")
        };
        Ok(states.iter().any(|state| !state.predicates().any(is_idiom_word)))
    }
}

/// The type that stands for a variable's outer sort. A constant stands for itself.
pub(crate) fn sort(signature: &Signature, semantics: &Semantics, strings: &LocalStrings, ty: Type) -> Type {
    let vpm = semantics.vpm.as_ref().filter(|_| semantics.is_variable(signature, ty));
    vpm.map_or(ty, |vpm| vpm.representative(signature, strings, ty))
}
