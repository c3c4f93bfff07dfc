//! What a handler is written against. It knows no resource.

mod app;
mod context;
pub(crate) mod export;
pub(crate) mod format;
pub(crate) mod metrics;
mod module;
mod notes;
pub(crate) mod params;
pub(crate) mod plain_page;
pub(crate) mod presenter;
pub(crate) mod queues;
pub(crate) mod reply;
pub(crate) mod route;
pub(crate) mod shape;
mod shown_time;
mod statistic;
pub mod table;

pub use self::app::App;
pub(crate) use self::app::Services;
pub(crate) use self::context::RequestParts;
pub use self::context::{Context, LastingRequest};
pub use self::module::Module;
pub use self::params::{Meta, Param};
pub use self::reply::Reply;
pub use self::route::Route;
pub use self::shape::Shape;
pub use self::shown_time::ShownTime;
pub use self::statistic::{Figures, Statistic};
