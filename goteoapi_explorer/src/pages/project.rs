//! One project, for its owner.

use chrono::{Days, NaiveDate};
use futures_util::{join, try_join};
use goteoapi::{Error, Reply, Result};
use maud::{Markup, html};
use serde::Deserialize;

use crate::api::{INVESTS, ListedProject, Request, Row, Sum};
use crate::charts::{Chart, Marks, Point, meter};
use crate::frame::{self, Heading};
use crate::page::{Page, Pairs, pairs, segment};
use crate::parts::{Card, Unit, tiles};
use crate::views::Series;
use crate::{filters, views};

const FIELDS: &str = "id,name,description-short,status,amount,minimum,optimum,donors,city,date-published";
/// A longer round is a mistake in the data, and its days are not drawn.
const LONGEST_ROUND_DAYS: u16 = 366;
const MOST_DAYS: usize = 4 * LONGEST_ROUND_DAYS as usize;

/// What only the project's own route gives.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Details {
    project_url: String,
    video_url: Option<String>,
    campaign_type: String,
    rounds: Rounds,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Rounds {
    round1: i64,
    round2: i64,
    days_remaining: i64,
}

impl Details {
    fn is_permanent(&self) -> bool {
        self.campaign_type.eq_ignore_ascii_case("permanent")
    }

    /// The days on which its rounds begin and its campaign ends, each with the id of its message.
    fn milestones(&self, project: &ListedProject) -> Vec<(NaiveDate, &'static str)> {
        let after = |days: i64| {
            project.published()?.checked_add_days(Days::new(
                u16::try_from(days).ok().filter(|&days| days <= 2 * LONGEST_ROUND_DAYS)?.into(),
            ))
        };
        let Rounds { round1, round2, .. } = self.rounds;
        let has_second = round2 > 0 && project.status.as_deref() != Some("unfunded");
        let days = [
            (Some(0), "round-1"),
            (has_second.then_some(round1), "round-2"),
            (Some(if has_second { round1 + round2 } else { round1 }), "round-end"),
        ];
        days.into_iter().filter(|_| !self.is_permanent()).filter_map(|(days, id)| Some((after(days?)?, id))).collect()
    }
}

/// The project's row in the page's language, and the request for it.
pub(super) async fn listed(page: &Page) -> Result<(ListedProject, Request)> {
    let request = page.unfiltered("/projects/", &[("fields", FIELDS)]);
    // An id with a comma would be a list of them.
    let row = request.items(&page.cx).await?.pop().filter(|_| !page.cx.path_id().contains(','));
    Ok((row.ok_or_else(|| Error::not_found("Project"))?, request))
}

fn progress(page: &Page, project: &ListedProject, details: &Details) -> Markup {
    let locale = &page.locale;
    let Some(amount) = project.amount else { return html! { p.empty { (page.text("amounts-withheld")) } } };
    let is_counting_down = project.status.as_deref() == Some("in_campaign") && !details.is_permanent();
    let figures = [
        ("project-amount", Some(locale.money(amount))),
        ("project-donors", project.donors.map(|donors| locale.number(donors, 0))),
        ("project-published", project.published().map(|date| locale.date(date))),
        ("project-days-left", is_counting_down.then(|| locale.number(details.rounds.days_remaining as f64, 0))),
    ];
    let goals = [("project-minimum", project.minimum), ("project-optimum", project.optimum)];
    html! {
        (tiles(page, figures.into_iter().filter_map(|(id, value)| Some((id.to_owned(), value?)))))
        .goals {
            @for (id, goal) in goals.into_iter().filter_map(|(id, goal)| Some((id, goal.filter(|&goal| goal > 0.0)?))) {
                div {
                    p { strong { (locale.percent(100.0 * amount / goal)) } " " (locale.text_with(&format!("{id}-share"), &[("goal", &locale.money(goal))])) }
                    (meter(amount / goal))
                    p.about { (page.text(&format!("{id}-about"))) }
                }
            }
        }
    }
}

/// Adds the days of its campaign on which nothing came, up to today. It stops once there are too many to draw.
fn over_whole_campaign(page: &Page, days: &[(String, f64)], milestones: &[(NaiveDate, &str)]) -> Vec<(String, f64)> {
    let with_donations = days.iter().filter_map(|(day, _)| day.parse::<NaiveDate>().ok());
    let ends = with_donations.chain(milestones.iter().map(|&(day, _)| day.min(page.cx.settings().today())));
    let Some((first, last)) = ends.clone().min().zip(ends.max()) else { return Vec::new() };
    let with_amount = |day: String| {
        let amount = days.binary_search_by(|(other, _)| other.cmp(&day)).map_or(0.0, |position| days[position].1);
        (day, amount)
    };
    first
        .iter_days()
        .take_while(|&day| day <= last)
        .take(MOST_DAYS + 1)
        .map(|day| day.to_string())
        .map(with_amount)
        .collect()
}

