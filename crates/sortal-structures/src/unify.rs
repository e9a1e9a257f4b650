//! Well-formed unification, in place.
//!
//! When two types meet in a third, that type's constraint must be unified in as well, which may call for further ones.
//! To keep every constraint spelled out would make structures many times larger, so a node that says no more than its
//! type stays one cell until something inside it changes. Cycles cannot make this loop, and are looked for only in the
//! result.

use std::hint::select_unpredictable;

use crate::cell::resolve;
use crate::{Cell, Failure, Heap, Place, Signature, Type};

/// `count` neighbouring pairs of cells that are still to be unified.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pending {
    pub a: u32,
    pub b: u32,
    pub count: u32,
}

/// Constraints can call for each other without end. A unification that adds this many cells fails, as a cycle does.
pub(crate) const MAX_GROWTH: usize = 1 << 22;

impl Heap {
    /// Unifies two nodes. Everything else on the heap that shares with them changes too, so between the roots of
    /// multi-rooted structures this is unification in context.
    pub fn unify(&mut self, signature: &Signature, a: Place, b: Place) -> Result<(), Failure> {
        self.pending.clear();
        self.pending.push(Pending { a: a.0, b: b.0, count: 1 });
        self.unify_pending(signature)
    }

    pub(crate) fn unify_pending(&mut self, signature: &Signature) -> Result<(), Failure> {
        let most = self.cells.len() + MAX_GROWTH;
        // What is left of the run in hand.
        let (mut a, mut b, mut end) = (0, 0, 0);
        loop {
            // Until a constraint has to be loaded, or two nodes differ in shape. Those are the rarer cases of `merge`.
            let (cells, pending) = (&mut self.cells[..], &mut self.pending);
            let (first, second) = loop {
                while a == end {
                    let Some(run) = pending.pop() else { return Ok(()) };
                    (a, b, end) = (run.a, run.b, run.a + run.count);
                }
                let ((first, a_cell), (second, b_cell)) = (resolve(cells, a), resolve(cells, b));
                (a, b) = (a + 1, b + 1);
                let ty = self.types.unify(signature, a_cell.ty(), b_cell.ty()).ok_or(Failure::Clash)?;
                if a_cell.is_leaf() & b_cell.is_leaf() {
                    // In this order, since the two may be one.
                    cells[second as usize] = Cell::link(second, first);
                    cells[first as usize] = Cell::leaf(ty);
                    continue;
                }
                let a_holds = a_cell == Cell::node(ty);
                let (host, guest, cell) =
                    select_unpredictable(a_holds, (first, second, b_cell), (second, first, a_cell));
                if first == second {
                    continue;
                } else if !a_holds & (b_cell != Cell::node(ty)) {
                    break (first, second);
                } else if cell.is_node() {
                    let layout = signature.layout(cell.ty());
                    if layout.shape != signature.layout(ty).shape {
                        break (first, second);
                    }
                    pending.push(Pending { a: first + 1, b: second + 1, count: layout.arity });
                }
                cells[guest as usize] = Cell::link(guest, host);
                self.hosts.push(Place(host));
            };
            self.merge(signature, first, second)?;
            if self.cells.len() > most {
                return Err(Failure::Cycle);
            }
        }
    }

    /// Makes two nodes one, and leaves their features in `pending`, those of `a` on the side of `a`.
    #[inline(never)]
    pub(crate) fn merge(&mut self, signature: &Signature, a: u32, b: u32) -> Result<(), Failure> {
        let (a, a_cell) = resolve(&self.cells, a);
        let (b, b_cell) = resolve(&self.cells, b);
        if a == b {
            return Ok(());
        }
        let ty = self.types.unify(signature, a_cell.ty(), b_cell.ty()).ok_or(Failure::Clash)?;
        if a_cell.is_leaf() && b_cell.is_leaf() {
            self.cells[a as usize] = Cell::leaf(ty);
            self.cells[b as usize] = Cell::link(b, a);
            return Ok(());
        }

        // A node whose type has the same constraint as the result needs nothing more, and can hold the result.
        let body = signature.layout(ty).body;
        let can_hold = |cell: Cell| cell.is_node() && (cell.ty() == ty || Self::has_body(signature, cell, body));
        let (a_holds, b_holds) = (can_hold(a_cell), can_hold(b_cell));
        let host = match (a_holds, b_holds) {
            (true, _) => a,
            (_, true) => b,
            _ => self.load_constraint(signature, ty)?,
        };
        self.cells[host as usize] = Cell::node(ty);
        self.hosts.push(Place(host));
        if host != a {
            self.absorb::<true>(signature, host, ty, a, a_cell);
        }
        if host != b {
            self.absorb::<false>(signature, host, ty, b, b_cell);
        }
        Ok(())
    }

    #[inline(always)]
    fn has_body(signature: &Signature, cell: Cell, body: u32) -> bool {
        body != crate::signature::UNREADY && signature.layout(cell.ty()).body == body
    }

    #[inline(always)]
    fn absorb<const GUEST_IS_A: bool>(&mut self, signature: &Signature, host: u32, ty: Type, guest: u32, cell: Cell) {
        self.cells[guest as usize] = Cell::link(guest, host);
        if cell.is_leaf() {
            return;
        }
        let pair = |host, guest, count| match GUEST_IS_A {
            true => Pending { a: guest, b: host, count },
            false => Pending { a: host, b: guest, count },
        };
        let (host_shape, guest_layout) = (signature.layout(ty).shape, signature.layout(cell.ty()));
        if host_shape == guest_layout.shape {
            self.pending.push(pair(host + 1, guest + 1, guest_layout.arity));
        } else {
            let features = signature.shape_features(guest_layout.shape).iter().zip(guest + 1..);
            self.pending.extend(features.map(|(&feature, at)| pair(host + signature.slot(host_shape, feature), at, 1)));
        }
    }
}
