//! The features of a model. Each is a local tree, or else a shorter feature with one more ancestor.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_order::Order;

use crate::forest::PackedForest;
use crate::labels::{ABSENT, Labels, NAMELESS, PARTIAL, ROOT};

/// The labels of a mother and her two daughters.
pub type LocalTree = [u32; 3];
/// A node's label and those of its ancestors, nearest first, filled up with [`ABSENT`].
pub type Context = [u32; 4];

const FIRST_LINE: &str = concat!(";;; Trained by Sortal ", env!("CARGO_PKG_VERSION"), ".");
/// The feature of a derivation that has none. Its weight is always zero.
pub const NONE: u32 = 0;
/// Ends the key of a feature that extends another.
const EXTENDS: u32 = u32::MAX;
/// For each number of ancestors, how often the gold trees must have a feature. No number may be less than the one
/// before it, since a feature needs the shorter one.
const LEAST_COUNTS: [u32; 4] = [1, 1, 2, 3];
/// A smaller weight is not written. It would hardly change a ranking, and every feature costs time in parsing.
const LEAST_WEIGHT: f64 = 0.02;

pub struct Features {
    /// A local tree, or the shorter feature, the ancestor and [`EXTENDS`]. Shorter features come first.
    keys: Vec<[u32; 3]>,
    numbers: FxHashMap<[u32; 3], u32>,
    /// How often each is in the gold trees.
    pub counts: Vec<u32>,
    /// Those that some feature, at the node or below it, can tell from their shorter ends.
    contexts: FxHashSet<Context>,
}

pub fn has_feature([mother, left, right]: LocalTree) -> bool {
    mother > NAMELESS && left > NAMELESS && (right > NAMELESS || right == ABSENT)
}

impl Features {
    pub fn of_gold_trees(forests: &[PackedForest], grandparents: usize) -> Self {
        let mut counts = FxHashMap::<(usize, LocalTree, Context), u32>::default();
        for forest in forests {
            let mut above = FxHashMap::<u32, Context>::default();
            for &[bundle, left, right] in forest.gold.iter().rev() {
                let tree = [bundle, left, right].map(|bundle| forest.labels[bundle as usize]);
                let context = below(above.get(&bundle).copied().unwrap_or_default(), tree[0]);
                above.extend([(left, context), (right, context)]);
                let depths =
                    (0..=grandparents).take_while(|&depth| context[depth] > NAMELESS || context[depth] == ROOT);
                for depth in depths.filter(|_| has_feature(tree)) {
                    *counts.entry((depth, tree, shortened(context, depth + 1))).or_default() += 1;
                }
            }
        }
        let mut counts: Vec<_> =
            counts.into_iter().filter(|((depth, ..), count)| *count >= LEAST_COUNTS[*depth]).collect();
        counts.order();
        let (numbers, contexts) = Default::default();
        let mut features = Self { keys: vec![[ABSENT; 3]], numbers, counts: vec![0], contexts };
        for ((depth, tree, context), count) in counts {
            let shorter = features.longest(features.find(tree), shortened(context, depth));
            let feature = features.add(if depth == 0 { tree } else { [shorter, context[depth], EXTENDS] });
            features.counts[feature as usize] = count;
            features
                .contexts
                .extend((0..depth).map(|up| std::array::from_fn(|at| *context.get(at + up).unwrap_or(&ABSENT))));
        }
        features
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// The feature of a local tree, which is made if it is new.
    pub fn add(&mut self, key: LocalTree) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.counts.push(0);
            self.keys.len() as u32 - 1
        })
    }

    #[inline]
    pub fn find(&self, tree: LocalTree) -> u32 {
        self.numbers.get(&tree).copied().unwrap_or(NONE)
    }

    /// The longest feature that extends that of a local tree by the ancestors in its mother's context.
    #[inline]
    pub fn longest(&self, mut feature: u32, context: Context) -> u32 {
        for &ancestor in context[1..].iter().take_while(|&&ancestor| ancestor != ABSENT) {
            let Some(&longer) = self.numbers.get(&[feature, ancestor, EXTENDS]) else { break };
            feature = longer;
        }
        feature
    }

    /// The feature that this one extends, or [`NONE`].
    #[inline]
    pub fn shorter(&self, feature: usize) -> usize {
        if let [shorter, _, EXTENDS] = self.keys[feature] { shorter as usize } else { NONE as usize }
    }

    /// The context of a node with this label, with no more ancestors than make a difference.
    pub fn context_below(&self, above: Context, label: u32) -> Context {
        let whole = below(above, label);
        let mut ends = (2..=4).rev().filter(|&length| whole[length - 1] != ABSENT).map(|it| shortened(whole, it));
        ends.find(|context| self.contexts.contains(context)).unwrap_or(shortened(whole, 1))
    }

    /// The text of a `.mem` file, and the number of its features.
    pub fn model(&self, weights: &[f64], labels: &Labels<'_>, trees: usize, grandparents: usize) -> (String, usize) {
        let (mut lines, mut count) = (String::new(), 0);
        for (mut feature, weight) in weights.iter().enumerate().filter(|(_, weight)| weight.abs() >= LEAST_WEIGHT) {
            let (seen, mut names) = (self.counts[feature], Vec::new());
            while let [shorter, ancestor, EXTENDS] = self.keys[feature] {
                names.push(labels.name(ancestor));
                feature = shorter as usize;
            }
            let depth = names.len();
            names.extend(self.keys[feature].iter().filter(|&&label| label != ABSENT).map(|&label| labels.name(label)));
            _ = writeln!(lines, "({count}) [1 ({depth}) {}] {weight:.4} {{{seen} 0 0 0}} [0 0]", names.join(" "));
            count += 1;
        }
        let head = format!("{FIRST_LINE}\n\n:begin :model {trees}.\n\n*feature-grandparenting* := {grandparents}.");
        (format!("{head}\n\n:begin :features {count}.\n\n{lines}\n:end :features.\n\n:end :model.\n"), count)
    }
}

fn below(above: Context, label: u32) -> Context {
    if label == PARTIAL { above } else { [label, above[0], above[1], above[2]] }
}

fn shortened(context: Context, length: usize) -> Context {
    std::array::from_fn(|at| if at < length { context[at] } else { ABSENT })
}
