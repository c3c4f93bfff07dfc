//! `/reports/community/`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use goteoapi::ledger::{Donation, Ix, Message, Project, User};
use goteoapi::{Context, Periods, PersonMention, RecordKind, Result, Selection, round};
use itertools::Itertools;
use poem_openapi::Object;

use crate::arithmetic::{by_donor, distinct_users, exact_mean, percentage, sums_by_project};
use crate::donors::DonorFigures;
use crate::figures;
use crate::rankings::{Ranking, members, rank, top};

/// The figures that stand on an estimate of donors.
pub const ESTIMATES: &[&str] = &[
    "donors",
    "paypal-donors",
    "creditcard-donors",
    "cash-donors",
    "multidonors",
    "percentage-donors-users",
    "percentage-multidonor-donors",
    "percentage-multidonor-users",
];

figures! {
    /// Figures on people.
    struct CommunityFigures {
        /// Visible users.
        users: usize = users;
        /// The other users, over the visible ones.
        percentage_unsubscribed_users: f64 = percentage_unsubscribed_users;
        /// Distinct authors of messages that open a thread and are not private.
        collaborators: usize = collaborators;
        /// Authors of replies to a request for help who own a published project other than the one that asked.
        creators_collaborators: usize = creators_collaborators;
        /// Mean distinct donors per completed project that has any.
        average_donors: f64 = average_donors;
        /// Mean distinct authors of messages per completed project that has any.
        average_collaborators: f64 = average_collaborators;
    }
}

/// The users who are interested in a category.
#[derive(Clone, Object)]
#[oai(rename_all = "kebab-case")]
pub struct Interest {
    /// The category's id.
    id: i64,
    /// Its name.
    name: Option<String>,
    /// How many users.
    users: usize,
    /// That number, over the report's `users`.
    percentage_users: f64,
}

/// A donor in a ranking.
#[derive(Object)]
struct RankedDonor {
    #[oai(flatten)]
    person: PersonMention,
    /// The sum of their named donations, wallet included.
    amount: f64,
    /// The distinct projects that those went to.
    contributions: usize,
}

/// An author in a ranking.
#[derive(Object)]
struct RankedAuthor {
    #[oai(flatten)]
    person: PersonMention,
    /// Their replies that are not private.
    interactions: usize,
}

/// The report on the community.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct CommunityReport {
    #[oai(flatten)]
    figures: CommunityFigures,
    #[oai(flatten)]
    donors: DonorFigures,
    /// Donors, over users.
    percentage_donors_users: f64,
    /// Multidonors, over donors.
    percentage_multidonor_donors: f64,
    /// Multidonors, over users.
    percentage_multidonor_users: f64,
    /// Interests per category, most first; each entry is under its category's id.
    categories: Vec<BTreeMap<i64, Interest>>,
    /// The id of the category with most interests.
    leading_category: Option<i64>,
    /// Its interested users.
    users_leading_category: usize,
    /// That number, over users.
    percentage_users_leading_category: f64,
    /// The id of the category with the second most interests.
    second_category: Option<i64>,
    /// Its interested users.
    users_second_category: usize,
    /// That number, over users.
    percentage_users_second_category: f64,
    /// By named amount, then distinct projects; without staff and owners. Empty under a filter by place.
    #[oai(rename = "top10-donors")]
    top_donors: Vec<RankedDonor>,
    /// The same people by distinct projects, then named amount.
    #[oai(rename = "top10-multidonors")]
    top_multidonors: Vec<RankedDonor>,
    /// By replies that are not private. Empty under a filter by place.
    #[oai(rename = "top10-collaborators")]
    top_collaborators: Vec<RankedAuthor>,
}

/// One period before its people are named.
struct Counted {
    figures: CommunityFigures,
    donors: DonorFigures,
    interests: Vec<Interest>,
    by_amount: Ranking<User, (i64, usize)>,
    by_projects: Ranking<User, (usize, i64)>,
    by_replies: Ranking<User, usize>,
}

