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
pub use self::api::{
    App, Context, Figures, LastingRequest, Meta, Module, Param, Reply, Route, Shape, ShownTime, Statistic, table,
};
pub use self::model::atlas::CREDIT as AREAS_CREDIT;
pub use self::model::calendar::{Day, Grain, Interval, Period, Periods};
pub use self::model::district::District;
pub use self::model::error::{Error, Result, SettingsError, SetupError};
pub use self::model::geometry::{Bounds, Circle};
pub use self::model::id::{Id, compare as compare_ids};
pub use self::model::population::{Inhabitants, Population, Town, TownSize};
pub use self::model::precision::Precision;
pub use self::model::price_index::PriceIndex;
pub use self::model::rounding::round;
pub use self::resources::mentions::{IconMention, Mentions, PersonMention, ProjectMention};
pub use self::resources::{follow, records};
pub use self::select::facets::{By, Facet, FacetValue};
pub use self::select::{Filter, Origin, PlaceFilter, ProjectSet, RecordKind, Selection};
pub use self::server::Export;
pub use self::settings::{DbUri, Network, Settings, SettingsReader};
pub use self::store::{Pooling, state};
