//! A number that computes as the plain one inside it does, and notes each comparison on the tape.
//!
//! It is no subclass of `int`, for C code would then read it unseen. One that outlives its tape,
//! in a user's log for example, acts as its plain value.

use crate::recorder::{Shape, is_live, not_linear, with_recorder};
use pyo3::basic::CompareOp;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyFloat, PyInt, PyString, PyType};
use ratiohunt::Form;

type Object<'py> = Bound<'py, PyAny>;

#[pyclass(frozen, module = "ratiohunt")]
pub struct Traced {
    value: Py<PyAny>,
    shape: Shape,
    tape: u64,
}

#[derive(Clone, Copy)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
}

/// A number's plain value and shape, with its tape if that is still recording.
struct Operand<'py> {
    value: Object<'py>,
    shape: Shape,
    tape: Option<u64>,
}

impl<'py> Operand<'py> {
    /// `None` if it is no number.
    fn of(object: &Object<'py>) -> PyResult<Option<Self>> {
        static NUMBER: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let py = object.py();
        if let Ok(traced) = object.cast_exact::<Traced>() {
            return traced.get().operand(py).map(Some);
        }
        let is_number = object.is_instance_of::<PyInt>()
            || object.is_instance_of::<PyFloat>()
            || object.is_instance(NUMBER.import(py, "numbers", "Number")?)?;
        is_number.then(|| Self::plain(object.clone())).transpose()
    }

    fn plain(value: Object<'py>) -> PyResult<Self> {
        Ok(Self { shape: Shape::linear(Form::constant(value.extract()?)), value, tape: None })
    }

    fn combine(self, operation: Operation, other: Self) -> PyResult<Object<'py>> {
        let (a, b) = (self.shape, other.shape);
        let value = match operation {
            Operation::Add => self.value.add(&other.value),
            Operation::Subtract => self.value.sub(&other.value),
            Operation::Multiply => self.value.mul(&other.value),
            Operation::Divide => self.value.div(&other.value),
            Operation::FloorDivide => self.value.floor_div(&other.value),
        }?;
        let Some(id) = self.tape.or(other.tape) else { return Ok(value) };
        let is_negative = matches!(operation, Operation::Divide) && other.value.lt(0)?;
        let sign = if is_negative { -1.0 } else { 1.0 };
        let shape = with_recorder(|recorder| {
            let tape = &mut recorder.tape;
            match operation {
                Operation::Add => a.plus(b, tape),
                Operation::Subtract => a.plus(b.times(-1.0), tape),
                Operation::Multiply => a.product(b),
                Operation::Divide => a.quotient(b, sign, tape),
                Operation::FloorDivide => a.times(1.0 / b.constant()?).rounded(tape),
            }
        });
        let curved = || not_linear(value.py(), "multiplies or divides two numbers that both vary");
        let shape = shape.ok_or_else(curved)?;
        Traced::wrap(value, shape, id)
    }

    fn compare(self, operator: CompareOp, other: Self) -> PyResult<bool> {
        let holds = self.value.rich_compare(&other.value, operator)?.is_truthy()?;
        if self.tape.or(other.tape).is_none() {
            return Ok(holds);
        }
        let is_lower = match operator {
            CompareOp::Lt | CompareOp::Le => Some(holds),
            CompareOp::Gt | CompareOp::Ge => Some(!holds),
            CompareOp::Eq if holds => None,
            CompareOp::Ne if !holds => None,
            _ => Some(self.value.lt(&other.value)?),
        };
        let curved = || not_linear(self.value.py(), "compares quotients of numbers that vary");
        let (a, b) = self.shape.aligned(other.shape).ok_or_else(curved)?;
        with_recorder(|recorder| match is_lower {
            Some(true) => recorder.tape.found_below(a.top, b.top),
            Some(false) => recorder.tape.found_below(b.top, a.top),
            None => recorder.tape.found_equal(a.top, b.top),
        });
        Ok(holds)
    }
}

