use crate::check::decimal;

/// The power of ten by which a file's decimal sizes became whole numbers. The default is 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Unit {
    pub(super) places: u32,
}

impl Unit {
    /// A size of 1 stands for 10 to the power of minus this.
    pub fn decimal_places(self) -> u32 {
        self.places
    }

    /// A size or makespan in the file's own unit, exactly.
    pub fn text(self, value: u64) -> String {
        let written = decimal(value.into(), self.places);
        match self.places {
            0 => written,
            _ => written.trim_end_matches('0').trim_end_matches('.').to_owned(),
        }
    }
}
