//! The command that says who has used the API, and how much.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use chrono::NaiveDate;
use itertools::Itertools;
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter};

use super::listing::{Format, listing};
use crate::access::usage::{Tally, first_usage_day};
use crate::store::state::StateDb;
use crate::store::state::entities::usage;
use crate::table::{Cell, Column, Read, Table, column};
use crate::{Settings, SetupError};

/// What usage can be grouped by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum UsageBy {
    /// The account, with its kind.
    Account,
    /// The route's pattern.
    Route,
    /// The day, in the platform's zone.
    Day,
}

struct Line {
    /// One for each of the groupings that were asked for.
    labels: Vec<String>,
    tally: Tally,
}

impl UsageBy {
    fn label(self, row: &usage::Model) -> String {
        match self {
            Self::Account => row.account.clone(),
            Self::Route => row.route.clone(),
            Self::Day => row.day.clone(),
        }
    }

    fn column(self, position: usize) -> Column<Line> {
        let name = match self {
            Self::Account => "account",
            Self::Route => "route",
            Self::Day => "day",
        };
        column(name, Read::any(move |line: &Line| Cell::Text(line.labels[position].as_str().into())), "A group.")
    }
}

/// The days that [`usage`] covers, both included: those that are asked for, as far as they are kept.
pub fn usage_days(
    settings: &Settings,
    from: Option<NaiveDate>,
    to: Option<NaiveDate>,
) -> Result<(NaiveDate, NaiveDate), SetupError> {
    let today = settings.today();
    let first_kept = first_usage_day(today);
    let from = from.unwrap_or(first_kept).max(first_kept);
    let to = to.unwrap_or(today).min(today);
    if from > to {
        let fix = format!("no day lies between --from and --to. Usage is kept from {first_kept} to {today}");
        return Err(SetupError::Refused(fix));
    }
    Ok((from, to))
}

/// The requests of all replicas. Days come in their order, and otherwise the most requests come first.
pub async fn usage(
    settings: &Settings,
    (from, to): (NaiveDate, NaiveDate),
    by: &[UsageBy],
    format: Format,
) -> Result<String, SetupError> {
    let by: Vec<UsageBy> = by.iter().copied().unique().collect();
    let mut groups = BTreeMap::<Vec<String>, Tally>::new();
    let state = StateDb::new(settings.state_uri.clone());
    if let Some(db) = state.if_in_use().await? {
        for row in
            usage::Entity::find().filter(usage::Column::Day.between(from.to_string(), to.to_string())).all(db).await?
        {
            let tally = Tally { requests: row.requests, refusals: row.refusals, over_limit: row.over_limit };
            groups.entry(by.iter().map(|by| by.label(&row)).collect()).or_default().add(tally);
        }
    }
    let mut lines: Vec<Line> = groups.into_iter().map(|(labels, tally)| Line { labels, tally }).collect();
    let day = by.iter().position(|&by| by == UsageBy::Day);
    lines.sort_by_cached_key(|line| (day.map(|position| line.labels[position].clone()), Reverse(line.tally.requests)));

    let mut columns: Vec<_> = by.iter().enumerate().map(|(position, by)| by.column(position)).collect();
    columns.extend([
        column("requests", Read::Integer(|line: &Line| Some(line.tally.requests)), "All requests."),
        column("refusals", Read::Integer(|line: &Line| Some(line.tally.refusals)), "Those answered with 400 or above."),
        column("over-limit", Read::Integer(|line: &Line| Some(line.tally.over_limit)), "Those answered with 429."),
    ]);
    listing(&Table::new(columns), &lines, format)
}
