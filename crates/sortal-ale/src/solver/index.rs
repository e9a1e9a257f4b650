//! Finds the clauses that a call can match.
//!
//! A lexicon may be kept as tables of facts, and trying every fact for every call makes a join of two tables quadratic.
//! Prolog's usual index on the first argument is not enough: the key may be any argument, a part of a term, a list of
//! letters, or the value of a feature. So each path that a clause's head mentions is a *column*, and the *constants*
//! are the types without subtypes. A clause is passed over if it and the call have different constants in a column.
//! A hash table is built for each set of columns that calls turn out to fill.

use std::hash::Hasher;

use rustc_hash::{FxHashMap, FxHasher};
use sortal_order::Order;
use sortal_structures::{Feature, Place, Signature, TrailedHeap, Type};

use super::code::Procedure;
use super::store::Retry;
use super::{Code, Machine, Op};

/// With fewer clauses, trying each is as quick.
const MIN_CLAUSES: usize = 24;
/// Keeps a long list in one argument from taking every column.
const MAX_PATH: usize = 16;
/// A procedure that is called in more ways than this has its clauses tried one by one for the others.
const MAX_TABLES: usize = 64;

/// A bit for each column.
type Columns = u128;
/// The constants of a head or a call, in the order of their columns.
type Row = Vec<(usize, Type)>;
/// The clauses, in order, by the hash of their constants. Clauses that fill different columns are kept apart.
type Table = FxHashMap<Columns, FxHashMap<u64, Vec<u32>>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Column {
    Argument(usize),
    /// The value of a feature in an earlier column.
    Value {
        of: usize,
        feature: Feature,
        depth: usize,
    },
}

#[derive(Debug)]
pub struct ClauseIndex {
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// The columns in which some clause has a constant.
    filled: Columns,
    has_subtypes: Vec<bool>,
    tables: FxHashMap<Columns, Table>,
}

impl Machine<'_> {
    /// The first clause from this one on that the call may match.
    #[inline]
    pub(super) fn candidate(&mut self, from: Retry) -> Option<Retry> {
        let procedure = &self.code.procedures[from.procedure as usize];
        if from.clause as usize == procedure.clauses.len() {
            return None;
        } else if procedure.clauses.len() < MIN_CLAUSES || self.explains {
            return Some(from);
        }
        let (code, signature, store) = (self.code, self.signature, &mut *self.store);
        let index = store.indexes.entry(from.procedure).or_insert_with(|| ClauseIndex::new(code, signature, procedure));
        let call = index.read_call(signature, &mut store.heap, &store.registers[from.arguments as usize..]);
        index.first_match(&call, from.clause).map(|clause| Retry { clause, ..from })
    }
}

impl ClauseIndex {
    fn new(code: &Code, signature: &Signature, procedure: &Procedure) -> Self {
        let mut has_subtypes = vec![false; signature.type_count()];
        let parents = signature.types().flat_map(|ty| signature.parents(ty));
        parents.chain([&Type::TOP]).for_each(|parent| has_subtypes[parent.index()] = true);
        let columns = (0..procedure.arity.min(Columns::BITS) as usize).map(Column::Argument).collect();
        let mut index = Self { columns, rows: Vec::new(), filled: 0, has_subtypes, tables: FxHashMap::default() };
        for &routine in &procedure.clauses {
            let row = index.read_head(&code.ops[code.routines[routine as usize].start as usize..]);
            index.filled |= columns_of(&row);
            index.rows.push(row);
        }
        index
    }

    fn is_constant(&self, ty: Type) -> bool {
        self.has_subtypes.get(ty.index()) != Some(&true)
    }

    /// The constants that a clause asks for before it makes any choice or call.
    fn read_head(&mut self, ops: &[Op]) -> Row {
        let arguments = self.columns.iter().take_while(|column| matches!(column, Column::Argument(_))).count();
        let mut column_of: FxHashMap<u32, usize> = (0..).zip(0..arguments).collect();
        let mut row = Row::new();
        for &op in ops {
            match op {
                Op::Is { node, ty } if self.is_constant(ty) => row.extend(column_of.get(&node).map(|&at| (at, ty))),
                Op::Get { node, feature, value } => {
                    let column = column_of.get(&node).and_then(|&of| self.column(of, feature));
                    column_of.extend(column.map(|column| (value, column)));
                }
                Op::Is { .. } | Op::Unify { .. } | Op::Fresh { .. } => {}
                _ => break,
            }
        }
        row.order();
        row.dedup_by_key(|constant| constant.0);
        row
    }

    fn column(&mut self, of: usize, feature: Feature) -> Option<usize> {
        let depth = if let Column::Value { depth, .. } = self.columns[of] { depth + 1 } else { 1 };
        let column = Column::Value { of, feature, depth };
        self.columns.iter().position(|&known| known == column).or_else(|| {
            (depth <= MAX_PATH && self.columns.len() < Columns::BITS as usize).then(|| {
                self.columns.push(column);
                self.columns.len() - 1
            })
        })
    }

    fn read_call(&self, signature: &Signature, heap: &mut TrailedHeap, arguments: &[Place]) -> Row {
        let mut nodes: Vec<Option<Place>> = Vec::with_capacity(self.columns.len());
        for &column in &self.columns {
            nodes.push(match column {
                Column::Argument(number) => Some(arguments[number]),
                // Looking into a leaf would spell it out, and so change the answer's layout.
                Column::Value { of, feature, .. } => {
                    nodes[of].filter(|&node| heap.is_expanded(node)).and_then(|node| heap.get(signature, node, feature))
                }
            });
        }
        let types = nodes.iter().enumerate().filter_map(|(column, node)| Some((column, heap.ty((*node)?))));
        types.filter(|&(column, ty)| self.filled >> column & 1 == 1 && self.is_constant(ty)).collect()
    }

    fn first_match(&mut self, call: &Row, from: u32) -> Option<u32> {
        let given = columns_of(call);
        if given == 0 || self.tables.len() == MAX_TABLES && !self.tables.contains_key(&given) {
            return Some(from);
        }
        let table = self.tables.entry(given).or_insert_with(|| {
            let mut table = Table::default();
            for (row, clause) in self.rows.iter().zip(0..) {
                let shared = columns_of(row) & given;
                table.entry(shared).or_default().entry(hash(row, shared)).or_default().push(clause);
            }
            table
        });
        let matches = table.iter().filter_map(|(&shared, clauses)| clauses.get(&hash(call, shared)));
        matches.filter_map(|clauses| clauses.get(clauses.partition_point(|&clause| clause < from))).min().copied()
    }
}

fn columns_of(row: &Row) -> Columns {
    row.iter().fold(0, |columns, &(column, _)| columns | 1 << column)
}

/// Two rows with one hash only cost a try that fails.
fn hash(row: &Row, columns: Columns) -> u64 {
    let mut hasher = FxHasher::default();
    row.iter().filter(|&&(column, _)| columns >> column & 1 == 1).for_each(|&(_, ty)| hasher.write_u32(ty.0));
    hasher.finish()
}
