//! Figures by the size of a project's goal, and of its town.

use goteoapi_stats::Measure::{Failed, PercentageSuccessful, Raised, Successful};
use goteoapi_stats::{Dimension, Group, Question};

use crate::card::Card;
use crate::charts::{Chart, Point};
use crate::funds::FundKind;
use crate::labels::label;
use crate::money::money_by;
use crate::page::Page;

/// Each bar says how many projects it stands on. A size in which none is decided has no bar.
pub async fn success_by_goal(page: &Page) -> Card<'_> {
    let question = Question::projects(page.filter()).by([Dimension::MinimumBand]).measures([
        PercentageSuccessful,
        Successful,
        Failed,
    ]);
    let content = question.answer(&page.cx).await.map(|answer| {
        let mut points = Vec::new();
        for Group { keys: [band], figures: [share, successful, failed] } in answer.groups {
            let [part, whole] = [successful, successful + failed].map(|count| page.locale.number(count, 0));
            let values = [("band", &*label(page, Dimension::MinimumBand, &band)), ("part", &part), ("whole", &whole)];
            let label = page.locale.text_with("success-of", &values);
            points.extend((successful + failed > 0.0).then_some(Point { label, value: share, link: None }));
        }
        Chart::of(page, Dimension::MinimumBand, PercentageSuccessful, points).bars()
    });
    Card::new(page, content).source(&question).with_picture()
}

/// A fund's own money, by the size of its projects' towns.
pub async fn town_sizes(page: &Page, kind: FundKind) -> Card<'_> {
    let question = money_by(Dimension::TownSize, page.filter().of_source(kind.source()));
    let content = question.answer(&page.cx).await.map(|answer| {
        let total: f64 = answer.groups.iter().map(|group| group.figures[0]).sum();
        let points = answer.groups.iter().map(|Group { keys: [size], figures: [raised, ..] }| Point {
            label: format!(
                "{} · {}",
                label(page, Dimension::TownSize, size),
                page.locale.percent(100.0 * raised / total)
            ),
            value: *raised,
            link: None,
        });
        let chart = Chart {
            measure: page.text("fund-matched"),
            ..Chart::of(page, Dimension::TownSize, Raised, points.collect())
        };
        chart.bars().filter(|_| total > 0.0)
    });
    Card::new(page, content).source(&question).with_picture()
}
