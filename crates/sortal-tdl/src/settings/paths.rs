//! Whether a configured path leads anywhere.
//!
//! That its features exist is not enough, since one may be left out or in the wrong place. Nor can every sign be asked to
//! have it: a list may be empty, and only some relations have a constant. So a path passes if some sign can have it.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use sortal_grammar::{Grammar, feature_name};
use sortal_structures::{Cursor, Feature, Heap, Type};

use super::table::Start;
use super::values::Complaint;
use crate::compile::find_type;

/// The parts of an MRS, with the keys that can put them elsewhere.
const PARTS: [(&str, &str); 3] = [("hook-path", "HOOK"), ("mrs-rels-list", "RELS"), ("mrs-hcons-list", "HCONS")];

/// What some keys must lead to.
const ENDS: [(End, &str); 4] = [
    (
        End::List,
        "mrs-rels-list mrs-hcons-list mrs-icons-list lexicon-tokens-path token-postags-path token-posprobs-path",
    ),
    (End::Having("LIST", "difference list"), "lex-rels-path rule-rels-path"),
    (End::Having("INDEX", "hook"), "hook-path"),
    (End::String, "label-path lex-carg-path token-form-path token-from-path token-to-path"),
];

#[derive(Clone, Copy)]
enum End {
    List,
    String,
    /// A feature, and what a value that has it is called.
    Having(&'static str, &'static str),
}

pub struct Paths<'a> {
    grammar: &'a Grammar,
}

impl<'a> Paths<'a> {
    pub fn of(grammar: &'a Grammar) -> Self {
        Self { grammar }
    }

    /// Nodes from which such a path may start. They are made one by one, since the first nearly always has the path.
    fn starts(&self, start: Start) -> Box<dyn Iterator<Item = Cursor<'a>> + '_> {
        let Grammar { signature, settings, lexicon, rules, .. } = self.grammar;
        match start {
            Start::Sign => {
                let mothers = rules.iter().map(|rule| rule.structure.root(0));
                Box::new(mothers.chain(lexicon.entries().map(|entry| Cursor::of_type(lexicon.lexical_type(entry)))))
            }
            Start::Semantics => {
                let Some(path) = settings.path(signature, "semantics-path", "") else {
                    return Box::new([].into_iter());
                };
                Box::new(self.starts(Start::Sign).filter_map(move |sign| self.follow(sign, &path).ok()))
            }
            Start::Token => {
                let token = find_type(signature, settings.word("token-type").unwrap_or("token"));
                Box::new(token.map(Cursor::of_type).into_iter())
            }
            Start::Anywhere => Box::new([Cursor::of_type(Type::TOP)].into_iter()),
        }
    }

