//! A *table* is a list of jobs, each a row of numbers. Every search that changes jobs one by one
//! takes its moves from here, and says only how much weight each gets.

mod fresh;
mod moves;
mod records;
mod simpler;

pub(super) use fresh::{any_column, complete};
pub(super) use moves::{Change, FIELD_MOVES, Mix, Move, Pick, View};
pub use records::Records;
pub(super) use simpler::lowered;

use crate::check::Record;
use crate::subject::Field;

/// One row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Job {
    pub size: u64,
    /// Its machine in the packing.
    pub bin: usize,
    /// Its other fields.
    pub fields: Record,
}

impl Job {
    pub fn new(size: u64, bin: usize) -> Self {
        Self { size, bin, fields: Record::default() }
    }

    pub fn resized(&self, size: u64) -> Self {
        Self { size, ..self.clone() }
    }

    pub fn on(&self, bin: usize) -> Self {
        Self { bin, ..self.clone() }
    }
}

/// One column. A move sees only numbers from 0, so the values of a field are numbered in order.
#[derive(Clone, Copy)]
pub(crate) enum Column<'a> {
    /// No move raises a size above `most`.
    Size {
        most: u64,
    },
    /// The machine in the packing, of which there are so many.
    Machine(usize),
    Field(&'a Field),
    /// It is 0 in every row. As a key, it makes one group of them all.
    Constant,
}

impl Column<'_> {
    pub fn most(self) -> u64 {
        match self {
            Self::Size { most } => most,
            Self::Machine(machines) => machines as u64 - 1,
            Self::Field(field) => field.last_index(),
            Self::Constant => 0,
        }
    }

    #[inline]
    pub fn get(self, job: &Job) -> u64 {
        match self {
            Self::Size { .. } => job.size,
            Self::Machine(_) => job.bin as u64,
            Self::Field(field) => field.index_in(&job.fields).unwrap_or(0),
            Self::Constant => 0,
        }
    }

    #[inline]
    pub fn set(self, job: &mut Job, value: u64) {
        match self {
            Self::Size { most } => job.size = value.min(most.max(job.size)),
            Self::Machine(_) => job.bin = value as usize,
            Self::Field(field) => field.set_in(&mut job.fields, value),
            Self::Constant => {}
        }
    }
}
