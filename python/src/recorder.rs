//! The tape that this thread is recording, and the linear algebra of the numbers on it.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use ratiohunt::{Form, Tape};
use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};

static RECORDINGS: AtomicU64 = AtomicU64::new(0);

thread_local! {
    static CURRENT: RefCell<Option<Recorder>> = const { RefCell::new(None) };
}

pub struct Recorder {
    pub id: u64,
    pub tape: Tape,
    /// The first thing that was not linear. It stands even if the code catches the exception.
    pub fault: Option<String>,
}

/// Runs `work` while the tape records.
pub fn recording<T>(tape: Tape, work: impl FnOnce() -> T) -> (T, Recorder) {
    let id = RECORDINGS.fetch_add(1, Ordering::Relaxed);
    let outer = CURRENT.replace(Some(Recorder { id, tape, fault: None }));
    let outcome = work();
    (outcome, CURRENT.replace(outer).expect("it was set above"))
}

pub fn is_live(id: u64) -> bool {
    CURRENT.with_borrow(|current| current.as_ref().is_some_and(|current| current.id == id))
}

/// `work` must not call Python. It panics outside [`recording`].
pub fn with_recorder<T>(work: impl FnOnce(&mut Recorder) -> T) -> T {
    CURRENT.with_borrow_mut(|current| work(current.as_mut().expect("a tape is recording")))
}

/// Ends the recording, because the code did this.
pub fn not_linear(py: Python, deed: &str) -> PyErr {
    let place = py.import("ratiohunt._text").and_then(|text| text.call_method0("caller"));
    let fault = format!("{} {deed}", place.map_or("it".into(), |place| place.to_string()));
    with_recorder(|recorder| recorder.fault = recorder.fault.take().or(Some(fault.clone())));
    PyTypeError::new_err(fault)
}

/// A linear form, perhaps over a positive one. So `load / mean <= 1.9` is linear too.
#[derive(Clone, Copy)]
pub struct Shape {
    pub top: Form,
    pub bottom: Option<Form>,
}

impl Shape {
    pub fn linear(top: Form) -> Self {
        Self { top, bottom: None }
    }

    pub fn constant(self) -> Option<f64> {
        self.top.as_constant().filter(|_| self.bottom.is_none())
    }

    pub fn times(self, factor: f64) -> Self {
        Self { top: self.top.times(factor), ..self }
    }

    /// Both over one denominator, if that leaves them linear.
    pub fn aligned(self, other: Self) -> Option<(Self, Self)> {
        let over = |shape: Self, bottom: Form| {
            Some(Self { top: bottom.times(shape.constant()?), bottom: Some(bottom) })
        };
        match (self.bottom, other.bottom) {
            (own, its) if own == its => Some((self, other)),
            (Some(bottom), None) => Some((self, over(other, bottom)?)),
            (None, Some(bottom)) => Some((over(self, bottom)?, other)),
            _ => None,
        }
    }

    pub fn plus(self, other: Self, tape: &mut Tape) -> Option<Self> {
        self.aligned(other).map(|(a, b)| Self { top: tape.sum(a.top, b.top), ..a })
    }

    pub fn product(self, other: Self) -> Option<Self> {
        other.constant().map(|c| self.times(c)).or_else(|| Some(other.times(self.constant()?)))
    }

    /// `sign` is that of `divisor`, which must keep it.
    pub fn quotient(self, divisor: Self, sign: f64, tape: &mut Tape) -> Option<Self> {
        if let Some(constant) = divisor.constant() {
            return Some(self.times(1.0 / constant));
        }
        let bottom = Some(divisor.top.times(sign)).filter(|_| self.bottom == divisor.bottom)?;
        tape.found_below(Form::constant(0.0), bottom);
        Some(Self { top: self.top.times(sign), bottom: Some(bottom) })
    }

    /// Rounding to a whole number moves a large value by little, and a quotient by much.
    pub fn rounded(self, tape: &mut Tape) -> Option<Self> {
        self.bottom.is_none().then(|| Self::linear(tape.rounded(self.top)))
    }
}
