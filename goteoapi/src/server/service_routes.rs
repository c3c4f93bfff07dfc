//! Routes about the service itself: the index, its documents, its health and its metrics.

use std::collections::BTreeMap;
use std::time::Duration;

use poem::http::StatusCode;
use poem::{Endpoint, EndpointExt, Request};
use poem_openapi::Object;

use super::spec::{self, Reader};
use crate::api::metrics::Metrics;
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
        Route::get("/apidocs/index.html", "Swagger UI.", swagger_ui)
            .constant()
            .operation_id("get_swagger_ui")
            .answers_document("text/html", Shape::of::<String>()),
        Route::get("/apidocs/", "Swagger UI.", swagger_ui).constant(),
        Route::get("/apidocs/index.html/oauth-receiver.html", "Takes Swagger UI's token.", swagger_receiver).constant(),
        open(Route::get("/healthz", "Whether the process is alive.", alive))
            .operation_id("get_health")
            .answers(Shape::of::<Health>()),
        open(Route::get("/readyz", "Whether the database answers and the ledger is fresh.", ready))
            .operation_id("get_readiness")
            .answers(Shape::of::<Health>()),
        open(Route::get("/metrics", "Prometheus metrics.", metrics)),
    ]
}

async fn index(cx: Context) -> Result<Reply> {
    let (site, prefix) = (&cx.settings().site, &cx.request_parts().prefix);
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
    Ok(Reply::document("application/json", spec::with_service(cx.app(), Reader::Any, |service| service.spec())))
}

async fn swagger_ui(cx: Context) -> Result<Reply> {
    /// poem-openapi's page ends its script with the call that makes the UI, and has no way to configure OAuth.
    const WITH_PKCE: &str = ".initOAuth({usePkceWithAuthorizationCodeGrant: true, scopes: ['read']})";
    let mut page = spec::with_service(cx.app(), Reader::SwaggerUi, |service| service.swagger_ui_html());
    let script_end = page.rfind("</script>").ok_or_else(|| Error::internal("Swagger UI's page has no script"))?;
    page.insert_str(script_end, WITH_PKCE);
    Ok(Reply::document("text/html; charset=utf-8", page))
}

async fn swagger_receiver(cx: Context) -> Result<Reply> {
    let ui = spec::with_service(cx.app(), Reader::SwaggerUi, |service| service.swagger_ui().map_to_response().boxed());
    let page = ui.get_response(Request::builder().uri_str("/oauth-receiver.html").finish()).await;
    Ok(Reply::document("text/html; charset=utf-8", page.into_body().into_vec().await.map_err(Error::internal)?))
}

async fn alive(cx: Context) -> Result<Reply> {
    Ok(Reply::json(&Health { status: "ok".into(), ledger_age: cx.ledger().age_seconds() }))
}

async fn ready(cx: Context) -> Result<Reply> {
    let age = cx.ledger().age_seconds();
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
