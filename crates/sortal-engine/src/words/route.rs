//! What spelling rules an item still needs, to become its tokens.

use smallvec::SmallVec;
use sortal_grammar::{Grammar, Side};

use super::spelling::Form;

/// The forms that an item may have by now. An entry of several words takes suffixes on its last token, and after
/// those prefixes on its first.
#[derive(Debug, Clone)]
pub struct Route<'a> {
    last: &'a [Form],
    /// The first token's forms and the entry's first word among them, if there are several tokens.
    first: Option<(&'a [Form], usize)>,
    /// Whether on the first token, and which form.
    at: SmallVec<[(bool, usize); 2]>,
    /// The spelling rules so far.
    taken: SmallVec<[usize; 4]>,
}

impl<'a> Route<'a> {
    pub fn new(last: &'a [Form], stem: usize, first: Option<(&'a [Form], usize)>) -> Self {
        let mut route = Self { last, first, at: SmallVec::new(), taken: SmallVec::new() };
        route.reach((false, stem));
        route
    }

    fn reach(&mut self, place: (bool, usize)) {
        if !self.at.contains(&place) {
            self.at.push(place);
            if let ((false, 0), Some((_, stem))) = (place, self.first) {
                self.reach((true, stem));
            }
        }
    }

    /// Whether the two items spell the same tokens, and have come equally far.
    pub fn is_like(&self, other: &Self) -> bool {
        let first = |route: &Self| route.first.map(|(forms, stem)| (forms.as_ptr(), stem));
        std::ptr::eq(self.last, other.last)
            && first(self) == first(other)
            && (&self.at, &self.taken) == (&other.at, &other.taken)
    }

    pub fn is_complete(&self) -> bool {
        self.at.contains(&(self.first.is_some(), 0))
    }

    /// Each rule that may come next, with where it leads.
    pub fn steps(&self, grammar: &Grammar) -> impl Iterator<Item = (usize, (bool, usize))> {
        self.at.iter().flat_map(move |&(on_first, form)| {
            let forms = self.first.filter(|_| on_first).map_or(self.last, |(forms, _)| forms);
            let side = self.first.map(|_| if on_first { Side::Prefix } else { Side::Suffix });
            let allowed = move |&&(rule, next): &&(usize, usize)| {
                let dictated = forms[next].text.is_empty();
                side.is_none_or(|side| grammar.rules[rule].affix.as_ref().is_some_and(|affix| affix.side == side))
                    && (dictated || self.taken.len() + 1 + forms[next].distance < grammar.max_spelling_rules)
                    && !(next == form && self.taken.contains(&rule))
            };
            forms[form].steps.iter().filter(allowed).map(move |&(rule, next)| (rule, (on_first, next)))
        })
    }

    /// The route after a spelling rule.
    pub fn after(&self, grammar: &Grammar, rule: usize) -> Self {
        let mut route = Self { at: SmallVec::new(), ..self.clone() };
        self.steps(grammar).filter(|step| step.0 == rule).for_each(|(_, place)| route.reach(place));
        route.taken.push(rule);
        route
    }
}
