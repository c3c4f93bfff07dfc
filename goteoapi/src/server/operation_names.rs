//! The tag and the id of an operation, which generated clients turn into a module and a function.

use poem::http::Method;

use crate::Route;
use crate::Scope;
use crate::api::params::ParamKind;

fn segments(route: &Route) -> Vec<&'static str> {
    route.path.split(['/', '.']).filter(|segment| !segment.is_empty()).collect()
}

/// The first part of its path. The routes that stand alone are grouped by what they are about.
pub(super) fn tag(route: &Route) -> &'static str {
    match segments(route)[..] {
        ["login" | "oauth" | "well-known" | "me", ..] => "access",
        [] | ["apidocs", ..] => "service",
        _ if route.scope == Scope::Open && !route.path.ends_with('/') => "service",
        [first, ..] => first,
    }
}

/// As `list_projects`, `get_project` and `list_project_donors`.
pub(super) fn id(route: &Route) -> String {
    if let Some(id) = route.operation_id {
        return id.to_owned();
    }
    let verb = match route.method {
        Method::GET if route.param(ParamKind::Page).is_some() => "list",
        Method::POST => "create",
        ref other => other.as_str(),
    };
    let segments = segments(route);
    let mut words = vec![verb];
    for (at, segment) in segments.iter().enumerate().filter(|&(_, segment)| *segment != ":id") {
        let names_one = segments.get(at + 1) == Some(&":id") || route.method == Method::POST;
        words.push(segment.strip_suffix('s').filter(|_| names_one).unwrap_or(segment));
    }
    words.join("_").to_lowercase().replace('-', "_")
}
