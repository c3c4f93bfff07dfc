//! The pages. One fails whole without its own subject, or if the server fails. A view whose question is refused says so.

mod area;
mod ask;
mod badge;
mod community;
pub mod figure;
mod fund;
mod lists;
mod map;
mod oembed;
mod overview;
mod project;
mod replay;
mod search;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use goteoapi::records::RuleChanges;
use goteoapi::{Param, Reply, Result};

pub use self::badge::badge;
pub use self::oembed::oembed;
pub use self::project::live;
use crate::funds::FundKind;
use crate::page::Page;
use crate::params::{self, Filters};
use crate::records::Record;

/// What a page is about.
#[derive(Clone, Copy)]
pub enum Topic {
    /// The record that the `:id` of its path names. That is a filter on all that it shows.
    Record(Record),
    /// The id of its title.
    Titled(&'static str),
}

/// A kind of page.
pub struct Kind {
    /// After `/explore/`.
    pub path: &'static str,
    pub summary: &'static str,
    pub topic: Topic,
    filters: Filters,
    own_params: fn() -> Vec<Param>,
    /// What it usually needs when embedded, in pixels: 800 wide, and on a phone.
    pub heights: [u32; 2],
    pub write: fn(&Page) -> BoxFuture<'_, Result<Reply>>,
}

impl Kind {
    pub fn params(&self) -> Vec<Param> {
        [params::of_every_page(self.filters), (self.own_params)()].concat()
    }

    /// Whether its headline figure can be had alone.
    pub fn has_figure(&self) -> bool {
        self.filters != Filters::None
    }

    pub fn subject(&self) -> Option<Record> {
        match self.topic {
            Topic::Record(record) => Some(record),
            Topic::Titled(_) => None,
        }
    }
}

const OVERVIEW: Kind = Kind {
    path: "",
    summary: "Pages on the data, for a browser.",
    topic: Topic::Titled("overview"),
    filters: Filters::All,
    own_params: params::of_dashboard,
    heights: [5100, 7000],
    write: |page| overview::overview(page).boxed(),
};

pub const PROJECT: Kind = Kind {
    path: "projects/:id",
    summary: "A project's page.",
    topic: Topic::Record(Record::Project),
    filters: Filters::All,
    own_params: Vec::new,
    heights: [2900, 3600],
    write: |page| project::project(page).boxed(),
};

const CALL: Kind = Kind {
    path: "calls/:id",
    summary: "A call's page.",
    topic: Topic::Record(Record::Call),
    heights: [7400, 10400],
    write: |page| fund::fund(page, FundKind::Call).boxed(),
    ..OVERVIEW
};

const CALLS: Kind = Kind {
    path: "calls/",
    summary: "The list of calls.",
    topic: Topic::Titled("list-call"),
    heights: [800, 1300],
    write: |page| lists::funds(page, FundKind::Call).boxed(),
    ..PROJECT
};

const WHAT_IF: Kind = Kind {
    path: "calls/:id/what-if",
    summary: "A call under other rules.",
    filters: Filters::None,
    own_params: RuleChanges::params,
    heights: [1400, 2600],
    write: |page| fund::what_if(page, FundKind::Call).boxed(),
    ..CALL
};

pub const ALL: &[Kind] = &[
    WHAT_IF,
    Kind {
        path: "matchers/:id/what-if",
        summary: "A matcher under other rules.",
        topic: Topic::Record(Record::Matcher),
        write: |page| fund::what_if(page, FundKind::Matcher).boxed(),
        ..WHAT_IF
    },
    OVERVIEW,
    PROJECT,
    CALL,
    CALLS,
    Kind {
        path: "matchers/:id",
        summary: "A matcher's page.",
        topic: Topic::Record(Record::Matcher),
        write: |page| fund::fund(page, FundKind::Matcher).boxed(),
        ..CALL
    },
    Kind {
        path: "matchers/",
        summary: "The list of matchers.",
        topic: Topic::Titled("list-matcher"),
        write: |page| lists::funds(page, FundKind::Matcher).boxed(),
        ..CALLS
    },
    Kind {
        path: "nodes/:id",
        summary: "A channel's page.",
        topic: Topic::Record(Record::Node),
        write: |page| overview::node(page).boxed(),
        ..OVERVIEW
    },
    Kind {
        path: "nodes/",
        summary: "The list of channels.",
        topic: Topic::Titled("list-node"),
        write: |page| lists::channels(page).boxed(),
        ..CALLS
    },
    Kind {
        path: "calls/:id/replay",
        summary: "A call, day by day.",
        own_params: Vec::new,
        heights: [1500, 1600],
        write: |page| replay::replay(page).boxed(),
        ..CALL
    },
    Kind {
        path: "areas/:id",
        summary: "An area's page.",
        topic: Topic::Record(Record::Area),
        filters: Filters::NotByPlace,
        own_params: params::of_project_list,
        heights: [5200, 7500],
        write: |page| area::area(page).boxed(),
    },
    Kind {
        path: "map",
        summary: "The map.",
        topic: Topic::Titled("map"),
        filters: Filters::All,
        own_params: params::of_map,
        heights: [1150, 1400],
        write: |page| map::map(page).boxed(),
    },
    Kind {
        path: "ask",
        summary: "Any question of /stats/.",
        topic: Topic::Titled("ask"),
        filters: Filters::All,
        own_params: params::of_question,
        heights: [1400, 2000],
        write: |page| ask::ask(page).boxed(),
    },
    Kind {
        path: "search",
        summary: "Finds projects, calls, matchers, channels and areas.",
        topic: Topic::Titled("search"),
        filters: Filters::None,
        own_params: params::of_search,
        heights: [1150, 1900],
        write: |page| search::search(page).boxed(),
    },
];
