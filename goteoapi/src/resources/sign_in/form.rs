//! What the OAuth routes share: reading a form, and refusing one.

use poem::http::StatusCode;
use poem_openapi::Object;
use poem_openapi::types::ToJSON;

use crate::Reply;

/// A refusal, in the form that OAuth clients read.
#[derive(Object)]
pub(super) struct TokenRefusal {
    /// Its code in RFC 6749, such as `invalid_grant`.
    error: String,
    /// Its cause.
    error_description: String,
    /// The same, under the name that it has on every other route.
    message: String,
}

/// A 400.
pub(super) fn refusal(error: &str, description: &str) -> Reply {
    let refusal =
        TokenRefusal { error: error.into(), error_description: description.into(), message: description.into() };
    Reply::document("application/json", refusal.to_json_string()).status(StatusCode::BAD_REQUEST)
}

/// The fields of a query string or a form.
pub(super) struct Fields(Vec<(String, String)>);

impl Fields {
    pub fn parse(bytes: &[u8]) -> Self {
        Self(form_urlencoded::parse(bytes).into_owned().filter(|(_, value)| !value.is_empty()).collect())
    }

    pub fn count(&self, name: &str) -> usize {
        self.0.iter().filter(|(other, _)| other == name).count()
    }

    /// `None` also for a field that is repeated, which the RFC forbids.
    pub fn one(&self, name: &str) -> Option<&str> {
        let (_, value) = self.0.iter().find(|(other, _)| other == name)?;
        (self.count(name) == 1).then_some(value)
    }
}
