//! Exported forests, read as FFTB reads them.

use std::collections::{HashMap, HashSet};

use sortal_treebank::{Edge, EdgeKind, edges};

use crate::candidates;
use crate::random::cases;

#[test]
fn the_edges_hold_each_tree_once() {
    for case in cases(false).into_iter().chain(cases(true)) {
        let mut found: Vec<Edge> = Vec::new();
        case.parser.read_forest(&case.sentence, 1, &mut |_, _| {}, &mut |sentence, forest, budget| {
            found = edges(&case.parser, sentence, &forest, budget)?;
            Ok(())
        });
        let (mut trees, mut packed, mut total) = (HashMap::new(), HashSet::new(), 0);
        for edge in &found {
            let own: usize = edge.daughters.iter().map(|daughter| trees[daughter]).product();
            let all = own + edge.alternates.iter().map(|alternate| trees[alternate]).sum::<usize>();
            assert!(trees.insert(edge.id, all).is_none());
            assert!(edge.alternates.iter().all(|&alternate| packed.insert(alternate)), "an edge has one host");
            total += if edge.kind == EdgeKind::Root { all } else { 0 };
        }
        assert_eq!(candidates(&case.parser, &case.sentence).count(), total.into());
        for edge in &found {
            assert_eq!(edge.is_packed, packed.contains(&edge.id));
            assert!(edge.daughters.iter().all(|daughter| !packed.contains(daughter)));
        }
    }
}
