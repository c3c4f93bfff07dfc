//! The community report's counts of donors.

use goteoapi::Selection;
use goteoapi::ledger::{Donation, DonationStatus, DonorTally, Ledger, Method, MultidonorTally};
use poem_openapi::Object;

use crate::arithmetic::distinct_users;

/// So many donations and their donors stay in the processor's cache while every figure counts them. A bucket's
/// donations lie far apart, and fetching them again for each figure would take longer than all the counting.
const DONATIONS_PER_BLOCK: usize = 1024;

/// Counts of donors.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct DonorFigures {
    /// The people and funds who gave. Over several projects it is an estimate.
    pub donors: usize,
    /// Those who paid by PayPal.
    paypal_donors: usize,
    /// Those who paid by card.
    creditcard_donors: usize,
    /// Those who paid in cash.
    cash_donors: usize,
    /// Those with more than one donation that has a project.
    pub multidonors: usize,
    /// Those who gave by name, and ever replied to a request for help.
    donors_collaborators: usize,
    /// Those with a named donation to a project, paid or returned, who own another, published one.
    creators_donors: usize,
}

impl DonorFigures {
    pub fn of(selection: Selection<'_>) -> Self {
        let ledger = selection.ledger();
        let mut all = DonorTally::default();
        let mut repeated = MultidonorTally::default();
        let mut by_method = [Method::Paypal, Method::Card, Method::Cash].map(|method| (method, DonorTally::default()));
        let mut donors_collaborators = 0;
        let mut creators_donors = 0;
        for block in unbroken_blocks(selection.donations(), DONATIONS_PER_BLOCK, |donation| donation.user) {
            block.iter().for_each(|donation| all.add(donation));
            block.iter().for_each(|donation| repeated.add(donation));
            for (method, tally) in &mut by_method {
                block.iter().for_each(|donation| tally.add_if(donation.method == *method, donation));
            }
            donors_collaborators += users_with(block, |donation| ledger.users[donation.user].has_helped);
            creators_donors += users_with(block, |donation| is_of_another_creator(ledger, donation));
        }
        let donors = all.count(ledger);
        let [paypal_donors, creditcard_donors, cash_donors] =
            by_method.map(|(_, tally)| tally.count(ledger).min(donors));
        let multidonors = repeated.count(ledger, donors);
        Self {
            donors,
            paypal_donors,
            creditcard_donors,
            cash_donors,
            multidonors,
            donors_collaborators,
            creators_donors,
        }
    }
}

/// How many users have a donation that `counts`.
fn users_with(donations: &[&Donation], counts: impl Fn(&Donation) -> bool) -> usize {
    distinct_users(donations.iter().map(|donation| (donation.user, counts(donation))))
}

/// Blocks of `size` items, each lengthened to the end of its last run of one key.
fn unbroken_blocks<T, K: PartialEq>(mut rest: &[T], size: usize, key: fn(&T) -> K) -> impl Iterator<Item = &[T]> {
    std::iter::from_fn(move || {
        let least = size.min(rest.len());
        let last = key(rest[..least].last()?);
        rest.split_off(..least + rest[least..].iter().take_while(|item| key(item) == last).count())
    })
}

pub fn donors(selection: Selection<'_>) -> usize {
    let mut tally = DonorTally::default();
    selection.donations().iter().for_each(|donation| tally.add(donation));
    tally.count(selection.ledger())
}

pub fn multidonors(selection: Selection<'_>) -> usize {
    let mut tally = MultidonorTally::default();
    selection.donations().iter().for_each(|donation| tally.add(donation));
    tally.count(selection.ledger(), donors(selection))
}

fn is_of_another_creator(ledger: &Ledger, donation: &Donation) -> bool {
    donation.project.is_some_and(|project| ledger.users[donation.user].owns_other_than(project))
        && matches!(donation.status, DonationStatus::Paid | DonationStatus::Returned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_never_ends_inside_a_run() {
        let blocks = |text: &'static str| -> Vec<_> {
            unbroken_blocks(text.as_bytes(), 2, |&letter| letter).map(|block| str::from_utf8(block).unwrap()).collect()
        };
        assert_eq!(blocks("abbbcdeefgg"), ["abbb", "cd", "ee", "fgg"]);
        assert_eq!(blocks("abc"), ["ab", "c"]);
        assert!(blocks("").is_empty());
    }
}
