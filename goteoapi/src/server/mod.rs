//! Assembles the app and serves it. A request goes through `listener`, `middleware` (limits, CORS, log), `router` and
//! `pipeline` to a route's handler.

mod assembly;
mod client;
mod cors;
mod download;
mod endless;
mod freshness;
mod ignored;
mod inner_request;
mod listener;
mod middleware;
mod operation_names;
mod pipeline;
mod recall;
mod router;
mod service_routes;
mod spec;
mod streaming;
mod swagger_ui;
mod tls;

pub use self::assembly::{ServerSetup, check_modules};
pub use self::inner_request::Export;
pub(crate) use self::pipeline::Renewal;
pub(crate) use self::router::router;
