//! Requests that a module makes to the API's own routes, inside the process.

use std::time::Instant;

use bytes::Bytes;
use percent_encoding::percent_decode_str;
use poem::http::Method;

use super::recall::recall_or_compute;
use crate::api::RequestParts;
use crate::api::params::Query;
use crate::model::id::Id;
use crate::{Context, Error, Result, Scope};

/// The `:id` of `path`, or the empty id, if it is one of a route's.
fn matches(pattern: &str, path: &str) -> Option<Id> {
    let Some((start, end)) = pattern.split_once(":id") else { return (pattern == path).then(Id::default) };
    let id = path.strip_prefix(start)?.strip_suffix(end).filter(|id| !id.is_empty() && !id.contains('/'))?;
    Some(percent_decode_str(id).decode_utf8_lossy().as_ref().into())
}

impl Context {
    /// The body of what a public or open GET route answers. It needs no credentials and spends no allowance, and is cached as
    /// any request is. It sees this request's ledger. `path` is percent-encoded. A long export cannot be asked for.
    pub async fn ask(&self, path: &str, parameters: &[(String, String)]) -> Result<Bytes> {
        let app = self.app();
        let started = Instant::now();
        let mut public = app
            .routes()
            .iter()
            .filter(|route| route.method == Method::GET && matches!(route.scope, Scope::Public | Scope::Open));
        let (route, id) = public
            .find_map(|route| Some((route, matches(route.path, path)?)))
            .ok_or_else(|| Error::not_found(&format!("The route {path}")))?;
        let query = Query::read(&route.params, parameters, app.settings())?;
        if query.may_stream() {
            return Err(Error::invalid("limit", "it is too high for a request inside the server"));
        }
        let parts = RequestParts {
            prefix: app.settings().site.base_path.clone(),
            path: path.into(),
            id,
            given: parameters.to_vec(),
            is_of_a_page: self.request_parts().is_of_a_page,
            ..RequestParts::default()
        };
        let recalled = recall_or_compute(route, &self.beside(query, parts), started, false).await;
        if let Some(failure) = recalled.as_ref().err().filter(|error| error.status.is_server_error()) {
            self.request_parts().inner_failure.get_or_init(|| failure.clone());
        }
        Ok(recalled?.answer.body())
    }
}
