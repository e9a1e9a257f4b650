//! Where an LKB grammar keeps its MRS, and how its variables are shown.

use sortal_grammar::{Diagnostic, Grammar, Setting, Settings};
use sortal_structures::{Cursor, Signature, Type};
use sortal_tdl::find_type;

use crate::settings::Translator;

const VPM: &str = "variable-property-mapping";
/// The variables that name the types of MRS variables, with the sorts that they give. The first that fits counts.
const SORTS: [(&str, &str); 7] = [
    ("*event-type*", "e"),
    ("*ref-ind-type*", "x"),
    ("*non_expl-ind-type*", "i"),
    ("*deg-ind-type*", "d"),
    ("*handle-type*", "h"),
    ("*non_event-type*", "p"),
    ("*event_or_index-type*", "i"),
];
/// Bounds on the search for the properties of variables, whose types may be recursive.
const MAX_PROPERTY_DEPTH: usize = 4;
const MAX_PROPERTIES: usize = 200;

impl Translator<'_> {
    pub(super) fn semantics(&mut self) {
        let script = self.script;
        let needed = ["*initial-semantics-path*", "*psoa-liszt-path*", "*rel-name-path*"];
        if let Some(lacking) = needed.into_iter().find(|variable| !self.has_features(&self.path(variable))) {
            if script.variables.contains_key(needed[0]) {
                let path = self.path(lacking).join(" ");
                let message = format!("readings have no MRS, because the grammar has nothing at `{lacking}`, ({path})");
                self.report.add(Diagnostic::warning(script.location(lacking), message));
            }
            return;
        }
        for variable in needed.into_iter().chain(["*sc-arg-feature*", "*outscpd-feature*", "*instloc-path*"]) {
            self.set_path(variable, self.path(variable));
        }
        // An empty path says that the MRS has no such part.
        for variable in ["*psoa-index-path*", "*psoa-rh-cons-path*", "*rel-handel-path*"] {
            if !self.set_path(variable, self.path(variable)) {
                self.set(variable, Vec::new());
            }
        }
        // Older grammars say where the index is only to the generator, from the top of a sign.
        let for_generator = self.path("*semantics-index-path*");
        let index = for_generator.strip_prefix(&self.path(needed[0])[..]).unwrap_or_default();
        if !self.has_features(&self.path("*psoa-index-path*")) {
            self.set_path("*psoa-index-path*", index.to_vec());
        }
        self.top();
        let icons = ["*psoa-icons-path*", "*iarg1-feature*", "*iarg2-feature*"];
        if icons.iter().all(|variable| self.has_features(&self.path(variable))) {
            icons.into_iter().for_each(|variable| self.set(variable, self.path(variable)));
            self.put("enable-icons", vec!["yes".into()], script.start);
        }
        let hidden = [self.path("*ignored-sem-features*"), ["LNK", "CFROM", "CTO"].map(str::to_owned).into()].concat();
        self.set(
            "*ignored-sem-features*",
            hidden.into_iter().filter(|name| self.has_features(std::slice::from_ref(name))).collect(),
        );
        let variables = if self.has_type("semarg") { vec!["semarg".into()] } else { script.words("*toptype*") };
        self.put("semarg-type", variables, script.start);

        // These two lead into a difference list, and the keys lead to it.
        for variable in ["*main-semantics-path*", "*construction-semantics-path*"] {
            let mut path = self.path(variable);
            if variable.starts_with("*main") && !script.variables.contains_key(variable) {
                path = [self.path(needed[0]), self.path(needed[1])].concat();
            }
            path.pop();
            self.set_path(variable, path);
        }
        if !self.syntax.items(sortal_tdl::IDIOMS).is_empty() {
            self.set("*non-idiom-root*", script.words("*non-idiom-root*"));
        }
        if !script.words("*normalize-predicates-p*").is_empty() {
            self.set_files("semantic-interface-2016");
        }
        if !self.set_files(VPM) {
            SORTS.into_iter().for_each(|(variable, _)| self.set(variable, script.words(variable)));
        }
    }

    /// A grammar may name a global top that stands beside its local one. Nothing ties the two, so that is done as in ACE.
    fn top(&mut self) {
        let (named, relation) = (self.path("*psoa-top-h-path*"), self.script.words("*top-hcons*"));
        let local = [&named[..named.len().saturating_sub(1)], &["LTOP".to_owned()]].concat();
        let is_global = self.has_features(&named) && named != local && self.has_features(&local);
        let has_top = self.set_path("*psoa-top-h-path*", if is_global { local } else { named });
        if !has_top {
            self.set("*psoa-top-h-path*", Vec::new());
        }
        let is_invented = has_top && (is_global || !relation.is_empty());
        self.put("invent-ltop", vec![if is_invented { "yes" } else { "no" }.into()], self.script.start);
        if is_invented && !relation.is_empty() {
            self.set("*top-hcons*", relation);
        }
    }
}

/// Makes a VPM for a grammar that has none. It gives each variable the LKB's sort, and shows all its properties.
pub fn name_sorts(grammar: &mut Grammar) {
    let Grammar { signature, settings, .. } = &*grammar;
    let Some(location) = settings.get(SORTS[0].0).map(|setting| setting.location) else { return };
    let (mut lines, mut variables) = (Vec::new(), Vec::new());
    for (variable, sort) in SORTS {
        let Some(ty) = settings.word(variable).and_then(|name| find_type(signature, name)) else { continue };
        lines.push(format!("{} <> {sort}", signature.name(ty)));
        variables.push(ty);
    }
    let index = settings.path(signature, "*psoa-index-path*", "").and_then(|path| path.last().copied());
    let index = index.and_then(|last| Cursor::of_type(signature.introducer(last)).get(signature, last));
    variables.extend(index.map(Cursor::ty).filter(|&ty| ty != Type::TOP));
    lines.extend(["* >> u".to_owned(), format!("{} << u", signature.name(Type::TOP))]);

    let mut paths = Vec::new();
    for ty in variables.into_iter().flat_map(|ty| signature.subtypes(ty)) {
        properties(signature, ty, "", &mut paths);
    }
    paths.retain(|path| Some(&**path) != settings.word("skolem-feature"));
    lines.extend(paths.iter().flat_map(|path| [format!("{path} : {path}"), "* <> *".to_owned()]));
    grammar.settings.0.push(Setting { key: Settings::text_key(VPM), values: lines, location });
}

/// Adds the dotted paths to the atomic values of a type.
fn properties(signature: &Signature, ty: Type, before: &str, paths: &mut Vec<String>) {
    if !signature.has_constraint(ty) || before.matches('.').count() == MAX_PROPERTY_DEPTH {
        return;
    }
    for &feature in signature.features(ty) {
        let Some(value) = Cursor::of_type(ty).get(signature, feature) else { continue };
        let path = format!("{before}{}", signature.feature_name(feature));
        if paths.len() == MAX_PROPERTIES {
            return;
        } else if !signature.features(value.ty()).is_empty() {
            properties(signature, value.ty(), &format!("{path}."), paths);
        } else if !paths.contains(&path) {
            paths.push(path);
        }
    }
}
