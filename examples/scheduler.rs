//! Testing a scheduler written in Rust: `cargo run --release --example scheduler`.

use ratiohunt::{Algorithm, Result, Scheduler, Search};

/// Looks at the next two machines in turn, and takes the less loaded.
#[derive(Clone, Default)]
struct TwoChoices {
    next: usize,
}

impl Scheduler for TwoChoices {
    fn name(&self) -> String {
        "two-choices".into()
    }

    fn place(&mut self, loads: &[u64], _size: u64) -> usize {
        let (first, second) = (self.next, (self.next + 1) % loads.len());
        self.next = (self.next + 2) % loads.len();
        if loads[second] < loads[first] { second } else { first }
    }
}

fn main() -> Result<()> {
    let algorithm = Algorithm::new(TwoChoices::default());
    let finding = Search::new(algorithm, 8).claim("2".parse()?).seed(1).run()?;
    let witness = finding.witness();
    println!("seed 1: ratio {} on {:?}", witness.ratio(), Vec::from_iter(witness.jobs().sizes()));
    println!("the claim of 2 is {}", if finding.is_violation() { "false" } else { "not refuted" });
    Ok(())
}

#[test]
fn on_two_machines_it_is_as_good_as_list() -> Result<()> {
    let search = Search::new(Algorithm::new(TwoChoices::default()), 2);
    search.claim("1.5".parse()?).evals(20_000).run()?.assert_no_violation();
    Ok(())
}

#[test]
#[should_panic(expected = "above the claim of 2")]
fn on_eight_machines_it_is_not_2_competitive() {
    let search = Search::new(Algorithm::new(TwoChoices::default()), 8);
    search.claim("2".parse().unwrap()).run().unwrap().assert_no_violation();
}
