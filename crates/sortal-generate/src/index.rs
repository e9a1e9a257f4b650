//! The semantic index: the entries and the rules, by the relations that they bring.
//!
//! An entry is kept as a description, and to build tens of thousands of them for each input would take longer than the
//! chart. So each is filed under its first relation: by that relation's constant if it has one, or else by its
//! predicate.

use rustc_hash::FxHashMap;
use sortal_grammar::{
    Diagnostic, EntryId, Grammar, Location, Rule, SEMICOLON_COMMENTS, Severity, StageCompiler, Text, fold_case,
    is_space, suggest,
};
use sortal_image::{Names, Rows, Table, stored};
use sortal_order::Order;
use sortal_semantics::Semantics;
use sortal_structures::{Feature, Heap, LocalStrings, Place, Signature, Type};

/// No sign is taken to have more relations than this.
const MAX_RELATIONS_OF_A_SIGN: usize = 64;

const IGNORE_KEYS: [&str; 3] = ["generation-ignore-signs", "generation-ignore-lexemes", "generation-ignore-rules"];
const RULE_KEYS: [&str; 3] = ["generation-trigger-rules", "generation-fixup-rules", "cleanup-rules"];

/// Immutable, and kept in the image.
#[derive(Debug)]
pub struct SemanticIndex {
    pub(crate) paths: RelationPaths,
    keys: Names,
    /// For each key, its entries.
    entries: Rows<u32>,
    /// The entries that have no relations.
    vacuous: Table<u32>,
    /// The generic entries that generation may use.
    pub(crate) generics: Vec<u32>,
    /// In order.
    ignored_entries: Table<u32>,
    pub(crate) ignored_rules: Vec<bool>,
    /// For each rule, the predicates of its own relations.
    pub(crate) rule_predicates: Rows<Type>,
    /// The start symbols, as positions among the grammar's instances.
    pub roots: Vec<usize>,
    pub(crate) skolem: Option<Feature>,
    /// Says which file could not be read, if generation would give other sentences without it.
    pub unread_file: Option<String>,
}
stored!(SemanticIndex {
    paths,
    keys,
    entries,
    vacuous,
    generics,
    ignored_entries,
    ignored_rules,
    rule_predicates,
    roots,
    skolem,
    unread_file
});

/// Where signs keep their relations.
#[derive(Debug)]
pub(crate) struct RelationPaths {
    /// To the difference list of an entry's relations, and of a rule's own.
    pub of_entry: Vec<Feature>,
    pub of_rule: Option<Vec<Feature>>,
    /// To the constant of a generic entry.
    pub constant: Option<Vec<Feature>>,
    pub list: Feature,
    pub last: Option<Feature>,
    pub predicate: Feature,
}
stored!(RelationPaths { of_entry, of_rule, constant, list, last, predicate });

impl RelationPaths {
    /// The predicates in the difference list at a path. Beyond its end, a rule's list goes on into its daughters'.
    pub fn predicates(&self, grammar: &Grammar, heap: &mut Heap, sign: Place, path: &[Feature]) -> Vec<Type> {
        let (signature, Some(lists)) = (&*grammar.signature, grammar.lists) else { return Vec::new() };
        let relations = heap.get_path(signature, sign, path);
        let [mut tail, last] = [Some(self.list), self.last].map(|end| heap.get(signature, relations?, end?));
        let next = || {
            let here = tail.filter(|&tail| last.is_none_or(|last| heap.resolve(last) != heap.resolve(tail)))?;
            tail = heap.get(signature, here, lists.rest);
            Some(heap.cursor(here).path(signature, &[lists.first, self.predicate])?.ty())
        };
        std::iter::from_fn(next).take(MAX_RELATIONS_OF_A_SIGN).collect()
    }
}

/// Constants have keys of their own, which no predicate can have.
pub(crate) fn constant_key(signature: &Signature, strings: &LocalStrings, constant: Type) -> String {
    format!(" {}", strings.text(signature, constant).unwrap_or_default())
}

