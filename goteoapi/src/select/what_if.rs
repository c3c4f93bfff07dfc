//! Replays the crowd's donations to a fund's projects under some rules.

use foldhash::{HashMap, HashMapExt};

use crate::Day;
use crate::ledger::{Donation, Ix, Ledger, MoneySource, Project};

/// A product such as 0.29 × 100 falls just short of its whole number in floating point.
const FLOAT_SLACK: f64 = 1e-6;

/// How a fund matches. A cap of `None` is no cap.
pub(crate) struct Matching {
    pub ratio: f64,
    pub per_donation: Option<f64>,
    pub donations_per_donor: Option<f64>,
    pub budget: i64,
}

#[derive(Default)]
pub(crate) struct Replay {
    /// What each project draws.
    pub drawn: HashMap<Ix<Project>, i64>,
    /// The day of the donation that takes the last of the budget.
    pub last_day: Option<Day>,
}

pub(crate) fn rounded_down(amount: f64) -> i64 {
    (amount + FLOAT_SLACK).floor() as i64
}

/// `caps` has each of the fund's projects.
pub(crate) fn replay(ledger: &Ledger, caps: &HashMap<Ix<Project>, Option<i64>>, matching: &Matching) -> Replay {
    let mut donations: Vec<&Donation> = ledger.donations_to(caps.keys().copied());
    donations.retain(|donation| donation.source == MoneySource::Crowd);
    donations.sort_unstable_by_key(|donation| ledger.serial_of(donation));

    let mut replay = Replay::default();
    let mut given_before = HashMap::new();
    let mut budget_left = matching.budget;
    for donation in donations {
        let Some(project) = donation.project.filter(|_| budget_left > 0) else { break };
        let count = given_before.entry((donation.user, project)).or_insert(0u32);
        *count += 1;
        if matching.donations_per_donor.is_some_and(|most| f64::from(*count) > most) {
            continue;
        }
        let matched_part = f64::from(donation.amount).min(matching.per_donation.unwrap_or(f64::INFINITY));
        let drawn = replay.drawn.entry(project).or_default();
        let room = caps[&project].map_or(budget_left, |cap| budget_left.min(cap - *drawn));
        let draw = rounded_down(matching.ratio * matched_part).min(room).max(0);
        *drawn += draw;
        budget_left -= draw;
        replay.last_day = donation.day.filter(|_| budget_left == 0);
    }
    replay
}
