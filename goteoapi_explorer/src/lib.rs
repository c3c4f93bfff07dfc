//! `/explore/`: pages on the data, written on the server.
//!
//! A page asks the API's own routes for all that it shows, so it can show nothing that they would not. `pages` puts each
//! together from `views`, which fetch and draw one card each.
// A page awaits many views, each of which awaits the API.
#![recursion_limit = "256"]

mod api;
mod charts;
mod filters;
mod frame;
mod locale;
mod map;
mod page;
mod pages;
mod params;
mod parts;
mod views;

use std::sync::Arc;

use goteoapi::{Context, Module, Reply, Result, Route, Scope, Settings, SettingsReader, Shape, Statistic};

use self::page::{Options, Page};

const FILES: [(&str, &str, &str); 2] = [
    ("style.css", "text/css; charset=utf-8", include_str!("../assets/style.css")),
    ("comfort.js", "text/javascript; charset=utf-8", include_str!("../assets/comfort.js")),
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

impl ConfiguredExplorer {
    fn page<F>(&self, path: &str, summary: &str, write: impl Fn(Page) -> F + Send + Sync + 'static) -> Route
    where
        F: Future<Output = Result<Reply>> + Send + 'static,
    {
        let options = self.0.clone();
        let scope = if self.0.is_public { Scope::Anyone } else { Scope::Public };

        Route::get(&format!("/explore/{path}"), summary, move |cx: Context| write(Page::new(cx, options.clone())))
            .params(params::of_every_page())
            .scope(scope)
            .page(page::variant)
            .error_page(frame::error_page)
    }
}

impl Module for ConfiguredExplorer {
    fn name(&self) -> &'static str {
        "explorer"
    }

    fn configure(&mut self, reader: &mut SettingsReader, _: &Settings) {
        self.0 = Arc::new(Options::read(reader));
    }

    fn routes(&self, _: &[Statistic]) -> Vec<Route> {
        let file = |(name, media_type, text): (&str, &'static str, &'static str)| {
            let reply = move |_| async move { Ok(Reply::document(media_type, text)) };
            Route::get(&format!("/explore/{name}"), "A part of the pages.", reply).constant()
        };
        let pages = [
            self.page("", "Pages on the data, for a browser.", pages::overview)
                .params(params::of_dashboard())
                .answers_document("text/html", Shape::of::<String>()),
            self.page("nodes/:id", "A channel's page.", pages::node).params(params::of_dashboard()),
            self.page("projects/:id", "A project's page.", pages::project),
            self.page("projects/:id/progress.svg", "A project's badge.", pages::badge),
            self.page("calls/:id", "A call's page.", |page| pages::fund(page, "call")).params(params::of_dashboard()),
            self.page("matchers/:id", "A matcher's page.", |page| pages::fund(page, "matcher"))
                .params(params::of_dashboard()),
            self.page("ask", "Any question of /stats/.", pages::ask).params(params::of_question()),
        ];
        pages.into_iter().chain(FILES.map(file)).collect()
    }
}
