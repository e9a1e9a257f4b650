//! Random signatures, structures and grammars. They are written as ALE or TDL and go through the readers, so a failing
//! one can be saved and given to `sortal`.

mod description;
mod grammar;
mod signature;

use fastrand::Rng;
use sortal_grammar::Formalism;
use sortal_reference::Path;
use sortal_structures::{Heap, Structure};

pub use description::Description;
pub use grammar::{grammar, sentences};

use crate::source::{Loaded, Source};

/// Prints what is being tried if the test fails meanwhile.
pub struct OnFailure<F: Fn() -> String>(pub F);

impl<F: Fn() -> String> Drop for OnFailure<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0());
        }
    }
}

/// ALE, where cycles are legal, takes turns with TDL, where types have constraints.
pub fn formalism(seed: u64) -> Formalism {
    if seed.is_multiple_of(2) { Formalism::Ale } else { Formalism::Tdl }
}

/// A signature, and a supply of structures over it.
pub struct Universe {
    pub loaded: Loaded,
    pub rng: Rng,
    pub heap: Heap,
}

impl Universe {
    /// Three structures of one length that often have much in common, so that they often unify or subsume.
    pub fn kin(&mut self, length: usize) -> [Structure; 3] {
        let (signature, rng, heap) = (&self.loaded.grammar.signature, &mut self.rng, &mut self.heap);
        let mut common = Description::new(signature, vec![sortal_structures::Type::TOP; length]);
        common.grow(rng.usize(0..4), rng, heap);
        // Two parents of one type make unification bring in that type's constraint.
        let junctions = signature.types().map(|ty| signature.parents(ty)).filter(|parents| parents.len() > 1);
        let parents = rng.choice(Vec::from_iter(junctions)).filter(|_| rng.u8(..3) == 0);
        [0, 1, 0].map(|side| {
            let mut own = common.clone();
            for index in 0..length {
                parents.inspect(|parents| own.set(Path::root(index), parents[side], rng, heap));
            }
            own.grow(rng.usize(0..5), rng, heap);
            (0..rng.usize(0..4)).for_each(|_| own.refine(rng, heap));
            own.build(heap).unwrap()
        })
    }
}

/// Runs a check many times over each of many signatures.
pub fn in_many_universes(mut check: impl FnMut(&mut Universe)) {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let (text, loaded) = signature::signature(formalism(seed), &mut rng);
        let source = if formalism(seed) == Formalism::Ale { Source::ale(&text) } else { Source::tdl("", &text) };
        let _report = OnFailure(|| format!("seed {seed}\n{source}"));
        let mut universe = Universe { loaded, rng, heap: Heap::default() };
        (0..40).for_each(|_| check(&mut universe));
    }
}
