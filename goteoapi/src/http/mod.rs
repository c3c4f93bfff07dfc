//! HTTP: a request goes through `middleware` (limits, CORS, log), `router` and `pipeline` to a route's handler.

mod answer;
mod client;
mod cors;
mod middleware;
mod operation_names;
mod pipeline;
mod reply;
mod route;
mod router;
mod server;
mod service_routes;
mod spec;
pub(crate) mod tls;

pub(crate) use self::answer::Answer;
pub(crate) use self::pipeline::Renewal;
pub use self::reply::Reply;
pub use self::route::Route;
pub(crate) use self::router::router;
pub(crate) use self::server::Server;
pub(crate) use self::service_routes::routes;
pub use self::spec::Shape;
