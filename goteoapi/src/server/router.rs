//! Mounts every route under each prefix, with its redirect, OPTIONS and 405.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;
use poem::http::{Method, StatusCode, header};
use poem::{Endpoint, Request, Response};

use super::middleware::Matched;
use super::pipeline;
use crate::{App, Error, Route};

/// How long a browser may remember a preflight.
const PREFLIGHT_SECONDS: u32 = 21_600;

/// The routes of one path, under one prefix.
struct Mount {
    app: App,
    routes: Vec<Arc<Route>>,
    /// The prefix as it arrives. A proxy may have taken `base_path` off.
    mounted: String,
    /// The prefix as clients write it.
    public: String,
    /// Whether this is the path with its final slash wrong.
    redirects: bool,
}

fn other_slash(path: &str) -> String {
    path.strip_suffix('/').map_or_else(|| format!("{path}/"), str::to_owned)
}

pub(crate) fn router(app: &App) -> poem::Route {
    let mut by_path: IndexMap<&str, Vec<Arc<Route>>> = IndexMap::new();
    app.routes().iter().for_each(|route| by_path.entry(route.path).or_default().push(route.clone()));
    let base = app.settings().site.base_path.as_str();
    let mut mounts = IndexMap::new();
    for (mounted_base, version) in BTreeSet::from(["", base]).into_iter().flat_map(|base| [(base, ""), (base, "/v1")]) {
        let mounted = format!("{mounted_base}{version}");
        let public = format!("{base}{version}");
        for (&path, routes) in &by_path {
            let mount = |redirects| Mount {
                app: app.clone(),
                routes: routes.clone(),
                mounted: mounted.clone(),
                public: public.clone(),
                redirects,
            };
            mounts.insert(format!("{mounted}{path}"), mount(false));
            let other = other_slash(&format!("{mounted}{path}"));
            if !other.is_empty() && !path.contains('*') {
                mounts.entry(other).or_insert(mount(!routes[0].takes_either_slash));
            }
        }
    }
    mounts.into_iter().fold(poem::Route::new(), |router, (path, mount)| router.at(path, mount))
}

impl Mount {
    fn allow(&self) -> String {
        let methods = self
            .routes
            .iter()
            .map(|route| if route.method == Method::GET { "GET, HEAD" } else { route.method.as_str() });
        methods.chain(["OPTIONS"]).collect::<Vec<_>>().join(", ")
    }

    fn preflight(&self, request: &Request) -> Response {
        let asked = request
            .header(header::ACCESS_CONTROL_REQUEST_HEADERS)
            .map(|names| format!(", {names}"))
            .unwrap_or_default();
        Response::builder()
            .header(header::ALLOW, self.allow())
            .header(header::ACCESS_CONTROL_ALLOW_METHODS, self.allow())
            .header(header::ACCESS_CONTROL_ALLOW_HEADERS, format!("Authorization, Content-Type, If-None-Match{asked}"))
            .header(header::ACCESS_CONTROL_MAX_AGE, PREFLIGHT_SECONDS)
            .finish()
    }

    async fn respond(&self, request: Request) -> Response {
        let method = if request.method() == Method::HEAD { &Method::GET } else { request.method() };
        if method == Method::OPTIONS {
            return self.preflight(&request);
        }
        let Some(route) = self.routes.iter().find(|route| route.method == method) else {
            let mut response = Error::new(StatusCode::METHOD_NOT_ALLOWED, format!("This route takes {}", self.allow()))
                .into_response();
            response.headers_mut().extend(self.allow().parse().map(|allow| (header::ALLOW, allow)));
            return response;
        };
        let path = request.uri().path().strip_prefix(&self.mounted).unwrap_or_default().to_owned();
        if self.redirects {
            let query = request.uri().query().map(|query| format!("?{query}")).unwrap_or_default();
            // After a 301, clients repeat any request as a GET.
            let status =
                if method == Method::GET { StatusCode::MOVED_PERMANENTLY } else { StatusCode::PERMANENT_REDIRECT };
            return Response::builder()
                .status(status)
                .header(header::LOCATION, format!("{}{}{query}", self.public, other_slash(&path)))
                .finish();
        }
        pipeline::run(&self.app, route, self.public.clone(), path, request).await
    }
}

impl Endpoint for Mount {
    type Output = Response;

    async fn call(&self, request: Request) -> poem::Result<Response> {
        let mut response = self.respond(request).await;
        let is_personal = self.routes.iter().any(|route| route.is_personal);
        response.set_data(Matched { path: self.routes[0].path, is_personal });
        Ok(response)
    }
}
