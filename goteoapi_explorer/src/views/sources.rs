//! Money by whose it is.

use goteoapi::ledger::MoneySource;
use goteoapi::{Context, Filter, Result};
use goteoapi_stats::{Dimension, Group, Measure, Question};

pub type SourceQuestion = Question<[Dimension; 1], [Measure; 1]>;

#[derive(Default)]
pub struct MoneyBySource([f64; 3]);

impl MoneyBySource {
    pub fn question(filter: Filter) -> SourceQuestion {
        Question::donations(filter).by([Dimension::Source]).measures([Measure::Kept])
    }

    pub async fn answering(question: &SourceQuestion, cx: &Context) -> Result<Self> {
        let mut sums = Self::default();
        for Group { keys: [key], figures: [money] } in question.answer(cx).await?.groups {
            sums.0[key.source().unwrap_or(MoneySource::Crowd) as usize] += money;
        }
        Ok(sums)
    }

    pub fn of(&self, source: MoneySource) -> f64 {
        self.0[source as usize]
    }

    pub fn total(&self) -> f64 {
        self.0.iter().sum()
    }
}
