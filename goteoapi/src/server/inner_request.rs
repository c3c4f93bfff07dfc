//! Requests that a module makes to the API's own routes, inside the process.

use std::time::Instant;

use bytes::Bytes;
use percent_encoding::percent_decode_str;
use poem::http::Method;

use super::recall::recall_or_compute;
use crate::api::RequestParts;
use crate::api::params::Query;
use crate::api::reply::Body;
use crate::model::id::Id;
use crate::{Context, Error, Result, Route, Scope};

/// The `:id` of `path`, or the empty id, if it is one of a route's.
fn matches(pattern: &str, path: &str) -> Option<Id> {
    let Some((start, end)) = pattern.split_once(":id") else { return (pattern == path).then(Id::default) };
    let id = path.strip_prefix(start)?.strip_suffix(end).filter(|id| !id.is_empty() && !id.contains('/'))?;
    Some(percent_decode_str(id).decode_utf8_lossy().as_ref().into())
}

/// Some rows of a list, in a format other than JSON.
#[non_exhaustive]
pub struct Export {
    /// The file.
    pub body: Bytes,
    /// How many rows the whole list has.
    pub total: usize,
}

impl Context {
    /// The public or open GET route of `path`, and a request to it on this one's ledger.
    fn inner(&self, path: &str, parameters: &[(String, String)]) -> Result<(&Route, Self)> {
        let app = self.app();
        let mut public = app
            .routes()
            .iter()
            .filter(|route| route.method == Method::GET && matches!(route.scope, Scope::Public | Scope::Open));
        let (route, id) = public
            .find_map(|route| Some((route, matches(route.path, path)?)))
            .ok_or_else(|| Error::not_found(&format!("The route {path}")))?;
        let query = Query::read(&route.params, parameters, app.settings(), self.ledger())?;
        let parts = RequestParts {
            prefix: app.settings().site.base_path.clone(),
            path: path.into(),
            id,
            given: parameters.to_vec(),
            ..RequestParts::default()
        };
        Ok((route, self.beside(query, parts)))
    }

    /// The body of what a public or open GET route answers. It needs no credentials and spends no allowance, and is cached as
    /// any request is. It sees this request's ledger. `path` is percent-encoded. For more than 500 rows use [`Self::export`].
    pub async fn ask(&self, path: &str, parameters: &[(String, String)]) -> Result<Bytes> {
        let (route, inner) = self.inner(path, parameters)?;
        if inner.query().may_stream() {
            return Err(Error::invalid("limit", "it is too high for a request inside the server"));
        }
        Ok(recall_or_compute(route, &inner, Instant::now(), false).await?.answer.body())
    }

    /// As [`Self::ask`], for a list with a `format`. It is not cached, and is held whole, so keep its `limit` in the thousands.
    pub async fn export(&self, path: &str, parameters: &[(String, String)]) -> Result<Export> {
        let (route, inner) = self.inner(path, parameters)?;
        let reply = tokio::time::timeout(self.settings().request_timeout, (route.handler)(inner.admitted())).await;
        let reply = reply.map_err(|_| Error::unavailable("The database is not answering"))??;
        let total =
            reply.headers.iter().find(|(name, _)| name == "x-total-count").and_then(|(_, total)| total.parse().ok());
        match reply.body {
            Body::Whole(body) => Ok(Export { body: body.into(), total: total.unwrap_or_default() }),
            _ => Err(Error::internal(format!("{path} was not asked for a table"))),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{App, DbUri, Settings, SettingsReader, console};

    #[tokio::test]
    async fn a_module_gets_what_a_public_route_answers_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let uri = DbUri::sqlite(&folder.path().join("demo.db"));
        let settings = Settings::load(SettingsReader::open(None).unwrap(), &mut [], Some(uri)).unwrap();
        console::demo(settings.db_uri(), 0.003, settings.today(), |_, _| {}).await.unwrap();
        let cx = App::open(settings, Vec::new()).await.unwrap().context();
        let parameters =
            [("format", "csv"), ("fields", "id"), ("limit", "2")].map(|(name, value)| (name.into(), value.into()));

        let body = cx.ask("/projects/", &parameters).await.unwrap();
        let export = cx.export("/projects/", &parameters).await.unwrap();
        assert_eq!(String::from_utf8_lossy(&body).lines().count(), 3);
        assert_eq!((export.body, export.total), (body, cx.ledger().published_projects.len()));
        assert_eq!(cx.ask("/login", &[]).await.unwrap_err().status(), 404);
    }
}
