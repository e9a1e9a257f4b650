//! Elementary Dependency Matching (Dridan and Oepen 2011), as pyDelphin computes it on the EDS.

use std::iter::Sum;

use sortal_order::Order;

use crate::{Graph, GraphKind, Mrs, Value};

type Span = Option<(usize, usize)>;

/// One thing that a graph says. A node is known by its characters alone.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Triple {
    Top(Span),
    Name(Span, String),
    Argument(Span, String, Span),
    Property(Span, (String, String)),
    Constant(Span, String),
}

/// How many triples the gold meanings have, how many the found ones have, and how many they share.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DependencyMatch {
    gold: usize,
    found: usize,
    shared: usize,
}

impl DependencyMatch {
    /// `None` if the gold MRS has no EDS. A found one that has none says nothing.
    pub fn new(gold: &Mrs, found: Option<&Mrs>) -> Option<Self> {
        let (gold, found) = (triples(gold)?, found.and_then(triples).unwrap_or_default());
        let count = |triple| found.partition_point(|it| it <= triple) - found.partition_point(|it| it < triple);
        let shared = gold.chunk_by(|a, b| a == b).map(|alike| alike.len().min(count(&alike[0]))).sum();
        Some(Self { gold: gold.len(), found: found.len(), shared })
    }

    pub fn precision(self) -> f64 {
        self.shared as f64 / self.found.max(1) as f64
    }

    pub fn recall(self) -> f64 {
        self.shared as f64 / self.gold.max(1) as f64
    }

    pub fn f_score(self) -> f64 {
        2.0 * self.shared as f64 / (self.gold + self.found).max(1) as f64
    }
}

impl Sum for DependencyMatch {
    fn sum<I: Iterator<Item = Self>>(matches: I) -> Self {
        let add =
            |a: Self, b: Self| Self { gold: a.gold + b.gold, found: a.found + b.found, shared: a.shared + b.shared };
        matches.fold(Self::default(), add)
    }
}

/// In order. pyDelphin cannot read an MRS in which the grammar left a constant open, so such a one has none here either.
fn triples(mrs: &Mrs) -> Option<Vec<Triple>> {
    let mut values = mrs.predications.iter().flat_map(|predication| &predication.arguments);
    if values.any(|(_, value)| matches!(value, Value::Type(_))) {
        return None;
    }
    let Graph { top, nodes, links, .. } = Graph::new(GraphKind::Eds, Some(mrs)).ok()?;
    // pyDelphin counts no arrow to a node without a variable of its own, such as that from *nearly* to *every*.
    let is_counted = |node: &usize| !nodes[*node].id.starts_with('_');
    let links = links.into_iter().filter(|link| is_counted(&link.to));
    let mut triples = Vec::from_iter(top.filter(is_counted).map(|top| Triple::Top(nodes[top].span)));
    triples.extend(links.map(|link| Triple::Argument(nodes[link.from].span, link.role, nodes[link.to].span)));
    for node in nodes {
        triples.push(Triple::Name(node.span, node.predicate));
        triples.extend(node.properties.into_iter().map(|property| Triple::Property(node.span, property)));
        triples.extend(node.constant.filter(|it| !it.is_empty()).map(|constant| Triple::Constant(node.span, constant)));
    }
    triples.order();
    Some(triples)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_arrow_to_a_quantifier_is_not_counted() {
        let text = "[ LTOP: h0 RELS: < [ nearly<0:6> LBL: h1 ARG0: e2 ARG1: u3 ] [ every<7:12> LBL: h1 ARG0: x4 RSTR: h5 ] \
                    [ dog<13:16> LBL: h6 ARG0: x4 ] > HCONS: < h0 qeq h6 h5 qeq h6 > ]";
        let mrs: Mrs = text.parse().unwrap();
        assert_eq!(Graph::new(GraphKind::Eds, Some(&mrs)).unwrap().links.len(), 2);
        // The top, three names, and the quantifier's own arrow.
        assert_eq!(DependencyMatch::new(&mrs, Some(&mrs)), Some(DependencyMatch { gold: 5, found: 5, shared: 5 }));
    }
}
