//! The cards that several pages have. Each asks for its figures, and draws them.

mod places;
mod projects;
mod ranking;
mod sources;
mod time;

pub use self::places::{map_card, places, still_map};
pub use self::projects::{project_notes, projects};
pub use self::ranking::Ranking;
pub use self::sources::MoneyBySource;
pub use self::time::{link_to_period, money_by_period, money_over_time};
