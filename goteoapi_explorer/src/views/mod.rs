//! The cards that several pages have. Each asks for its figures, and draws them.

mod places;
mod prices;
mod project_counts;
mod projects;
mod ranking;
mod sizes;
mod time;

pub use self::places::{map_card, places, still_map};
pub use self::prices::prices_switch;
pub use self::project_counts::{project_tiles, with_project_counts};
pub use self::projects::{project_notes, projects};
pub use self::ranking::Ranking;
pub use self::sizes::{success_by_goal, town_sizes};
pub use self::time::{link_to_period, money_by_period, money_over_time};
