//! Counts of donors. A second self would count its person again, so where there are any the count is an estimate. It
//! goes by how often the named donations of the same selection repeat. docs/privacy.md has the formula.

use std::hint::select_unpredictable;

use super::{Donation, Ledger, MoneySource};
use crate::model::rounding::round;

/// With fewer anonymous donations, the exponents would tell too much about whose they are.
const MIN_ANONYMOUS_DONATIONS: u32 = 1000;

/// How the whole platform's donors repeat. It is all that depends on whose an anonymous donation is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Repeating {
    /// The formula's `g`.
    of_donations: f64,
    /// Its `h`.
    of_multidonors: f64,
}

impl Default for Repeating {
    fn default() -> Self {
        Self { of_donations: 1.0, of_multidonors: 1.0 }
    }
}

/// A count, with the parts of it that are the crowd's. The rest is that of calls and matchers.
#[derive(Clone, Copy, Default)]
struct Count {
    all: u32,
    named: u32,
    anonymous: u32,
}

impl Count {
    /// It has no branch: one on data as random as this would cost more than the counting.
    #[inline]
    fn add_if(&mut self, counts: bool, donation: &Donation) {
        let of_the_crowd = counts & (donation.source == MoneySource::Crowd);
        self.all += u32::from(counts);
        self.named += u32::from(of_the_crowd & !donation.anonymous);
        self.anonymous += u32::from(of_the_crowd & donation.anonymous);
    }

    fn of_funds(self) -> f64 {
        f64::from(self.all - self.named - self.anonymous)
    }

    fn of_the_crowd(self) -> f64 {
        f64::from(self.named + self.anonymous)
    }

    /// The formula's `s`.
    fn scale(self) -> f64 {
        self.of_the_crowd() / f64::from(self.named)
    }
}

/// Tells whether some donations go to more than one project.
#[derive(Clone, Copy)]
struct ProjectRange {
    lowest: u32,
    highest: u32,
}

impl Default for ProjectRange {
    fn default() -> Self {
        Self { lowest: u32::MAX, highest: 0 }
    }
}

impl ProjectRange {
    #[inline]
    fn add(&mut self, donation: &Donation) {
        let project = donation.project.map_or(0, |project| project.position() as u32 + 1);
        self.lowest = self.lowest.min(project);
        self.highest = self.highest.max(project);
    }

    fn has_several(self) -> bool {
        self.lowest < self.highest
    }
}

/// A number that no other donor has, and that is never 0.
#[inline]
fn donor_number(donation: &Donation) -> u32 {
    donation.user.position() as u32 + 1
}

/// Counts the donors of some donations, which must come in the order of a [`Selection`](crate::Selection).
#[derive(Clone, Copy, Default)]
pub struct DonorTally {
    donations: Count,
    donors: Count,
    projects: ProjectRange,
    last_donor: u32,
}

impl DonorTally {
    /// Counts one more donation.
    #[inline]
    pub fn add(&mut self, donation: &Donation) {
        self.add_if(true, donation);
    }

    /// The same for one that may not count. That is quicker than a branch.
    #[inline]
    pub fn add_if(&mut self, counts: bool, donation: &Donation) {
        let donor = donor_number(donation);
        self.donations.add_if(counts, donation);
        self.donors.add_if(counts & (donor != self.last_donor), donation);
        self.projects.add(donation);
        self.last_donor = select_unpredictable(counts, donor, self.last_donor);
    }

    /// The named donations that are not their donor's first.
    fn named_repeats(&self) -> f64 {
        f64::from(self.donations.named - self.donors.named)
    }

    /// How many people and funds gave. Within one project nothing is estimated.
    pub fn count(&self, ledger: &Ledger) -> usize {
        let Self { donations, donors, .. } = *self;
        if !ledger.estimates_donors() || !self.projects.has_several() || donations.named == 0 {
            return donors.all as usize;
        }
        let repeats = self.named_repeats() * donations.scale().powf(ledger.repeating.of_donations);
        let people = (donations.of_the_crowd() - repeats).clamp(donors.named.into(), donors.of_the_crowd());
        (people + donors.of_funds()).round() as usize
    }
}

/// Counts the donors who gave to projects more than once. Donations come as for a [`DonorTally`].
#[derive(Clone, Copy, Default)]
pub struct MultidonorTally {
    /// Those that have a project.
    donations: Count,
    multidonors: Count,
    projects: ProjectRange,
    last_donor: u32,
    /// How many of them are the last donor's.
    of_last_donor: u32,
}

impl MultidonorTally {
    /// Counts one more donation.
    #[inline]
    pub fn add(&mut self, donation: &Donation) {
        let donor = donor_number(donation);
        let has_project = donation.project.is_some();
        self.of_last_donor = self.of_last_donor * u32::from(donor == self.last_donor) + u32::from(has_project);
        self.donations.add_if(has_project, donation);
        self.multidonors.add_if(has_project & (self.of_last_donor == 2), donation);
        self.projects.add(donation);
        self.last_donor = donor;
    }

    /// How many there are among `donors`, which is the count of the same donations.
    pub fn count(&self, ledger: &Ledger, donors: usize) -> usize {
        let Self { donations, multidonors, .. } = *self;
        let counted = multidonors.all as usize;
        if !ledger.estimates_donors() || !self.projects.has_several() || donations.named == 0 {
            return counted;
        }
        let people = f64::from(multidonors.named) * donations.scale().powf(ledger.repeating.of_multidonors);
        ((people + multidonors.of_funds()).round() as usize).max(counted).min(donors)
    }
}

/// The power of `scale` that is `ratio`, with two decimals. Where there is none, it is 1.
fn exponent(ratio: f64, scale: f64) -> f64 {
    let exponent = ratio.log(scale);
    if exponent.is_finite() { round(exponent, 2) } else { 1.0 }
}

/// What only the facts can count.
#[derive(Clone, Copy)]
pub(super) struct TrueCounts {
    pub donors: usize,
    pub multidonors: usize,
}

impl Repeating {
    /// That under which the estimates for `donations` come out as `truth`.
    pub fn fitted<'a>(donations: impl Iterator<Item = &'a Donation>, truth: TrueCounts) -> Self {
        let mut all = DonorTally::default();
        let mut repeated = MultidonorTally::default();
        for donation in donations {
            all.add(donation);
            repeated.add(donation);
        }
        if all.donations.anonymous < MIN_ANONYMOUS_DONATIONS {
            return Self::default();
        }
        let true_repeats = all.donations.of_the_crowd() - (truth.donors as f64 - all.donors.of_funds());
        let true_multidonors = truth.multidonors as f64 - repeated.multidonors.of_funds();
        Self {
            of_donations: exponent(true_repeats / all.named_repeats(), all.donations.scale()),
            of_multidonors: exponent(
                true_multidonors / f64::from(repeated.multidonors.named),
                repeated.donations.scale(),
            ),
        }
    }
}

impl Ledger {
    /// Whether a count of donors that spans projects is an estimate.
    pub fn estimates_donors(&self) -> bool {
        self.privacy.estimates_donors()
    }
}
