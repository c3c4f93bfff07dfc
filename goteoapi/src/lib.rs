//! The core of goteoapi, the open-data API of the Goteo crowdfunding platform.
//!
//! [`App`] serves the record routes. A [`Module`] adds [`Route`]s and [`Statistic`]s, whose handlers get a
//! [`Context`]. docs/architecture.md maps the code, and docs/modules.md shows a whole module.
#![warn(missing_docs)]

mod access;
mod api;
mod cache;
pub mod console;
pub mod ledger;
mod model;
mod resources;
mod select;
mod server;
mod settings;
mod store;

pub use self::access::Scope;
pub use self::api::export::spreadsheet_text;
pub use self::api::{App, Context, Figures, Meta, Module, Param, Reply, Route, Shape, Statistic};
pub use self::model::calendar::{Day, Period, Periods};
pub use self::model::district::District;
pub use self::model::error::{Error, Result, SettingsError, SetupError};
pub use self::model::id::compare as compare_ids;
pub use self::model::precision::Precision;
pub use self::model::rounding::round;
pub use self::resources::follow;
pub use self::resources::mentions::{IconMention, Mentions, PersonMention, ProjectMention};
pub use self::select::facets::{By, Facet, FacetValue};
// An earlier name, which released modules use.
#[doc(hidden)]
pub use self::select::RecordKind as Located;
pub use self::select::{ProjectSet, RecordKind, Selection};
pub use self::server::Export;
pub use self::settings::{DbUri, Network, Settings, SettingsReader};
pub use self::store::Pooling;
