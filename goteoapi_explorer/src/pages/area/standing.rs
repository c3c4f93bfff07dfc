//! What an area's projects raised for each inhabitant, and where a town stands among others.

use std::collections::HashMap;

use goteoapi::records::AreaMention;
use goteoapi::{Filter, PlaceFilter, Population, Town};
use goteoapi_stats::{Dimension, Group, Key, Measure, Question};
use maud::Markup;

use crate::card::Card;
use crate::page::Page;
use crate::parts::{DASH, Tile, Unit, tiles};

/// Such as "3 of 221". Towns whose projects raised nothing count, and have no rank themselves.
fn rank<'a>(page: &Page, own: f64, by_id: &HashMap<String, f64>, towns: impl Iterator<Item = &'a Town<'a>>) -> String {
    let figures: Vec<f64> = towns.map(|town| by_id.get(town.id).copied().unwrap_or(0.0)).collect();
    let ahead = figures.iter().filter(|&&other| other > own).count();
    let values = [("rank", &*page.locale.count(ahead + 1)), ("total", &*page.locale.count(figures.len()))];
    if own > 0.0 { page.locale.text_with("standing-rank", &values) } else { DASH.into() }
}

fn draw(
    page: &Page,
    population: &Population,
    area: &AreaMention,
    groups: &[Group<[Key; 1], [f64; 1]>],
) -> Option<Markup> {
    let locale = &page.locale;
    let last_day = page.cx.period().to.map_or(page.cx.settings().today(), goteoapi::Day::date);
    let inhabitants = population.near(&area.id, chrono::Datelike::year(&last_day))?;
    let per_inhabitant = |Group { keys: [key], figures: [raised] }: &Group<[Key; 1], [f64; 1]>| {
        Some((key.id()?, raised / key.population? as f64))
    };
    let by_id: HashMap<String, f64> = groups.iter().filter_map(per_inhabitant).collect();
    let own = by_id.get(&area.id).copied().unwrap_or(0.0);
    let mut figures = vec![
        Tile {
            name: page.text("inhabitants"),
            value: locale.number(inhabitants.count as f64, 0),
            about: locale.text_with("inhabitants-in", &[("year", &inhabitants.year.to_string())]),
        },
        Tile::of_figure(page, "standing-raised", Unit::Money, own),
    ];
    let towns: Vec<Town> = population.towns().collect();
    if let Some(town) = towns.iter().find(|town| town.id == area.id) {
        figures.push(Tile {
            name: page.text("standing-size"),
            value: rank(page, own, &by_id, towns.iter().filter(|other| other.size == town.size)),
            about: locale.text_with("town-size", &[("band", &locale.band(town.size.name()))]),
        });
        figures.push(Tile::new(
            page,
            "standing-province",
            rank(page, own, &by_id, towns.iter().filter(|other| other.parent == town.parent)),
        ));
    }
    Some(tiles(figures))
}

pub async fn standing<'a>(page: &'a Page, population: &Population, area: &AreaMention) -> Card<'a> {
    let everywhere = Filter { project_place: PlaceFilter::default(), ..page.filter() }.at_level(&area.level);
    let question =
        Question::donations(everywhere).by([Dimension::ProjectArea]).measures([Measure::Raised]).per_inhabitant();
    let content = question.answer(&page.cx).await.map(|answer| draw(page, population, area, &answer.groups));
    Card::new(page, content).source(&question)
}
