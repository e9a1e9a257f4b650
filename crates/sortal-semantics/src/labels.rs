//! Short names for the nodes of a tree, such as `NP` and `S/PP`.
//!
//! As in ACE, a label asks only for what is written in it, and nothing at a path that the sign lacks. An LKB script may
//! ask for simple labels instead: there a label is an instance that subsumes the sign, and is shown by its own name.

use rustc_hash::FxHashMap;
use sortal_grammar::{Grammar, Instance, StageCompiler};
use sortal_image::stored;
use sortal_order::Order;
use sortal_structures::probe::{Check, Finding, Paths, Probe, Subject};
use sortal_structures::{Feature, Heap, Place, Signature, Step, Structure, Type};

#[derive(Debug, Default)]
pub struct Labels {
    plain: Group,
    /// A sign that fits one of these has a gap, whose label goes between this one's name and its suffix.
    meta: Group,
    /// Where a sign keeps its gap.
    gap_path: Vec<Feature>,
    /// The part of each plain label that a gap is compared with.
    gaps: Group,
    gaps_are_whole: bool,
    /// The part of a sign that labels describe.
    described: Vec<Feature>,
    simple: Vec<(String, Structure)>,
}
stored!(Labels { plain, meta, gap_path, gaps, gaps_are_whole, described, simple });

#[derive(Debug, Default)]
struct Group {
    paths: Paths,
    labels: Vec<Label>,
}
stored!(Group { paths, labels });

#[derive(Debug)]
struct Label {
    name: String,
    suffix: String,
    probe: Probe,
    terms: Terms,
}
stored!(Label { name, suffix, probe, terms });

#[derive(Debug, Default)]
struct Terms {
    /// Shortest paths first, since a type can give a node features.
    types: Vec<Check>,
    /// Paths that lead to one node.
    shared: Vec<(Vec<Feature>, Vec<Feature>)>,
}
stored!(Terms { types, shared });

impl Terms {
    fn of(grammar: &Grammar, label: &Instance) -> Self {
        let mut terms = Self::default();
        for &definition in &label.definitions {
            let (mut path, mut tags) = (Vec::new(), FxHashMap::default());
            for instruction in grammar.definitions.get(definition).description {
                match instruction.step() {
                    Step::Enter(feature) => path.push(feature),
                    Step::Leave(count) => path.truncate(path.len().saturating_sub(count as usize)),
                    Step::Is(ty) => terms.types.push((path.clone(), ty)),
                    Step::Tag(tag) => terms.shared.extend(tags.insert(tag, path.clone()).zip(Some(path.clone()))),
                    _ => {}
                }
            }
        }
        terms.types.order_by_key(|(path, _)| path.len());
        terms
    }

    fn under(&self, prefix: &[Feature]) -> Self {
        let strip = |path: &[Feature]| path.strip_prefix(prefix).map(<[_]>::to_vec);
        Self {
            types: self.types.iter().filter_map(|(path, ty)| Some((strip(path)?, *ty))).collect(),
            shared: self.shared.iter().filter_map(|(a, b)| strip(a).zip(strip(b))).collect(),
        }
    }

    /// A label's own type is not a sign's, so at a sign's root only the features of a type count.
    fn hold(&self, signature: &Signature, heap: &mut Heap, node: Place, is_sign: bool) -> bool {
        let types_hold = self.types.iter().all(|(path, ty)| match heap.get_path(signature, node, path) {
            Some(_) if is_sign && path.is_empty() => features_hold(signature, heap, node, *ty),
            place => place.is_none_or(|place| heap.constrain(signature, place, *ty).is_ok()),
        });
        types_hold
            && self.shared.iter().all(|(a, b)| {
                let places = heap.get_path(signature, node, a).zip(heap.get_path(signature, node, b));
                places.is_none_or(|(a, b)| heap.unify(signature, a, b).is_ok())
            })
    }
}

fn features_hold(signature: &Signature, heap: &mut Heap, sign: Place, ty: Type) -> bool {
    let label = heap.fresh(ty);
    signature.features(ty).iter().all(|&feature| {
        let values = heap.get(signature, sign, feature).zip(heap.get(signature, label, feature));
        values.is_none_or(|(own, wanted)| heap.unify(signature, own, wanted).is_ok())
    })
}

