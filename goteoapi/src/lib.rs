//! The core of goteoapi, the open-data API of the Goteo crowdfunding platform.
//!
//! [`App`] serves the record routes. A [`Module`] adds [`Route`]s and [`Statistic`]s, whose handlers get a
//! [`Context`]. docs/architecture.md maps the code, and docs/modules.md shows a whole module.
#![warn(missing_docs)]

mod access;
mod app;
mod area;
mod cache;
mod calendar;
pub mod console;
mod context;
mod db;
mod demo;
mod error;
mod export;
mod http;
mod id;
mod inspection;
pub mod ledger;
mod module;
mod params;
mod policy;
mod queues;
mod redis;
mod resources;
mod select;
mod settings;
mod snapshot;
mod statistic;
mod status;
mod telemetry;

pub use self::access::Scope;
pub use self::app::App;
pub use self::calendar::{Day, Period, Periods};
pub use self::context::Context;
pub use self::db::{DbUri, Pooling};
pub use self::error::{Error, Result, SetupError};
pub use self::http::{Reply, Route, Shape};
pub use self::module::Module;
pub use self::params::{Meta, Param};
pub use self::resources::follow;
pub use self::resources::mentions::{IconMention, Mentions, PersonMention, ProjectMention};
pub use self::select::{Located, ProjectSet, Selection};
pub use self::settings::{Network, Settings, SettingsError, SettingsReader};
pub use self::statistic::{Figures, Statistic};
