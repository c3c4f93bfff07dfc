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
    RaisedPerInhabitant,
    GivenPerInhabitant,
}

impl Shade {
    pub const ALL: [Self; 7] = [
        Self::Raised,
        Self::Projects,
        Self::Given,
        Self::Donors,
        Self::Districts,
        Self::RaisedPerInhabitant,
        Self::GivenPerInhabitant,
    ];

    pub fn name(self) -> &'static str {
        ["raised", "projects", "given", "donors", "districts", "raised-per-inhabitant", "given-per-inhabitant"]
            [self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|measure| measure.name() == name)
    }

    pub fn is_per_inhabitant(self) -> bool {
        matches!(self, Self::RaisedPerInhabitant | Self::GivenPerInhabitant)
    }

    pub fn unit(self) -> Unit {
        if matches!(self, Self::Projects | Self::Donors) { Unit::Count } else { Unit::Money }
    }

    pub fn side(self) -> Side {
        if matches!(self, Self::Raised | Self::Projects | Self::RaisedPerInhabitant) {
            Side::Projects
        } else {
            Side::Donors
        }
    }

    /// Under the page's filters. `level` is that of a dimension of areas.
    pub fn question(self, page: &Page, dimension: Dimension, level: Option<&str>) -> ShadeQuestion {
        let measure = match self {
            Self::Projects => page.count_of_projects(),
            Self::Donors => Measure::Donors,
            _ => Measure::Raised,
        };
        let mut filter = page.filter();
        filter.area_level = level.map(String::from);
        filter.sources.extend((self.side() == Side::Donors).then_some(MoneySource::Crowd));
        let question = Question::new(measure.subject(), filter).by([dimension]).measures([measure]);
        // Countries have no figure of their inhabitants.
        if self.is_per_inhabitant() && level.is_some() { question.per_inhabitant() } else { question }
    }
}

/// Shades that begin at 1, 3, 10, 30 and so on. A few places have most of the money, so even steps would hide the rest.
pub struct Shading {
    /// Where each shade but the lightest begins.
    steps: Vec<f64>,
}

impl Shading {
    /// Money for each inhabitant has steps below a cent.
    pub fn up_to(most: f64, measure: Shade) -> Self {
        let all = (if measure.is_per_inhabitant() { -4 } else { 0 }..15)
            .flat_map(|power| [3.0, 10.0].map(|step| step * 10f64.powi(power)));
        let mut steps: Vec<f64> = all.take_while(|&step| step <= most).collect();
        steps.drain(..steps.len().saturating_sub(SHADES - 1));
        Self { steps }
    }

    /// From 0, the lightest. Nothing has none.
    pub fn shade(&self, figure: f64) -> Option<usize> {
        (figure > 0.0).then(|| self.steps.partition_point(|&step| step <= figure))
    }

    /// Empty for nothing.
    pub fn class(&self, figure: f64) -> String {
        self.shade(figure).map(|shade| format!("shade-{shade}")).unwrap_or_default()
    }

    /// What each shade stands for.
    pub fn keys(&self, page: &Page, unit: Unit) -> Vec<String> {
        let key = |id, figure| page.locale.text_with(id, &[("figure", &unit.write(&page.locale, figure))]);
        [key("shade-over", 0.0)].into_iter().chain(self.steps.iter().map(|&step| key("shade-from", step))).collect()
    }

    pub fn legend(&self, page: &Page, unit: Unit) -> Markup {
        html! { @for (shade, key) in self.keys(page, unit).iter().enumerate() { span class={ "key shade-" (shade) } { (key) } } }
    }
}
