//! The semantic interface (SEM-I): hierarchies of predicates, and of the sorts and property values that an MRS shows.

use rustc_hash::FxHashSet;
use sortal_grammar::{FileId, SEMICOLON_COMMENTS, Severity, StageCompiler, Text, fold_case};
use sortal_image::{Names, Rows, stored};

/// Above every predicate.
pub(crate) const ANY_PREDICATE: &str = "semi-predicate";

#[derive(Debug, Default)]
pub struct Semi {
    pub predicates: Taxonomy,
    /// The sorts of variables, and the values of properties.
    pub values: Taxonomy,
}
stored!(Semi { predicates, values });

/// Names in lower case. The first is above all others. Hierarchies are shallow, so each question walks the links.
#[derive(Debug, Default)]
pub struct Taxonomy {
    names: Names,
    parents: Rows<u32>,
    children: Rows<u32>,
}
stored!(Taxonomy { names, parents, children });

impl Taxonomy {
    pub fn find(&self, name: &str) -> Option<u32> {
        self.names.find(&fold_case(name))
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    /// Itself, and all that is above it.
    pub fn above(&self, name: u32) -> FxHashSet<u32> {
        closure(&self.parents, vec![name, 0])
    }

    /// Itself, and all that is below it.
    pub fn below(&self, name: u32) -> FxHashSet<u32> {
        if name == 0 { (0..self.names.len() as u32).collect() } else { closure(&self.children, vec![name]) }
    }

    /// All that has something at or below it in common with this one.
    pub fn compatible(&self, name: u32) -> FxHashSet<u32> {
        closure(&self.parents, self.below(name).into_iter().chain([0]).collect())
    }

    pub fn subsumes(&self, general: &str, specific: &str) -> bool {
        self.find(general).zip(self.find(specific)).is_some_and(|(general, specific)| {
            self.parents.get(specific as usize).contains(&general) || self.above(specific).contains(&general)
        })
    }
}

fn closure(links: &Rows<u32>, mut waiting: Vec<u32>) -> FxHashSet<u32> {
    let mut seen = FxHashSet::default();
    while let Some(next) = waiting.pop() {
        if seen.insert(next) {
            waiting.extend(links.get(next as usize));
        }
    }
    seen
}

#[derive(Default)]
struct Declarations {
    names: Names,
    parents: Vec<(u32, Vec<u32>)>,
}

impl Declarations {
    /// `name < parent & parent : roles`
    fn add(&mut self, declaration: &str) {
        let words = declaration.split([' ', '\t', '<', '&']).filter(|word| !word.is_empty());
        let names = words.take_while(|word| !word.starts_with(':'));
        let mut names = names.map(|name| self.names.intern(name.strip_suffix("_rel").unwrap_or(name)));
        let (Some(child), parents) = (names.next(), names.collect::<Vec<_>>()) else { return };
        if !parents.is_empty() {
            self.parents.push((child, parents));
        }
    }

    fn finish(self) -> Taxonomy {
        let mut parents = vec![Vec::new(); self.names.len()];
        let mut children = parents.clone();
        // A later list of parents replaces an earlier one.
        self.parents.into_iter().for_each(|(child, list)| parents[child as usize] = list);
        for (child, list) in (0..).zip(&parents) {
            list.iter().for_each(|&parent| children[parent as usize].push(child));
        }
        Taxonomy { names: self.names, parents: parents.into_iter().collect(), children: children.into_iter().collect() }
    }
}

#[derive(Default)]
struct Reader {
    /// The predicates, and the values.
    hierarchies: [Declarations; 2],
    /// Which of them the current section adds to.
    section: Option<usize>,
    open_files: Vec<FileId>,
}

impl Semi {
    pub(crate) fn compile(compiler: &mut StageCompiler<'_>) -> Option<Self> {
        let (mut reader, earlier) = (Reader::default(), compiler.diagnostics.len());
        reader.hierarchies.iter_mut().zip([ANY_PREDICATE, "top"]).for_each(|(hierarchy, top)| hierarchy.add(top));
        let text = compiler.read_setting("semantic-interface-2016", SEMICOLON_COMMENTS);
        text.iter().for_each(|text| reader.read(compiler, text));
        // Only the idiom check makes parsing depend on it.
        if compiler.grammar.settings.get("non-idiom-root").is_none() {
            compiler.diagnostics[earlier..].iter_mut().for_each(|fault| fault.severity = Severity::Warning);
        }
        let [predicates, values] = reader.hierarchies.map(Declarations::finish);
        text.map(|_| Self { predicates, values })
    }
}

impl Reader {
    fn read(&mut self, compiler: &mut StageCompiler<'_>, text: &Text) {
        self.open_files.push(text.file);
        // A declaration runs on until a full stop, but only its start matters here.
        let mut declaration = String::new();
        for (location, line) in text.lines() {
            let comment = line.match_indices(';').find(|&(at, _)| at == 0 || line[..at].ends_with([' ', '\t', '.']));
            let line = line[..comment.map_or(line.len(), |(at, _)| at)].trim();
            if let Some(name) = line.strip_prefix("include:").map(str::trim) {
                let name = if name.ends_with(".smi") { name.to_owned() } else { format!("{name}.smi") };
                if let Some(included) = compiler.include(location, &name, SEMICOLON_COMMENTS, &self.open_files) {
                    self.read(compiler, &included);
                }
            } else if ["variables:", "properties:", "roles:", "predicates:"].contains(&line) {
                self.section = (line != "roles:").then_some(usize::from(line != "predicates:"));
            } else if let Some(section) = self.section {
                declaration.extend([line, " "]);
                if let Some(whole) = declaration.strip_suffix(". ") {
                    let head = &whole[..whole.find(" :").unwrap_or(whole.len())];
                    self.hierarchies[section].add(&fold_case(head));
                    declaration.clear();
                }
            }
        }
        self.open_files.pop();
    }
}
