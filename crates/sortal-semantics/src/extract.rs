//! From a sign to its MRS.

use compact_str::{CompactString, ToCompactString};
use sortal_grammar::StageCompiler;
use sortal_image::stored;
use sortal_mrs::{Constraint, Mrs, NO_SPAN, Predication, Value, Variable, needs_quotes};
use sortal_structures::{Feature, Heap, LocalStrings, Signature, Structure, Type};

use crate::bag::Geometry;
use crate::vpm::{self, Vpm};
use crate::{Bag, Link, Nodes, Relation};

#[derive(Debug)]
pub struct Semantics {
    path: Vec<Feature>,
    pub geometry: Geometry,
    pub vpm: Option<Vpm>,
    /// Every variable is of this type.
    variable_type: Type,
    handle_sort: String,
    invents_top: bool,
    /// How an invented top is tied to the grammar's.
    top_relation: Option<String>,
    /// The features for a predication's first and last character.
    span: Option<(Feature, Feature)>,
    normalises: bool,
    shows_icons: bool,
}
stored!(Semantics {
    path,
    geometry,
    vpm,
    variable_type,
    handle_sort,
    invents_top,
    top_relation,
    span,
    normalises,
    shows_icons
});

impl Semantics {
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Option<Self> {
        let (signature, settings) = (&compiler.grammar.signature, &compiler.grammar.settings);
        let vpm = Vpm::compile(compiler);
        let location = settings.get("semantics-path")?.location;
        let (path, variable_type) = (compiler.path("semantics-path", ""), compiler.ty("semarg-type", "semarg"));
        let (Some(path), Some(variable_type)) = (path, variable_type) else {
            compiler.warn(location, "readings have no MRS: the grammar lacks the `semantics-path` or `semarg-type`");
            return None;
        };
        if let Some(setting) = settings.get("cleanup-rules") {
            compiler.warn(setting.location, "`cleanup-rules` are not applied, so MRSs may differ from ACE's");
        }
        let top_relation = settings.word("top-hcons-type").unwrap_or("qeq").to_lowercase();
        let span = signature.find_feature("CFROM").zip(signature.find_feature("CTO"));
        Some(Self {
            path,
            geometry: Geometry::compile(compiler)?,
            vpm,
            variable_type,
            handle_sort: settings.word("handle-type").unwrap_or("h").to_owned(),
            invents_top: settings.flag("invent-ltop").unwrap_or(true),
            top_relation: Some(top_relation).filter(|relation| relation == "qeq" || relation == "leq"),
            span: span.filter(|_| compiler.grammar.token_paths.is_some()),
            normalises: settings.get("semantic-interface-2016").is_some(),
            shows_icons: settings.flag("enable-icons") == Some(true),
        })
    }

    /// Loads a sign and reads its MRS. If the top is invented, it is node zero and the bag has the grammar's own.
    pub fn read(&self, signature: &Signature, heap: &mut Heap, sign: &Structure) -> Option<(Bag, Nodes)> {
        heap.clear();
        let root = heap.load(sign);
        let root = heap.get_path(signature, root, &self.path)?;
        let mut nodes = Nodes::default();
        if self.invents_top {
            nodes.invent();
        }
        let with_top = !self.invents_top || self.top_relation.is_some();
        Some((self.geometry.read(signature, heap, root, with_top, &mut nodes), nodes))
    }

    pub fn top(&self, bag: &Bag) -> Option<usize> {
        if self.invents_top { Some(0) } else { bag.top }
    }

    pub fn is_variable(&self, signature: &Signature, ty: Type) -> bool {
        !signature.is_string(ty) && signature.subsumes(self.variable_type, ty)
    }

    /// A predicate as it is written, less any quotation marks.
    pub fn predicate<'a>(&self, signature: &'a Signature, strings: &'a LocalStrings, ty: Type) -> &'a str {
        match strings.text(signature, ty).unwrap_or_else(|| signature.name(ty)) {
            "predsort" if self.normalises && !signature.is_string(ty) => "semi-predicate",
            name if self.normalises => name.strip_suffix("_rel").unwrap_or(name),
            name => name,
        }
    }

