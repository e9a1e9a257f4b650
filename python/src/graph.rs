//! DMRS and EDS.

use pyo3::prelude::*;
use sortal_draw::svg_graph;

type Node<'a> = (&'a str, &'a str, Option<(usize, usize)>, Option<&'a str>, Vec<(String, String)>, Option<&'a str>);

#[pyclass(frozen, module = "sortal._native")]
pub struct Graph(pub sortal_mrs::Graph);

#[pymethods]
impl Graph {
    /// The kind, the top, the index and the warnings.
    fn fields(&self) -> (&str, Option<usize>, Option<usize>, Vec<String>) {
        (self.0.kind.key(), self.0.top, self.0.index, self.0.warnings.clone())
    }

    fn nodes(&self) -> Vec<Node<'_>> {
        let mut nodes = Vec::new();
        for sortal_mrs::GraphNode { id, predicate, span, sort, properties, constant, .. } in &self.0.nodes {
            nodes.push((&**id, &**predicate, *span, sort.as_deref(), properties.clone(), constant.as_deref()));
        }
        nodes
    }

    fn links(&self) -> Vec<(usize, usize, &str, Option<&str>)> {
        self.0.links.iter().map(|link| (link.from, link.to, link.role.as_str(), link.post)).collect()
    }

    fn json(&self) -> String {
        self.0.to_json().to_string()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn svg(&self) -> String {
        svg_graph(&self.0)
    }
}
