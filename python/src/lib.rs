//! The compiled half of the Python package: a thin shell on the library.
//!
//! Ratios cross as exact text, and saved results as the text of their files.

mod batch;
mod calls;
mod drawing;
mod errors;
mod files;
mod hunt;
mod loads;
mod model;
mod records;

mod online;
mod probe;

mod results;
mod subject;
mod threads;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::calls::{
        adversary, bound, evaluate, main, optimum, play, search, shrink, shrink_estimate,
    };
    #[pymodule_export]
    use crate::drawing::{Drawing, answer, check_alike, page, schedule};
    #[pymodule_export]
    use crate::errors::{CheckError, Failure, SchedulerError, Skip, UndecidedError};
    #[pymodule_export]
    use crate::files::{Sizes, algorithm_in, check, read, write};
    #[pymodule_export]
    use crate::hunt::{check_case, hunt};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::subject::Subject;
    #[pymodule_export]
    use crate::threads::end_other_threads_work;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
