//! Every public call, matcher or channel, also one that nobody has given through yet. The filters apply to their figures.

use std::collections::HashMap;

use futures_util::future::try_join_all;
use goteoapi::ledger::MoneySource;
use goteoapi::{Filter, Id, Reply, Result};
use goteoapi_stats::{Dimension, Group, Measure, Question};
use maud::{Markup, html};

use crate::card::Card;
use crate::frame::Heading;
use crate::funds::{self, Fund, FundKind};
use crate::labels::dimension_name;
use crate::layout::Layout;
use crate::page::Page;
use crate::parts::{Unit, maybe_link, table, text};
use crate::records::{Record, title};

struct Entry {
    id: String,
    name: Option<String>,
    subtitle: Option<String>,
    /// A fund's.
    budget: Option<f64>,
}

struct Column {
    /// The id of its head.
    head: &'static str,
    measure: Measure,
    filter: Filter,
}

/// A list of one kind of record.
struct Listing {
    record: Record,
    entries: Vec<Entry>,
    /// The first is the money that orders the list.
    columns: Vec<Column>,
}

impl Column {
    fn of_money(page: &Page) -> [Self; 3] {
        let heads = ["invests-raised-amount", "invests-returned-amount", "invests-kept-amount"];
        std::array::from_fn(|at| Self { head: heads[at], measure: Measure::MONEY[at], filter: page.filter() })
    }

    fn of_projects(page: &Page) -> Self {
        Self { head: "projects-projects", measure: page.count_of_projects(), filter: page.filter() }
    }

    fn question(&self, record: Record) -> Question<[Dimension; 1], [Measure; 1]> {
        Question::new(self.measure.subject(), self.filter.clone()).by([record.dimension()]).measures([self.measure])
    }

    /// By the id of each record that has a group. One without has nothing to count.
    async fn figures(&self, page: &Page, record: Record) -> Result<HashMap<Id, f64>> {
        let groups = self.question(record).answer(&page.cx).await?.groups.into_iter();
        Ok(groups.filter_map(|Group { keys: [key], figures: [figure] }| Some((key.id()?.into(), figure))).collect())
    }
}

impl Listing {
    fn row(&self, page: &Page, entry: &Entry, figures: &[f64]) -> Vec<Markup> {
        let link = page.link_to_filtered_record(self.record, &entry.id);
        let mut cells = vec![html! {
            (maybe_link(link.as_deref(), title(&entry.name, &entry.id)))
            small { (entry.subtitle.as_deref().unwrap_or_default()) }
        }];
        for (column, &figure) in self.columns.iter().zip(figures) {
            cells.push(text(page.unit_of(column.measure).write(&page.locale, figure)));
        }
        if self.record != Record::Node {
            cells.push(text(Unit::Money.write_any(&page.locale, entry.budget)));
        }
        cells
    }

    async fn table(&self, page: &Page) -> Result<Option<Markup>> {
        let by_column = try_join_all(self.columns.iter().map(|column| column.figures(page, self.record))).await?;
        let mut rows: Vec<(&Entry, Vec<f64>)> = Vec::new();
        for entry in &self.entries {
            let id = Id::from(entry.id.as_str());
            rows.push((entry, by_column.iter().map(|figures| figures.get(&id).copied().unwrap_or(0.0)).collect()));
        }
        rows.sort_by(|(_, one), (_, other)| other[0].total_cmp(&one[0]));
        let mut heads = vec![dimension_name(page, self.record.dimension())];
        heads.extend(self.columns.iter().map(|column| page.text(column.head)));
        heads.extend((self.record != Record::Node).then(|| page.text("fund-budget")));
        let caption = page.text(&format!("list-{}", self.record.name()));
        let cells = rows.iter().map(|(entry, figures)| self.row(page, entry, figures));
        Ok((!rows.is_empty()).then(|| table(&caption, &heads, 1, cells)))
    }

    fn with_sources<'a>(&self, card: Card<'a>) -> Card<'a> {
        self.columns.iter().fold(card, |card, column| card.source(&column.question(self.record)).named(column.head))
    }

    async fn reply(&self, page: &Page, card_id: &'static str) -> Result<Reply> {
        let name = self.record.name();
        let heading = Heading {
            title: page.text(&format!("list-{name}")),
            subtitle: Some(page.text(&format!("lists-{name}-about"))),
            ..Heading::default()
        };
        let mut layout = Layout::new(page);
        layout.wide(card_id, async { self.with_sources(Card::new(page, self.table(page).await)) });
        layout.filter_form();
        layout.sharing(&heading);
        layout.reply(&heading).await
    }
}

fn of_funds(page: &Page, kind: FundKind, funds: Vec<Fund>) -> Listing {
    let entries = funds.into_iter().map(|fund| Entry {
        id: fund.id,
        name: fund.name,
        subtitle: fund.subtitle,
        budget: fund.budget,
    });
    let mut columns = Vec::from(Column::of_money(page));
    columns.extend([
        Column { head: "fund-matched", measure: Measure::Raised, filter: page.filter().of_source(kind.source()) },
        Column { head: "fund-crowd", measure: Measure::Raised, filter: page.filter().of_source(MoneySource::Crowd) },
        Column::of_projects(page),
    ]);
    Listing { record: kind.into(), entries: entries.collect(), columns }
}

pub async fn funds(page: &Page, kind: FundKind) -> Result<Reply> {
    let record = Record::from(kind);
    let named = funds::list(&page.cx.under(record.filter(page.values(record.name()))), kind).await?;
    of_funds(page, kind, named).reply(page, "all-funds").await
}

/// For the page of one of them.
pub async fn side_by_side(page: &Page, kind: FundKind, funds: Vec<Fund>) -> Card<'_> {
    let ids: Vec<Id> = funds.iter().map(|fund| fund.id.as_str().into()).collect();
    let beyond = page.without_subject();
    let mut listing = of_funds(&beyond, kind, funds);
    for column in &mut listing.columns {
        listing.record.ids_in(&mut column.filter).clone_from(&ids);
    }
    listing.with_sources(Card::new(page, listing.table(&beyond).await))
}

pub async fn channels(page: &Page) -> Result<Reply> {
    let channels = page.cx.channels().await?.into_iter();
    let entries = channels.map(|node| Entry { id: node.id, name: node.name, subtitle: node.subtitle, budget: None });
    let columns = Column::of_money(page).into_iter().chain([Column::of_projects(page)]).collect();
    Listing { record: Record::Node, entries: entries.collect(), columns }.reply(page, "all-channels").await
}
