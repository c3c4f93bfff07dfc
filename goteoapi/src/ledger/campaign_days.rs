//! Time as a campaign counts it: day 1 is that of its publication.

use super::{Donation, Ix, Ledger, Project};

impl Project {
    /// The day of its campaign on which `donation` was made. One that was made before counts for the first.
    #[inline]
    pub(crate) fn campaign_day(&self, donation: &Donation) -> Option<u32> {
        let published = self.published.filter(|_| self.is_published())?;
        Some((donation.day?.number() - published.number()).max(0) as u32 + 1)
    }

    /// `None` without one, and where its amounts are withheld.
    pub(crate) fn goal(&self) -> Option<i64> {
        self.minimum.filter(|&minimum| minimum > 0)
    }
}

impl Ledger {
    #[inline]
    pub(crate) fn campaign_day(&self, donation: &Donation) -> Option<u32> {
        self.projects[donation.project?].campaign_day(donation)
    }

    /// The first campaign day at whose end a project's valid donations had reached its minimum.
    pub fn days_to_minimum(&self, project: Ix<Project>) -> Option<u32> {
        let of_all = || self.projects.indexes().map(|project| self.day_of_minimum(project)).collect();
        self.days_to_minimum.get_or_init(of_all)[project.position()]
    }

    /// The same, worked out for one project alone.
    pub(crate) fn day_of_minimum(&self, index: Ix<Project>) -> Option<u32> {
        let project = &self.projects[index];
        let goal = project.goal()?;
        let donations = self.slots_of(index).iter().map(|slot| &self.donations[slot.position()]);
        let mut by_day: Vec<(u32, i32)> =
            donations.filter_map(|donation| Some((project.campaign_day(donation)?, donation.amount))).collect();
        by_day.sort_by_key(|&(day, _)| day);
        let mut sum = 0;
        by_day.chunk_by(|one, other| one.0 == other.0).find_map(|of_day| {
            sum += of_day.iter().map(|&(_, amount)| i64::from(amount)).sum::<i64>();
            (sum >= goal).then_some(of_day[0].0)
        })
    }
}
