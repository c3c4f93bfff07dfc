//! What can be measured in a group.

mod donations;
mod projects;

use goteoapi::ledger::{Donation, Method, MoneySource};

use self::Aggregate::{Distinct, Over, Sum};
use self::Compute::{Fraction, Whole};
use self::Unit::{Count, Days, Money, Percent, Ratio};
use crate::grouping::Grouping;
use crate::prices::{PARTS_PER_UNIT, Records};
use crate::spread::{gini_coefficients, medians, ninetieth_percentiles};
use crate::{Subject, terms};

/// What a measure's figures are.
#[derive(Clone, Copy, PartialEq, poem_openapi::Enum)]
#[oai(rename = "StatsUnit", rename_all = "lowercase")]
pub enum Unit {
    Count,
    Money,
    Percent,
    Days,
    Ratio,
}

/// How a measure comes from the records of a group.
#[derive(Clone, Copy, PartialEq)]
pub enum Aggregate {
    /// The figures of groups add up.
    Sum,
    /// A count of things that may be in several groups.
    Distinct,
    /// A mean, a share or a quantile. It is one of nothing where all of these measures are 0.
    Over(&'static [Measure]),
}

/// Gives a figure for each group.
enum Compute {
    Whole(fn(Records<'_, '_>, &Grouping) -> Vec<i64>),
    Fraction(fn(Records<'_, '_>, &Grouping) -> Vec<f64>),
}

struct Definition {
    subject: Subject,
    unit: Unit,
    aggregate: Aggregate,
    compute: Compute,
}

fn of_donations(unit: Unit, aggregate: Aggregate, compute: Compute) -> Definition {
    Definition { subject: Subject::Donations, unit, aggregate, compute }
}

fn of_projects(unit: Unit, aggregate: Aggregate, compute: Compute) -> Definition {
    Definition { subject: Subject::Projects, unit, aggregate, compute }
}

const OVER_DONATIONS: Aggregate = Over(&[Measure::Donations]);
const OVER_PROJECTS_WITH_AMOUNTS: Aggregate = Over(&[Measure::WithAmounts]);

terms! {
    /// What can be measured in a group, of donations or of projects.
    pub enum Measure {
        /// Valid donations.
        Donations("invests") = of_donations(Count, Sum, Whole(|_, groups| groups.sum(|_| 1)));
        /// New money that came to the platform: top-ups, and donations not paid from a wallet.
        Pledged("pledged") = of_donations(Money, Sum, Whole(|all, groups| donations::sum(all, groups, Donation::pledged)));
        /// Sum of the donations to projects: wallet payments and matching money too, and what later went back. No top-ups.
        Raised("raised-amount") = of_donations(Money, Sum, Whole(|all, groups| donations::sum(all, groups, Donation::raised)));
        /// The part of `raised-amount` that went back to a donor or a wallet.
        Returned("returned-amount") = of_donations(Money, Sum, Whole(|all, groups| donations::sum(all, groups, Donation::returned)));
        /// `raised-amount` less `returned-amount`.
        Kept("kept-amount") = of_donations(Money, Sum, Whole(|all, groups| donations::sum(all, groups, Donation::kept)));
        /// Sum of all donations. It has both the top-ups of wallets and the payments from them.
        Amount("amount") = of_donations(Money, Sum, Whole(|all, groups| donations::amount_if(all, groups, |_| true)));
        /// Sum of donations that were given back to their donors. `returned-amount` has those that went to a wallet too.
        Refunded("refunded") = of_donations(Money, Sum, Whole(|all, groups| donations::sum(all, groups, Donation::refunded)));
        /// Sum of donations from matchfunding calls. `match-amount` has those of matchers too.
        MatchfundAmount("matchfund-amount") = of_donations(Money, Sum, Whole(|all, groups| {
            donations::amount_if(all, groups, |donation| donation.method == Method::Matchfund)
        }));
        /// The people and funds who gave. Over several projects it is an estimate.
        Donors("donors") = of_donations(Count, Distinct, Whole(donations::donors));
        /// Distinct published projects that were given to.
        BackedProjects("projects") = of_donations(Count, Distinct, Whole(donations::projects));
        /// Mean amount of a donation.
        AverageDonation("average-amount") = of_donations(Money, OVER_DONATIONS, Fraction(donations::average));
        /// Median amount of a donation.
        MedianDonation("median-amount") = of_donations(Money, OVER_DONATIONS, Fraction(|all, groups| {
            medians(donations::amounts(all, groups))
        }));
        /// The median, over visible people, of the sum of their own named donations.
        MedianPerDonor("median-per-donor") = of_donations(Money, Over(&[Self::MedianPerDonor]), Fraction(|all, groups| {
            medians(donations::sums_by_donor(all, groups))
        }));
        /// Sum of the crowd's donations, those from their own wallets included.
        CrowdAmount("crowd-amount") = of_donations(Money, Sum, Whole(|all, groups| {
            donations::amount_if(all, groups, |donation| donation.source == MoneySource::Crowd)
        }));
        /// Sum of the calls' and matchers' donations. With `crowd-amount` it makes `amount`.
        MatchAmount("match-amount") = of_donations(Money, Sum, Whole(|all, groups| {
            donations::amount_if(all, groups, |donation| donation.source != MoneySource::Crowd)
        }));
        /// Valid donations of the crowd to projects whose donor gave up any reward.
        WithoutReward("without-reward") = of_donations(Count, Sum, Whole(donations::without_reward));
        /// The least amount that at least 90% of the donations do not pass.
        P90Donation("p90-amount") = of_donations(Money, OVER_DONATIONS, Whole(|all, groups| {
            ninetieth_percentiles(donations::amounts(all, groups))
        }));
        /// The Gini coefficient of the amounts: 0 where all are equal, and near 1 where one donation has it all.
        Gini("gini-amount") = of_donations(Ratio, OVER_DONATIONS, Fraction(|all, groups| {
            gini_coefficients(donations::amounts(all, groups))
        }));

        /// Published projects.
        Projects("projects") = of_projects(Count, Sum, Whole(|_, groups| groups.sum(|_| 1)));
        /// Sum of what they have raised, as the platform stores it.
        Collected("amount") = of_projects(Money, Sum, Whole(projects::collected));
        /// Sum of the least that they need.
        Minimum("minimum") = of_projects(Money, Sum, Whole(|all, groups| {
            projects::sum(all, groups, |project| project.minimum.unwrap_or(0))
        }));
        /// Those that passed their first round.
        Successful("successful") = of_projects(Count, Sum, Whole(|all, groups| projects::sum(all, groups, projects::successful)));
        /// Those that are unfunded.
        Failed("failed") = of_projects(Count, Sum, Whole(|all, groups| projects::sum(all, groups, projects::failed)));
        /// Successful projects, over those and the failed ones.
        PercentageSuccessful("percentage-successful") =
            of_projects(Percent, Over(&[Self::Successful, Self::Failed]), Fraction(projects::percentage_successful));
        /// Those whose amounts are not withheld. Figures of money leave out the others.
        WithAmounts("with-amounts") = of_projects(Count, Sum, Whole(|all, groups| {
            projects::sum(all, groups, |project| project.shows_amounts().into())
        }));
        /// Mean amount of those whose amount is shown.
        AverageCollected("average-amount") = of_projects(Money, OVER_PROJECTS_WITH_AMOUNTS, Fraction(projects::average));
        /// Median amount of those whose amount is shown.
        MedianCollected("median-amount") = of_projects(Money, OVER_PROJECTS_WITH_AMOUNTS, Fraction(|all, groups| {
            projects::median(all, groups, |project| project.amount)
        }));
        /// Median of what the crowd gave to each, with any that was given back. Withheld amounts are left out.
        MedianCrowdAmount("median-crowd-amount") = of_projects(Money, OVER_PROJECTS_WITH_AMOUNTS, Fraction(|all, groups| {
            projects::median(all, groups, |project| project.shows_amounts().then_some(project.crowd_amount))
        }));
        /// Median of their donors, without calls and matchers. Withheld amounts are left out.
        MedianCrowdDonors("median-crowd-donors") = of_projects(Count, OVER_PROJECTS_WITH_AMOUNTS, Fraction(|all, groups| {
            projects::median(all, groups, |project| project.shows_amounts().then_some(project.crowd_donors.into()))
        }));
        /// Median of the campaign day on which each reached its minimum, among those that did.
        MedianDaysToMinimum("median-days-to-minimum") =
            of_projects(Days, Over(&[Self::MedianDaysToMinimum]), Fraction(projects::median_days_to_minimum));
    }
}

impl Measure {
    /// The words for money. Whatever shows the first has the others beside it.
    pub const MONEY: [Self; 3] = [Self::Raised, Self::Returned, Self::Kept];

