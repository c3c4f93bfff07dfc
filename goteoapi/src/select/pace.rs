//! How fast a campaign collects, beside those that were funded.

use super::{ProjectSet, Selection};
use crate::ledger::{Ix, Ledger, Project};
use crate::model::status::is_permanent;

/// Fewer projects have no quartiles worth the name.
const MIN_PEERS: usize = 5;

/// What a project had collected at the end of each of its first `days`.
pub(crate) fn running_amounts(ledger: &Ledger, project: Ix<Project>, days: usize) -> Vec<i64> {
    let mut amounts = vec![0; days];
    for donation in ledger.donations_to([project].into_iter()) {
        if let Some(amount) = ledger.campaign_day(donation).and_then(|day| amounts.get_mut(day as usize - 1)) {
            *amount += i64::from(donation.amount);
        }
    }
    for day in 1..days {
        amounts[day] += amounts[day - 1];
    }
    amounts
}

/// Interpolated linearly. It reorders `values`, which must not be empty.
fn quantile(values: &mut [f64], share: f64) -> f64 {
    let position = share * (values.len() - 1) as f64;
    let (_, &mut lower, above) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    let upper = above.iter().copied().reduce(f64::min).unwrap_or(lower);
    lower + (upper - lower) * position.fract()
}

/// The projects that one is compared with.
#[derive(Default)]
pub(crate) struct Peers {
    pub count: usize,
    /// For each campaign day, the quartiles of their running percentages of their minimums. Empty with too few peers.
    pub quartiles: Vec<[f64; 3]>,
}

impl Selection<'_> {
    /// The selected projects but `own` that are completed, and had a minimum, rounds and a first day.
    pub(crate) fn peers(self, own: Option<Ix<Project>>, days: usize) -> Peers {
        let ledger = self.ledger();
        let mut numbers = vec![None; ledger.projects.indexes().len()];
        let mut goals = Vec::new();
        for &index in self.projects(ProjectSet::Published).iter().filter(|&&index| Some(index) != own) {
            let project = &ledger.projects[index];
            let is_peer =
                project.is_completed() && project.published.is_some() && !is_permanent(project.campaign_type());
            if let Some(goal) = project.goal().filter(|_| is_peer) {
                numbers[index.position()] = Some(goals.len() as u32);
                goals.push(goal as f64);
            }
        }
        if goals.len() < MIN_PEERS {
            return Peers { count: goals.len(), quartiles: Vec::new() };
        }

        let mut by_day: Vec<Vec<(u32, i32)>> = vec![Vec::new(); days];
        for donation in &ledger.donations {
            let Some(peer) = donation.project.and_then(|project| numbers[project.position()]) else { continue };
            if let Some(of_day) = ledger.campaign_day(donation).and_then(|day| by_day.get_mut(day as usize - 1)) {
                of_day.push((peer, donation.amount));
            }
        }
        let mut sums = vec![0i64; goals.len()];
        let at_its_end = |of_day: Vec<(u32, i32)>| {
            of_day.into_iter().for_each(|(peer, amount)| sums[peer as usize] += i64::from(amount));
            let mut percentages: Vec<f64> =
                sums.iter().zip(&goals).map(|(&sum, goal)| 100.0 * sum as f64 / goal).collect();
            [0.25, 0.5, 0.75].map(|share| quantile(&mut percentages, share))
        };
        Peers { count: goals.len(), quartiles: by_day.into_iter().map(at_its_end).collect() }
    }
}
