//! `/reports/`: figures on money, projects, the community and rewards.
//!
//! Each figure is a pure function of a [`Selection`](goteoapi::Selection), declared with its definition in a
//! `figures!` block. The definition is also its description in the OpenAPI document.

mod arithmetic;
mod community;
mod donors;
mod money;
mod projects;
mod rankings;
mod rewards;
mod summary;

use std::collections::BTreeMap;

use goteoapi::{Context, Module, Reply, Route, Scope, Shape, Statistic};
use poem_openapi::Object;

// The figures that pages show too.
pub use self::community::{average_donors, collaborators, users};
pub use self::donors::multidonors;
pub use self::rewards::{PriceBands, rewards_per_amount};

/// Declares a struct of figures, each as `field: Type = function;`, and its `of(selection)`.
macro_rules! figures {
    ($(#[doc = $about:literal])* $vis:vis struct $name:ident { $($(#[$meta:meta])* $field:ident: $type:ty = $figure:expr;)+ }) => {
        $(#[doc = $about])*
        #[derive(Default, poem_openapi::Object)]
        #[oai(rename_all = "kebab-case")]
        $vis struct $name { $($(#[$meta])* $vis $field: $type),+ }

        impl $name {
            fn of(selection: goteoapi::Selection<'_>) -> Self {
                $(let $field: fn(goteoapi::Selection<'_>) -> $type = $figure;)+
                Self { $($field: $field(selection)),+ }
            }
        }
    };
}
use figures;

/// The module.
pub struct Reports;

/// The reports.
#[derive(Object)]
struct ReportIndex {
    /// What they are.
    message: String,
    /// Each report's route, with one line on it.
    endpoints: BTreeMap<String, String>,
}

impl Module for Reports {
    fn name(&self) -> &'static str {
        "reports"
    }

    fn statistics(&self) -> Vec<Statistic> {
        vec![
            Statistic::new("/reports/summary/", "The main figures of the other reports.", summary::report),
            Statistic::new("/reports/money/", "Money pledged, refunded and needed.", money::report),
            Statistic::new("/reports/projects/", "Projects and how they fared.", projects::report),
            Statistic::new("/reports/community/", "Users, donors and collaborators.", community::report)
                .estimating(community::ESTIMATES),
            Statistic::new("/reports/rewards/", "Rewards offered and chosen.", rewards::report)
                .estimating(&["percentage-reward-refusal"]),
        ]
    }

    fn routes(&self, _: &[Statistic]) -> Vec<Route> {
        let index = |_: Context| async {
            let endpoints =
                Self.statistics().iter().map(|report| (report.path().into(), report.summary().into())).collect();
            Ok(Reply::json(&ReportIndex {
                message: "Figures on the platform, under any of the standard filters".into(),
                endpoints,
            }))
        };
        vec![
            Route::get("/reports/", "The list of reports.", index)
                .scope(Scope::Open)
                .answers(Shape::of::<ReportIndex>()),
        ]
    }
}
