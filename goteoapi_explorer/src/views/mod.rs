//! The cards that several pages have. Each asks the API, and draws what it answers.

mod places;
mod projects;
mod ranking;
mod time;

pub use self::places::places;
pub use self::projects::projects;
pub use self::ranking::Ranking;
pub use self::time::{Series, money_over_time};
