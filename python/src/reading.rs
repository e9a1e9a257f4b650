//! Parses, readings and trees.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::Value;
use sortal_cli::{json, tsdb};
use sortal_draw::{USUAL_WIDTH, svg_tree, text_tree};
use sortal_grammar::LabelledTree;
use sortal_mrs::GraphKind;
use sortal_runtime::{Options, Sentence};

use crate::grammar::value_error;
use crate::graph::Graph;
use crate::records::parts;
use crate::structure::Structure;

#[pyclass(frozen, module = "sortal._native")]
pub struct Parse(pub sortal_runtime::Parse);

#[pymethods]
impl Parse {
    fn fields(&self) -> (&str, String, Option<&str>, Vec<Reading>) {
        let readings = self.0.readings().iter().cloned().map(Reading).collect();
        (self.0.input(), self.0.status().to_string(), self.0.message(), readings)
    }

    fn is_pruned(&self) -> bool {
        self.0.details().is_pruned
    }

    fn json(&self, py: Python<'_>, show: Vec<String>) -> PyResult<String> {
        let show = parts(show)?;
        let results = self.0.readings().iter().map(|reading| json::reading(reading, &show));
        Ok(py.detach(|| json::record(&self.0, Vec::from_iter(results)).concat()))
    }

    fn tsdb_json(&self) -> String {
        Value::from_iter(tsdb::parse_fields(&self.0)).to_string()
    }
}

#[pyclass(frozen, module = "sortal._native")]
pub struct Reading(pub sortal_runtime::Reading);

#[pymethods]
impl Reading {
    fn score(&self) -> f64 {
        self.0.score()
    }

    fn probability(&self) -> f64 {
        self.0.probability()
    }

    fn derivation(&self) -> String {
        self.0.derivation()
    }

    fn mrs(&self) -> Option<String> {
        self.0.mrs()
    }

    fn meaning(&self) -> PyResult<String> {
        self.0.meaning(&Options::default().budget()).map_err(value_error)
    }

    fn indented_mrs(&self) -> Option<String> {
        self.0.semantics().map(|mrs| mrs.indented())
    }

    fn graph(&self, is_eds: bool) -> PyResult<Option<Graph>> {
        let kind = if is_eds { GraphKind::Eds } else { GraphKind::Dmrs };
        let graph = self.0.semantics().map(|mrs| sortal_mrs::Graph::new(kind, Some(&mrs))).transpose();
        Ok(graph.map_err(|error| PyValueError::new_err(error.to_string()))?.map(Graph))
    }

    fn tree(&self) -> Tree {
        Tree(self.0.tree(), self.0.sentence().clone())
    }

    fn structure(&self) -> Structure {
        Structure(self.0.structure())
    }
}

#[pyclass(frozen, module = "sortal._native")]
pub struct Tree(LabelledTree, Arc<Sentence>);

#[pymethods]
impl Tree {
    fn fields(&self) -> (&str, &str, (usize, usize), Option<&str>) {
        (&self.0.label, &self.0.name, (self.0.span.start, self.0.span.end), self.0.form.as_deref())
    }

    fn daughters(&self) -> Vec<Self> {
        self.0.daughters.iter().map(|daughter| Self(daughter.clone(), self.1.clone())).collect()
    }

    fn structure(&self) -> Structure {
        Structure(self.1.structure(self.0.sign.clone()))
    }

    fn text(&self) -> String {
        text_tree(&self.0, USUAL_WIDTH)
    }

    fn svg(&self) -> String {
        svg_tree(&self.0, &[])
    }
}
