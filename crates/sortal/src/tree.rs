//! Trees.

use std::fmt;
use std::ops::Range;

use sortal_draw::{USUAL_WIDTH, latex_tree, svg_tree, text_tree};
use sortal_grammar::LabelledTree;
use sortal_runtime::Sentence;

use crate::FeatureStructure;

/// A word or a phrase of a reading. It displays as a drawing, in as many columns as the format's width says, or 100.
#[derive(Debug, Clone)]
pub struct Tree {
    label: String,
    name: String,
    span: Range<usize>,
    form: Option<String>,
    structure: FeatureStructure,
    daughters: Vec<Tree>,
}

impl Tree {
    pub(crate) fn new(tree: LabelledTree, sentence: &Sentence) -> Self {
        let LabelledTree { label, name, span, form, sign, daughters } = tree;
        let daughters = daughters.into_iter().map(|daughter| Self::new(daughter, sentence)).collect();
        Self { label, name, span, form, structure: FeatureStructure(sentence.structure(sign)), daughters }
    }

    /// The label that the grammar gives the node, such as `NP`, or else its [name](Tree::name).
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The rule or the lexical entry.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The tokens that it covers, counted from zero.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// For a lexical entry, its words as they occur in the sentence.
    pub fn form(&self) -> Option<&str> {
        self.form.as_deref()
    }

    /// The node's feature structure, as it was built from below.
    pub fn structure(&self) -> &FeatureStructure {
        &self.structure
    }

    /// From left to right.
    pub fn daughters(&self) -> &[Tree] {
        &self.daughters
    }

    /// A drawing, as an SVG element that can stand in a page or in a file of its own.
    pub fn to_svg(&self) -> String {
        svg_tree(&self.plain(), &[])
    }

    /// The labels and the words, for the LaTeX package `forest`.
    pub fn to_latex(&self) -> String {
        latex_tree(&self.plain())
    }

    fn plain(&self) -> LabelledTree {
        LabelledTree {
            label: self.label.clone(),
            name: self.name.clone(),
            span: self.span(),
            form: self.form.clone(),
            sign: self.structure.0.structure.clone(),
            daughters: self.daughters.iter().map(Self::plain).collect(),
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&text_tree(&self.plain(), out.width().unwrap_or(USUAL_WIDTH)))
    }
}
