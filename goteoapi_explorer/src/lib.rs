//! `/explore/`: pages on the data, written on the server.
//!
//! A page asks the API's own routes for all that it shows, so it can show nothing that they would not. `pages` puts each
//! together from `views`, which fetch and draw one card each.
// A page awaits many views, each of which awaits the API.
#![recursion_limit = "256"]

mod api;
mod card;
mod charts;
mod download;
mod errors;
mod filters;
mod frame;
mod labels;
mod links;
mod locale;
mod map;
mod options;
mod page;
mod pages;
mod params;
mod parts;
mod sharing;
mod views;

use std::sync::Arc;

use goteoapi::{Context, Error, Module, Reply, Result, Route, Scope, Settings, SettingsReader, Shape, Statistic};

use self::options::Options;
use self::page::Page;
use self::pages::Kind;

const FILES: [(&str, &str, &[u8]); 2] = [
    ("style.css", "text/css; charset=utf-8", include_bytes!("../assets/style.css")),
    ("comfort.js", "text/javascript; charset=utf-8", include_bytes!("../assets/comfort.js")),
];

/// The module, with its default settings.
pub struct Explorer;

/// The module, with settings of its own.
#[derive(Default)]
pub struct ConfiguredExplorer(Arc<Options>);

impl Module for Explorer {
    fn name(&self) -> &'static str {
        "explorer"
    }

    fn routes(&self, statistics: &[Statistic]) -> Vec<Route> {
        ConfiguredExplorer::default().routes(statistics)
    }
}

/// The page or, where the URL asks for that, the file of one of its views.
async fn answer(cx: Context, options: Arc<Options>, kind: &'static Kind) -> Result<Reply> {
    let page = Page::open(cx, options, kind).await?;
    let document = (kind.write)(&page).await?;
    page.check_views()?;
    if page.download.is_some() {
        return download::file(&page).await;
    }
    let notes = filters::notes(&page).await;
    Ok(frame::reply(&page, &document, notes))
}

impl ConfiguredExplorer {
    /// A route that is let in, cached and refused as a page is.
    fn route<F>(
        &self,
        path: &str,
        summary: &str,
        write: impl Fn(Context, Arc<Options>) -> F + Send + Sync + 'static,
    ) -> Route
    where
        F: Future<Output = Result<Reply>> + Send + 'static,
    {
        let options = self.0.clone();
        Route::get(&format!("/explore/{path}"), summary, move |cx| write(cx, options.clone()))
            .scope(if self.0.is_public { Scope::Anyone } else { Scope::Public })
            .page(page::variant)
            .error_page(errors::page)
    }

    fn page(&self, kind: &'static Kind) -> Route {
        let route =
            self.route(kind.path, kind.summary, move |cx, options| answer(cx, options, kind)).params(kind.params());
        if kind.path.is_empty() { route.answers_document("text/html", Shape::of::<String>()) } else { route }
    }
}

impl Module for ConfiguredExplorer {
    fn name(&self) -> &'static str {
        "explorer"
    }

    fn configure(&mut self, reader: &mut SettingsReader, settings: &Settings) {
        self.0 = Arc::new(Options::read(reader, settings));
    }

    fn routes(&self, _: &[Statistic]) -> Vec<Route> {
        let file = |(name, media_type, bytes): (&str, &'static str, &'static [u8])| {
            let reply = move |_| async move { Ok(Reply::document(media_type, bytes)) };
            Route::get(&format!("/explore/{name}"), "A part of the pages.", reply).constant()
        };
        let badge =
            self.route("projects/:id/progress.svg", "A project's badge.", pages::badge).params(pages::PROJECT.params());
        let missing = |path| {
            let route = Route::get(path, "No page.", |_| async { Err(Error::not_found("Page")) });
            route.scope(Scope::Open).either_slash().error_page(errors::page)
        };
        // One wildcard would take `/explore/` itself too.
        let unknown = ["/explore/:id", "/explore/:id/*rest"].map(missing);
        pages::ALL.iter().map(|kind| self.page(kind)).chain([badge]).chain(FILES.map(file)).chain(unknown).collect()
    }
}
