//! The words for money: what was raised, the part of it that was returned, and the rest, which was kept.

use goteoapi::ledger::MoneySource;
use goteoapi::{Context, Filter, Result};
use goteoapi_stats::Measure::{self, BackedProjects, Kept, Raised, Returned};
use goteoapi_stats::{Dimension, Group, Question};

use crate::page::Page;
use crate::parts::Tile;

/// Its figures are those of [`Measure::MONEY`].
pub type MoneyQuestion = Question<[Dimension; 1], [Measure; 3]>;

pub fn money_by(dimension: Dimension, filter: Filter) -> MoneyQuestion {
    Question::donations(filter).by([dimension]).measures(Measure::MONEY)
}

#[derive(Clone, Copy, Default)]
pub struct Money {
    pub raised: f64,
    pub returned: f64,
}

impl Money {
    pub fn kept(self) -> f64 {
        self.raised - self.returned
    }

    /// What was raised and, where some of it was returned, the other two.
    pub fn tiles(self, page: &Page) -> Vec<Tile> {
        let mut tiles = vec![Tile::of_measure(page, Raised, (!page.is_withheld).then_some(self.raised))];
        if self.returned != 0.0 {
            tiles.extend([Tile::of_measure(page, Returned, self.returned), Tile::of_measure(page, Kept, self.kept())]);
        }
        tiles
    }
}

/// Money by whose it is.
#[derive(Default)]
pub struct BySource([Money; 3]);

impl BySource {
    pub fn question(filter: Filter) -> MoneyQuestion {
        money_by(Dimension::Source, filter)
    }

    pub async fn answering(question: &MoneyQuestion, cx: &Context) -> Result<Self> {
        let mut sums = Self::default();
        for Group { keys: [key], figures: [raised, returned, _] } in question.answer(cx).await?.groups {
            if let Some(source) = key.source() {
                sums.0[source as usize] = Money { raised, returned };
            }
        }
        Ok(sums)
    }

    pub fn of(&self, source: MoneySource) -> Money {
        self.0[source as usize]
    }

    pub fn total(&self) -> Money {
        Money {
            raised: self.0.iter().map(|money| money.raised).sum(),
            returned: self.0.iter().map(|money| money.returned).sum(),
        }
    }
}

/// Money by the project that it went to.
#[derive(Default)]
pub struct ByProject {
    /// By their ids. The one that raised most comes first.
    pub published: Vec<(String, Money)>,
    /// What the others raised.
    pub unpublished: f64,
}

impl ByProject {
    pub fn question(filter: Filter) -> Question<[Dimension; 1], [Measure; 4]> {
        Question::donations(filter)
            .by([Dimension::Project])
            .measures([Raised, Returned, Kept, BackedProjects])
            .largest_first(Raised)
    }

    pub async fn of(filter: Filter, cx: &Context) -> Result<Self> {
        let mut sums = Self::default();
        for Group { keys: [key], figures: [raised, returned, _, published] } in
            Self::question(filter).answer(cx).await?.groups
        {
            match key.id() {
                Some(id) if published > 0.0 => sums.published.push((id, Money { raised, returned })),
                _ => sums.unpublished += raised,
            }
        }
        Ok(sums)
    }
}
