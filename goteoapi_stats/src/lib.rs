//! `/stats/`: figures on donations and projects, by group.
//!
//! `dimension` and `measure` declare each term once. The parameters, their validation, the OpenAPI document and the
//! index all follow from that. Other modules ask a [`Question`], as the routes do.

mod answer;
mod calendar;
mod dimension;
mod documents;
mod grouping;
mod measure;
mod prices;
mod question;
mod route;
mod spread;
mod subject;
mod tally;
mod unplaced;

use goteoapi::{Module, Route, Statistic};

pub use self::answer::{Answer, AnyGroup, Group, Key};
pub use self::dimension::Dimension;
pub use self::grouping::MAX_DIMENSIONS;
pub use self::measure::{Aggregate, Measure, Unit};
pub use self::question::{AnyQuestion, Question, Terms};
pub use self::subject::Subject;

/// Declares an enum whose variants each have a name in the API and a definition. A doc comment is the description.
macro_rules! terms {
    ($(#[doc = $summary:literal])+ pub enum $terms:ident {
        $($(#[doc = $about:literal])+ $variant:ident($name:literal) = $definition:expr;)+
    }) => {
        $(#[doc = $summary])+
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $terms { $($(#[doc = $about])+ $variant),+ }

        impl $terms {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its name in the API.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }

            /// What it means.
            pub fn about(self) -> &'static str {
                match self { $(Self::$variant => concat!($($about),+)),+ }.trim_start()
            }

            fn definition(self) -> Definition {
                match self { $(Self::$variant => $definition),+ }
            }
        }
    };
}
use terms;

/// The module.
pub struct Stats;

impl Module for Stats {
    fn name(&self) -> &'static str {
        "stats"
    }

    fn routes(&self, _: &[Statistic]) -> Vec<Route> {
        std::iter::once(documents::index()).chain(Subject::ALL.map(route::route)).collect()
    }
}
