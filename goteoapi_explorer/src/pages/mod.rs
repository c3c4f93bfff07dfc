//! The pages. One that cannot get its own subject fails whole; any other view fails inside its card.

mod ask;
mod badge;
mod fund;
mod overview;
mod project;

pub use self::ask::ask;
pub use self::badge::badge;
pub use self::fund::{Fund, fund};
pub use self::overview::{node, overview};
pub use self::project::project;
