//! Positional constraints, such as `I1<I2, O1@I1, O1@I2`.

use smallvec::SmallVec;
use sortal_image::stored;

use super::chart::Chart;

/// How many inputs, contexts and outputs a rule has. Its slots are numbered in that order.
#[derive(Debug, Clone, Copy)]
pub(super) struct Arity {
    pub inputs: usize,
    pub contexts: usize,
    pub outputs: usize,
}
stored!(Arity { inputs, contexts, outputs });

impl Arity {
    pub fn matched(self) -> usize {
        self.inputs + self.contexts
    }

    /// The slot that `I1`, `C2` or `O1` names. As in ACE, the numbers of inputs run on into the contexts.
    pub fn slot(self, name: &str) -> Option<usize> {
        let (first, count) = match name.chars().next()? {
            'I' => (0, self.matched()),
            'C' => (self.inputs, self.contexts),
            'O' => (self.matched(), self.outputs),
            _ => return None,
        };
        name[1..].parse().ok().filter(|number| (1..=count).contains(number)).map(|number: usize| first + number - 1)
    }
}

stored! {
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    enum Relation {
        /// `<`
        Meets,
        /// `<<`
        Precedes,
        /// `@`
        Covers,
        /// `^<`, with the same slot on both sides.
        IsFirst,
        /// `<$`, likewise.
        IsLast,
    }
}

#[derive(Debug, Clone, Copy)]
struct Constraint {
    left: usize,
    relation: Relation,
    right: usize,
}
stored!(Constraint { left, relation, right });

#[derive(Debug, Default)]
pub(super) struct Positions(Vec<Constraint>);
stored!(Positions(_));

impl Positions {
    /// A constraint on a slot that the rule lacks is left out, and its name goes to `missing`.
    pub fn parse(written: &str, arity: Arity, mut missing: impl FnMut(&str)) -> Result<Self, String> {
        let mut constraints = Vec::new();
        for chain in written.split(',').map(str::trim).filter(|chain| !chain.is_empty()) {
            let fault = || format!("`{chain}` is not a positional constraint");
            let is_operator = |letter: &char| "<>@".contains(*letter);
            let letters: Vec<char> = chain.chars().filter(|letter| !letter.is_whitespace()).collect();
            let parts: Vec<String> =
                letters.chunk_by(|a, b| is_operator(a) == is_operator(b)).map(String::from_iter).collect();
            if parts.len() < 3 || parts.len().is_multiple_of(2) {
                return Err(fault());
            }
            for link in parts.windows(3).step_by(2) {
                let (left, right) = if link[1].starts_with('>') { (&link[2], &link[0]) } else { (&link[0], &link[2]) };
                let (left, relation, right) = match (left.as_str(), link[1].as_str(), right.as_str()) {
                    ("^", "<" | ">", slot) => (slot, Relation::IsFirst, slot),
                    (slot, "<" | ">", "$") => (slot, Relation::IsLast, slot),
                    (left, "<" | ">", right) => (left, Relation::Meets, right),
                    (left, "<<" | ">>", right) => (left, Relation::Precedes, right),
                    (left, "@", right) => (left, Relation::Covers, right),
                    _ => return Err(fault()),
                };
                match (arity.slot(left), arity.slot(right)) {
                    (Some(left), Some(right)) => constraints.push(Constraint { left, relation, right }),
                    (None, _) => missing(left),
                    (_, None) => missing(right),
                }
            }
        }
        Ok(Self(constraints))
    }

    /// Whether the last of the edges stands where it must, given those before it.
    #[inline]
    pub fn allow(&self, chart: &Chart<'_>, edges: &[usize]) -> bool {
        self.0.iter().filter(|constraint| constraint.left.max(constraint.right) + 1 == edges.len()).all(|constraint| {
            let (left, right) = (&chart.edges[edges[constraint.left]], &chart.edges[edges[constraint.right]]);
            match constraint.relation {
                Relation::Meets => left.to == right.from,
                Relation::Precedes => chart.reaches(left.to, right.from),
                Relation::Covers => {
                    chart.may_reach(right.to, left.to)
                        && chart.reaches(left.from, right.from)
                        && chart.reaches(right.to, left.to)
                }
                Relation::IsFirst => left.from == 0,
                Relation::IsLast => left.to == chart.end,
            }
        })
    }

    /// The vertices of each output, for a rule that matched these edges. `None` if the constraints leave one open.
    pub fn place(
        &self,
        chart: &mut Chart<'_>,
        edges: &[usize],
        outputs: usize,
    ) -> Option<SmallVec<[(usize, usize); 4]>> {
        let mut spans: SmallVec<[(Option<usize>, Option<usize>); 8]> =
            edges.iter().map(|&edge| (Some(chart.edges[edge].from), Some(chart.edges[edge].to))).collect();
        spans.resize(edges.len() + outputs, (None, None));
        for &Constraint { left, relation, right } in &self.0 {
            let ((left_from, left_to), (right_from, right_to)) = (spans[left], spans[right]);
            match (left >= edges.len(), relation, right >= edges.len()) {
                (true, Relation::Meets, true) => {
                    let vertex = Some(chart.add_vertex());
                    (spans[left].1, spans[right].0) = (vertex, vertex);
                }
                (true, Relation::Meets, false) => spans[left].1 = right_from,
                (false, Relation::Meets, true) => spans[right].0 = left_to,
                (true, Relation::Covers, false) => {
                    let (from, to) = (right_from?, right_to?);
                    let earlier = left_from.filter(|&own| !chart.reaches(from, own));
                    let later = left_to.filter(|&own| !chart.reaches(own, to));
                    spans[left] = (earlier.or(right_from), later.or(right_to));
                }
                (_, Relation::Covers, true) => {
                    spans[right] = (right_from.or(left_from), right_to.or(left_to));
                    spans[left] = (left_from.or(right_from), left_to.or(right_to));
                }
                (true, Relation::IsFirst, _) => spans[left].0 = Some(0),
                (true, Relation::IsLast, _) => spans[left].1 = Some(chart.end),
                _ => {}
            }
        }
        spans[edges.len()..].iter().map(|&(from, to)| from.zip(to)).collect()
    }
}
