//! What a grammar's configuration says about its semantics.

use sortal_grammar::StageCompiler;
use sortal_image::stored;
use sortal_mrs::NO_SPAN;
use sortal_structures::{Feature, Heap, LocalStrings, Signature, Structure, Type};

use crate::vpm::Vpm;
use crate::{Bag, Geometry, Nodes, Semi};

/// Immutable, and kept in the image.
#[derive(Debug)]
pub struct Semantics {
    pub(crate) path: Vec<Feature>,
    pub geometry: Geometry,
    pub semi: Option<Semi>,
    /// The feature that tells variables apart in generation. It is no property.
    pub skolem: Option<Feature>,
    /// Whether the grammar rewrites MRSs, and has no signs.
    pub is_transfer: bool,
    pub(crate) vpm: Option<Vpm>,
    /// A transfer grammar may map its inputs by another VPM than its outputs.
    input_vpm: Option<Vpm>,
    /// Whether `vpm` runs backwards on inputs.
    maps_inputs: bool,
    /// Marks each predicate of a transfer grammar's input.
    pub(crate) input_prefix: String,
    /// Every variable is of this type.
    variable_type: Type,
    pub(crate) handle_sort: String,
    pub handle_type: Type,
    pub(crate) invents_top: bool,
    /// How an invented top is tied to the grammar's.
    pub(crate) top_relation: Option<String>,
    /// The features for a predication's first and last character.
    span: Option<(Feature, Feature)>,
    /// Whether predicates are written without quotation marks and `_rel`.
    pub(crate) normalises: bool,
    pub(crate) shows_icons: bool,
}
stored!(Semantics {
    path,
    geometry,
    semi,
    skolem,
    is_transfer,
    vpm,
    input_vpm,
    maps_inputs,
    input_prefix,
    variable_type,
    handle_sort,
    handle_type,
    invents_top,
    top_relation,
    span,
    normalises,
    shows_icons
});

impl Semantics {
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Option<Self> {
        let (signature, settings) = (&compiler.grammar.signature, &compiler.grammar.settings);
        let is_transfer = settings.flag("transfer") == Some(true);
        let (vpm, input_vpm) = match is_transfer {
            false => (Vpm::compile(compiler, "variable-property-mapping", false), None),
            true => {
                let key = if settings.get("output-vpm").is_some() { "output-vpm" } else { "bidir-vpm" };
                (Vpm::compile(compiler, key, false), Vpm::compile(compiler, "input-vpm", true))
            }
        };
        let location = settings.get(if is_transfer { "transfer" } else { "semantics-path" })?.location;
        let path = if is_transfer { Some(Vec::new()) } else { compiler.path("semantics-path", "") };
        let (variable_type, geometry) = (compiler.ty("semarg-type", "semarg"), Geometry::compile(compiler));
        if is_transfer
            && (variable_type.is_none() || geometry.as_ref().is_none_or(|geometry| !geometry.has_relations()))
        {
            let message = "a transfer grammar needs list types, the features `PRED` and `LBL`, and a `semarg-type` and an `mrs-rels-list` that it defines";
            compiler.error(location, message);
            return None;
        }
        let (Some(path), Some(variable_type)) = (path, variable_type) else {
            compiler.warn(location, "readings have no MRS: the grammar lacks the `semantics-path` or `semarg-type`");
            return None;
        };
        let top_relation = settings.word("top-hcons-type").unwrap_or("qeq").to_lowercase();
        let span = signature.find_feature("CFROM").zip(signature.find_feature("CTO"));
        let normalises = !is_transfer && settings.get("semantic-interface-2016").is_some();
        let geometry = geometry?;
        let semantics = Self {
            path,
            semi: normalises.then(|| Semi::compile(compiler)).flatten(),
            skolem: compiler.path("skolem-feature", "INSTLOC").map(|path| path[0]),
            is_transfer,
            vpm,
            input_vpm,
            maps_inputs: !is_transfer || settings.get("output-vpm").is_none(),
            input_prefix: settings.word("input-relation-prefix").filter(|_| is_transfer).unwrap_or_default().to_owned(),
            variable_type,
            handle_sort: settings.word("handle-type").unwrap_or("h").to_owned(),
            handle_type: geometry.label.and_then(|label| value_type(signature, label)).unwrap_or(variable_type),
            invents_top: settings.flag("invent-ltop").unwrap_or(true),
            top_relation: Some(top_relation).filter(|relation| relation == "qeq" || relation == "leq"),
            span: span.filter(|_| compiler.grammar.token_paths.is_some()),
            normalises,
            shows_icons: settings.flag("enable-icons") == Some(true),
            geometry,
        };
        semantics.check_handle_sort(compiler);
        Some(semantics)
    }

