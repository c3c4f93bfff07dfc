//! A project's running total, day by day, beside those of its peers.

use chrono::Days;
use poem::http::StatusCode;
use poem_openapi::Object;
use poem_openapi::types::ToJSON;

use super::details::{campaign_type, rounds};
use crate::ShownTime;
use crate::api::export::TableExport;
use crate::api::table::Table;
use crate::model::status::is_permanent;
use crate::resources::listing::PageOf;
use crate::select::pace::{Peers, running_amounts};
use crate::store::entities::project_conf;
use crate::{Context, Error, Param, RecordKind, Reply, Result, Route, Shape, round};

/// Longer rounds are a mistake in the data, and each day costs a pass over the peers.
const MAX_DAYS_OF_ROUNDS: i64 = 1000;
/// So is a permanent campaign that is older than the web.
const MAX_DAYS_OF_PERMANENT: i64 = 20_000;

/// One day of a campaign.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct PaceDay {
    /// From 1, on the day of its publication.
    pub day: usize,
    /// That day's date.
    pub date: Option<ShownTime>,
    /// The sum of its valid donations so far, with any that were later given back. Null in the future.
    pub amount: Option<i64>,
    /// That sum as a percentage of its minimum.
    pub percentage: Option<f64>,
    /// The percentage that a quarter of its peers had not passed on that day of theirs. Null with fewer than five peers.
    #[oai(rename = "peers-p25")]
    pub peers_p25: Option<f64>,
    /// The same for half of them.
    #[oai(rename = "peers-p50")]
    pub peers_p50: Option<f64>,
    /// The same for three quarters.
    #[oai(rename = "peers-p75")]
    pub peers_p75: Option<f64>,
}

/// A campaign day by day, beside those of completed projects.
pub struct Pace {
    /// From its first.
    pub days: Vec<PaceDay>,
    /// How many projects it is compared with.
    pub peers: usize,
    project: String,
    /// The length of the campaign as it is stored.
    all_days: i64,
}

impl Context {
    /// What `/projects/ID/pace` gives.
    pub async fn pace(&self, project: &str) -> Result<Pace> {
        pace(self, project).await
    }
}

async fn pace(cx: &Context, id: &str) -> Result<Pace> {
    let row = super::published(cx, id).await?;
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
    let peers = if has_rounds {
        cx.count_once(&[RecordKind::Projects], move |selection| selection.peers(own, days)).await?
    } else {
        Peers::default()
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
    Ok(Pace { days: (0..days).map(day).collect(), peers: peers.count, project: row.id.to_string(), all_days })
}

async fn answer(cx: Context) -> Result<Reply> {
    let Pace { days: items, peers, project, all_days } = pace(&cx, cx.path_id()).await?;
    let days = items.len();
    let mut meta = cx.meta().with_total(days);
    meta.peers = Some(peers);
    if all_days > days as i64 {
        meta = meta.with_note(format!("Its campaign is stored as {all_days} days long. These are the first {days}."));
    }
    if cx.wants_table() {
        let rows: Vec<_> = items.iter().filter_map(ToJSON::to_json).collect();
        let table = Table::of_shape(&Shape::of::<PaceDay>(), cx.query().format.nesting());
        return TableExport::new(&cx, table, &meta).whole(&rows);
    }
    Ok(Reply::json(&PageOf { items, meta, id: project }))
}

pub(super) fn route() -> Route {
    let summary = "A project's running total by campaign day, beside the quartiles of completed projects. The filters select those.";
    Route::get("/projects/:id/pace", summary, answer)
        .params(Param::filters())
        .params(Param::own_filters(RecordKind::Projects))
        .params([Param::table_format()])
        .answers(Shape::of::<PageOf<PaceDay>>())
}