impl Group {
    fn add(&mut self, name: &str, suffix: &str, terms: Terms, checks: impl IntoIterator<Item = Check>) {
        self.labels.push(Label { name: name.into(), suffix: suffix.into(), probe: self.paths.probe(checks), terms });
    }

    /// The first label that fits what the sign has at a path. With `is_whole`, labels are whole instances, and not parts.
    fn first(
        &self,
        signature: &Signature,
        heap: &mut Heap,
        sign: &Structure,
        at: &[Feature],
        is_whole: bool,
    ) -> Option<&Label> {
        let node = sign.root(0).path(signature, at)?;
        let findings = &mut vec![Finding::UNKNOWN; self.paths.len()];
        let mut subject = Subject { signature, paths: &self.paths, node, findings };
        self.labels.iter().find(|label| {
            subject.passes(heap, &label.probe) && {
                heap.clear();
                let root = heap.load(sign);
                let node = heap.get_path(signature, root, at);
                node.is_some_and(|node| label.terms.hold(signature, heap, node, is_whole))
            }
        })
    }
}

impl Labels {
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Self {
        let (grammar, signature) = (compiler.grammar, &*compiler.grammar.signature);
        if grammar.settings.flag("*simple-tree-display*") == Some(true) {
            let named = |label: &Instance| (label.name.to_uppercase(), label.structure.clone());
            return Self { simple: compiler.instances("tree-node-label").map(named).collect(), ..Self::default() };
        }
        let name_path = compiler.path("label-path", "LNAME");
        let (prefix_path, suffix_path) = (compiler.dotted_path("META-PREFIX"), compiler.dotted_path("META-SUFFIX"));
        let in_sign = compiler.path("recursive-label-path-in-sign", "SYNSEM NONLOC SLASH LIST FIRST");
        let is_whole = grammar.settings.is_lkb() && grammar.settings.values("recursive-label-path-in-label").is_empty();
        let in_label = compiler.path("recursive-label-path-in-label", "SYNSEM LOCAL").or(is_whole.then(Vec::new));
        let in_label = in_label.filter(|_| in_sign.is_some());
        let described = compiler.path("*label-fs-path*", "").unwrap_or_default();
        let mut labels =
            Self { gap_path: in_sign.unwrap_or_default(), gaps_are_whole: is_whole, described, ..Self::default() };
        for instance in compiler.instances("tree-node-label") {
            let text = |path: &Option<Vec<Feature>>| {
                let ty = instance.structure.type_at(signature, path.as_ref()?)?;
                Some(signature.string_text(ty).unwrap_or_default())
            };
            let terms = Terms::of(grammar, instance);
            let is_check = |(path, _): &&Check| !path.is_empty() && Some(path) != name_path.as_ref();
            let checks: Vec<Check> = terms.types.iter().filter(is_check).cloned().collect();
            match (text(&prefix_path), text(&name_path), &in_label) {
                (Some(prefix), _, Some(_)) => labels.meta.add(prefix, text(&suffix_path).unwrap_or(""), terms, checks),
                (None, Some(name), _) => {
                    if let Some(gap) = in_label.as_ref().map(|path| terms.under(path)) {
                        let checks: Vec<Check> = if is_whole { checks.clone() } else { gap.types.clone() };
                        labels.gaps.add(name, "", gap, checks);
                    }
                    labels.plain.add(name, "", terms, checks);
                }
                _ => {}
            }
        }
        labels
    }

    pub fn label(&self, signature: &Signature, heap: &mut Heap, sign: &Structure) -> Option<String> {
        if let Some((name, _)) = self.simple.iter().find(|(_, label)| heap.subsumes(signature, label, sign)) {
            return Some(name.clone());
        }
        let at = &self.described;
        let name = &self.plain.first(signature, heap, sign, at, true)?.name;
        let meta =
            sign.type_at(signature, &self.gap_path).and_then(|_| self.meta.first(signature, heap, sign, at, true));
        let Some(meta) = meta else { return Some(name.clone()) };
        let gap = self.gaps.first(signature, heap, sign, &self.gap_path, self.gaps_are_whole);
        Some([name.as_str(), &meta.name, gap.map_or("?", |gap| &gap.name), &meta.suffix].concat())
    }
}