    /// The invented top takes its sort from `handle-type`, and would otherwise differ from every other handle.
    fn check_handle_sort(&self, compiler: &mut StageCompiler<'_>) {
        let (signature, strings) = (&compiler.grammar.signature, &LocalStrings::default());
        let Some(setting) = compiler.grammar.settings.get("handle-type").filter(|_| !self.is_transfer) else { return };
        let of_labels = self.vpm.as_ref().map(|vpm| vpm.sort(signature, strings, self.handle_type));
        let known = [of_labels.as_deref().unwrap_or(signature.name(self.handle_type)), "h"];
        if self.invents_top && !known.iter().any(|sort| sort.eq_ignore_ascii_case(&self.handle_sort)) {
            let message = format!(
                "`handle-type` gives the top of an MRS the sort `{}`, but the grammar's handles have the sort `{}`",
                self.handle_sort, known[0]
            );
            compiler.warn(setting.location, message);
        }
    }

    /// Loads a sign and reads its MRS. If the top is invented, it is node zero and the bag has the grammar's own.
    pub(crate) fn read(
        &self,
        signature: &Signature,
        heap: &mut Heap,
        sign: &Structure,
        strings: &LocalStrings,
        mut nodes: Nodes,
    ) -> Option<(Bag, Nodes)> {
        heap.clear();
        let root = heap.load(sign);
        let root = heap.get_path(signature, root, &self.path)?;
        if self.invents_top {
            nodes.invent();
        }
        let with_top = !self.invents_top || self.top_relation.is_some();
        let (mut bag, places) = self.geometry.read(signature, heap, root, with_top, &mut nodes);
        for (relation, place) in bag.relations.iter_mut().zip(places) {
            let position =
                |feature| strings.text(signature, heap.cursor(place).get(signature, feature)?.ty())?.parse().ok();
            relation.span = self.span.and_then(|(from, to)| position(from).zip(position(to))).unwrap_or(NO_SPAN);
        }
        Some((bag, nodes))
    }

    pub(crate) fn input_vpm(&self) -> Option<&Vpm> {
        self.input_vpm.as_ref().or(self.vpm.as_ref().filter(|_| self.maps_inputs))
    }

    pub fn is_variable(&self, signature: &Signature, ty: Type) -> bool {
        !signature.is_string(ty) && signature.subsumes(self.variable_type, ty)
    }

    /// The type that stands for all that an MRS shows as the same sort as this one. A transfer grammar has no others.
    pub fn representative(&self, signature: &Signature, ty: Type) -> Type {
        let Some(vpm) = self.vpm.as_ref().filter(|_| !self.is_transfer) else { return ty };
        let strings = &LocalStrings::default();
        let ty = if signature.is_string(ty) { signature.string_type() } else { ty };
        signature.find(&vpm.inner_sort(signature, strings, &vpm.sort(signature, strings, ty))).unwrap_or(ty)
    }
}

/// The most general value of a feature.
pub(crate) fn value_type(signature: &Signature, feature: Feature) -> Option<Type> {
    Structure::of_type(signature.introducer(feature)).type_at(signature, &[feature])
}
