//! Random satisfiable descriptions of multi-rooted structures.

use fastrand::Rng;
use sortal_grammar::Formalism;
use sortal_reference::Path;
use sortal_structures::{Failure, Feature, Heap, Place, Signature, Structure, Type};

#[derive(Clone)]
enum Claim {
    Is(Path, Type),
    Same(Path, Path),
}

#[derive(Clone)]
pub struct Description<'a> {
    signature: &'a Signature,
    roots: Vec<Type>,
    claims: Vec<Claim>,
}

impl<'a> Description<'a> {
    pub fn new(signature: &'a Signature, roots: Vec<Type>) -> Self {
        Self { signature, roots, claims: Vec::new() }
    }

    pub fn build(&self, heap: &mut Heap) -> Result<Structure, Failure> {
        heap.clear();
        let roots: Vec<Place> = self.roots.iter().map(|&ty| heap.fresh(ty)).collect();
        let place = |heap: &mut Heap, path: &Path| heap.demand_path(self.signature, roots[path.index], &path.features);
        for claim in &self.claims {
            let (here, there) = match claim {
                Claim::Is(path, ty) => (place(heap, path)?, heap.fresh(*ty)),
                Claim::Same(a, b) => (place(heap, a)?, place(heap, b)?),
            };
            heap.unify(self.signature, here, there)?;
        }
        heap.extract(self.signature, &roots)
    }

    /// Adds up to `count` claims of any kind.
    pub fn grow(&mut self, count: usize, rng: &mut Rng, heap: &mut Heap) {
        for _ in 0..count {
            let (a, b) = (rng.usize(..self.roots.len()), rng.usize(..self.roots.len()));
            if rng.bool() { self.specify(a, rng, heap) } else { self.share(a, b, rng, heap) }
        }
    }

    /// Gives a type to some path of a root.
    pub fn specify(&mut self, index: usize, rng: &mut Rng, heap: &mut Heap) {
        self.add(rng, heap, |this, rng| {
            let types = this.signature.types().filter(|&ty| is_random(this.signature, ty));
            Claim::Is(this.path(index, rng), rng.choice(Vec::from_iter(types)).unwrap())
        });
    }

    /// Makes some node a little more specific.
    pub fn refine(&mut self, rng: &mut Rng, heap: &mut Heap) {
        let (path, structure) = (self.path(rng.usize(..self.roots.len()), rng), self.build(heap).unwrap());
        let path = if rng.bool() { Path::root(path.index) } else { path };
        let Some(now) = structure.root(path.index).path(self.signature, &path.features) else { return };
        let children = self.signature.types().filter(|&ty| self.signature.parents(ty).contains(&now.ty()));
        if let Some(ty) = rng.choice(Vec::from_iter(children.filter(|&ty| is_random(self.signature, ty)))) {
            self.set(path, ty, rng, heap);
        }
    }

    pub fn set(&mut self, path: Path, ty: Type, rng: &mut Rng, heap: &mut Heap) {
        self.add(rng, heap, |_, _| Claim::Is(path.clone(), ty));
    }

    /// Makes a path of one root share its value with a path of another: often the same path, as in real rules.
    pub fn share(&mut self, a: usize, b: usize, rng: &mut Rng, heap: &mut Heap) {
        self.add(rng, heap, |this, rng| {
            let (here, there) = (this.path(a, rng), this.path(b, rng));
            let is_parallel = a != b && !here.features.is_empty() && rng.u8(..3) > 0;
            Claim::Same(here.clone(), if is_parallel { Path { index: b, ..here } } else { there })
        });
    }

    /// Keeps the first of several claims that is satisfiable.
    fn add(&mut self, rng: &mut Rng, heap: &mut Heap, claim: impl Fn(&Self, &mut Rng) -> Claim) {
        for _ in 0..8 {
            self.claims.push(claim(self, rng));
            if self.build(heap).is_ok() && !self.nests_its_tdl_mother() {
                return;
            }
            self.claims.pop();
        }
    }

    /// A TDL mother holds its daughters, so one that a daughter reaches would be cyclic.
    fn nests_its_tdl_mother(&self) -> bool {
        let is_rule = self.signature.find_feature("ARGS").is_some() && self.roots[0] != Type::TOP;
        is_rule && matches!(self.claims.last(), Some(Claim::Same(a, b)) if [a, b].contains(&&Path::root(0)))
    }

    fn path(&self, index: usize, rng: &mut Rng) -> Path {
        let features = (0..self.signature.feature_count() as u32).map(Feature);
        let features: Vec<_> = features.filter(|&feature| self.signature.feature_name(feature).len() == 1).collect();
        let length = [0, 1, 1, 1, 1, 1, 2, 2, 2, 3][rng.usize(..10)];
        Path { index, features: (0..length).map(|_| *rng.choice(&features).unwrap()).collect() }
    }

    /// What it says of one root, in the formalism's syntax. Tags run through all the roots.
    pub fn text(&self, formalism: Formalism, index: usize) -> String {
        let mut parts = vec![self.signature.name(self.roots[index]).to_owned()];
        for (number, claim) in self.claims.iter().enumerate() {
            let tag = if formalism == Formalism::Ale { format!("X{number}") } else { format!("#x{number}") };
            let (paths, value) = match claim {
                Claim::Is(path, ty) => (vec![path], self.signature.name(*ty)),
                Claim::Same(a, b) => (vec![a, b], &*tag),
            };
            for path in paths.into_iter().filter(|path| path.index == index) {
                let names = Vec::from_iter(path.features.iter().map(|&feature| self.signature.feature_name(feature)));
                parts.push(match formalism {
                    _ if names.is_empty() => value.to_owned(),
                    Formalism::Ale => format!("{}:{value}", names.join(":")),
                    Formalism::Tdl => format!("[ {} {value} ]", names.join(".")),
                });
            }
        }
        if formalism == Formalism::Ale { format!("({})", parts.join(", ")) } else { parts.join(" & ") }
    }
}

/// Whether the type is of one of the three families.
fn is_random(signature: &Signature, ty: Type) -> bool {
    ["atom", "record", "sign"].iter().any(|family| signature.name(ty).starts_with(family))
}
