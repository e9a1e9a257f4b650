//! Definition 4.5: strong derivation, and the leftmost derivation of figure 5.

use crate::{Abstract, NoUnifier, Rule, Rules, Word};

/// What a leftmost derivation does with the first element that is not yet a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Rule(usize),
    Word(usize),
}

/// A sentential form.
#[derive(Debug, Clone)]
pub struct Form {
    pub structure: Abstract,
    /// The rule that made it from the form before, and the index of the element that the rule replaced.
    pub step: Option<(usize, usize)>,
}

impl Rules {
    /// Definition 4.5: A → B.
    pub fn strongly_derives(&self, a: &Abstract, b: &Abstract) -> bool {
        let fitting = self.rules.iter().filter(|rule| a.length() + rule.arity() == b.length() + 1);
        fitting.flat_map(|rule| (0..a.length()).map(move |j| (rule, j))).any(|(rule, j)| self.licenses(rule, a, j, b))
    }

    fn licenses(&self, rule: &Rule, a: &Abstract, j: usize, b: &Abstract) -> bool {
        let (k, n) = (a.length(), rule.structure.length());
        let replaced: Vec<usize> = replacement(k, j, rule.arity()).collect();
        // R is the most general instance of the rule that has all that A and B say of its elements.
        let joint = self.attach(a, j, &rule.structure).and_then(|joint| joint.unify_at(&self.types, &replaced, b));
        let with_r = joint.and_then(|joint| self.attach(a, j, &joint.sub_structure(k..k + n)));
        // A is as specific as needed, and B is A with the body of R for its j-th element.
        with_r.is_ok_and(|joint| joint.sub_structure(0..k) == *a && joint.sub_structure(replaced) == *b)
    }

    /// Lemmas 4.6 and 4.9: the most general B that some A′ ⊒ A strongly derives by this rule at index `j`.
    pub fn expand(&self, a: &Abstract, j: usize, rule: &Rule) -> Result<Abstract, NoUnifier> {
        Ok(self.attach(a, j, &rule.structure)?.sub_structure(replacement(a.length(), j, rule.arity())))
    }

    /// A · R, with the head of R unified with the j-th element of A.
    fn attach(&self, a: &Abstract, j: usize, r: &Abstract) -> Result<Abstract, NoUnifier> {
        a.concatenate(r).equate(&self.types, j, a.length() + r.length() - 1)
    }

    /// Figure 5: the forms that lead from an instance of `start` to instances of the words. Each strongly derives the
    /// next, because all are sub-structures of one structure in which every unification has been done.
    pub fn leftmost_derivation(
        &self,
        start: &Abstract,
        choices: &[Choice],
        words: &[Word],
    ) -> Result<Vec<Form>, NoUnifier> {
        let mut whole = start.clone();
        let mut form = vec![0];
        let mut forms = vec![(form.clone(), None)];
        let mut j = 0;
        for &choice in choices {
            match choice {
                Choice::Word(word) => {
                    whole = whole.unify_at(&self.types, &[form[j]], &words[word].category)?;
                    j += 1;
                }
                Choice::Rule(number) => {
                    let (rule, first) = (&self.rules[number], whole.length());
                    whole = self.attach(&whole, form[j], &rule.structure)?;
                    form.splice(j..=j, first..first + rule.arity());
                    forms.push((form.clone(), Some((number, j))));
                }
            }
        }
        Ok(forms.into_iter().map(|(indices, step)| Form { structure: whole.sub_structure(indices), step }).collect())
    }
}

/// Definition 4.5, *f* and *g*: the indices of A · R, where A has length `k`, that make up B.
fn replacement(k: usize, j: usize, arity: usize) -> impl Iterator<Item = usize> {
    (0..j).chain(k..k + arity).chain(j + 1..k)
}
