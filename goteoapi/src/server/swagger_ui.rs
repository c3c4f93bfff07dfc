//! Swagger UI. poem-openapi has its script and style, and no way to configure it.

use poem::{Endpoint, EndpointExt, Request};

use super::spec::{self, Reader};
use crate::{Context, Error, Reply, Result};

/// The one redirect URI of its OAuth flows, wherever the page was opened.
pub(super) const RECEIVER_PATH: &str = "/apidocs/index.html/oauth-receiver.html";

/// Takes the place of the call that ends poem-openapi's page. Requests carry only what was typed under "Authorize":
/// otherwise a 401 opens the browser's own dialog, whose password then outlives a logout.
fn start_script(base_path: &str) -> String {
    format!(
        "SwaggerUIBundle({{
            dom_id: '#ui', spec, deepLinking: true,
            oauth2RedirectUrl: location.origin + '{base_path}{RECEIVER_PATH}',
            requestInterceptor: (request) => Object.assign(request, {{credentials: 'omit'}}),
        }}).initOAuth({{usePkceWithAuthorizationCodeGrant: true, scopes: ['read']}})"
    )
}

pub(super) async fn page(cx: Context) -> Result<Reply> {
    let mut page = spec::with_service(cx.app(), Reader::SwaggerUi, |service| service.swagger_ui_html());
    let call = page.rfind("SwaggerUIBundle({").zip(page.rfind("</script>")).filter(|(start, end)| start < end);
    let (start, end) = call.ok_or_else(|| Error::internal("Swagger UI's page has no script"))?;
    page.replace_range(start..end, &start_script(&cx.settings().site.base_path));
    Ok(Reply::document("text/html; charset=utf-8", page))
}

pub(super) async fn receiver(cx: Context) -> Result<Reply> {
    let ui = spec::with_service(cx.app(), Reader::SwaggerUi, |service| service.swagger_ui().map_to_response().boxed());
    let page = ui.get_response(Request::builder().uri_str("/oauth-receiver.html").finish()).await;
    Ok(Reply::document("text/html; charset=utf-8", page.into_body().into_vec().await.map_err(Error::internal)?))
}
