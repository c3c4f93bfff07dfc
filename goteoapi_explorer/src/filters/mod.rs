//! A page's filters: their form, and what they mean in words. The URL is their only state.

mod choices;
mod circle;
mod form;
mod notes;
mod place;
mod wording;

pub use self::form::{Fields, form, hidden_fields};
pub use self::notes::{impossible_dates, notes};
pub use self::place::{DONOR_FILTERS, Side, api_name, with_sides_settled};
pub use self::wording::{Clause, clauses, sentence};
