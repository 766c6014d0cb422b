//! The list of loads that a scheduler is called with. Making it anew would cost more than the call.

use pyo3::ffi::{Py_REFCNT, PyList_GetItem};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList};

#[derive(Default)]
pub struct LoadList {
    /// The loads of the latest call, most of which are the same in the next.
    boxed: Vec<(u64, Py<PyInt>)>,
    list: Option<Py<PyList>>,
}

impl LoadList {
    /// A list of these loads that nothing else refers to, whatever was done with the last one.
    pub fn of<'py>(&mut self, py: Python<'py>, loads: &[u64]) -> PyResult<Bound<'py, PyList>> {
        let boxed = |load| (load, PyInt::new(py, load).unbind());
        self.boxed.resize_with(loads.len(), || boxed(0));
        for (known, &load) in self.boxed.iter_mut().zip(loads).filter(|(a, b)| a.0 != **b) {
            *known = boxed(load);
        }
        // SAFETY: the list is alive, and the GIL is held.
        let is_unshared = |list: &Bound<PyList>| unsafe { Py_REFCNT(list.as_ptr()) } == 1;
        let last = self.list.take().map(|list| list.into_bound(py));
        let list = match last.filter(|list| is_unshared(list) && list.len() == loads.len()) {
            Some(list) => list,
            None => PyList::new(py, self.boxed.iter().map(|(_, load)| load.bind(py)))?,
        };
        for (index, (_, load)) in self.boxed.iter().enumerate() {
            // SAFETY: as above, and the index is in range. The pointer is only compared.
            if unsafe { PyList_GetItem(list.as_ptr(), index as isize) } != load.as_ptr() {
                list.set_item(index, load.bind(py))?;
            }
        }
        self.list = Some(list.clone().unbind());
        Ok(list)
    }
}
