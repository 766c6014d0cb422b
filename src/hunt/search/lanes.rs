//! Shares the effort among activities, and gives more to those that are gaining.

/// A record multiplies a lane's share by this, and each task without one by `FADE`.
const REWARD: f64 = 2.5;
const FADE: f64 = 0.8;
const MOST_FAVOUR: f64 = 8.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Activity {
    Explore,
    Refine,
    Polish,
    Raw,
}

/// One activity on one rung.
struct Lane {
    activity: Activity,
    rung: usize,
    weight: f64,
    favour: f64,
    /// Its costs so far, each divided by its favour at the time.
    spent: f64,
    usual_cost: f64,
}

/// A lane's turn, with the cost that was charged in advance.
pub(super) struct Turn {
    pub activity: Activity,
    pub rung: usize,
    lane: usize,
    charged: f64,
}

#[derive(Default)]
pub(super) struct Lanes(Vec<Lane>);

impl Lanes {
    pub fn open(&mut self, activity: Activity, rung: usize, weight: f64, usual_cost: f64) {
        self.0.push(Lane { activity, rung, weight, favour: 1.0, spent: 0.0, usual_cost });
    }

    /// Gives a turn to the lane that is furthest behind, of those for which `work` has something.
    pub fn next<W>(
        &mut self,
        mut work: impl FnMut(Activity, usize) -> Option<W>,
    ) -> Option<(Turn, W)> {
        let due = |lane: &Lane| (lane.spent + lane.usual_cost / 2.0 / lane.favour) / lane.weight;
        let mut order: Vec<usize> = (0..self.0.len()).collect();
        order.sort_by(|&a, &b| due(&self.0[a]).total_cmp(&due(&self.0[b])));
        order.into_iter().find_map(|index| {
            let lane = &mut self.0[index];
            let (activity, rung, charged) =
                (lane.activity, lane.rung, lane.usual_cost / lane.favour);
            let work = work(activity, rung)?;
            lane.spent += charged;
            Some((Turn { activity, rung, lane: index, charged }, work))
        })
    }

    pub fn settle(&mut self, turn: Turn, cost: f64, gained: bool) {
        let lane = &mut self.0[turn.lane];
        lane.favour = (lane.favour * if gained { REWARD } else { FADE }).clamp(1.0, MOST_FAVOUR);
        lane.usual_cost = cost;
        lane.spent += cost / lane.favour - turn.charged;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gaining_lane_gets_most_turns_and_the_other_is_not_starved() {
        let mut lanes = Lanes::default();
        (0..2).for_each(|rung| lanes.open(Activity::Raw, rung, 1.0, 1.0));
        let mut turns = [0; 2];
        for _ in 0..900 {
            let (turn, rung) = lanes.next(|_, rung| Some(rung)).unwrap();
            turns[rung] += 1;
            lanes.settle(turn, 1.0, rung == 1);
        }
        assert!((90..=110).contains(&turns[0]), "{turns:?}");
    }
}
