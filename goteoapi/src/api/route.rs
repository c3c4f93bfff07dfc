//! A route, declared once: the router, the pipeline, the index and the OpenAPI document all read this.

use std::sync::{Arc, OnceLock};

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use poem::http::Method;

use super::{Reply, Shape};
use crate::api::params::ParamKind;
use crate::cache::Answer;
use crate::{Context, Error, Param, Result, Scope};

type Handler = dyn Fn(Context) -> BoxFuture<'static, Result<Reply>> + Send + Sync;

/// How long an answer is kept.
pub(crate) enum Caching {
    Cached,
    Never,
    /// A file on disk, which is sent as it is.
    Download,
    /// Never kept, and it may be a stream without end.
    Endless,
    /// Kept in the process under the text that the function gives.
    Page(fn(&Context) -> String),
    /// The first answer stands until the server stops.
    Forever(OnceLock<Arc<Answer>>),
}

/// One method on one path, served bare and under `/v1`.
pub struct Route {
    pub(crate) path: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) method: Method,
    pub(crate) scope: Scope,
    pub(crate) params: Vec<Param>,
    pub(crate) caching: Caching,
    /// The answer's media type and schema. A route without them is left out of the documents.
    pub(crate) answer: Option<(&'static str, Shape)>,
    pub(crate) request: Option<(&'static str, Shape)>,
    /// The schema of its 400, where that is not the usual one.
    pub(crate) refusal: Option<Shape>,
    pub(crate) error_page: Option<fn(&Context, &Error) -> Reply>,
    pub(crate) takes_either_slash: bool,
    pub(crate) has_numeric_id: bool,
    pub(crate) is_polled: bool,
    /// Whether it gives or needs an account's own things.
    pub(crate) is_personal: bool,
    /// In place of the one that follows from its path.
    pub(crate) operation_id: Option<&'static str>,
    pub(crate) handler: Box<Handler>,
}

impl Route {
    /// A public, cached GET. `:id` in `path` is [`Context::path_id`], and a final `*id` takes the rest of the path.
    pub fn get<F>(path: &str, summary: &str, handler: impl Fn(Context) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<Reply>> + Send + 'static,
    {
        Self {
            // Routes are made once, and poem-openapi wants texts that live for ever.
            path: path.to_owned().leak(),
            summary: summary.to_owned().leak(),
            method: Method::GET,
            scope: Scope::Public,
            params: Vec::new(),
            caching: Caching::Cached,
            answer: None,
            request: None,
            refusal: None,
            error_page: None,
            takes_either_slash: false,
            has_numeric_id: false,
            is_polled: false,
            is_personal: false,
            operation_id: None,
            handler: Box::new(move |cx| handler(cx).boxed()),
        }
    }

    /// Answers `method` in place of GET, uncached.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self.uncached() }
    }

    /// Who may call it. Only [`Scope::Public`] routes are cached.
    #[must_use]
    pub fn scope(self, scope: Scope) -> Self {
        match scope {
            Scope::Public => self,
            Scope::Open | Scope::Anyone => Self { scope, ..self.uncached() },
            Scope::Account | Scope::Login | Scope::User => Self { scope, ..self.uncached().personal() },
        }
    }

    /// Keeps other sites from calling it with the credentials or cookies that a browser remembers.
    pub(crate) fn personal(self) -> Self {
        Self { is_personal: true, ..self }
    }

    /// Its name in generated clients, where the one that follows from its method and path reads badly.
    #[must_use]
    pub fn operation_id(self, id: &'static str) -> Self {
        Self { operation_id: Some(id), ..self }
    }

    /// Adds parameters. `format` brings `delimiter` with it.
    #[must_use]
    pub fn params(mut self, params: impl IntoIterator<Item = Param>) -> Self {
        self.params.extend(params);
        if self.param(ParamKind::Format).is_some() && self.params.iter().all(|param| param.name != "delimiter") {
            self.params.push(Param::delimiter());
        }
        self
    }

    /// Never keeps its answers.
    #[must_use]
    pub fn uncached(self) -> Self {
        Self { caching: Caching::Never, ..self }
    }

    /// For a page that counts several things. It takes one place in the queue of heavy requests, and is cached.
    /// `variant` gives all that it depends on beside the record that its path names, such as its parameters and its language. Call this after
    /// [`Self::scope`].
    #[must_use]
    pub fn page(self, variant: fn(&Context) -> String) -> Self {
        Self { caching: Caching::Page(variant), ..self }
    }

    /// For a handler that gives a [`Reply::download`]. Clients can resume it, and read parts. Call this after [`Self::scope`].
    #[must_use]
    pub fn download(self) -> Self {
        Self { caching: Caching::Download, ..self }
    }

    /// For a handler that may give [`Reply::events`]. Call this after [`Self::scope`].
    #[must_use]
    pub fn endless(self) -> Self {
        Self { caching: Caching::Endless, ..self }
    }

    /// For a small [page](Self::page) that readers ask for again and again. Their browsers check it each time. Where it is
    /// [`Scope::Open`] and the cache is on, only the first request for it in an hour is counted.
    #[must_use]
    pub fn polled(self) -> Self {
        Self { is_polled: true, ..self }
    }

    /// Open to all, and computed once: for a page whose answer never changes.
    #[must_use]
    pub fn constant(self) -> Self {
        Self { scope: Scope::Open, caching: Caching::Forever(OnceLock::new()), ..self }
    }

    /// Documents its answer, a [`Reply::json`] of this shape.
    #[must_use]
    pub fn answers(self, shape: Shape) -> Self {
        self.answers_document("application/json", shape.timed())
    }

    /// Documents its answer, a [`Reply::document`].
    #[must_use]
    pub fn answers_document(self, media_type: &'static str, shape: Shape) -> Self {
        Self { answer: Some((media_type, shape)), ..self }
    }

    /// Documents the `:id` of its path as a number.
    pub(crate) fn numeric_id(self) -> Self {
        Self { has_numeric_id: true, ..self }
    }

    pub(crate) fn refuses(self, shape: Shape) -> Self {
        Self { refusal: Some(shape), ..self }
    }

    /// Has each refusal written as an HTML page, which keeps its status. In that context no parameter is checked.
    #[must_use]
    pub fn error_page(self, write: fn(&Context, &Error) -> Reply) -> Self {
        Self { error_page: Some(write), ..self }
    }

    /// Documents the body that it takes.
    #[must_use]
    pub fn takes(self, media_type: &'static str, shape: Shape) -> Self {
        Self { request: Some((media_type, shape)), ..self }
    }

    /// Answers with and without the final slash, in place of a redirect.
    #[must_use]
    pub fn either_slash(self) -> Self {
        Self { takes_either_slash: true, ..self }
    }

    pub(crate) fn param(&self, kind: ParamKind) -> Option<&Param> {
        self.params.iter().find(|param| param.kind == kind)
    }
}
