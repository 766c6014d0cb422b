//! Columns to start from.

use super::Job;
use crate::check::Record;
use crate::hunt::draw::{any_magnitude, any_number, weighted};
use crate::subject::Field;
use rand::Rng;
use rand::seq::IndexedRandom;
use std::ops::RangeInclusive;

#[derive(Clone, Copy)]
enum Shape {
    Uniform,
    NearlyEqual,
    /// Each order of magnitude is as likely as the next, as with the times of tests.
    HeavyTail,
    FewLarge,
    FewValues,
    /// A short block, over and over.
    Periodic,
}

const SHAPES: &[(Shape, u32)] = &[
    (Shape::Uniform, 3),
    (Shape::NearlyEqual, 1),
    (Shape::HeavyTail, 3),
    (Shape::FewLarge, 2),
    (Shape::FewValues, 2),
    (Shape::Periodic, 1),
];

#[derive(Clone, Copy)]
enum Order {
    AsDrawn,
    Rising,
    Falling,
    /// Rising, but from some point on, so the large values stand together anywhere.
    Rotated,
}

const ORDERS: &[(Order, u32)] =
    &[(Order::AsDrawn, 6), (Order::Rising, 1), (Order::Falling, 1), (Order::Rotated, 1)];

/// `count` values in this range. `stride` is a natural number of rows, such as the machines.
pub(crate) fn any_column(
    range: RangeInclusive<u64>,
    (count, stride): (usize, usize),
    rng: &mut impl Rng,
) -> Vec<u64> {
    let (least, most) = range.clone().into_inner();
    let (shape, special) = (weighted(SHAPES, rng), any_magnitude(2 * stride, rng));
    let kinds = if matches!(shape, Shape::Periodic) { special } else { rng.random_range(2..=4) };
    let few = Vec::from_iter((0..kinds).map(|_| rng.random_range(range.clone())));
    let value = |row: usize| match shape {
        Shape::Uniform => rng.random_range(range.clone()),
        Shape::NearlyEqual => rng.random_range(least.max(most / 2)..=most),
        Shape::HeavyTail => least + (any_number((most - least).saturating_add(1), rng) - 1),
        Shape::FewLarge if rng.random_range(0..count) < special => most,
        Shape::FewLarge => least,
        Shape::FewValues => *few.choose(rng).expect("there are some"),
        Shape::Periodic => few[row % kinds],
    };
    let mut values = Vec::from_iter((0..count).map(value));
    match weighted(ORDERS, rng) {
        Order::AsDrawn => {}
        Order::Rising => values.sort_unstable(),
        Order::Falling => values.sort_unstable_by(|a, b| b.cmp(a)),
        Order::Rotated => {
            values.sort_unstable();
            values.rotate_right(rng.random_range(0..count));
        }
    }
    values
}

/// Gives these fields to each job that has none yet. There must be a job.
pub(crate) fn complete(jobs: &mut [Job], fields: &[Field], stride: usize, rng: &mut impl Rng) {
    let column = |field: &Field| any_column(0..=field.last_index(), (jobs.len(), stride), rng);
    let columns = Vec::from_iter(fields.iter().map(column));
    for (row, job) in jobs.iter_mut().enumerate().filter(|(_, job)| job.fields.is_empty()) {
        let values = fields.iter().zip(&columns).map(|(field, column)| field.at(column[row]));
        job.fields = Record::of(values.collect());
    }
}
