//! Short names for the nodes of a tree, such as `NP` and `S/PP`.

use sortal_image::stored;
use sortal_structures::{Feature, Heap, Signature, Structure};

use crate::compiler::Compiler;
use crate::probe::Probe;

#[derive(Debug, Default)]
pub(crate) struct Labels {
    plain: Vec<Label>,
    /// A sign that fits one of these has a gap, whose label goes between this one's name and its suffix.
    meta: Vec<(Label, String)>,
    /// Where a sign keeps its gap.
    gap_path: Vec<Feature>,
    /// The part of each plain label that a gap is compared with.
    gaps: Vec<Label>,
}
stored!(Labels { plain, meta, gap_path, gaps });

#[derive(Debug)]
struct Label {
    name: String,
    structure: Structure,
    probe: Probe,
}
stored!(Label { name, structure, probe });

impl Label {
    fn new(signature: &Signature, name: &str, structure: Structure) -> Self {
        Self { name: name.to_owned(), probe: Probe::new(signature, structure.root(0)), structure }
    }

    /// A label's own type is not a sign's, so only their common features are unified.
    fn fits(&self, signature: &Signature, heap: &mut Heap, sign: &Structure) -> bool {
        self.probe.admits(signature, sign.root(0)) && {
            heap.clear();
            let (sign, label) = (heap.load(sign), heap.load(&self.structure));
            signature.features(heap.ty(label)).iter().all(|&feature| {
                let values = heap.get(signature, sign, feature).zip(heap.get(signature, label, feature));
                values.is_none_or(|(own, wanted)| heap.unify(signature, own, wanted).is_ok())
            })
        }
    }

    fn fits_at(&self, signature: &Signature, heap: &mut Heap, sign: &Structure, path: &[Feature]) -> bool {
        sign.root(0).path(signature, path).is_some_and(|part| self.probe.admits(signature, part)) && {
            heap.clear();
            let (sign, label) = (heap.load(sign), heap.load(&self.structure));
            heap.get_path(signature, sign, path).is_some_and(|part| heap.unify(signature, part, label).is_ok())
        }
    }
}

impl Labels {
    pub fn compile(compiler: &mut Compiler<'_>) -> Self {
        let signature = &*compiler.grammar.signature;
        let name_path = compiler.path("label-path", "LNAME");
        let (prefix_path, suffix_path) = (compiler.dotted_path("META-PREFIX"), compiler.dotted_path("META-SUFFIX"));
        let mut labels = Self::default();
        for instance in compiler.instances("tree-node-label") {
            let text = |path: &Option<Vec<Feature>>| {
                let ty = instance.structure.type_at(signature, path.as_ref()?)?;
                Some(signature.string_text(ty).unwrap_or_default())
            };
            let label = |name| Label::new(signature, name, instance.structure.clone());
            match (text(&prefix_path), text(&name_path)) {
                (Some(prefix), _) => labels.meta.push((label(prefix), text(&suffix_path).unwrap_or_default().into())),
                (None, Some(name)) => labels.plain.push(label(name)),
                (None, None) => {}
            }
        }
        let in_sign = compiler.path("recursive-label-path-in-sign", "SYNSEM NONLOC SLASH LIST FIRST");
        let in_label = compiler.path("recursive-label-path-in-label", "SYNSEM LOCAL");
        match in_sign.zip(in_label).filter(|_| !labels.meta.is_empty()) {
            None => labels.meta.clear(),
            Some((in_sign, in_label)) => {
                let gap = |label: &Label| {
                    compiler.heap.clear();
                    let root = compiler.heap.load(&label.structure);
                    let part = compiler.heap.get_path(signature, root, &in_label)?;
                    Some(Label::new(signature, &label.name, compiler.heap.extract(signature, &[part]).ok()?))
                };
                labels.gaps = labels.plain.iter().filter_map(gap).collect();
                labels.gap_path = in_sign;
            }
        }
        labels
    }

    pub fn label(&self, signature: &Signature, heap: &mut Heap, sign: &Structure) -> Option<String> {
        let name = &self.plain.iter().find(|label| label.fits(signature, heap, sign))?.name;
        let has_gap = sign.type_at(signature, &self.gap_path).is_some();
        let Some((meta, suffix)) = self.meta.iter().find(|(meta, _)| has_gap && meta.fits(signature, heap, sign))
        else {
            return Some(name.clone());
        };
        let gap = self.gaps.iter().find(|gap| gap.fits_at(signature, heap, sign, &self.gap_path));
        Some([name.as_str(), &meta.name, gap.map_or("?", |gap| &gap.name), suffix].concat())
    }
}
