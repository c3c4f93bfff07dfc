//! Serves the current edition.

use std::fs::File;
use std::sync::Arc;

use goteoapi::{Context, Error, Param, Reply, Result, Route, Scope, Shape};
use goteoapi_explorer::SitePage;
use maud::{DOCTYPE, html};

use super::store::Stored;
use super::{Publisher, is_behind};
use crate::blocking::blocking;
use crate::edition::{self, CATALOG, Description, PAGE};
use crate::texts::Language;

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

fn not_ready() -> Error {
    Error::unavailable("The open data is being written; try again shortly")
}

/// It asks again by itself while an edition is being written.
fn waiting_page(cx: &Context, error: &Error) -> Reply {
    let language = Language::of(SitePage::new(cx).language());
    let page = html! {
        (DOCTYPE)
        html lang=(language.code()) {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            @if let Some(seconds) = error.wait_seconds() { meta http-equiv="refresh" content=(seconds); }
            title { (language.text("title")) }
            main { h1 { (language.text("title")) } p { @if *error == not_ready() { (language.text("not-ready")) } @else { (error.reason()) } } }
        }
    };
    Reply::document(edition::media_type(PAGE), page.into_string())
}

impl Publisher {
    fn servable(&self, cx: &Context) -> Result<Arc<Stored>> {
        let newest = cx.app().context();
        let (stored, verdict) = self.review(&newest).ok_or_else(not_ready)?;
        if verdict.allows_serving() && !is_behind(&newest) { Ok(stored) } else { Err(not_ready()) }
    }

    fn open(&self, cx: &Context) -> Result<Reply> {
        let (stored, name) = (self.servable(cx)?, cx.path_id());
        let listed = stored.edition.file(name).ok_or_else(|| Error::not_found("File"))?;
        let file = File::open(stored.folder.join(name)).map_err(|_| not_ready())?;
        Ok(Reply::download(edition::media_type(name), file, &listed.sha256, stored.written_at)
            .header("content-security-policy", POLICY))
    }

    fn file(&self, cx: &Context) -> Result<Reply> {
        if !edition::file_names().iter().any(|known| known == cx.path_id()) {
            return Err(Error::not_found("File"));
        }
        // The next edition may have replaced this one since it was looked up.
        self.open(cx).or_else(|_| self.open(cx))
    }

    fn page(&self, cx: &Context) -> Result<Reply> {
        let stored = self.servable(cx)?;
        let description = Description { imprint: &self.options.imprint.for_request(cx), edition: &stored.edition };
        let page = SitePage::new(cx);
        if page.has_frame() {
            return description.site_page(&page).map_err(Error::internal);
        }
        let plain = description.plain_page(&Language::of(page.language())).map_err(Error::internal)?;
        Ok(Reply::document(edition::media_type(PAGE), plain)
            .header("content-security-policy", POLICY)
            .header("vary", "Accept-Language"))
    }

    fn catalog(&self, cx: &Context) -> Result<Reply> {
        let stored = self.servable(cx)?;
        let description = Description { imprint: &self.options.imprint.for_request(cx), edition: &stored.edition };
        Ok(Reply::document(edition::media_type(CATALOG), description.catalog().map_err(Error::internal)?))
    }

    fn route(self: &Arc<Self>, path: &str, summary: &str, answer: fn(&Self, &Context) -> Result<Reply>) -> Route {
        let publisher = self.clone();
        let handler = move |cx: Context| {
            let publisher = publisher.clone();
            async move { blocking(|| answer(&publisher, &cx)).await }
        };
        Route::get(path, summary, handler).scope(Scope::Anyone)
    }

    pub fn routes(self: &Arc<Self>) -> [Route; 4] {
        let page = |path| {
            let route = self.route(path, "The open data: its tables, columns, licence and files.", Self::page);
            route.params([Param::text("lang", "The page's language: en, es or ca.")]).error_page(waiting_page)
        };
        [
            page("/data/").answers_document("text/html", Shape::of::<String>()),
            page("/data/index.html"),
            self.route("/data/catalog.ttl", "The open data as DCAT-AP, for portals.", Self::catalog)
                .operation_id("get_data_catalog")
                .answers_document("text/turtle", Shape::of::<String>()),
            self.route(
                "/data/:id",
                "A file of the open data, such as projects.csv, invests.parquet or goteo.zip.",
                Self::file,
            )
            .download()
            .operation_id("get_data_file")
            .answers_document("*/*", Shape::of::<String>()),
        ]
    }
}
