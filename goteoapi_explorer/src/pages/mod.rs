//! The pages. One fails whole without its own subject, or if the server fails. A view whose question is refused says so.

mod ask;
mod badge;
mod fund;
mod overview;
mod project;

pub use self::ask::ask;
pub use self::badge::badge;
pub use self::fund::fund;
pub use self::overview::{node, overview};
pub use self::project::project;
