//! Routes about the service itself: the index, its documents, its health and its metrics.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use maud::html;
use poem::http::{StatusCode, header};
use poem_openapi::Object;

use super::spec;
use super::swagger_ui;
use crate::api::metrics::Metrics;
use crate::api::plain_page::plain_page;
use crate::{Context, Error, Network, Reply, Result, Route, Scope, Shape};

/// Probes give up after a second or two, so the answer must come sooner than a query's own limit.
const READY_TIMEOUT: Duration = Duration::from_secs(1);

/// What this API offers.
#[derive(Object)]
struct Index {
    /// The version of the contract.
    version: String,
    /// The operator's description.
    message: String,
    /// The licence of the data, where the operator has named one.
    #[oai(rename = "data-license", skip_serializing_if_is_none)]
    data_license: Option<String>,
    /// Where to read more.
    links: BTreeMap<String, String>,
    /// Each route, with one line on it.
    endpoints: BTreeMap<String, String>,
}

/// The service's state.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
struct Health {
    /// Always `ok`: anything else is a 503.
    status: String,
    /// The release of goteoapi.
    version: String,
    /// Seconds since the ledger was last known to be current.
    ledger_age: i64,
}

pub(crate) fn routes() -> Vec<Route> {
    let open = |route: Route| route.scope(Scope::Open);
    vec![
        open(Route::get("/", "This index.", index))
            .operation_id("get_index")
            .either_slash()
            .answers(Shape::of::<Index>()),
        Route::get("/spec", "The OpenAPI document.", document)
            .constant()
            .answers_document("application/json", Shape::object()),
        Route::get("/apidocs/index.html", "Swagger UI: every route, to read about and try.", swagger_ui::page)
            .constant()
            .operation_id("get_swagger_ui")
            .answers_document("text/html", Shape::of::<String>()),
        Route::get("/apidocs/", "Swagger UI.", swagger_ui::page).constant(),
        Route::get(swagger_ui::RECEIVER_PATH, "Takes Swagger UI's token.", swagger_ui::receiver).constant(),
        open(Route::get("/healthz", "Whether the process is alive.", alive))
            .operation_id("get_health")
            .answers(Shape::of::<Health>()),
        open(Route::get("/readyz", "Whether the database answers and the ledger is fresh.", ready))
            .operation_id("get_readiness")
            .answers(Shape::of::<Health>()),
        open(Route::get("/metrics", "Prometheus metrics.", metrics)),
    ]
}

/// Whether `Accept` has HTML first, as a browser's has. Some libraries put it first too, and then name no XHTML.
fn wants_a_page(cx: &Context) -> bool {
    let accept = cx.request_parts().headers.get(header::ACCEPT).and_then(|accept| accept.to_str().ok());
    accept.is_some_and(|accept| accept == "text/html" || (accept.starts_with("text/html,") && accept.contains("xhtml")))
}

/// It links to every documented route that is a page.
fn front_page(cx: &Context) -> Reply {
    let site = &cx.settings().site;
    let is_page = |route: &&Arc<Route>| route.answer.as_ref().is_some_and(|(media_type, _)| *media_type == "text/html");
    let content = html! {
        h1 { "Goteo API" }
        p { (site.description) }
        ul {
            @for route in cx.app().routes().iter().rev().filter(is_page) {
                li { a href={ (site.base_path) (route.path) } { (route.path) } br; (route.summary) }
            }
            li { a href={ (site.base_path) "/spec" } { "/spec" } br; "The OpenAPI document." }
        }
        @if let Some(license) = &site.data_license { p { "The data's licence: " (license) } }
    };
    plain_page("en", "Goteo API", content)
}

async fn index(cx: Context) -> Result<Reply> {
    if wants_a_page(&cx) {
        return Ok(front_page(&cx));
    }
    let site = &cx.settings().site;
    let prefix = &cx.request_parts().prefix;
    let own = [("spec", "/spec"), ("docs", "/apidocs/index.html")]
        .map(|(name, path)| (name.to_owned(), format!("{prefix}{path}")));
    // Where a path has several methods, the first one's line stands.
    let documented = cx.app().routes().iter().rev().filter(|route| route.answer.is_some());
    Ok(Reply::json(&Index {
        version: spec::CONTRACT_VERSION.into(),
        message: site.description.clone(),
        data_license: site.data_license.clone(),
        links: own.into_iter().chain(site.links.clone()).collect(),
        endpoints: documented.map(|route| (spec::template(route), route.summary.to_owned())).collect(),
    }))
}

async fn document(cx: Context) -> Result<Reply> {
    Ok(Reply::document("application/json", spec::json(cx.app()).map_err(Error::internal)?))
}

async fn alive(cx: Context) -> Result<Reply> {
    Ok(Reply::json(&Health {
        status: "ok".into(),
        version: env!("CARGO_PKG_VERSION").into(),
        ledger_age: cx.checked().age_seconds(),
    }))
}

async fn ready(cx: Context) -> Result<Reply> {
    let age = cx.checked().age_seconds();
    if !cx.db().is_answering(READY_TIMEOUT).await {
        return Err(Error::unavailable(format!("The database is not answering; the ledger is {age} s old")));
    }
    if cx.app().live_ledger().is_stale() {
        return Err(Error::unavailable(format!("The ledger's last reload failed; the one in use is {age} s old")));
    }
    alive(cx).await
}

async fn metrics(cx: Context) -> Result<Reply> {
    if !cx
        .request_parts()
        .address
        .is_some_and(|address| Network::any_holds(&cx.settings().access.metrics_remotes, address))
    {
        return Err(Error::new(StatusCode::FORBIDDEN, "Metrics are only for the addresses in metrics_remotes"));
    }
    Ok(Reply::document("application/openmetrics-text; version=1.0.0; charset=utf-8", Metrics::render(cx.app())))
}
