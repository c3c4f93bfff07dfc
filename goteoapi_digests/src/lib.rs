//! `/digests/`: any statistic, by year or by month. This module knows no statistic by name.

use std::collections::BTreeMap;

use chrono::Datelike;
use goteoapi::{Context, Error, Figures, Meta, Module, Param, Period, Periods, Reply, Result, Route, Shape, Statistic};
use poem_openapi::Object;
use serde::Serialize;

/// The module.
pub struct Digests;

/// What every digest has.
#[derive(Object, Serialize)]
struct DigestHead {
    /// The route that is digested.
    endpoint: String,
    /// The parameters in force.
    meta: Meta,
}

#[derive(Serialize)]
struct Digest {
    #[serde(flatten)]
    head: DigestHead,
    global: Option<Figures>,
    buckets: BTreeMap<String, Figures>,
}

impl Module for Digests {
    fn name(&self) -> &'static str {
        "digests"
    }

    fn routes(&self, statistics: &[Statistic]) -> Vec<Route> {
        let paths: Vec<_> = statistics.iter().map(Statistic::path).collect();
        let refusal = Error::invalid("endpoint", format!("only these routes can be digested: {}", paths.join(", ")));
        let other =
            Route::get("/digests/*id", "Refuses any other route.", move |_| std::future::ready(Err(refusal.clone())))
                .uncached();
        statistics.iter().cloned().map(route).chain([other]).collect()
    }
}

fn route(statistic: Statistic) -> Route {
    let path = statistic.path();
    let shape = Shape::of::<DigestHead>()
        .with("global", "The route's answer for all time, or for `year`.", statistic.shape())
        .with(
            "buckets",
            "Its answer for each year, or for each month of `year` that has begun.",
            statistic.shape().by_name(),
        );
    Route::get(&format!("/digests{path}"), &format!("{path} by year or by month."), move |cx| {
        digest(cx, statistic.clone())
    })
    .params([
        Param::integer("year", "A year to split into months. Without it, all time is split into years.")
            .example("2020"),
        Param::table_format(),
    ])
    .params(Param::filters_without_dates())
    .either_slash()
    .answers(shape)
}

/// The whole period, and the buckets with their names.
fn periods(cx: &Context) -> Result<(Period, Vec<(String, Period)>)> {
    let today = cx.settings().today();
    let Some(text) = cx.param("year") else {
        let years = (cx.settings().initial_year()..=today.year())
            .filter_map(|year| Some((year.to_string(), Period::year(year)?.until(today))));
        return Ok((Period::default(), years.collect()));
    };
    let year = text.parse().ok().filter(|year| (1000..=today.year()).contains(year));
    let (year, whole) = year
        .zip(year.and_then(Period::year))
        .ok_or_else(|| Error::invalid("year", format!("give a year of four digits, up to {}", today.year())))?;
    let last_month = if year == today.year() { today.month() } else { 12 };
    let months =
        (1..=last_month).filter_map(|month| Some((format!("{month:02}"), Period::month(year, month)?.until(today))));
    Ok((whole.until(today), months.collect()))
}

async fn digest(cx: Context, statistic: Statistic) -> Result<Reply> {
    let (whole, buckets) = periods(&cx)?;
    let mut figures = statistic
        .figures(&cx, Periods::new(whole, buckets.iter().map(|&(_, period)| period).collect()))
        .await?
        .into_iter();
    let global = figures.next();
    let buckets = buckets.into_iter().zip(figures);
    if cx.wants_table() {
        return cx.period_table(buckets.map(|((name, period), figures)| (name, period, figures)));
    }
    let head = DigestHead { endpoint: statistic.path().into(), meta: cx.meta() };
    Reply::serialized(&Digest { head, global, buckets: buckets.map(|((name, _), figures)| (name, figures)).collect() })
}