impl Traced {
    pub fn wrap(value: Object<'_>, shape: Shape, tape: u64) -> PyResult<Object<'_>> {
        Bound::new(value.py(), Self { value: value.unbind(), shape, tape }).map(Bound::into_any)
    }

    fn operand<'py>(&self, py: Python<'py>) -> PyResult<Operand<'py>> {
        let value = self.value.bind(py).clone();
        match is_live(self.tape) {
            true => Ok(Operand { value, shape: self.shape, tape: Some(self.tape) }),
            false => Operand::plain(value),
        }
    }

    fn left_of<'py>(&self, operation: Operation, other: &Object<'py>) -> PyResult<Object<'py>> {
        with_number(other, |number| self.operand(other.py())?.combine(operation, number))
    }

    fn right_of<'py>(&self, operation: Operation, other: &Object<'py>) -> PyResult<Object<'py>> {
        with_number(other, |number| number.combine(operation, self.operand(other.py())?))
    }

    fn against_zero(&self, py: Python, operator: CompareOp) -> PyResult<bool> {
        self.operand(py)?.compare(operator, Operand::plain(PyInt::new(py, 0).into_any())?)
    }

    fn scaled<'py>(&self, py: Python<'py>, factor: i32) -> PyResult<Object<'py>> {
        self.left_of(Operation::Multiply, &PyInt::new(py, factor))
    }

    fn whole<'py>(&self, py: Python<'py>, method: &str) -> PyResult<Object<'py>> {
        let value = self.value.bind(py).call_method0(method)?;
        if !is_live(self.tape) {
            return Ok(value);
        }
        let shape = with_recorder(|recorder| self.shape.rounded(&mut recorder.tape));
        Self::wrap(value, shape.ok_or_else(|| not_linear(py, "rounds a quotient"))?, self.tape)
    }

    /// The plain value, for a use that a tape cannot follow.
    fn escaping<'py>(&self, py: Python<'py>, deed: &str) -> PyResult<&Object<'py>> {
        if is_live(self.tape) { Err(not_linear(py, deed)) } else { Ok(self.value.bind(py)) }
    }
}

/// Anything else, such as an array, gets to try the operation itself.
fn with_number<'py>(
    object: &Object<'py>,
    work: impl FnOnce(Operand<'py>) -> PyResult<Object<'py>>,
) -> PyResult<Object<'py>> {
    let py = object.py();
    Operand::of(object)?.map_or_else(|| Ok(py.NotImplemented().into_bound(py)), work)
}

#[pymethods]
impl Traced {
    fn __add__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.left_of(Operation::Add, other)
    }

    fn __radd__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.right_of(Operation::Add, other)
    }

    fn __sub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.left_of(Operation::Subtract, other)
    }

    fn __rsub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.right_of(Operation::Subtract, other)
    }

    fn __mul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.left_of(Operation::Multiply, other)
    }

    fn __rmul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.right_of(Operation::Multiply, other)
    }

    fn __truediv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.left_of(Operation::Divide, other)
    }

    fn __rtruediv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.right_of(Operation::Divide, other)
    }

    fn __floordiv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.left_of(Operation::FloorDivide, other)
    }

    fn __rfloordiv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.right_of(Operation::FloorDivide, other)
    }

    fn __mod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.escaping(other.py(), "takes a remainder")?.rem(other)
    }

    fn __pow__<'py>(&self, power: &Object<'py>, modulus: &Object<'py>) -> PyResult<Object<'py>> {
        self.escaping(power.py(), "takes a power")?.pow(power, modulus)
    }

    fn __neg__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.scaled(py, -1)
    }

    fn __pos__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.scaled(py, 1)
    }

    fn __abs__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.scaled(py, if self.against_zero(py, CompareOp::Lt)? { -1 } else { 1 })
    }

    fn __floor__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.whole(py, "__floor__")
    }

    fn __ceil__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.whole(py, "__ceil__")
    }

    fn __round__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.whole(py, "__round__")
    }

    fn __richcmp__<'py>(&self, other: &Object<'py>, operator: CompareOp) -> PyResult<Object<'py>> {
        let py = other.py();
        with_number(other, |number| {
            let holds = self.operand(py)?.compare(operator, number)?;
            Ok(holds.into_pyobject(py)?.to_owned().into_any())
        })
    }

    fn __bool__(&self, py: Python) -> PyResult<bool> {
        self.against_zero(py, CompareOp::Ne)
    }

    fn __index__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.escaping(py, "needs a plain int")?.call_method0("__int__")
    }

    fn __float__(&self, py: Python) -> PyResult<f64> {
        self.escaping(py, "needs a plain float")?.extract()
    }

    fn __hash__(&self, py: Python) -> PyResult<isize> {
        self.escaping(py, "hashes a load or a size")?.hash()
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        self.value.bind(py).repr()
    }

    fn __format__<'py>(&self, spec: &Object<'py>) -> PyResult<Object<'py>> {
        self.value.bind(spec.py()).call_method1("__format__", (spec,))
    }

    fn __deepcopy__<'py>(this: Bound<'py, Self>, _memo: &Object<'py>) -> Bound<'py, Self> {
        this
    }
}
