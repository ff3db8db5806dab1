//! Many patterns: reading them from files, analysing them in parallel, and what is kept of the
//! results.
//!
//! Invariant: every record gives exactly one row, in input order, whatever is wrong with it.

mod defect;
mod entry;
mod pipeline;
mod read;
mod row;
pub(crate) mod snapshot;
mod summary;

pub(crate) use pipeline::{Stop, in_order};
pub(crate) use read::{CorpusFormat, FileError, ReadOptions, Reader, Record, RecordOrigin};
pub(crate) use row::{CorpusRow, Reason, RefusedRecord};
pub(crate) use summary::{Notable, Summary};