    /// The node at a path, where each node on the way may become more specific. Else the number of steps that succeed.
    fn follow(&self, start: Cursor<'a>, path: &[Feature]) -> Result<Cursor<'a>, usize> {
        let signature = &*self.grammar.signature;
        path.iter().enumerate().try_fold(start, |node, (steps, &feature)| {
            let is_known = |node: &Cursor| node.is_expanded() || signature.has_constraint(node.ty());
            let get = |node: Cursor<'a>| Some(node).filter(is_known)?.get(signature, feature);
            let narrowed = || signature.unify(node.ty(), signature.introducer(feature));
            get(node)
                .or_else(|| Some(get(Cursor::of_type(narrowed()?)).unwrap_or(Cursor::of_type(Type::TOP))))
                .ok_or(steps)
        })
    }

    fn written(&self, path: &[Feature]) -> String {
        path.iter().map(|&feature| self.grammar.signature.feature_name(feature)).collect::<Vec<_>>().join(" ")
    }

    pub fn check(&self, path: &[Feature], start: Start) -> Option<Complaint> {
        let mut furthest = None;
        for node in self.starts(start) {
            furthest = furthest.max(Some(self.follow(node, path).err()?));
        }
        let (before, after) = path.split_at(furthest?);
        let owner = match start {
            Start::Sign => "no sign",
            Start::Semantics => "no sign's semantics",
            Start::Token => "no token",
            Start::Anywhere => "no structure",
        };
        let place =
            if before.is_empty() { "at its top".to_owned() } else { format!("under `{}`", self.written(before)) };
        let complaint = format!("leads nowhere: {owner} has `{}` {place}", self.written(&after[..1]));
        Some((complaint, self.suggest(start, path[path.len() - 1], 0)))
    }

    /// Whether a path that leads somewhere can lead to the kind of value that its key needs.
    pub fn check_end(&self, key: &str, path: &[Feature], start: Start) -> Option<Complaint> {
        let signature = &*self.grammar.signature;
        let (wanted, what) = match ENDS.iter().find(|row| row.1.split(' ').any(|listed| listed == key))?.0 {
            End::List => (self.grammar.lists?.list, "list"),
            End::String => (signature.string_type(), "string"),
            End::Having(feature, what) => (signature.introducer(signature.find_feature(feature)?), what),
        };
        let mut found = None;
        for end in self.starts(start).filter_map(|node| self.follow(node, path).ok()) {
            signature.unify(end.ty(), wanted).is_none().then_some(())?;
            found = found.or(Some(end.ty()).filter(|&ty| !signature.is_string(ty)));
        }
        let features = signature.features(found?).iter();
        let mut longer = features.map(|&feature| [path, &[feature]].concat());
        let fits = |longer: &Vec<Feature>| {
            let mut ends = self.starts(start).filter_map(|node| self.follow(node, longer).ok());
            ends.next().is_some_and(|end| signature.subsumes(wanted, end.ty()))
        };
        let help = longer.find(fits).map(|longer| format!("did you mean `{}`?", self.written(&longer)));
        Some((format!("leads to a `{}`, where a {what} is needed", signature.name(found?)), help))
    }

    /// Whether no rule and no entry says anything of the value at a path, which could otherwise become anything.
    fn is_always_top(&self, path: &[Feature]) -> bool {
        let (Grammar { signature, lexicon, .. }, mut heap) = (self.grammar, Heap::default());
        let is_top = |sign: Cursor| sign.path(signature, path).is_none_or(|end| end.ty() == Type::TOP);
        let is_top_in_entry = |entry| {
            heap.clear();
            lexicon.load(signature, &mut heap, entry).ok().is_none_or(|sign| is_top(heap.cursor(sign)))
        };
        self.starts(Start::Sign).all(is_top) && lexicon.entries().len() > 0 && lexicon.entries().all(is_top_in_entry)
    }

    /// Whether `semantics-path` leads to the parts of an MRS that have no setting of their own.
    pub fn check_semantics(&self) -> Option<Complaint> {
        let Grammar { signature, settings, .. } = self.grammar;
        if self.is_always_top(&settings.path(signature, "semantics-path", "")?) {
            let help = signature.find_feature("RELS").and_then(|feature| self.suggest(Start::Sign, feature, 1));
            return Some((
                format!("leads to `{}` in every rule and entry, and so to no MRS", signature.name(Type::TOP)),
                help,
            ));
        }
        PARTS.into_iter().filter(|_| !settings.is_lkb()).filter(|(key, _)| settings.get(key).is_none()).find_map(
            |(key, name)| {
                let feature = signature.find_feature(&feature_name(name))?;
                self.check(&[feature], Start::Semantics)?;
                let help = self.suggest(Start::Sign, feature, 1).unwrap_or_else(|| format!("set `{key}`"));
                Some((format!("leads to a node that has no `{name}`"), Some(help)))
            },
        )
    }

    /// Offers the shortest path that ends in a feature, less its last `cut` steps.
    fn suggest(&self, start: Start, last: Feature, cut: usize) -> Option<String> {
        let signature = &*self.grammar.signature;
        let mut waiting: VecDeque<_> = self.starts(start).take(1).map(|node| (node, Vec::new())).collect();
        let mut seen = FxHashSet::default();
        while let Some((node, path)) = waiting.pop_front() {
            for &feature in signature.features(node.ty()) {
                let longer = [&path[..], &[feature]].concat();
                let shown = &longer[..longer.len().saturating_sub(cut)];
                // A rule's own semantics lies nearer than the sign's, so the path must start as the setting does.
                if feature == last && !shown.is_empty() && (cut == 0 || self.starts_like_semantics(shown[0])) {
                    return Some(format!("did you mean `{}`?", self.written(shown)));
                }
                let value = self.follow(node, &[feature]).ok().filter(|value| seen.insert((feature, value.ty())));
                waiting.extend(value.map(|value| (value, longer)));
            }
        }
        None
    }

    fn starts_like_semantics(&self, first: Feature) -> bool {
        self.grammar.settings.path(&self.grammar.signature, "semantics-path", "").is_some_and(|path| path[0] == first)
    }
}
