//! The pages. One fails whole without its own subject, or if the server fails. A view whose question is refused says so.

mod ask;
mod badge;
mod fund;
mod overview;
mod project;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use goteoapi::{Param, Result};

pub use self::badge::badge;
use crate::frame::Document;
use crate::page::Page;
use crate::params;

/// A kind of page.
pub struct Kind {
    /// After `/explore/`.
    pub path: &'static str,
    pub summary: &'static str,
    /// The filter that the `:id` of its path sets on all that it shows.
    pub subject: Option<&'static str>,
    own_params: fn() -> Vec<Param>,
    pub write: fn(&Page) -> BoxFuture<'_, Result<Document>>,
}

impl Kind {
    pub fn params(&self) -> Vec<Param> {
        [params::of_every_page(), (self.own_params)()].concat()
    }
}

pub const PROJECT: Kind = Kind {
    path: "projects/:id",
    summary: "A project's page.",
    subject: Some("project"),
    own_params: Vec::new,
    write: |page| project::project(page).boxed(),
};

pub const ALL: &[Kind] = &[
    Kind {
        path: "",
        summary: "Pages on the data, for a browser.",
        subject: None,
        own_params: params::of_dashboard,
        write: |page| overview::overview(page).boxed(),
    },
    Kind {
        path: "nodes/:id",
        summary: "A channel's page.",
        subject: Some("node"),
        own_params: params::of_dashboard,
        write: |page| overview::node(page).boxed(),
    },
    PROJECT,
    Kind {
        path: "calls/:id",
        summary: "A call's page.",
        subject: Some("call"),
        own_params: params::of_dashboard,
        write: |page| fund::fund(page, "call").boxed(),
    },
    Kind {
        path: "matchers/:id",
        summary: "A matcher's page.",
        subject: Some("matcher"),
        own_params: params::of_dashboard,
        write: |page| fund::fund(page, "matcher").boxed(),
    },
    Kind {
        path: "ask",
        summary: "Any question of /stats/.",
        subject: None,
        own_params: params::of_question,
        write: |page| ask::ask(page).boxed(),
    },
];
