//! Small grammars, each with the signs or the messages that it must give.

mod descriptions;
mod files;
mod generation;
mod goals;
mod limits;
mod prolog;
mod rules;
mod scale;
mod slips;
mod syntax;
#[path = "../../../../tests/text_forms.rs"]
mod text_forms;
mod unused;

use std::fmt::Write;
use std::sync::Arc;

use sortal_ale::{Generator, Loaded, Program, Shown};
use sortal_engine::{Engine, Optimisations, Request, Tables};
use sortal_grammar::{Budget, Grammar, Lattice, Location, Sources, Tree};
use sortal_image::{Reader, Writer};
use sortal_structures::{Heap, LocalStrings, Structure};

/// All on the first line, so that it moves no line numbers.
const TYPES: &str = "bot sub [value,list,box,pair]. value sub [x,y,z]. list sub [e_list,ne_list]. \
    ne_list intro [hd:bot,tl:list]. box intro [v:bot]. pair intro [f:bot,g:bot]. ";

fn with_types(text: &str) -> String {
    format!("{TYPES}{text}")
}

/// The grammar in the first file, and every diagnostic as text.
fn load_files(files: &[(&str, &str)]) -> (Option<Loaded>, String) {
    let mut sources = Sources::bundled(files.iter().copied());
    let (loaded, diagnostics) = sortal_ale::load(files[0].0.as_ref(), &mut sources);
    assert_eq!(loaded.is_none(), diagnostics.iter().any(|diagnostic| diagnostic.is_error()), "{diagnostics:?}");
    let place = |at: Location| format!("{}:{}:{}", sources.file(at.file).path.display(), at.line, at.column);
    let mut text = String::new();
    for diagnostic in diagnostics {
        let (at, severity) = (diagnostic.location.map(place).unwrap_or_default(), diagnostic.severity);
        writeln!(text, "{at} {severity:?}: {}", diagnostic.message).unwrap();
        diagnostic.related.iter().for_each(|(at, note)| writeln!(text, "  {} {note}", place(*at)).unwrap());
        diagnostic.help.iter().for_each(|help| writeln!(text, "  help: {help}").unwrap());
    }
    (loaded, text)
}

fn messages(text: &str) -> String {
    load_files(&[("g.pl", text)]).1
}

/// A grammar that has been through an image, as every user's has.
struct Parser {
    grammar: Arc<Grammar>,
    program: Option<Program>,
    generator: Generator,
}

impl Parser {
    fn of_files(files: &[(&str, &str)]) -> Self {
        let (loaded, messages) = load_files(files);
        let Loaded { grammar, program, generator } = loaded.unwrap_or_else(|| panic!("{messages}"));
        let mut image = Writer::default();
        image.put(&(Arc::new(grammar), (program, generator)));
        let (grammar, (program, generator)) = Reader::new(Arc::new(image.finish()), 0).get().unwrap();
        Self { grammar, program, generator }
    }

    /// A grammar on top of [`TYPES`].
    fn new(text: &str) -> Self {
        Self::of_files(&[("g.pl", &with_types(text))])
    }

    /// The sign of each reading, sorted; or why the parser gave up.
    fn parse(&self, sentence: &str, budget: &Budget) -> Result<Vec<String>, String> {
        let mut signs: Vec<_> = self.trees(sentence, budget)?.iter().map(|tree| self.print(&tree.structure)).collect();
        signs.sort();
        Ok(signs)
    }

    fn trees(&self, sentence: &str, budget: &Budget) -> Result<Vec<Arc<Tree>>, String> {
        let procedures = self.program.as_ref().map(|program| program.procedures(&self.grammar));
        let tables = Arc::new(Tables::compile(&self.grammar, None));
        let mut worker = Engine::new(self.grammar.clone(), tables, procedures, Optimisations::default()).worker();
        let lattice = Lattice::of_words(sentence.split(' '));
        let words = worker.words(&lattice, &mut LocalStrings::default(), budget).map_err(|stop| stop.message)?;
        let roots: Vec<_> = self.grammar.roots.iter().map(|&root| &self.grammar.instances[root].structure).collect();
        let mut trees = Vec::new();
        let outcome =
            worker.parse(&lattice, &words, &Request { roots: &roots, ..Request::default() }, budget, |reading| {
                trees.push(reading.tree.clone());
                true
            });
        outcome.stop.map_or(Ok(trees), |stop| Err(stop.message))
    }

    /// The readings, with `;` between them.
    fn readings(&self, sentence: &str) -> String {
        self.parse(sentence, &Budget::default()).unwrap().join("; ")
    }

    fn describe(&self, text: &str) -> Result<String, String> {
        let structures = sortal_ale::describe(&self.grammar, self.program.as_ref(), text);
        let structures = structures.map_err(|errors| errors[0].message.clone())?;
        Ok(structures.iter().map(|structure| self.print(structure)).collect::<Vec<_>>().join("; "))
    }

    /// `type(value value)`, with the values in the order of their features' names, and `#n` on shared nodes.
    fn print(&self, structure: &Structure) -> String {
        let mut heap = Heap::default();
        let root = heap.load(structure);
        let shown = sortal_ale::show(&self.grammar, &heap.graph(&self.grammar.signature, &[root]));
        print_node(&shown, 0, &mut Vec::new())
    }
}

fn print_node(shown: &Shown, node: usize, tagged: &mut Vec<usize>) -> String {
    if let Some(tag) = tagged.iter().position(|&other| other == node) {
        return format!("#{tag}");
    }
    let mut text = shown.names[node].clone();
    let arcs_in = shown.graph.nodes.iter().flat_map(|other| &other.arcs).filter(|arc| arc.1 == node).count();
    if arcs_in + usize::from(node == 0) > 1 {
        text = format!("#{}={text}", tagged.len());
        tagged.push(node);
    }
    let values: Vec<_> = shown.graph.nodes[node].arcs.iter().map(|arc| print_node(shown, arc.1, tagged)).collect();
    if values.is_empty() { text } else { format!("{text}({})", values.join(" ")) }
}

/// The readings of the word `w`.
fn w(text: &str) -> String {
    Parser::new(text).readings("w")
}
