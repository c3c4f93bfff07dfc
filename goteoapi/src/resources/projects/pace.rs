//! A project's running total, day by day, beside those of its peers.

use chrono::Days;
use poem::http::StatusCode;
use poem_openapi::Object;
use poem_openapi::types::ToJSON;

use super::details::{campaign_type, rounds};
use crate::api::export::{Columns, Table};
use crate::api::queues::Workload;
use crate::model::status::is_permanent;
use crate::resources::listing::PageOf;
use crate::select::pace::{Peers, running_amounts};
use crate::store::entities::project_conf;
use crate::{Context, Error, Param, Periods, RecordKind, Reply, Result, Route, Shape, round};

/// Longer rounds are a mistake in the data, and each day costs a pass over the peers.
const MAX_DAYS_OF_ROUNDS: i64 = 1000;
/// So is a permanent campaign that is older than the web.
const MAX_DAYS_OF_PERMANENT: i64 = 20_000;

/// One day of a campaign.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
struct PaceDay {
    /// From 1, on the day of its publication.
    day: usize,
    /// That day's date.
    date: Option<String>,
    /// The sum of its valid donations so far, with any that were later given back. Null in the future.
    amount: Option<i64>,
    /// That sum as a percentage of its minimum.
    percentage: Option<f64>,
    /// The percentage that a quarter of its peers had not passed on that day of theirs. Null with fewer than five peers.
    #[oai(rename = "peers-p25")]
    peers_p25: Option<f64>,
    /// The same for half of them.
    #[oai(rename = "peers-p50")]
    peers_p50: Option<f64>,
    /// The same for three quarters.
    #[oai(rename = "peers-p75")]
    peers_p75: Option<f64>,
}

async fn pace(cx: Context) -> Result<Reply> {
    let row = super::published(&cx).await?;
    let ledger = cx.ledger();
    if !ledger.policy.shows(&row.id).amounts {
        return Err(Error::new(StatusCode::FORBIDDEN, "This project's amounts are withheld from publication"));
    }
    let conf: Option<project_conf::Model> = cx.db().find_one(project_conf::Column::Project, &row.id).await?;
    let today = cx.settings().today();
    let published = row.published.get();
    let days_so_far = published.map_or(0, |day| (today - day.date()).num_days() + 1);
    let has_rounds = !is_permanent(&campaign_type(conf.as_ref()));
    let rounds = rounds(conf.as_ref(), published, today);
    let (all_days, most_days) = if has_rounds {
        (rounds.round1 + rounds.round2, MAX_DAYS_OF_ROUNDS)
    } else {
        (days_so_far, MAX_DAYS_OF_PERMANENT)
    };
    let days = all_days.clamp(0, most_days) as usize;

    let own = ledger.projects.find(&row.id);
    let periods = Periods::new(cx.period(), Vec::new());
    let peers = match has_rounds {
        true => {
            cx.with_selections(Workload::Heavy, periods, &[RecordKind::Projects], move |_, all| {
                all.whole().peers(own, days)
            })
            .await?
        }
        false => Peers::default(),
    };
    let amounts = own.map_or_else(|| vec![0; days], |own| running_amounts(ledger, own, days));
    let goal = row.mincost.get().filter(|&minimum| minimum > 0);
    let day = |position: usize| {
        let date = published.and_then(|day| crate::Day::new(day.date().checked_add_days(Days::new(position as u64))?));
        let amount = Some(amounts[position]).filter(|_| (position as i64) < days_so_far);
        let [peers_p25, peers_p50, peers_p75] =
            [0, 1, 2].map(|quartile| Some(round(peers.quartiles.get(position)?[quartile], 2)));
        let percentage = amount.zip(goal).map(|(amount, goal)| round(100.0 * amount as f64 / goal as f64, 2));
        PaceDay {
            day: position + 1,
            date: cx.presenter().day(date),
            amount,
            percentage,
            peers_p25,
            peers_p50,
            peers_p75,
        }
    };
    let items: Vec<PaceDay> = (0..days).map(day).collect();

    let mut meta = cx.meta().with_total(days);
    meta.peers = Some(peers.count);
    if all_days > most_days {
        meta =
            meta.with_note(format!("Its campaign is stored as {all_days} days long. These are the first {most_days}."));
    }
    if cx.wants_table() {
        let table = Table::new(&cx, Columns::of(&Shape::of::<PaceDay>())).noting(&meta);
        return Ok(table.whole(items.iter().map(ToJSON::to_json).collect()));
    }
    Ok(Reply::json(&PageOf { items, meta, id: row.id.to_string() }))
}

pub(super) fn route() -> Route {
    let summary = "A project's running total by campaign day, beside the quartiles of completed projects. The filters select those.";
    Route::get("/projects/:id/pace", summary, pace)
        .params(Param::filters())
        .params(Param::own_filters(RecordKind::Projects))
        .params([Param::table_format()])
        .answers(Shape::of::<PageOf<PaceDay>>())
}
