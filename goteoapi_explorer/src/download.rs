//! A view's own CSV. It comes through the page, so it needs no key where the page needs none, and has only what the view stands on.

use goteoapi::{Error, Reply, Result};
use itertools::Itertools;

use crate::card::{self, Card, Download};
use crate::page::Page;
use crate::params::{DOWNLOAD, EMBED, LANG, PAGE, WORDS};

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
    format!("{name}.csv")
}

pub async fn file(page: &Page, card_id: &str, card: Card<'_>, file_id: &str) -> Result<Reply> {
    card.content?;
    let delimiter = page.locale.delimiter();
    let position = (0..card.sources.len()).find(|&position| card::file_id(card_id, position) == file_id);
    let bytes = match position.map(|position| &card.sources[position].download) {
        Some(Download::Answer(question)) => question.csv(&page.cx, delimiter).await?,
        Some(Download::Rows(write)) => write(delimiter).map_err(Error::internal)?,
        Some(Download::FromApi(_)) | None => return Err(Error::invalid(DOWNLOAD, NO_SUCH_VIEW)),
    };
    Ok(Reply::document("text/csv; charset=utf-8", bytes)
        .header("content-disposition", format!("attachment; filename=\"{}\"", name(page, file_id)))
        .header("vary", "Accept-Language"))
}
