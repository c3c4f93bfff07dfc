//! `/robots.txt`. Filters combine without end, so crawlers keep to the pages that have none.

use goteoapi::{Context, Reply, Result, Route};

/// The filtered pages, and the requests to the API that pages link to.
const CLOSED: [&str; 5] = ["/explore/*?", "/stats/*?", "/reports/*?", "/projects/*?", "/projects/*/pace"];
/// They fetch only a link that someone has shared, for its preview.
const PREVIEWERS: [&str; 3] = ["Twitterbot", "facebookexternalhit", "LinkedInBot"];

async fn robots(cx: Context) -> Result<Reply> {
    let base_path = cx.url("").split_off(cx.origin().len());
    let previewers = PREVIEWERS.map(|name| format!("User-agent: {name}\n")).concat();
    let closed = CLOSED.map(|path| format!("Disallow: {base_path}{path}\n")).concat();
    Ok(Reply::document("text/plain; charset=utf-8", format!("{previewers}Allow: /\n\nUser-agent: *\n{closed}")))
}

pub fn route() -> Route {
    Route::get("/robots.txt", "What crawlers may read.", robots).constant()
}