    pub fn mrs(&self, signature: &Signature, heap: &mut Heap, sign: &Structure, strings: &LocalStrings) -> Option<Mrs> {
        let (bag, nodes) = self.read(signature, heap, sign)?;
        let positions = vec![None; nodes.places.len()];
        let variables = Vec::with_capacity(positions.len());
        let mut builder = Builder { semantics: self, signature, heap, strings, nodes, positions, variables };
        let [top, index] = [self.top(&bag), bag.index].map(|node| node.map(|node| builder.variable(node)));
        let predications = bag.relations.iter().map(|relation| builder.predication(relation)).collect();
        let mut handle_constraints = Vec::with_capacity(bag.handles.len() + 1);
        if let (true, Some(left), Some(relation), Some(right)) = (self.invents_top, top, &self.top_relation, bag.top) {
            handle_constraints.push(Constraint { left, relation: relation.into(), right: builder.variable(right) });
        }
        handle_constraints.extend(bag.handles.iter().map(|link| builder.constraint(link)));
        let individual_constraints = bag.individuals.iter().map(|link| builder.constraint(link)).collect();
        let (variables, shows_icons) = (builder.variables, self.shows_icons);
        Some(Mrs { top, index, predications, handle_constraints, individual_constraints, variables, shows_icons })
    }
}

struct Builder<'a> {
    semantics: &'a Semantics,
    signature: &'a Signature,
    heap: &'a Heap,
    strings: &'a LocalStrings,
    nodes: Nodes,
    /// For each node, its position in `variables`, once it has one.
    positions: Vec<Option<usize>>,
    variables: Vec<Variable>,
}

impl Builder<'_> {
    fn variable(&mut self, node: usize) -> usize {
        *self.positions[node].get_or_insert_with(|| {
            let (signature, strings) = (self.signature, self.strings);
            let (sort, properties) = match (self.nodes.places[node].map(|at| self.heap.cursor(at)), &self.semantics.vpm)
            {
                (None, _) => (self.semantics.handle_sort.as_str().into(), Vec::new()),
                (Some(at), Some(vpm)) => {
                    (vpm.sort(signature, strings, at.ty()), vpm.properties(signature, strings, at))
                }
                (Some(at), None) => {
                    (vpm::display(signature, strings, at.ty()), vpm::all_properties(signature, strings, at))
                }
            };
            self.variables.push(Variable { name: sort.clone() + &node.to_compact_string(), sort, properties });
            self.variables.len() - 1
        })
    }

    fn value(&mut self, node: usize) -> Value {
        let ty = self.nodes.places[node].map(|place| self.heap.ty(place));
        match ty.filter(|&ty| !self.semantics.is_variable(self.signature, ty)) {
            None => Value::Variable(self.variable(node)),
            Some(ty) => match self.strings.text(self.signature, ty) {
                Some(text) => Value::Constant(text.into()),
                None => Value::Type(self.signature.name(ty).into()),
            },
        }
    }

    fn predication(&mut self, relation: &Relation) -> Predication {
        let (signature, strings) = (self.signature, self.strings);
        let position = |feature| {
            let ty = self.heap.cursor(relation.place).get(signature, feature)?.ty();
            strings.text(signature, ty)?.parse().ok()
        };
        let span = self.semantics.span.and_then(|(from, to)| position(from).zip(position(to))).unwrap_or(NO_SPAN);
        let predicate = CompactString::new(self.semantics.predicate(signature, strings, relation.predicate));
        let is_quoted =
            signature.is_string(relation.predicate) && !self.semantics.normalises || needs_quotes(&predicate);
        let label = Some(self.variable(relation.label));
        let argument = |&(role, node)| (signature.feature_name(role).into(), self.value(node));
        Predication { predicate, span, label, arguments: relation.roles.iter().map(argument).collect(), is_quoted }
    }

    fn constraint(&mut self, link: &Link) -> Constraint {
        let relation = self.signature.name(link.relation).into();
        Constraint { left: self.variable(link.left), relation, right: self.variable(link.right) }
    }
}