pub async fn report(cx: Context, periods: Periods) -> Result<Vec<CommunityReport>> {
    let context = cx.clone();
    let count = move |selection: Selection<'_>| {
        let figures = CommunityFigures::of(selection);
        let mut by_amount = Ranking::new();
        let mut by_projects = Ranking::new();
        for (user, amount, projects) in named_givers(selection) {
            rank(&mut by_amount, (user, (amount, projects)));
            rank(&mut by_projects, (user, (projects, amount)));
        }
        Counted {
            donors: DonorFigures::of(selection),
            interests: interests(&context, selection, figures.users),
            by_amount,
            by_projects,
            by_replies: most_replies(selection),
            figures,
        }
    };
    let counted = cx.count(periods, &[RecordKind::Users, RecordKind::Donations], count).await?;
    let people = counted
        .iter()
        .flat_map(|one| [members([&one.by_amount]), members([&one.by_projects]), members([&one.by_replies])])
        .flatten();
    let names = cx.mentions([].into(), people.collect()).await?;
    let donor = |user, amount: i64, contributions| {
        Some(RankedDonor { person: names.person(user)?, amount: amount as f64, contributions })
    };
    let report = |Counted { figures, donors, interests, by_amount, by_projects, by_replies }| {
        let first = interests.first();
        let second = interests.get(1);
        CommunityReport {
            percentage_donors_users: percentage(donors.donors, figures.users),
            percentage_multidonor_donors: percentage(donors.multidonors, donors.donors),
            percentage_multidonor_users: percentage(donors.multidonors, figures.users),
            leading_category: first.map(|interest| interest.id),
            users_leading_category: first.map_or(0, |interest| interest.users),
            percentage_users_leading_category: first.map_or(0.0, |interest| interest.percentage_users),
            second_category: second.map(|interest| interest.id),
            users_second_category: second.map_or(0, |interest| interest.users),
            percentage_users_second_category: second.map_or(0.0, |interest| interest.percentage_users),
            categories: under_ids(interests),
            top_donors: by_amount
                .into_iter()
                .filter_map(|(user, (amount, projects))| donor(user, amount, projects))
                .collect(),
            top_multidonors: by_projects
                .into_iter()
                .filter_map(|(user, (projects, amount))| donor(user, amount, projects))
                .collect(),
            top_collaborators: by_replies
                .into_iter()
                .filter_map(|(user, interactions)| Some(RankedAuthor { person: names.person(user)?, interactions }))
                .collect(),
            figures,
            donors,
        }
    };
    Ok(counted.into_iter().map(report).collect())
}

pub fn users(selection: Selection<'_>) -> usize {
    selection.users().len()
}

fn percentage_unsubscribed_users(selection: Selection<'_>) -> f64 {
    percentage(selection.other_users(), users(selection))
}

pub fn collaborators(selection: Selection<'_>) -> usize {
    distinct_users(selection.messages().iter().map(|message| (message.user, !message.is_reply & !message.private)))
}

fn creators_collaborators(selection: Selection<'_>) -> usize {
    let users = &selection.ledger().users;
    let helps_another =
        |message: &Message| message.helps.is_some_and(|project| users[message.user].owns_other_than(project));
    distinct_users(selection.messages().iter().map(|message| (message.user, helps_another(message))))
}

/// `pairs` are sorted.
fn people_per_completed_project(selection: Selection<'_>, pairs: impl Iterator<Item = (Ix<User>, Ix<Project>)>) -> f64 {
    let counts = sums_by_project(selection, pairs.dedup().map(|(_, project)| (project, 1, true)));
    round(exact_mean(counts.filter(|(project, _)| project.is_completed()).map(|(_, people)| people)).unwrap_or(0.0), 4)
}

pub fn average_donors(selection: Selection<'_>) -> f64 {
    people_per_completed_project(
        selection,
        selection.donations().iter().filter_map(|donation| Some((donation.user, donation.project?))),
    )
}

fn average_collaborators(selection: Selection<'_>) -> f64 {
    people_per_completed_project(selection, selection.messages().iter().map(|message| (message.user, message.project)))
}

pub fn interests(cx: &Context, selection: Selection<'_>, all_users: usize) -> Vec<Interest> {
    let mut counts = selection.interests();
    counts.sort_by_key(|&(id, users)| (Reverse(users), id));
    counts
        .into_iter()
        .map(|(id, users)| Interest {
            id,
            name: cx.category_name(id),
            users,
            percentage_users: percentage(users, all_users),
        })
        .collect()
}

/// Clients expect each entry wrapped in an object with its id as the one key.
pub fn under_ids(interests: Vec<Interest>) -> Vec<BTreeMap<i64, Interest>> {
    interests.into_iter().map(|interest| [(interest.id, interest)].into()).collect()
}

/// Those who may be ranked, with the sum and the distinct projects of their named donations.
fn named_givers(selection: Selection<'_>) -> impl Iterator<Item = (Ix<User>, i64, usize)> {
    let users = &selection.ledger().users;
    let giver = |own: &[&Donation]| {
        let named = || own.iter().filter(|donation| !donation.anonymous);
        let user = named().next()?.user;
        let amount = named().map(|donation| i64::from(donation.amount)).sum();
        let projects = named().filter_map(|donation| donation.project).dedup().count();
        (users[user].visible && !users[user].is_insider).then_some((user, amount, projects))
    };
    selection.may_name_people().then(|| by_donor(selection)).into_iter().flatten().filter_map(giver)
}

fn most_replies(selection: Selection<'_>) -> Ranking<User, usize> {
    let authors = selection.messages().chunk_by(|one, other| one.user == other.user);
    let replies =
        authors.map(|own| (own[0].user, own.iter().filter(|message| message.is_reply && !message.private).count()));
    top(replies.filter(|&(user, replies)| {
        replies > 0 && selection.ledger().users[user].visible && selection.may_name_people()
    }))
}
