//! The cards that several pages have. Each asks the API, and draws what it answers.

mod places;
mod projects;
mod ranking;
mod time;

pub use self::places::{map_card, places, still_map};
pub use self::projects::{project_notes, projects};
pub use self::ranking::Ranking;
pub use self::time::{Series, link_to_period, money_over_time};
