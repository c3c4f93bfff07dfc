//! A subject's route: reads a question from a request, and writes its answer.

use goteoapi::{Context, Error, Meta, Reply, Result, Route};
use serde::Serialize;

use crate::answer::{AnyAnswer, table};
use crate::question::{Listing, Scale, SortBy, SortKey};
use crate::{AnyQuestion, Dimension, Measure, Question, Subject, documents};

const DEFAULT_MEASURES: usize = 2;

#[derive(Serialize)]
struct Body<T> {
    items: Vec<T>,
    meta: Meta,
}

fn sort_key(subject: Subject, dimensions: &[Dimension], text: &str) -> Result<SortKey> {
    let name = text.trim_start_matches('-');
    let dimension = dimensions.iter().copied().find(|dimension| dimension.name() == name);
    let measure = subject.measures().find(|measure| measure.name() == name);
    let per_inhabitant =
        subject.measures().find(|measure| measure.name_per_inhabitant().is_some_and(|own| own == name));
    let by =
        dimension.map(SortBy::Dimension).or(measure.map(SortBy::Measure)).or(per_inhabitant.map(SortBy::PerInhabitant));
    let by = by.ok_or_else(|| Error::invalid("sort", format!("`{name}` is not in `by`")))?;
    Ok(SortKey { by, is_reversed: text.starts_with('-') })
}

/// The core has checked each name against the route's own.
fn read(cx: &Context, subject: Subject) -> Result<AnyQuestion> {
    let dimension = |name: &String| subject.dimensions().find(|dimension| dimension.name() == name);
    let dimensions: Vec<Dimension> = cx.params("by").iter().filter_map(dimension).collect();
    let measure = |name: &String| subject.measures().find(|measure| measure.name() == name);
    let mut measures: Vec<Measure> = cx.params("measures").iter().filter_map(measure).collect();
    if measures.is_empty() {
        measures.extend(subject.measures().take(DEFAULT_MEASURES));
    }
    let sort = cx.params("sort").iter().map(|text| sort_key(subject, &dimensions, text)).collect::<Result<_>>()?;
    let limit = cx.param("limit").filter(|text| !text.eq_ignore_ascii_case("all")).map(str::parse).transpose();
    let limit = limit.map_err(|_| Error::invalid("limit", "give a whole number from 0, or `all`"))?;
    let listing = Listing { sort, limit, fills: cx.param("fill") != Some("false") };
    let prices =
        cx.param("prices").map(str::parse).transpose().map_err(|_| Error::invalid("prices", "give a year, as 2024"))?;
    let scale = Scale { prices, is_per_inhabitant: !cx.params("per").is_empty() };
    Ok(Question { subject, filter: cx.filter().clone(), dimensions, measures, listing, scale })
}

fn meta(cx: &Context, question: &AnyQuestion, answer: &AnyAnswer) -> Meta {
    let is_by = |dimension| question.dimensions.contains(&dimension);
    let mut meta = cx.meta().with_total(answer.total);
    if is_by(Dimension::Area) || is_by(Dimension::ProjectArea) || is_by(Dimension::Origin) {
        meta = cx.noting_area_level(meta);
    }
    for unplaced in &answer.unplaced {
        meta = unplaced.add_to(meta, question.subject.name());
    }
    if let Some((year, index)) = question.scale.prices.zip(cx.settings().price_index()) {
        let source = &index.source;
        meta = meta.with_note(format!(
            "Money is in the prices of {year}, by the index \"{source}\". Money without a date is as it was given."
        ));
    }
    if question.subject != Subject::Donations {
        return meta;
    }
    if is_by(Dimension::Area) && cx.ledger().pools_people() {
        meta = meta.with_note("An area in which fewer than ten people have a known place has no row. That is not 0.");
    }
    if question.estimates_donors(cx) {
        meta = meta.with_estimates(&[Measure::Donors.name()]);
    }
    cx.noting_unplaced_donations(meta)
}

async fn answer(cx: Context, subject: Subject) -> Result<Reply> {
    let question = read(&cx, subject)?;
    let mapped = question.dimensions.iter().find(|&&dimension| dimension.is_area() || dimension == Dimension::District);
    if cx.param("format") == Some("geojson") && mapped.is_none() {
        return Err(Error::invalid("format", "`geojson` needs `district`, `area` or `project_area` in `by`"));
    }
    let answer = question.groups(&cx).await?;
    let meta = meta(&cx, &question, &answer);
    let table = table(&question, subject != Subject::Donations || !cx.has_too_few_people());
    if cx.wants_table() {
        let area_column = mapped.filter(|dimension| dimension.is_area()).map(|dimension| dimension.name());
        return cx.table_reply(table, &answer.groups, &meta, area_column);
    }
    Reply::serialized(&Body { items: answer.groups.iter().map(|group| table.object(group)).collect(), meta })
}

pub fn route(subject: Subject) -> Route {
    let summary = match subject {
        Subject::Donations => "Figures on valid donations, by group.",
        Subject::Projects => "Figures on published projects, by group. Dates are those of publication.",
    };
    Route::get(&subject.path(), summary, move |cx| answer(cx, subject))
        .operation_id(format!("group_{}", subject.name()).leak())
        .params(documents::params(subject))
        .answers(documents::shape(subject))
}
