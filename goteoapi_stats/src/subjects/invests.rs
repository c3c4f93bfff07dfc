//! Valid donations, by the day on which they were made.

use goteoapi::ledger::{Donation, DonationStatus, DonorTally, Method, MoneySource};
use goteoapi::{By, Day, Facet, Param, RecordKind, Selection};

use super::{
    Aggregate, Dimension, Figure, Measure, Source, Subject, Unit, dimension, named, one_of, one_variant_of, ratios,
    wholes,
};
use crate::grouping::Grouping;
use crate::spread::{gini_coefficients, medians, ninetieth_percentiles};

pub struct Invests;

impl Subject for Invests {
    const NAME: &str = "invests";
    const SUMMARY: &str = "Figures on valid donations, by group.";
    const KIND: RecordKind = RecordKind::Donations;

    const OWN_DIMENSIONS: &[Dimension] = &[
        dimension("status", Source::Own(by_status), "The donation's state."),
        named(
            "project",
            "project-name",
            By::Project,
            "The project; null for money put into a wallet, and for projects that are not published.",
        ),
        dimension(
            "type",
            Source::Own(by_type),
            "Where the money came from: a payment, a call (drop) or a wallet (pool).",
        ),
        dimension(
            "method",
            Source::Facet(By::Method),
            "How it was paid, by the platform's name, such as tpv or paypal.",
        ),
        dimension(
            "amount-band",
            Source::Own(|selection| selection.donations_by(By::AmountBand)),
            "Its size: 0-9, 10-24, 25-49, 50-99, 100-249, 250-499, 500-999 or 1000+.",
        ),
        dimension(
            "district",
            Source::Facet(By::District),
            "The district in which it was made, with its point and radius.",
        ),
        dimension(
            "origin",
            Source::Facet(By::Origin),
            "Whether it was made in its project's area at `area_level`: local, outside or unknown.",
        ),
        dimension(
            "source",
            Source::Own(|selection| selection.donations_by(By::Source)),
            "Whose money it is: the crowd's, a call's or a matcher's.",
        ),
        dimension(
            "campaign-day",
            Source::Facet(By::CampaignDay),
            "The day of its project's campaign: 1 on the day of publication, and before.",
        ),
    ];

    const MEASURES: &[Measure] = &[
        Measure {
            name: "invests",
            unit: Unit::Count,
            aggregate: Aggregate::Sum,
            about: "Valid donations.",
            compute: |_, groups| wholes(groups.sum(|_| 1)),
        },
        Measure {
            name: "pledged",
            unit: Unit::Money,
            aggregate: Aggregate::Sum,
            about: "Sum of donations not paid from a wallet.",
            compute: |selection, groups| wholes(sum(selection, groups, Donation::pledged)),
        },
        Measure {
            name: "amount",
            unit: Unit::Money,
            aggregate: Aggregate::Sum,
            about: "Sum of all donations, those from a wallet included.",
            compute: |selection, groups| wholes(sum(selection, groups, amount)),
        },
        Measure {
            name: "refunded",
            unit: Unit::Money,
            aggregate: Aggregate::Sum,
            about: "Sum of donations that were given back.",
            compute: |selection, groups| wholes(sum(selection, groups, Donation::refunded)),
        },
        Measure {
            name: "matchfund-amount",
            unit: Unit::Money,
            aggregate: Aggregate::Sum,
            about: "Sum of donations from matchfunding calls. `match-amount` has those of matchers too.",
            compute: |selection, groups| {
                wholes(sum(selection, groups, |donation| {
                    amount(donation) * i64::from(donation.method == Method::Matchfund)
                }))
            },
        },
        Measure {
            name: "donors",
            unit: Unit::Count,
            aggregate: Aggregate::Distinct,
            about: "The people and funds who gave. Over several projects it is an estimate.",
            compute: donors,
        },
        Measure {
            name: "projects",
            unit: Unit::Count,
            aggregate: Aggregate::Distinct,
            about: "Distinct published projects that were given to.",
            compute: projects,
        },
        Measure {
            name: "average-amount",
            unit: Unit::Money,
            aggregate: Aggregate::Over(&["invests"]),
            about: "Mean amount of a donation.",
            compute: |selection, groups| ratios(sum(selection, groups, amount), groups.sum(|_| 1)),
        },
        Measure {
            name: "median-amount",
            unit: Unit::Money,
            aggregate: Aggregate::Over(&["invests"]),
            about: "Median amount of a donation.",
            compute: |selection, groups| medians(amounts(selection, groups)),
        },
        Measure {
            name: "crowd-amount",
            unit: Unit::Money,
            aggregate: Aggregate::Sum,
            about: "Sum of the crowd's donations, those from their own wallets included.",
            compute: |selection, groups| {
                wholes(sum(selection, groups, |donation| amount(donation) * i64::from(is_of_the_crowd(donation))))
            },
        },
        Measure {
            name: "match-amount",
            unit: Unit::Money,
            aggregate: Aggregate::Sum,
            about: "Sum of the calls' and matchers' donations. With `crowd-amount` it makes `amount`.",
            compute: |selection, groups| {
                wholes(sum(selection, groups, |donation| amount(donation) * i64::from(!is_of_the_crowd(donation))))
            },
        },
        Measure {
            name: "kept-amount",
            unit: Unit::Money,
            aggregate: Aggregate::Sum,
            about: "`amount` without what went back to a donor or a wallet.",
            compute: |selection, groups| wholes(sum(selection, groups, Donation::kept)),
        },
        Measure {
            name: "p90-amount",
            unit: Unit::Money,
            aggregate: Aggregate::Over(&["invests"]),
            about: "The least amount that at least 90% of the donations do not pass.",
            compute: |selection, groups| ninetieth_percentiles(amounts(selection, groups)),
        },
        Measure {
            name: "gini-amount",
            unit: Unit::Ratio,
            aggregate: Aggregate::Over(&["invests"]),
            about: "The Gini coefficient of the amounts: 0 where all are equal, and near 1 where one donation has it all.",
            compute: |selection, groups| gini_coefficients(amounts(selection, groups)),
        },
    ];

