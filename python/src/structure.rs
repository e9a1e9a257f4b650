//! Feature structures.

use pyo3::prelude::*;
use sortal_draw::{svg_matrix, text_matrix};
use sortal_runtime::FeatureStructure;

#[pyclass(frozen, module = "sortal._native")]
pub struct Structure(pub FeatureStructure);

#[pymethods]
impl Structure {
    fn type_name(&self) -> String {
        self.0.type_name()
    }

    fn features(&self) -> Vec<&str> {
        self.0.features()
    }

    fn get(&self, path: Vec<String>) -> Option<Self> {
        self.0.get(&path).map(Self)
    }

    fn shares(&self, one: Vec<String>, other: Vec<String>) -> bool {
        self.0.shares(&one, &other)
    }

    fn has_grammar_of(&self, other: &Self) -> bool {
        self.0.has_grammar_of(&other.0)
    }

    fn unify(&self, other: &Self) -> Option<Self> {
        self.0.unify(&other.0).map(Self)
    }

    fn subsumes(&self, other: &Self) -> bool {
        self.0.subsumes(&other.0)
    }

    fn text(&self) -> String {
        text_matrix(&self.0.nodes(), self.0.grammar.list_names())
    }

    fn svg(&self) -> String {
        svg_matrix(self.0.nodes(), self.0.grammar.list_names())
    }
}