impl SemanticIndex {
    /// `None` unless the configuration says where an entry has its relations.
    pub fn compile(compiler: &mut StageCompiler<'_>, semantics: &Semantics) -> Option<Self> {
        let (grammar, no_strings) = (compiler.grammar, &LocalStrings::default());
        let (signature, lexicon) = (&*grammar.signature, &grammar.lexicon);
        let paths = RelationPaths {
            of_entry: compiler.path("lex-rels-path", "")?,
            of_rule: compiler.path("rule-rels-path", ""),
            constant: compiler.path("lex-carg-path", ""),
            list: signature.find_feature("LIST")?,
            last: signature.find_feature("LAST"),
            predicate: semantics.geometry.predicate?,
        };
        let ignored = ignored_names(compiler);
        let mut undefined = ignored.clone();
        let mut is_ignored = |name: &str| {
            let is_listed = !ignored.is_empty() && ignored.contains_key(&*fold_case(name));
            is_listed.then(|| undefined.remove(&*fold_case(name))).is_some()
        };
        let ignored_entries =
            lexicon.entries().filter(|&entry| is_ignored(lexicon.name(entry))).map(|it| it.0).collect();
        let ignored_rules = grammar.rules.iter().map(|rule| is_ignored(&rule.name)).collect();
        report_undefined(compiler, undefined);
        let named = |key: &str| grammar.settings.values(key).iter().map(|name| fold_case(name)).collect::<Vec<_>>();
        let (generics, roots) = (named("generic-les-for-semantic-index"), named("generation-roots"));

        let (mut keys, mut entries, mut vacuous) = (Names::default(), Vec::new(), Vec::new());
        for entry in lexicon.entries().filter(|&entry| !lexicon.is_generic(entry)) {
            let key = match lexicon.first_relation(entry) {
                Some((_, Some(constant))) => keys.intern(&constant_key(signature, no_strings, constant)),
                Some((predicate, None)) => keys.intern(&semantics.predicate_key(signature, no_strings, predicate)),
                None => {
                    vacuous.push(entry.0);
                    continue;
                }
            };
            entries.push((key, entry.0));
        }
        entries.order();
        let is_root = |&number: &usize| {
            let name = &grammar.instances[number].name;
            roots.contains(&fold_case(name)) && grammar.instances[number].status == "instance"
        };
        let is_for_generation = |&entry: &EntryId| generics.contains(&fold_case(lexicon.name(entry)));
        let own_predicates = |rule: &Rule| {
            compiler.heap.clear();
            let mother = compiler.heap.load(&rule.structure);
            paths
                .of_rule
                .as_ref()
                .map_or(Vec::new(), |path| paths.predicates(grammar, &mut compiler.heap, mother, path))
        };
        Some(Self {
            rule_predicates: grammar.rules.iter().map(own_predicates).collect(),
            keys,
            entries: entries.chunk_by(|a, b| a.0 == b.0).map(|row| Vec::from_iter(row.iter().map(|it| it.1))).collect(),
            vacuous: vacuous.into(),
            generics: lexicon.generics().filter(is_for_generation).map(|entry| entry.0).collect(),
            ignored_entries,
            ignored_rules,
            roots: if roots.is_empty() {
                grammar.roots.clone()
            } else {
                (0..grammar.instances.len()).filter(is_root).collect()
            },
            skolem: semantics.skolem,
            unread_file: unread_file(compiler),
            paths,
        })
    }

    /// The entries under a key, the ignored ones included.
    pub(crate) fn entries(&self, key: &str) -> impl Iterator<Item = EntryId> + use<'_> {
        self.keys.find(key).into_iter().flat_map(|key| self.entries.get(key as usize)).copied().map(EntryId)
    }

    /// The entries that have no relations, and that generation does not ignore.
    pub fn vacuous_entries(&self) -> impl Iterator<Item = EntryId> {
        self.vacuous.iter().copied().map(EntryId).filter(|&entry| !self.ignores(entry))
    }

    pub(crate) fn ignores(&self, entry: EntryId) -> bool {
        self.ignored_entries.binary_search(&entry.0).is_ok()
    }

    pub(crate) fn predicates(&self) -> impl Iterator<Item = &str> {
        self.keys.iter().filter(|key| !key.starts_with(' '))
    }
}

fn unread_file(compiler: &mut StageCompiler<'_>) -> Option<String> {
    IGNORE_KEYS.iter().chain(&RULE_KEYS).find_map(|key| {
        let setting = compiler.grammar.settings.get(key).filter(|setting| !setting.values.is_empty())?;
        let name = setting.values.join(" ");
        let path = compiler.sources.beside(setting.location.file, &name);
        let cause = compiler.sources.read(&path).err()?.cause;
        Some(format!("`{key}` names `{name}`, which could not be read ({cause})"))
    })
}

/// The names, one a line, in the files of signs that generation must not use.
fn ignored_names(compiler: &mut StageCompiler<'_>) -> FxHashMap<String, Location> {
    let mut names = FxHashMap::default();
    for key in IGNORE_KEYS {
        let before = compiler.diagnostics.len();
        let text = compiler.read_setting(key, SEMICOLON_COMMENTS);
        // The grammar can parse without it.
        compiler.diagnostics[before..].iter_mut().for_each(|diagnostic| diagnostic.severity = Severity::Warning);
        for (location, line) in text.iter().flat_map(Text::lines) {
            let name = line.split(';').next().unwrap_or_default().trim_matches(is_space);
            names.extend((!name.is_empty()).then(|| (fold_case(name).into_owned(), location)));
        }
    }
    for listed in
        ["*duplicate-lex-ids*", "*gen-ignore-rules*"].map(|key| compiler.grammar.settings.get(key)).iter().flatten()
    {
        names.extend(listed.values.iter().map(|name| (fold_case(name).into_owned(), listed.location)));
    }
    names
}

/// Such lists outlive the signs that they name, so one warning speaks for all the names that are left over.
fn report_undefined(compiler: &mut StageCompiler<'_>, names: FxHashMap<String, Location>) {
    let Some((name, &location)) = names.iter().min_by_key(|(_, location)| **location) else { return };
    let (lexicon, rules) = (&compiler.grammar.lexicon, &compiler.grammar.rules);
    let defined = lexicon.entries().map(|entry| lexicon.name(entry)).chain(rules.iter().map(|rule| &*rule.name));
    let message = match names.len() - 1 {
        0 => format!("generation is to ignore `{name}`, which is no entry or rule"),
        others => format!("generation is to ignore `{name}` and {others} more names, which are no entries or rules"),
    };
    compiler.diagnostics.push(Diagnostic::warning(location, message).with_help(suggest(name, defined)));
}
