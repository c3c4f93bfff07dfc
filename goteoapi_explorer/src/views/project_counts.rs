//! The tiles that count a page's projects.

use goteoapi::Result;
use goteoapi_stats::Measure::{self, BackedProjects, Failed, PercentageSuccessful, Projects, Successful};
use goteoapi_stats::{Dimension, Question};

use crate::card::Card;
use crate::page::Page;
use crate::parts::{Tile, Unit, of_some};

/// `None` where the page goes by its donors, which no filter on projects can.
fn question(page: &Page) -> Option<Question<[Dimension; 0], [Measure; 4]>> {
    (!page.is_by_donors())
        .then(|| Question::projects(page.filter()).measures([Projects, Successful, Failed, PercentageSuccessful]))
}

/// `backed` is how many projects raised the page's money.
pub async fn project_tiles(page: &Page, backed: f64) -> Result<Vec<Tile>> {
    let backed = Tile::of_measure(page, BackedProjects, backed);
    let Some(question) = question(page) else { return Ok(vec![backed]) };
    let [published, successful, failed, success] = question.figures(&page.cx).await?;
    let success = of_some(success, successful + failed);
    if !page.is_by_donations() {
        return Ok(vec![
            Tile::of_measure(page, Projects, published),
            Tile::of_measure(page, PercentageSuccessful, success),
        ]);
    }
    Ok(vec![
        backed,
        Tile::of_figure(page, "period-published", Unit::Count, published),
        Tile::of_figure(page, "period-success", Unit::Percent, success),
    ])
}

/// With the source of those tiles.
pub fn with_project_counts<'a>(card: Card<'a>, page: &Page) -> Card<'a> {
    question(page).iter().fold(card, Card::source)
}