async fn over_time(page: &Page, project: &ListedProject, details: &Details) -> Markup {
    let series = Series::of(page, page.request(INVESTS, &[]), "amount").await;
    let milestones = details.milestones(project);
    let is_daily = series.grain == "day";
    let is_whole = page.filters().is_empty();
    let periods = series.periods.clone().map(|periods| {
        let padded = (is_daily && is_whole).then(|| over_whole_campaign(page, &periods, &milestones));
        padded.filter(|days| days.len() <= MOST_DAYS).unwrap_or(periods)
    });
    let starts = |periods: &[(String, f64)]| {
        let position = |day: NaiveDate| periods.iter().position(|(name, _)| *name == day.to_string());
        milestones.iter().filter_map(|&(day, id)| Some((position(day)?, page.text(id)))).collect()
    };
    let each = |periods: Vec<_>| {
        series.chart(page, "invests-amount", &periods).columns(&Marks { starts: starts(&periods), levels: Vec::new() })
    };
    let running = |mut periods: Vec<(String, f64)>| {
        for position in 1..periods.len() {
            periods[position].1 += periods[position - 1].1;
        }
        let goals = [("project-minimum", project.minimum), ("project-optimum", project.optimum)];
        let levels = goals
            .into_iter()
            .filter_map(|(id, goal)| Some((goal.filter(|&goal| is_whole && goal > 0.0)?, page.text(id))));
        series
            .chart(page, "running-total", &periods)
            .area(&Marks { starts: starts(&periods), levels: levels.collect() })
    };
    html! {
        (Card::new(page, "donations").source(&series.request).show(periods.clone().map(each)))
        (Card::new(page, "running-total").source(&series.request).show(periods.map(running)))
    }
}

async fn origins(page: &Page) -> Markup {
    let request = page.request(INVESTS, &[("by", "type,matcher"), ("measures", "amount")]);
    let origin = |row: &Row<Sum>| match row.value("type").as_deref() {
        Some("drop") => "origin-calls",
        Some("pool") if row.value("matcher").is_some() => "origin-matchers",
        _ => "origin-crowd",
    };
    let draw = |rows: Vec<Row<Sum>>| {
        let sum = |id| rows.iter().filter(|row| origin(row) == id).map(|row| row.measures.money).sum::<f64>();
        let points = ["origin-crowd", "origin-calls", "origin-matchers"].map(|id| Point {
            label: page.text(id),
            value: sum(id),
            link: None,
        });
        let chart = Chart {
            page,
            dimension: page.text("by-type"),
            measure: page.text("invests-amount"),
            unit: Unit::Money,
            points: points.into(),
        };
        chart.bars().filter(|_| !rows.is_empty())
    };
    Card::new(page, "origins").source(&request).show(request.items(&page.cx).await.map(draw))
}

#[derive(Deserialize)]
struct Count {
    invests: f64,
}

async fn sizes(page: &Page) -> Markup {
    let request = page.request(INVESTS, &[("by", "amount-band"), ("measures", "invests,amount")]);
    let point = |row: &Row<Count>| Point {
        label: views::label(page, "amount-band", row),
        value: row.measures.invests,
        link: None,
    };
    let draw = |rows: Vec<Row<Count>>| {
        let points = rows.iter().map(point).collect();
        Chart {
            page,
            dimension: page.text("by-amount-band"),
            measure: page.text("invests-invests"),
            unit: Unit::Count,
            points,
        }
        .bars()
    };
    Card::new(page, "sizes").source(&request).show(request.items(&page.cx).await.map(draw))
}

fn badge_snippets(page: &Page, details: &Details) -> Markup {
    let link = page.link(&format!("{}/progress.svg", page.cx.path()), &pairs(&[("lang", page.locale.code())]));
    let url = format!("{}{link}", page.cx.origin());
    let label = page.text("progress");
    let as_html = html! { a href=(details.project_url) { img src=(url) alt=(label); } };
    html! {
        p { img src=(link) alt=(label); }
        (frame::snippet(page, "share-badge", &as_html.into_string()))
        (frame::snippet(page, "share-markdown", &format!("[![{label}](<{url}>)](<{}>)", details.project_url)))
    }
}

pub async fn project(page: Page) -> Result<Reply> {
    let page = &page.about("project");
    let own_route = Request { path: format!("/projects/{}", segment(page.cx.path_id())), parameters: Pairs::new() };
    let (details, (project, request)): (Details, _) = try_join!(own_route.get(&page.cx), listed(page))?;
    let (form, time, origins, sizes, regions) = join!(
        filters::form(page),
        over_time(page, &project, &details),
        origins(page),
        sizes(page),
        views::ranking(page, "regions", "region")
    );
    let state = if details.is_permanent() { Some("permanent") } else { project.status.as_deref() };
    let notes =
        [Some(page.text("by-project")), state.map(|state| page.text(&format!("value-{state}"))), project.city.clone()];
    let heading = Heading {
        kind: Some(notes.into_iter().flatten().filter(|note| !note.is_empty()).collect::<Vec<_>>().join(" · ")),
        title: project.title().to_owned(),
        subtitle: project.description_short.clone(),
        links: vec![("on-goteo", Some(details.project_url.clone())), ("video", details.video_url.clone())],
    };
    frame::document(
        page,
        &heading,
        html! {
            (Card::new(page, "progress").wide().source(&request).show(Ok(Some(progress(page, &project, &details)))))
            (form) (time)
            .thirds { (origins) (sizes) (regions) }
            (frame::sharing(page, &heading.title, badge_snippets(page, &details)))
        },
    )
}