    /// The records that it is a measure of.
    pub fn subject(self) -> Subject {
        self.definition().subject
    }

    /// What its figures are.
    pub fn unit(self) -> Unit {
        self.definition().unit
    }

    /// How it comes from the records of a group.
    pub fn aggregate(self) -> Aggregate {
        self.definition().aggregate
    }

    /// The measures that a mean, a share or a quantile is taken over. Any other has none.
    pub fn taken_over(self) -> &'static [Self] {
        if let Over(measures) = self.aggregate() { measures } else { &[] }
    }

    pub(crate) fn is_whole(self) -> bool {
        matches!(self.definition().compute, Whole(_))
    }

    /// Whether it changes with prices.
    pub(crate) fn goes_by_prices(self) -> bool {
        self.unit() == Money || self == Self::Gini
    }

    /// A figure for each group.
    pub(crate) fn compute(self, records: Records<'_, '_>, groups: &Grouping) -> Vec<f64> {
        let records = Records { factors: records.factors.filter(|_| self.goes_by_prices()), ..records };
        let mut figures = match self.definition().compute {
            Whole(compute) => compute(records, groups).into_iter().map(|figure| figure as f64).collect(),
            Fraction(compute) => compute(records, groups),
        };
        if records.factors.is_some() && self.unit() == Money {
            figures.iter_mut().for_each(|figure| *figure = goteoapi::round(*figure / PARTS_PER_UNIT, 2));
        }
        figures
    }

    /// The name of its figure for each inhabitant. Only a sum has one.
    pub(crate) fn name_per_inhabitant(self) -> Option<String> {
        (self.aggregate() == Sum).then(|| format!("{}-per-inhabitant", self.name()))
    }
}
