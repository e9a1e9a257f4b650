//! The lattice while rules change it.

use std::borrow::Cow;

use smallvec::SmallVec;
use sortal_grammar::Stop;
use sortal_order::Order;
use sortal_structures::Structure;

pub(super) struct Edge<'a> {
    pub from: usize,
    pub to: usize,
    /// Gone once the edge is removed.
    pub structure: Option<Cow<'a, Structure>>,
}

/// Vertices are numbered as they are made, so only edges order them.
pub(super) struct Chart<'a> {
    /// Every edge there has been, oldest first.
    pub edges: Vec<Edge<'a>>,
    /// Those that remain, oldest first.
    pub live: Vec<usize>,
    leaving: Vec<SmallVec<[usize; 4]>>,
    /// The last vertex. The first is zero.
    pub end: usize,
    /// Grows along every edge, unless `is_ranked` is false.
    ranks: Vec<usize>,
    is_ranked: bool,
}

impl<'a> Chart<'a> {
    pub fn new(end: usize) -> Self {
        let leaving = vec![SmallVec::new(); end + 1];
        Self { edges: Vec::new(), live: Vec::new(), leaving, end, ranks: (0..=end).collect(), is_ranked: true }
    }

    pub fn add_vertex(&mut self) -> usize {
        self.is_ranked = false;
        self.leaving.push(SmallVec::new());
        self.leaving.len() - 1
    }

    pub fn add(&mut self, from: usize, to: usize, structure: Cow<'a, Structure>) {
        self.is_ranked = self.is_ranked && self.ranks[from] < self.ranks[to];
        self.leaving[from].push(self.edges.len());
        self.live.push(self.edges.len());
        self.edges.push(Edge { from, to, structure: Some(structure) });
    }

    /// Returns the edge's structure.
    pub fn remove(&mut self, edge: usize) -> Option<Cow<'a, Structure>> {
        self.leaving[self.edges[edge].from].retain(|other| *other != edge);
        self.live.remove(self.live.binary_search(&edge).ok()?);
        self.edges[edge].structure.take()
    }

    pub fn structure(&self, edge: usize) -> Option<&Structure> {
        self.edges[edge].structure.as_deref()
    }

    pub fn leaving(&self, vertex: usize) -> &[usize] {
        &self.leaving[vertex]
    }

    pub fn between(&self, from: usize, to: usize) -> impl Iterator<Item = usize> {
        self.leaving[from].iter().copied().filter(move |&edge| self.edges[edge].to == to)
    }

    /// False only if there is no path.
    #[inline]
    pub fn may_reach(&self, from: usize, to: usize) -> bool {
        !self.is_ranked || self.ranks[from] <= self.ranks[to]
    }

    /// Whether a path, which may be empty, leads from one vertex to another.
    pub fn reaches(&self, from: usize, to: usize) -> bool {
        if from == to || !self.may_reach(from, to) {
            return from == to;
        }
        let mut seen: SmallVec<[bool; 128]> = SmallVec::from_elem(false, self.leaving.len());
        let mut waiting: SmallVec<[usize; 16]> = SmallVec::from_slice(&[from]);
        while let Some(vertex) = waiting.pop() {
            for next in self.leaving[vertex].iter().map(|&edge| self.edges[edge].to) {
                if next == to {
                    return true;
                }
                if self.may_reach(next, to) && !std::mem::replace(&mut seen[next], true) {
                    waiting.push(next);
                }
            }
        }
        false
    }

    /// Orders the vertices as ACE does: depth first, numbering each from the end as it is left.
    pub fn rank(&mut self) -> Result<(), Stop> {
        const UNSEEN: usize = usize::MAX;
        if self.is_ranked {
            return Ok(());
        }
        let mut unused = self.leaving.len();
        self.ranks = vec![UNSEEN; unused];
        for root in [self.end].into_iter().chain(1..unused).chain([0]) {
            let mut open = vec![(root, 0)];
            while let Some((vertex, tried)) = open.pop() {
                if tried == 0 && self.ranks[vertex] != UNSEEN {
                    continue;
                }
                if let Some(&edge) = self.leaving[vertex].get(tried) {
                    self.ranks[vertex] = UNSEEN - 1;
                    open.extend([(vertex, tried + 1), (self.edges[edge].to, 0)]);
                } else {
                    unused -= 1;
                    self.ranks[vertex] = unused;
                }
            }
        }
        let runs_forward =
            |&Edge { from, to, .. }: &Edge<'_>| from != self.end && to != 0 && self.ranks[from] < self.ranks[to];
        self.is_ranked = self.live.iter().all(|&edge| runs_forward(&self.edges[edge]));
        if self.is_ranked { Ok(()) } else { Err(Stop::error("token mapping made a token that runs backwards")) }
    }

    /// Consecutive numbers for the vertices that are still in use, and the last of them.
    pub fn vertex_numbers(&mut self) -> Result<(Vec<usize>, usize), Stop> {
        self.rank()?;
        let ends = self.live.iter().flat_map(|&edge| [self.edges[edge].from, self.edges[edge].to]);
        let mut used: Vec<usize> = ends.chain([0, self.end]).map(|vertex| self.ranks[vertex]).collect();
        used.order();
        used.dedup();
        Ok((self.ranks.iter().map(|rank| used.partition_point(|lower| lower < rank)).collect(), used.len() - 1))
    }
}
