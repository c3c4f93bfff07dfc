//! What can go wrong: [`Error`] for one request, [`SetupError`] for a start or a console command.

use std::collections::BTreeMap;

use poem::http::StatusCode;
use poem_openapi::{Object, Union};

use super::repeats::Repeats;

/// The result of answering a request.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Seconds that a client is asked to wait after a 503: long enough for a restart or a burst to pass.
const UNAVAILABLE_RETRY_SECONDS: u64 = 5;

/// Why a request was not answered. Its text is safe to show to the client.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{status}: {message}")]
pub struct Error {
    pub(crate) status: StatusCode,
    pub(crate) message: Message,
    pub(crate) retry_after: Option<u64>,
    /// RFC 6750's `error`, when it is a Bearer token that is refused.
    pub(crate) token_error: Option<&'static str>,
    pub(crate) is_failed_sign_in: bool,
}

/// One sentence, or the cause for each bad parameter.
#[derive(Clone, Debug, PartialEq, Union)]
pub(crate) enum Message {
    Text(String),
    ByParameter(BTreeMap<String, String>),
}

impl std::fmt::Display for Message {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text(text) => out.write_str(text),
            Self::ByParameter(causes) => causes.iter().try_for_each(|(name, cause)| write!(out, "[{name}: {cause}]")),
        }
    }
}

/// A refused or failed request.
#[derive(Object)]
pub(crate) struct Problem {
    /// The HTTP status.
    pub error: u16,
    /// The cause. For bad parameters, an object from each name to its cause.
    pub message: Message,
}

impl Error {
    /// A refusal with any status.
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        let message = Message::Text(message.into());
        Self { status, message, retry_after: None, token_error: None, is_failed_sign_in: false }
    }

    /// A 400 that blames one parameter.
    pub fn invalid(parameter: &str, cause: impl Into<String>) -> Self {
        Self::invalid_all(BTreeMap::from([(parameter.to_owned(), cause.into())]))
    }

    pub(crate) fn invalid_all(causes: BTreeMap<String, String>) -> Self {
        Self { message: Message::ByParameter(causes), ..Self::new(StatusCode::BAD_REQUEST, "") }
    }

    /// A 404 for a kind of record.
    pub fn not_found(kind: &str) -> Self {
        Self::new(StatusCode::NOT_FOUND, format!("{kind} not found"))
    }

    /// A 503 with `Retry-After`.
    pub fn unavailable(message: impl Into<String>) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, message).retry_after(UNAVAILABLE_RETRY_SECONDS)
    }

    /// A 500. The cause goes to the log, not to the client.
    pub fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!(%cause, "a request failed");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "The server failed; the cause is in its log")
    }

    pub(crate) fn too_few_people() -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, "Fewer than ten people have a place there")
    }

    /// Whether it says that a figure is not known, because too few people have a place in an area.
    pub fn is_too_few_people(&self) -> bool {
        *self == Self::too_few_people()
    }

    pub(crate) fn key_with_email_address() -> Self {
        let message =
            "These credentials are not valid here. An API key goes with the user name, and not with an e-mail address";
        Self::new(StatusCode::UNAUTHORIZED, message).of_sign_in()
    }

    /// Whether it refuses a sign-in that gave an e-mail address where an API key may be meant.
    pub fn is_key_with_email_address(&self) -> bool {
        *self == Self::key_with_email_address()
    }

    /// Its HTTP status.
    pub fn status(&self) -> u16 {
        self.status.as_u16()
    }

    /// Its cause, as one text.
    pub fn reason(&self) -> String {
        match &self.message {
            Message::Text(text) => text.clone(),
            Message::ByParameter(causes) => {
                causes.iter().map(|(name, cause)| format!("{name}: {cause}")).collect::<Vec<_>>().join("; ")
            }
        }
    }

    /// Each parameter that it blames, with the cause.
    pub fn causes(&self) -> Vec<(&str, &str)> {
        match &self.message {
            Message::Text(_) => Vec::new(),
            Message::ByParameter(causes) => {
                causes.iter().map(|(name, cause)| (name.as_str(), cause.as_str())).collect()
            }
        }
    }

    /// Whether a name and a secret were refused, or too many have been. A request without any is not such a case.
    pub fn is_failed_sign_in(&self) -> bool {
        self.is_failed_sign_in
    }

    pub(crate) fn of_sign_in(self) -> Self {
        Self { is_failed_sign_in: true, ..self }
    }

    pub(crate) fn retry_after(self, seconds: u64) -> Self {
        Self { retry_after: Some(seconds), ..self }
    }

    /// The seconds after which the client may try again, where that is known.
    pub fn wait_seconds(&self) -> Option<u64> {
        self.retry_after
    }
}

impl From<sea_orm::DbErr> for Error {
    fn from(cause: sea_orm::DbErr) -> Self {
        static FAILURES: Repeats = Repeats::new();
        if let Some(times) = FAILURES.count() {
            tracing::warn!(%cause, times, "a query failed");
        }
        Self::unavailable("The database is not answering; try again shortly")
    }
}

/// For work on files that has to ask for its rows.
impl From<Error> for std::io::Error {
    fn from(cause: Error) -> Self {
        Self::other(cause.reason())
    }
}

/// The settings that cannot be used, each with its fix. It never repeats a value, which may be a secret.
#[derive(Debug, thiserror::Error)]
#[error("{}", .0.join("\n"))]
pub struct SettingsError(pub(crate) Vec<String>);

/// Why the server cannot start, or a command cannot finish. The text says what to fix.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// A setting is unknown or has a bad value.
    #[error(transparent)]
    Settings(#[from] SettingsError),
    /// A database cannot be opened.
    #[error("cannot open the database {place}: {cause}")]
    Connect {
        /// The database, without its password.
        place: String,
        /// What failed.
        cause: String,
    },
    /// A query failed.
    #[error("the database failed: {0}")]
    Database(#[from] sea_orm::DbErr),
    /// Tables or columns that the API reads are missing.
    #[error("the database lacks what the API reads: {}. Point db_uri at a Goteo database, and grant its account SELECT on these", .0.join(", "))]
    Schema(Vec<String>),
    /// Redis cannot be used.
    #[error("Redis failed: {0}. Check redis_url, and that the server is up")]
    Redis(String),
    /// A file or socket cannot be used.
    #[error("cannot {action}: {cause}")]
    Io {
        /// What was being done.
        action: String,
        /// What the system said.
        cause: std::io::Error,
    },
    /// The command would lose data, or does not apply.
    #[error("{0}")]
    Refused(String),
}

impl SetupError {
    /// For `map_err`: names the action that an I/O error interrupted.
    pub fn io(action: impl Into<String>) -> impl FnOnce(std::io::Error) -> Self {
        let action = action.into();
        move |cause| Self::Io { action, cause }
    }
}
