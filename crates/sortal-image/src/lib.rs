//! Internal to Sortal: no stable interface.
//!
//! The pieces that an image is made of. Small values are decoded when an image opens; large ones are [`Table`]s,
//! which point into the mapped file and cost nothing until a page of them is read.

mod bulk;
mod mapped;
mod names;
mod rows;
mod stored;
mod table;

pub use bulk::{Checksum, checksum, checksum_after, compress, decompress};
pub use mapped::MappedFile;
pub use names::Names;
pub use rows::Rows;
pub use stored::{Bytes, Damaged, Reader, Stored, Writer};
pub use table::Table;
