//! `sortal unify`.

use std::collections::HashMap;

use clap::Args;
use console::{Alignment, measure_text_width, pad_str};
use serde_json::{Value, json};
use sortal::paper::{self, Abstract, Path, Theory};

use crate::options::{Format, GrammarPath};
use crate::{CommandError, output};

/// The abstract form lists no more paths than this.
const MAX_PATHS: usize = 10_000;
/// With more paths than this, ≈ is shown by the first path of each class, and not as a square.
const MAX_COLUMNS: usize = 30;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// A description in the grammar's own syntax, or the name of a TDL instance
    a: String,
    /// Another
    b: String,
    /// Also print the result's paths, their types, and which of them share a value
    #[arg(long = "abstract")]
    abstract_form: bool,
    /// List the paths of at most this many features
    #[arg(long, value_name = "N", default_value_t = 6, requires = "abstract_form")]
    depth: usize,
    /// Text for people, or JSON
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let grammar = arguments.grammar.load()?;
    let theory = Theory::of_parser(&grammar.parser().into());
    let describe =
        |text| theory.structures(text).map_err(|error| CommandError::usage(error.diagnostics()[0].message()));
    let (all_a, all_b) = (describe(&arguments.a)?, describe(&arguments.b)?);
    if grammar.compiled().program.is_some() {
        output::note("note: this is the paper's unification, which runs none of the grammar's goals");
    }
    for (a, a_number) in all_a.iter().zip(1..) {
        for (b, b_number) in all_b.iter().zip(1..) {
            let report = Report::new(&a.abs(), &b.abs(), arguments.abstract_form.then_some(arguments.depth));
            output::print(&match arguments.format {
                Format::Json => format!("{}\n", report.json([a_number, b_number])),
                Format::Text if all_a.len() * all_b.len() == 1 => report.text(),
                Format::Text => format!("Disjunct {a_number} of A, and disjunct {b_number} of B:\n{}\n", report.text()),
            })?;
        }
    }
    Ok(())
}

struct Report {
    result: Result<Abstract, paper::Failure>,
    a_subsumes_b: bool,
    b_subsumes_a: bool,
    table: Option<Table>,
}

/// An abstract structure, as in the paper's figure 2.
struct Table {
    /// Each path with its type, and the position of the first path of its class.
    rows: Vec<(Path, String, usize)>,
    is_complete: bool,
}

impl Report {
    fn new(a: &Abstract, b: &Abstract, depth: Option<usize>) -> Self {
        let result = a.unify(b);
        let table = result.as_ref().ok().zip(depth).map(|(result, depth)| Table::new(result, depth));
        Self { result, a_subsumes_b: a.subsumes(b), b_subsumes_a: b.subsumes(a), table }
    }

    fn text(&self) -> String {
        let mut parts = vec![match &self.result {
            Ok(result) => result.to_string(),
            Err(failure) => format!("A and B do not unify: {failure}."),
        }];
        parts.extend(self.table.as_ref().map(Table::text));
        let order = match (self.a_subsumes_b, self.b_subsumes_a) {
            (true, true) => "A and B subsume each other.",
            (true, false) => "A subsumes B.",
            (false, true) => "B subsumes A.",
            (false, false) => "Neither subsumes the other.",
        };
        output::printable(&format!("{}\n\n{order}\n", parts.join("\n\n")))
    }

    fn json(&self, disjuncts: [usize; 2]) -> Value {
        let mut report = json!({
            "unifies": self.result.is_ok(),
            "a_subsumes_b": self.a_subsumes_b,
            "b_subsumes_a": self.b_subsumes_a,
            "disjuncts": disjuncts,
        });
        match &self.result {
            Ok(result) => report["structure"] = sortal_draw::json_nodes(&result.conc().nodes().0),
            Err(failure) => report["message"] = failure.to_string().into(),
        }
        if let Err(paper::Failure::Clash(clash)) = &self.result {
            report["clash"] = json!({"path": clash.path().features(), "types": clash.types()});
        }
        if let Some(Table { rows, is_complete }) = &self.table {
            let paths =
                rows.iter().map(|(path, ty, class)| json!({"path": path.features(), "type": ty, "class": class}));
            report["abstract"] = json!({"paths": Value::from_iter(paths), "complete": is_complete});
        }
        report
    }
}

impl Table {
    fn new(structure: &Abstract, depth: usize) -> Self {
        let (nodes, roots) = structure.conc().nodes();
        let (mut reached, mut is_complete) = (vec![(Vec::new(), roots[0])], true);
        let (mut rows, mut classes) = (Vec::new(), HashMap::new());
        while let Some((path, node)) = reached.get(rows.len()).cloned() {
            for (feature, value) in nodes[node].features() {
                let fits = path.len() < depth && reached.len() < MAX_PATHS;
                reached.extend(fits.then(|| ([&path[..], &[feature]].concat(), value)));
                is_complete &= fits;
            }
            let class = *classes.entry(node).or_insert(rows.len());
            rows.push((Path::new(0, path), nodes[node].type_name().to_owned(), class));
        }
        Self { rows, is_complete }
    }

    fn text(&self) -> String {
        let is_square = self.rows.len() <= MAX_COLUMNS;
        let width = self.rows.iter().map(|row| measure_text_width(&row.0.to_string())).max().unwrap_or(0);
        let line = |number: &str, path: &str, sharing: String, ty: &str| {
            format!("{number:>5}  {} {sharing}  {ty}", pad_str(path, width, Alignment::Left, None))
        };
        let columns =
            |cell: &dyn Fn(usize) -> String| (0..self.rows.len()).map(|at| format!("{:>3}", cell(at))).collect();
        let heading = if is_square { columns(&|at| (at + 1).to_string()) } else { format!("{:>6}", "≈") };
        let mut lines = vec![line(if is_square { "≈" } else { "" }, "Π", heading, "Θ")];
        for ((path, ty, class), number) in self.rows.iter().zip(1..) {
            let mark = |at: usize| if self.rows[at].2 == *class { "+" } else { "" }.to_owned();
            let sharing = if is_square { columns(&mark) } else { format!("{:>6}", class + 1) };
            lines.push(line(&number.to_string(), &path.to_string(), sharing, ty));
        }
        lines.extend((!self.is_complete).then(|| "       … and more paths".to_owned()));
        lines.join("\n")
    }
}