    fn params() -> Vec<Param> {
        Param::own_filters(Self::KIND)
    }

    fn count(selection: Selection<'_>) -> usize {
        selection.donations().len()
    }

    fn days(selection: Selection<'_>) -> impl Iterator<Item = Option<Day>> {
        selection.donations().iter().map(|donation| donation.day)
    }

    fn facet(selection: Selection<'_>, by: By) -> Facet {
        selection.donations_by(by)
    }
}

fn amount(donation: &Donation) -> i64 {
    donation.amount.into()
}

fn sum(selection: Selection<'_>, groups: &Grouping, value: impl Fn(&Donation) -> i64) -> Vec<i64> {
    let donations = selection.donations();
    groups.sum(|record| value(donations[record]))
}

fn amounts(selection: Selection<'_>, groups: &Grouping) -> Vec<Vec<i64>> {
    let donations = selection.donations();
    groups.lists(|record| Some(amount(donations[record])))
}

fn is_of_the_crowd(donation: &Donation) -> bool {
    donation.source == MoneySource::Crowd
}

fn donors(selection: Selection<'_>, groups: &Grouping) -> Vec<Figure> {
    let donations = selection.donations();
    let tallies = groups.tallies(|tally: &mut DonorTally, record| tally.add(donations[record]));
    wholes(tallies.iter().map(|tally| tally.count(selection.ledger()) as i64).collect())
}

fn projects(selection: Selection<'_>, groups: &Grouping) -> Vec<Figure> {
    let donations = selection.donations();
    let shelf = &selection.ledger().projects;
    let published = |donation: &Donation| {
        donation.project.filter(|_| donation.project_status.is_some_and(|status| status.is_published()))
    };
    let mut last_group = vec![None; shelf.indexes().len()];
    let count = |(group, projects): (usize, Vec<_>)| {
        let is_new = |project: &&usize| last_group[**project].replace(group) != Some(group);
        Figure::Whole(projects.iter().filter(is_new).count() as i64)
    };
    groups.lists(|record| Some(published(donations[record])?.position())).into_iter().enumerate().map(count).collect()
}

fn by_status(selection: Selection<'_>) -> Facet {
    use DonationStatus::{Charged, Paid, Pending, PoolReturned, Returned};
    one_variant_of(
        &[Pending, Charged, Paid, Returned, PoolReturned],
        selection.donations().iter().map(|donation| donation.status),
    )
}

fn by_type(selection: Selection<'_>) -> Facet {
    let names = [Method::Matchfund, Method::Other, Method::Wallet].map(Method::source);
    let position = |donation: &&Donation| names.iter().position(|&name| name == donation.method.source());
    one_of(names.map(String::from), selection.donations().iter().map(position))
}
