//! What a map's colours measure.

use goteoapi::ledger::MoneySource;
use goteoapi_stats::{Dimension, Measure, Question};
use maud::{Markup, html};

use crate::filters::Side;
use crate::page::Page;
use crate::parts::Unit;

/// As many as the style has.
const SHADES: usize = 5;

pub type ShadeQuestion = Question<[Dimension; 1], [Measure; 1]>;

#[derive(Clone, Copy, PartialEq)]
pub enum Shade {
    Raised,
    Projects,
    Given,
    Donors,
    /// As `Given`, but districts are shaded in place of areas.
    Districts,
}

impl Shade {
    pub const ALL: [Self; 5] = [Self::Raised, Self::Projects, Self::Given, Self::Donors, Self::Districts];

    pub fn name(self) -> &'static str {
        ["raised", "projects", "given", "donors", "districts"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|measure| measure.name() == name)
    }

    pub fn unit(self) -> Unit {
        if matches!(self, Self::Projects | Self::Donors) { Unit::Count } else { Unit::Money }
    }

    pub fn side(self) -> Side {
        if matches!(self, Self::Raised | Self::Projects) { Side::Projects } else { Side::Donors }
    }

    /// Under the page's filters. `level` is that of a dimension of areas.
    pub fn question(self, page: &Page, dimension: Dimension, level: Option<&str>) -> ShadeQuestion {
        let measure = match self {
            Self::Projects => page.count_of_projects(),
            Self::Donors => Measure::Donors,
            Self::Raised | Self::Given | Self::Districts => Measure::Raised,
        };
        let mut filter = page.filter();
        filter.area_level = level.map(String::from);
        filter.sources.extend((self.side() == Side::Donors).then_some(MoneySource::Crowd));
        Question::new(measure.subject(), filter).by([dimension]).measures([measure])
    }
}

/// Shades that begin at 1, 3, 10, 30 and so on. A few places have most of the money, so even steps would hide the rest.
pub struct Shading {
    /// Where each shade but the lightest begins.
    steps: Vec<f64>,
}

impl Shading {
    pub fn up_to(most: f64) -> Self {
        let all = (0..15).flat_map(|power| [3.0, 10.0].map(|step| step * 10f64.powi(power)));
        let mut steps: Vec<f64> = all.take_while(|&step| step <= most).collect();
        steps.drain(..steps.len().saturating_sub(SHADES - 1));
        Self { steps }
    }

    /// Empty for nothing.
    pub fn class(&self, figure: f64) -> String {
        if figure > 0.0 {
            format!("shade-{}", self.steps.partition_point(|&step| step <= figure))
        } else {
            String::new()
        }
    }

    pub fn legend(&self, page: &Page, unit: Unit) -> Markup {
        let key = |id, figure| page.locale.text_with(id, &[("figure", &unit.write(&page.locale, figure))]);
        html! {
            span.key.shade-0 { (key("shade-over", 0.0)) }
            @for &step in &self.steps { span class={ "key " (self.class(step)) } { (key("shade-from", step)) } }
        }
    }
}
