//! The community report's counts of donors.

use goteoapi::Selection;
use goteoapi::ledger::{Donation, DonationStatus, Ledger, Method};

use crate::arithmetic::distinct_users;
use crate::figures;

/// So many donations and their donors stay in the processor's cache while every figure counts them. A bucket's
/// donations lie far apart, and fetching them again for each figure would take longer than all the counting.
const DONATIONS_PER_BLOCK: usize = 1024;

figures! {
    /// Counts of donors.
    pub struct DonorFigures, summed over blocks as Donors<'_> {
        /// Distinct users among donations.
        donors: usize = |block| block.count(|_| true);
        /// Those who paid by PayPal.
        paypal_donors: usize = |block| block.paying_by(Method::Paypal);
        /// Those who paid by card.
        creditcard_donors: usize = |block| block.paying_by(Method::Card);
        /// Those who paid in cash.
        cash_donors: usize = |block| block.paying_by(Method::Cash);
        /// Users with more than one donation that has a project.
        multidonors: usize = multidonors;
        /// Donors who ever replied to a request for help.
        donors_collaborators: usize = donors_collaborators;
        /// Users with a paid or returned donation to a project, who own another, published one.
        creators_donors: usize = creators_donors;
    }
}

/// Some donors, each with all of their selected donations.
#[derive(Clone, Copy)]
struct Donors<'a> {
    ledger: &'a Ledger,
    donations: &'a [&'a Donation],
}

impl Donors<'_> {
    /// How many of them have a donation that `counts`.
    fn count(self, counts: impl Fn(&Donation) -> bool) -> usize {
        distinct_users(self.donations.iter().map(|donation| (donation.user, counts(donation))))
    }

    fn paying_by(self, method: Method) -> usize {
        self.count(|donation| donation.method == method)
    }
}

fn blocks(selection: Selection<'_>) -> impl Iterator<Item = Donors<'_>> {
    let blocks = unbroken_blocks(selection.donations(), DONATIONS_PER_BLOCK, |donation| donation.user);
    blocks.map(move |donations| Donors { ledger: selection.ledger(), donations })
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
    blocks(selection).map(|block| block.count(|_| true)).sum()
}

fn multidonors(block: Donors<'_>) -> usize {
    // A donor's donations without a project come first.
    let pairs = block.donations.windows(2);
    distinct_users(pairs.map(|pair| (pair[0].user, (pair[0].user == pair[1].user) & pair[0].project.is_some())))
}

fn donors_collaborators(block: Donors<'_>) -> usize {
    block.count(|donation| block.ledger.users[donation.user].has_helped)
}

fn creators_donors(block: Donors<'_>) -> usize {
    block.count(|donation| {
        donation.project.is_some_and(|project| block.ledger.users[donation.user].owns_other_than(project))
            && matches!(donation.status, DonationStatus::Paid | DonationStatus::Returned)
    })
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
