//! `/reports/money/`.

use goteoapi::ledger::{Donation, DonationStatus, Method, Project, ProjectStatus};
use goteoapi::{Context, Periods, ProjectSet, RecordKind, Result, Selection, round};

use crate::arithmetic::{mean, mean_of_means, sums_by_project};
use crate::figures;

figures! {
    /// The report on money.
    pub struct MoneyReport {
        /// Sum of donations not paid from a wallet.
        pledged: i64 = pledged;
        /// Sum of donations that were given back.
        refunded: i64 = refunded;
        /// Sum of donations by PayPal.
        paypal_amount: i64 = |selection| amount_by(selection, Method::Paypal);
        /// Sum of donations by card.
        creditcard_amount: i64 = |selection| amount_by(selection, Method::Card);
        /// Sum of donations in cash.
        cash_amount: i64 = |selection| amount_by(selection, Method::Cash);
        /// Sum of donations from matchfunding calls.
        matchfund_amount: i64 = matchfund_amount;
        /// Sum of what calls and matchers offer.
        matchfundpledge_amount: i64 = matchfundpledge_amount;
        /// Mean over donors of their mean donation to published projects, without pending ones.
        average_donation: f64 = average_donation;
        /// The same, for donations by PayPal.
        average_donation_paypal: f64 = |selection| mean_donation(selection, |donation| donation.method == Method::Paypal);
        /// Mean minimum of completed projects.
        average_minimum: f64 = |selection| mean_over(selection, ProjectSet::Completed, |project| Some(project.minimum? as f64));
        /// Mean amount of completed projects.
        average_received: f64 = |selection| mean_amount(selection, ProjectSet::Completed);
        /// Mean amount of failed projects.
        average_failed: f64 = |selection| mean_amount(selection, ProjectSet::Failed);
        /// Mean over projects of their donations made once they had passed their first round, where there are any.
        average_second_round: f64 = average_second_round;
        /// Mean of the amount as a percentage of the minimum, over completed projects that have one.
        percentage_pledged_successful: f64 = |selection| mean_over(selection, ProjectSet::Completed, percentage_of_minimum);
        /// The same, over failed projects.
        percentage_pledged_failed: f64 = |selection| mean_over(selection, ProjectSet::Failed, percentage_of_minimum);
        /// The platform's fee on charged and paid donations to projects that are running or completed.
        fee_amount: f64 = fee_amount;
    }
}

pub async fn report(cx: Context, periods: Periods) -> Result<Vec<MoneyReport>> {
    let kinds = [RecordKind::Projects, RecordKind::Donations, RecordKind::Calls, RecordKind::Matchers];
    cx.count(periods, &kinds, MoneyReport::of).await
}

fn sum(selection: Selection<'_>, value: impl Fn(&Donation) -> i64) -> i64 {
    selection.donations().iter().map(|donation| value(donation)).sum()
}

pub fn pledged(selection: Selection<'_>) -> i64 {
    sum(selection, Donation::pledged)
}

fn refunded(selection: Selection<'_>) -> i64 {
    sum(selection, Donation::refunded)
}

fn amount_by(selection: Selection<'_>, method: Method) -> i64 {
    sum(selection, |donation| i64::from(donation.amount) * i64::from(donation.method == method))
}

pub fn matchfund_amount(selection: Selection<'_>) -> i64 {
    amount_by(selection, Method::Matchfund)
}

pub fn matchfundpledge_amount(selection: Selection<'_>) -> i64 {
    let ledger = selection.ledger();
    let calls = selection.calls().iter().map(|&call| ledger.calls[call].amount);
    calls.chain(selection.matchers().iter().map(|&matcher| ledger.matchers[matcher].amount)).sum()
}

fn fee_amount(selection: Selection<'_>) -> f64 {
    let bears_fee = |donation: &Donation| {
        matches!(donation.status, DonationStatus::Charged | DonationStatus::Paid)
            & donation.project_status.is_some_and(ProjectStatus::is_running_or_completed)
    };
    let ledger = selection.ledger();
    let cents = |donation: &Donation| {
        f64::from(donation.amount * i32::from(bears_fee(donation))) * ledger.fee_percent(donation)
    };
    round(selection.donations().iter().map(|donation| cents(donation)).sum::<f64>() / 100.0, 2)
}

pub fn average_donation(selection: Selection<'_>) -> f64 {
    mean_donation(selection, |_| true)
}

fn mean_donation(selection: Selection<'_>, is_wanted: impl Fn(&Donation) -> bool) -> f64 {
    let counts = |donation: &Donation| {
        is_wanted(donation)
            & (donation.status != DonationStatus::Pending)
            & donation.project_status.is_some_and(ProjectStatus::is_published)
    };
    mean_of_means(selection.donations().iter().map(|donation| (donation.user, donation.amount, counts(donation))))
}

fn mean_over(selection: Selection<'_>, set: ProjectSet, value: fn(&Project) -> Option<f64>) -> f64 {
    mean(selection.projects(set).iter().filter_map(|&project| value(&selection.ledger().projects[project])))
}

pub fn mean_amount(selection: Selection<'_>, set: ProjectSet) -> f64 {
    mean_over(selection, set, |project| Some(project.amount? as f64))
}

fn percentage_of_minimum(project: &Project) -> Option<f64> {
    Some(100.0 * project.amount? as f64 / project.minimum.filter(|&minimum| minimum != 0)? as f64)
}

fn average_second_round(selection: Selection<'_>) -> f64 {
    let amounts = selection
        .donations()
        .iter()
        .filter_map(|donation| Some((donation.project?, donation.amount.into(), donation.is_second_round)));
    mean(sums_by_project(selection, amounts).map(|(_, sum)| sum))
}
