//! Whom a fund reached: its donors, and its own area.

use futures_util::try_join;
use goteoapi::ledger::{DonorHistory, MoneySource};
use goteoapi::records::AreaMention;
use goteoapi::{Filter, PlaceFilter, Result};
use goteoapi_stats::Measure::{Donors, MedianPerDonor, Projects, Raised};
use goteoapi_stats::{Dimension, Group, Question};

use crate::card::Card;
use crate::charts::{Chart, Point};
use crate::funds::FundKind;
use crate::page::Page;
use crate::parts::{Tile, Unit, of_some, tiles};
use crate::records::area_with_level;

/// Where a fund is at home.
pub struct Home {
    /// Its own area, then each wider one.
    pub areas: Vec<AreaMention>,
    /// Its country's code.
    pub country: Option<String>,
}

/// A region's fund is often placed at its capital. So its own area is the smallest around its place that has over half of
/// its placed projects, or else the widest.
pub async fn home(page: &Page, kind: FundKind) -> Result<Home> {
    let (mut areas, country) = page.cx.place_of_fund(kind, &page.subject_id);
    let count = async |filter| {
        Ok::<_, goteoapi::Error>(Question::projects(filter).measures([Projects]).figures(&page.cx).await?[0])
    };
    let placed = count(Filter { located: Some(true), ..page.subject_filter() }).await?;
    while let [_, .., smallest] = areas.as_slice() {
        let inside =
            count(Filter { project_place: PlaceFilter::in_area(&smallest.id), ..page.subject_filter() }).await?;
        if placed == 0.0 || 2.0 * inside > placed {
            break;
        }
        areas.pop();
    }
    areas.reverse();
    Ok(Home { areas, country })
}

/// Someone whose first donation is here is a first-time donor, although they may have given here again.
pub async fn donors(page: &Page) -> Card<'_> {
    let crowd = page.filter().of_source(MoneySource::Crowd);
    let by_history = Question::donations(crowd.clone()).by([Dimension::DonorHistory]).measures([Donors]);
    let named = Filter { donor_histories: vec![DonorHistory::First, DonorHistory::Returning], ..crowd };
    let named = Question::donations(named).measures([Donors, MedianPerDonor]);
    let content = try_join!(by_history.answer(&page.cx), named.figures(&page.cx)).map(|(answer, [named, median])| {
        let [first, unknown] = [DonorHistory::First, DonorHistory::Unknown].map(|history| {
            let group = answer.groups.iter().find(|group| group.keys[0].id().as_deref() == Some(history.name()));
            group.map_or(0.0, |group| group.figures[0])
        });
        (!answer.groups.is_empty()).then(|| {
            tiles([
                Tile::of_figure(page, "fund-first-time", Unit::Count, first),
                Tile::of_figure(page, "fund-returning", Unit::Count, named - first),
                Tile::of_figure(page, "fund-unknown", page.unit_of(Donors), unknown),
                Tile::of_measure(page, MedianPerDonor, of_some(median, named)),
            ])
        })
    });
    Card::new(page, content).source(&by_history).named("by-donor-history").source(&named).named("fund-named")
}

/// The crowd's money by whether it came from `area`.
pub async fn origins<'a>(page: &'a Page, area: &AreaMention) -> Card<'a> {
    let question = Question::donations(page.filter().of_source(MoneySource::Crowd).at_level(&area.level));
    let question = question.by([Dimension::Area]).measures([Raised]);
    let content = question.answer(&page.cx).await.map(|answer| {
        if page.cx.ledger().has_too_few_people(&area.id) {
            return Some(maud::html! { p.empty { (page.text("too-few")) } });
        }
        let (mut local, mut outside, mut unknown) = (0.0, 0.0, 0.0);
        for Group { keys: [key], figures: [raised] } in &answer.groups {
            match key.id() {
                Some(id) if id == area.id => local += raised,
                Some(_) => outside += raised,
                None => unknown += raised,
            }
        }
        let total = local + outside + unknown;
        let name = area_with_level(area, &page.locale);
        let points =
            [("origin-local", local), ("origin-outside", outside), ("origin-unknown", unknown)].map(|(id, value)| {
                Point {
                    label: format!(
                        "{} · {}",
                        page.locale.text_with(id, &[("name", &name)]),
                        page.locale.percent(100.0 * value / total)
                    ),
                    value,
                    link: None,
                }
            });
        Chart::of(page, Dimension::Origin, Raised, points.into()).bars().filter(|_| total > 0.0)
    });
    Card::new(page, content).source(&question).with_picture()
}
