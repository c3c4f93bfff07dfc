//! The records that the API serves, one folder each: `types` is what is shown, `queries` fetches it, and `mod` has
//! the routes. The ledger chooses a list's rows; SQL fetches just those.

mod areas;
mod calls;
mod donors;
mod exporting;
pub mod follow;
mod funds;
mod invests;
mod licenses;
mod listing;
mod locations;
mod matchers;
pub(crate) mod mentions;
mod names;
mod nodes;
mod projects;
pub mod records;
mod renamed;
mod row;
mod search;
pub(crate) mod sign_in;
mod taxonomies;
mod translations;
mod users;
mod withdrawals;

use crate::{Route, Statistic};

pub(crate) fn routes() -> Vec<Route> {
    [
        projects::routes(),
        invests::routes(),
        donors::routes(),
        users::routes(),
        calls::routes(),
        matchers::routes(),
        funds::routes(),
        nodes::routes(),
        areas::routes(),
        search::routes(),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub(crate) fn statistics() -> Vec<Statistic> {
    taxonomies::statistics().into_iter().chain([licenses::statistic(), nodes::statistic()]).collect()
}
