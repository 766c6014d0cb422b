//! Shares the effort among activities by their weights, whatever their tasks cost.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Activity {
    Explore,
    Refine,
    Polish,
    Raw,
}

/// What one activity has spent on one rung.
struct Account {
    activity: Activity,
    rung: usize,
    weight: f64,
    spent: f64,
    usual_cost: f64,
}

/// An account's turn, with the cost that was charged in advance.
pub(super) struct Turn {
    pub activity: Activity,
    pub rung: usize,
    account: usize,
    charged: f64,
}

#[derive(Default)]
pub(super) struct Effort(Vec<Account>);

impl Effort {
    pub fn open(&mut self, activity: Activity, rung: usize, weight: f64, usual_cost: f64) {
        self.0.push(Account { activity, rung, weight, spent: 0.0, usual_cost });
    }

    /// Gives a turn to the account that is furthest behind, of those for which `work` has something.
    pub fn next<W>(
        &mut self,
        mut work: impl FnMut(Activity, usize) -> Option<W>,
    ) -> Option<(Turn, W)> {
        let due = |account: &Account| (account.spent + account.usual_cost / 2.0) / account.weight;
        let mut order: Vec<usize> = (0..self.0.len()).collect();
        order.sort_by(|&a, &b| due(&self.0[a]).total_cmp(&due(&self.0[b])));
        order.into_iter().find_map(|account| {
            let Account { activity, rung, usual_cost: charged, .. } = self.0[account];
            let work = work(activity, rung)?;
            self.0[account].spent += charged;
            Some((Turn { activity, rung, account, charged }, work))
        })
    }

    pub fn settle(&mut self, turn: Turn, cost: f64) {
        let account = &mut self.0[turn.account];
        account.usual_cost = cost;
        account.spent += cost - turn.charged;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_costs_follow_the_weights() {
        let (mut effort, mut spent) = (Effort::default(), [0.0; 2]);
        [1.0, 3.0]
            .into_iter()
            .zip(0..)
            .for_each(|(weight, rung)| effort.open(Activity::Raw, rung, weight, 1.0));
        for _ in 0..900 {
            let (turn, rung) = effort.next(|_, rung| Some(rung)).unwrap();
            let cost = [1.0, 20.0][rung];
            spent[rung] += cost;
            effort.settle(turn, cost);
        }
        assert!((2.9..3.1).contains(&(spent[1] / spent[0])), "{spent:?}");
    }
}
