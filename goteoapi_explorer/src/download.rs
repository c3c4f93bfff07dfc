//! A view's own CSV or picture. It comes through the page, so it needs no key where the page needs none, and has only what the view stands on.

use goteoapi::table::{Cell, Column, Delimiter, Read, Table, column};
use goteoapi::{Error, Reply, Result};
use goteoapi_stats::{Aggregate, AnyGroup, AnyQuestion, Unit};
use itertools::Itertools;

use crate::card::{self, Card, Download};
use crate::labels::{Labels, dimension_name, message_id};
use crate::page::Page;
use crate::params::{DOWNLOAD, EMBED, LANG, PAGE, WORDS};
use crate::pictures;

pub const NO_SUCH_VIEW: &str = "this page has no such view";
/// File systems take 255 bytes.
const MOST_NAME_BYTES: usize = 200;

/// It names the page, the view and the filters.
fn name(page: &Page, view: &str) -> String {
    let parameters = page.kept(|name| ![LANG, EMBED, PAGE, WORDS].contains(&name));
    let place = page.path.trim_start_matches("/explore/").split('/').next().unwrap_or_default();
    let parts = ["goteo", place, &page.subject_id, view].into_iter();
    let parts = parts.chain(parameters.iter().flat_map(|(name, value)| [name.as_str(), value]));
    let words = parts.flat_map(|part| part.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_'));
    let mut name = words.filter(|word| !word.is_empty()).join("-");
    name.truncate(MOST_NAME_BYTES);
    name
}

/// The head of the column of a record's field.
pub fn head_of_field(page: &Page, field: &str) -> String {
    page.locale.try_text(&format!("field-{field}")).unwrap_or_else(|| field.to_owned())
}

fn number(figure: Option<f64>) -> Cell<'static> {
    match figure {
        None => Cell::Null,
        Some(figure) if figure.fract() == 0.0 => Cell::Integer(figure as i64),
        Some(figure) => Cell::Number(figure),
    }
}

fn columns_of_figures(page: &Page, question: &AnyQuestion) -> Vec<Column<AnyGroup>> {
    let mut columns = Vec::new();
    for (position, &measure) in question.measured().iter().enumerate() {
        let name = page.text(&message_id(measure));
        columns.push(column(&name, Read::any(move |group: &AnyGroup| number(Some(group.figures[position]))), ""));
        if question.is_per_inhabitant() && measure.aggregate() == Aggregate::Sum {
            let head = page.locale.text_with("per-inhabitant", &[("measure", &name)]);
            columns.push(column(head, Read::any(move |group: &AnyGroup| number(group.per_inhabitant(position))), ""));
        }
    }
    if question.is_per_inhabitant() {
        columns.push(column(page.text("inhabitants"), Read::Integer(AnyGroup::population), ""));
    }
    if question.measured().iter().any(|measure| measure.unit() == Unit::Money) {
        let code = page.cx.settings().currency();
        let unit = question.prices().map_or(code.into(), |year| {
            page.locale.text_with("unit-in-prices", &[("unit", code), ("year", &year.to_string())])
        });
        columns.push(column(page.text("currency"), Read::any(move |_| Cell::Text(unit.clone().into())), ""));
    }
    columns
}

/// With the heads and the names that the page has.
async fn csv(page: &Page, question: &AnyQuestion, delimiter: Delimiter) -> Result<Vec<u8>> {
    let groups = question.answer(&page.cx).await?.groups;
    let mut columns = Vec::new();
    for (position, &dimension) in question.dimensions().iter().enumerate() {
        let labels = Labels::new(page, dimension, groups.iter().map(|group| (&group.keys[position], None)));
        let read =
            Read::any(move |group: &AnyGroup| Cell::Text(labels.of(&group.keys[position], None).to_owned().into()));
        columns.push(column(dimension_name(page, dimension), read, ""));
    }
    columns.extend(columns_of_figures(page, question));
    Table::new(columns).csv(&groups, delimiter).map_err(Error::internal)
}

fn attachment(reply: Reply, file_name: &str) -> Reply {
    reply
        .header("content-disposition", format!("attachment; filename=\"{file_name}\""))
        .header("vary", "Accept-Language")
}

pub fn picture(page: &Page, title: &str, card_id: &str, card: Card<'_>) -> Result<Reply> {
    let scope = card.content?.and(card.picture).ok_or_else(|| Error::invalid(DOWNLOAD, "this view has no chart"))?;
    let reply = Reply::document("image/svg+xml", pictures::svg(page, title, card_id, scope));
    Ok(attachment(
        reply.header("content-security-policy", "default-src 'none'"),
        &format!("{}.svg", name(page, card_id)),
    ))
}

pub async fn file(page: &Page, card_id: &str, card: Card<'_>, file_id: &str) -> Result<Reply> {
    card.content?;
    let delimiter = page.locale.delimiter();
    let position = (0..card.sources.len()).find(|&position| card::file_id(card_id, position) == file_id);
    let bytes = match position.map(|position| &card.sources[position].download) {
        Some(Download::Answer(question)) => csv(page, question, delimiter).await?,
        Some(Download::Rows(write)) => write(delimiter).map_err(Error::internal)?,
        Some(Download::FromApi(_)) | None => return Err(Error::invalid(DOWNLOAD, NO_SUCH_VIEW)),
    };
    Ok(attachment(Reply::document("text/csv; charset=utf-8", bytes), &format!("{}.csv", name(page, file_id))))
}
