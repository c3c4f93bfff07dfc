//! Requests to the API's own routes, all on one ledger.

use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use goteoapi::{Context, Error, Export, Result};
use serde::Deserialize;
use serde::de::DeserializeOwned;

/// A megabyte or two of text.
const ROWS_PER_PAGE: usize = 4000;
/// So that the database works on one page while another is written.
const PAGES_IN_FLIGHT: usize = 2;

pub type Pairs = Vec<(String, String)>;

pub fn pairs(parameters: &[(&str, &str)]) -> Pairs {
    parameters.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect()
}

pub fn rows_of<R: DeserializeOwned>(export: &Export) -> Result<Vec<R>> {
    let text = str::from_utf8(&export.body).map_err(Error::internal)?;
    text.lines().map(|line| serde_json::from_str(line).map_err(Error::internal)).collect()
}

/// One page of a list as NDJSON, whose dates are ISO 8601.
pub async fn page(cx: &Context, path: &str, mut parameters: Pairs, number: usize, limit: usize) -> Result<Export> {
    parameters.extend(pairs(&[("format", "ndjson"), ("page", &number.to_string()), ("limit", &limit.to_string())]));
    cx.export(path, &parameters).await
}

/// Every page of a list. Pages cannot shift, because the ledger stays the same.
pub async fn pages<R: DeserializeOwned + Send + 'static>(
    cx: &Context,
    path: &'static str,
    fields: &'static str,
) -> Result<impl Stream<Item = Result<Vec<R>>>> {
    let total = page(cx, path, Pairs::new(), 0, 0).await?.total;
    let cx = cx.clone();
    let fetch = move |number| {
        let cx = cx.clone();
        tokio::spawn(
            async move { rows_of(&page(&cx, path, pairs(&[("fields", fields)]), number, ROWS_PER_PAGE).await?) },
        )
    };
    let tasks = stream::iter(0..total.div_ceil(ROWS_PER_PAGE)).map(fetch).buffered(PAGES_IN_FLIGHT);
    Ok(tasks.map_err(Error::internal).and_then(std::future::ready))
}

/// The rows of an unpaged list, or the groups of `/stats/`.
pub async fn items<R: DeserializeOwned>(cx: &Context, path: &str, parameters: &Pairs) -> Result<Vec<R>> {
    #[derive(Deserialize)]
    struct List<R> {
        items: Vec<R>,
    }
    Ok(serde_json::from_slice::<List<R>>(&cx.ask(path, parameters).await?).map_err(Error::internal)?.items)
}
