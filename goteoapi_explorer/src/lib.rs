//! `/explore/`: pages on the data, written on the server.
//!
//! A page shows the rows of the API's lists and the answers of `/stats/`, so it can show nothing that they would not.
//! `pages` lays each out from `views`, which fetch and draw one card each.

mod card;
mod charts;
mod download;
mod errors;
mod filters;
mod frame;
mod funds;
mod labels;
mod layout;
mod links;
mod locale;
mod map;
mod money;
mod options;
mod page;
mod pages;
mod params;
mod parts;
mod pictures;
mod records;
mod robots;
mod sharing;
mod site_page;
mod views;

use std::sync::Arc;

use goteoapi::{
    Context, Error, Module, Param, Reply, Result, Route, Scope, Settings, SettingsReader, Shape, Statistic,
};

use self::options::Options;
use self::page::Page;
use self::pages::{Kind, figure};
pub use self::site_page::SitePage;

const SCRIPT: &str = "text/javascript; charset=utf-8";
const FILES: [(&str, &str, &[u8]); 7] = [
    ("style.css", "text/css; charset=utf-8", include_bytes!("../assets/style.css")),
    ("preview.png", "image/png", include_bytes!("../assets/preview.png")),
    ("comfort.js", SCRIPT, include_bytes!("../assets/comfort.js")),
    ("embed.js", SCRIPT, include_bytes!("../assets/embed.js")),
    ("live.js", SCRIPT, include_bytes!("../assets/live.js")),
    ("map.js", SCRIPT, include_bytes!("../assets/map.js")),
    ("replay.js", SCRIPT, include_bytes!("../assets/replay.js")),
];

/// The module.
#[derive(Default)]
pub struct Explorer(Arc<Options>);

async fn answer(cx: Context, options: Arc<Options>, kind: &'static Kind) -> Result<Reply> {
    (kind.write)(&Page::open(cx, options, kind).await?).await
}

impl Explorer {
    /// A route that needs a key unless pages are public, and is then of `public_scope`.
    fn route<F>(
        &self,
        path: &str,
        summary: &str,
        public_scope: Scope,
        write: impl Fn(Context, Arc<Options>) -> F + Send + Sync + 'static,
    ) -> Route
    where
        F: Future<Output = Result<Reply>> + Send + 'static,
    {
        let options = self.0.clone();
        Route::get(&format!("/explore/{path}"), summary, move |cx| write(cx, options.clone()))
            .scope(if self.0.is_public { public_scope } else { Scope::Public })
            .page(page::variant)
    }

    fn page(&self, kind: &'static Kind) -> Route {
        let route = self.route(kind.path, kind.summary, Scope::Anyone, move |cx, options| answer(cx, options, kind));
        let route = route.params(kind.params()).error_page(errors::page);
        if kind.path.is_empty() { route.answers_document("text/html", Shape::of::<String>()) } else { route }
    }

    /// A page's headline figure, as a badge and as JSON.
    fn figure(&self, kind: &'static Kind) -> [Route; 2] {
        let [badge, json] = [figure::BADGE, figure::JSON].map(|name| figure::file_of(kind.path, name));
        [
            self.route(&badge, "A page's figure, as a badge.", Scope::Open, move |cx, options| {
                figure::badge(cx, options, kind)
            }),
            self.route(&json, "A page's figure.", Scope::Open, move |cx, options| figure::json(cx, options, kind)),
        ]
        .map(|route| route.params(kind.params()).polled())
    }

    /// What pages and other sites ask for by themselves.
    fn helpers(&self) -> [Route; 3] {
        let oembed_params = [
            Param::text("url", "The address of a page."),
            Param::text("maxwidth", "The widest that its frame may be, in pixels."),
            Param::text("maxheight", "The highest that it may be."),
            Param::text("format", "Only `json`."),
        ];
        [
            self.route("projects/:id/progress.svg", "A project's badge.", Scope::Anyone, pages::badge)
                .params(pages::PROJECT.params())
                .error_page(errors::page),
            self.route("projects/:id/live", "A running campaign's figures.", Scope::Open, pages::live::figures)
                .page(pages::live::variant)
                .error_page(errors::page),
            self.route("oembed", "The frame for a page's URL.", Scope::Anyone, pages::oembed).params(oembed_params),
        ]
    }
}

impl Module for Explorer {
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
        let missing = |path| {
            let route = Route::get(path, "No page.", |_| async { Err(Error::not_found("Page")) });
            route.scope(Scope::Open).either_slash().error_page(errors::page)
        };
        // One wildcard would take `/explore/` itself too.
        let unknown = ["/explore/:id", "/explore/:id/*rest"].map(missing);
        pages::ALL
            .iter()
            .map(|kind| self.page(kind))
            .chain(pages::ALL.iter().filter(|kind| kind.has_figure()).flat_map(|kind| self.figure(kind)))
            .chain(self.helpers())
            .chain(FILES.map(file))
            .chain(unknown)
            .chain([robots::route()])
            .collect()
    }
}
