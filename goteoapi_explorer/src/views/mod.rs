//! The cards that several pages have. Each asks for its figures, and draws them.

mod places;
mod project_counts;
mod projects;
mod ranking;
mod time;

pub use self::places::{map_card, places, still_map};
pub use self::project_counts::{project_tiles, with_project_counts};
pub use self::projects::{project_notes, projects};
pub use self::ranking::Ranking;
pub use self::time::{link_to_period, money_by_period, money_over_time};
