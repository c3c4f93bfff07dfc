//! A view's own CSV. It comes through the page, so it needs no key where the page needs none, and has only what the view stands on.

use goteoapi::{Error, Reply, Result};
use itertools::Itertools;

use crate::api::Request;
use crate::page::Page;
use crate::params::{DOWNLOAD, EMBED, LANG, MAP, PAGE, WORDS};

/// File systems take 255 bytes.
const MOST_NAME_BYTES: usize = 200;

#[derive(Clone)]
pub enum Download {
    Answer(Request),
    /// Each by its name in the API.
    Figures(Vec<(&'static str, f64)>),
}

/// The request as CSV, the way that spreadsheets read it in the page's language.
pub fn as_csv(page: &Page, request: &Request) -> Request {
    let delimiter = Some(page.text("csv-delimiter")).filter(|delimiter| delimiter != ",").unwrap_or_default();
    request.with(&[("format", "csv"), ("delimiter", &delimiter)])
}

fn as_row(page: &Page, figures: &[(&str, f64)]) -> String {
    let delimiter = page.text("csv-delimiter");
    let mut numbers = figures.iter().map(|(_, number)| page.locale.decimal(*number));
    format!("{}\r\n{}\r\n", figures.iter().map(|(name, _)| name).join(&delimiter), numbers.join(&delimiter))
}

/// It names the page, the view and the filters.
fn name(page: &Page, view: &str) -> String {
    let parameters = page.kept(|name| ![LANG, EMBED, PAGE, MAP, WORDS].contains(&name));
    let place = page.path.trim_start_matches("/explore/").split('/').next().unwrap_or_default();
    let parts = ["goteo", place, page.cx.path_id(), view].into_iter();
    let parts = parts.chain(parameters.iter().flat_map(|(name, value)| [name.as_str(), value]));
    let words = parts.flat_map(|part| part.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_'));
    let mut name = words.filter(|word| !word.is_empty()).join("-");
    name.truncate(MOST_NAME_BYTES);
    format!("{name}.csv")
}

/// For a page whose views have been written.
pub async fn file(page: &Page) -> Result<Reply> {
    let (Some(view), Some(download)) = (&page.download, page.file.get()) else {
        return Err(Error::invalid(DOWNLOAD, "this page has no such view"));
    };
    let bytes: Vec<u8> = match download {
        Download::Answer(request) => as_csv(page, request).body(&page.cx).await?.into(),
        Download::Figures(figures) => as_row(page, figures).into(),
    };
    Ok(Reply::document("text/csv; charset=utf-8", bytes)
        .header("content-disposition", format!("attachment; filename=\"{}\"", name(page, view)))
        .header("vary", "Accept-Language"))
}
