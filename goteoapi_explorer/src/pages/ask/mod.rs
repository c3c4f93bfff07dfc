//! Any question that `/stats/` can answer.

mod chart;
mod form;
mod question;

use goteoapi::{Reply, Result};
use goteoapi_stats::{AnyGroup, AnyQuestion, Dimension, Key, MAX_DIMENSIONS, Measure, Subject};
use maud::{Markup, html};

use self::question::Asked;
use crate::card::Card;
use crate::frame::Heading;
use crate::labels::{Labels, PLACE_NAMES, label};
use crate::layout::Layout;
use crate::page::Page;
use crate::params::{BY, CHART, MEASURES, SUBJECT};
use crate::parts::{Unit, caveat, maybe_link, table, text};
use crate::records::Record;
use crate::views::prices_switch;
use crate::{filters, sharing};

const MOST_ROWS: usize = 400;

struct Answer<'a> {
    asked: &'a Asked<'a>,
    groups: Vec<AnyGroup>,
    /// Those of each group's figures.
    measures: Vec<Measure>,
    /// The position of the country among each group's keys.
    country: Option<usize>,
    /// For each dimension that was asked for. Periods have none: they are many, and no two read alike.
    labels: Vec<Option<Labels>>,
}

impl<'a> Answer<'a> {
    async fn to(asked: &'a Asked<'a>) -> Result<Self> {
        let measures = asked.needed_measures();
        let groups = asked.question().measures(measures.clone()).answer(&asked.page.cx).await?.groups;
        let country = asked.dimensions().iter().position(|&dimension| dimension == Dimension::Country);
        let mut answer = Self { asked, groups, measures, country, labels: Vec::new() };
        for (position, &dimension) in asked.by.iter().enumerate() {
            let keys = answer.groups.iter().map(|group| answer.keys(group, position));
            let labels = dimension.grain().is_none().then(|| Labels::new(asked.page, dimension, keys));
            answer.labels.push(labels);
        }
        Ok(answer)
    }

    /// A group's key in the dimension at `position`, with its country where that tells it from others.
    fn keys<'g>(&self, group: &'g AnyGroup, position: usize) -> (&'g Key, Option<&'g Key>) {
        let country = self.country.filter(|_| PLACE_NAMES.contains(&self.asked.by[position]));
        (&group.keys[position], country.map(|country| &group.keys[country]))
    }

    fn label(&self, group: &AnyGroup, position: usize) -> String {
        let (key, country) = self.keys(group, position);
        match &self.labels[position] {
            Some(labels) => labels.of(key, country).into(),
            None => label(self.asked.page, self.asked.by[position], key),
        }
    }

    /// A group's figures in those of its measures that are among `wanted`.
    fn figures_among(&self, group: &AnyGroup, wanted: &[Measure]) -> impl Iterator<Item = f64> {
        self.measures
            .iter()
            .zip(&group.figures)
            .filter(|(measure, _)| wanted.contains(measure))
            .map(|(_, &figure)| figure)
    }

    /// That of the measure at `position`; `None` for a mean or a share of nothing.
    fn figure(&self, group: &AnyGroup, position: usize) -> Option<f64> {
        let taken_over = self.measures[position].taken_over();
        let is_of_some = taken_over.is_empty() || self.figures_among(group, taken_over).any(|count| count > 0.0);
        is_of_some.then_some(group.figures[position])
    }

    fn row(&self, group: &AnyGroup) -> Vec<Markup> {
        let page = self.asked.page;
        let mut cells = Vec::new();
        for (position, (&dimension, key)) in self.asked.by.iter().zip(&group.keys).enumerate() {
            let record = Record::of(dimension).filter(|_| key.name.is_some());
            let link = record.zip(key.id()).and_then(|(record, id)| page.link_to_filtered_record(record, &id));
            cells.push(maybe_link(link.as_deref(), &self.label(group, position)));
        }
        for (position, measure) in self.asked.measures.iter().enumerate() {
            cells.push(text(Unit::from(measure.unit()).write_any(&page.locale, self.figure(group, position))));
        }
        cells
    }

    fn table(&self) -> Markup {
        let Asked { page, by, measures, .. } = self.asked;
        let dimensions = by.iter().map(|&dimension| self.asked.dimension_name(dimension));
        let heads: Vec<_> =
            dimensions.chain(measures.iter().map(|&measure| self.asked.measure_name(measure))).collect();
        let counts = [("shown", &*page.locale.count(MOST_ROWS)), ("total", &*page.locale.count(self.groups.len()))];
        let is_by_time = by.first().is_some_and(|first| first.grain().is_some());
        let (cut, skipped) =
            if is_by_time { ("ask-cut-latest", self.groups.len().saturating_sub(MOST_ROWS)) } else { ("ask-cut", 0) };
        let rows = self.groups.iter().skip(skipped).take(MOST_ROWS).map(|group| self.row(group));
        html! {
            (table(&page.text("answer"), &heads, by.len(), rows))
            @if self.groups.len() > MOST_ROWS { p.about { (page.locale.text_with(cut, &counts)) } }
        }
    }
}

fn request_snippet(page: &Page, question: &AnyQuestion) -> Markup {
    let key_note = if page.cx.settings().auth_enabled() { page.text("needs-key") } else { String::new() };
    let url = page.absolute(&question.url(&page.cx));
    html! { @if !page.is_embedded() { (sharing::snippet(page, &format!("{} {key_note}", page.text("api-request")), &url)) } }
}

async fn draw(asked: &Asked<'_>) -> Result<Option<Markup>> {
    let page = asked.page;
    let is_of_donations = asked.subject == Subject::Donations;
    let answer = Answer::to(asked).await?;
    if answer.groups.is_empty() || (page.is_withheld && is_of_donations) {
        return Ok(None);
    }
    let chart = chart::chart(&answer).await?;
    let question = asked.question();
    Ok(Some(html! {
        // The form's button leads here, past the top of the page.
        @if let Some(sentence) = filters::sentence(page).filter(|_| !page.is_embedded()) { p { (sentence) } }
        (chart)
        @if page.prices().is_some() || (asked.period().is_some() && question::first_money(&asked.measures).is_some()) { (prices_switch(page, "answer")) }
        (answer.table())
        @if asked.by.iter().any(|dimension| !dimension.adds_up(asked.subject)) { (caveat(page, page.text("ask-overlap"))) }
        @if asked.lacks_country() && asked.by.len() == MAX_DIMENSIONS { (caveat(page, page.text("ask-namesakes"))) }
        @if question.estimates_donors(&page.cx) { (caveat(page, page.text("donors-estimated"))) }
        @if is_of_donations && asked.by.contains(&Dimension::Area) && page.cx.ledger().pools_people() { (caveat(page, page.text("too-few-rows"))) }
        (request_snippet(page, &question))
    }))
}

async fn card<'a>(page: &'a Page, asked: &Result<Asked<'_>>) -> Card<'a> {
    match asked {
        Err(error) => Card::new(page, Err(error.clone())),
        Ok(asked) if asked.subject == Subject::Projects && page.is_by_donors() => {
            let instead = page.link_here(&[(SUBJECT, ""), (BY, "year"), (MEASURES, "projects"), (CHART, "")]);
            let content = html! { p.empty { (page.text("ask-no-donors")) " " a href={ (instead) "#answer" } { (page.text("ask-donations")) } } };
            Card::new(page, Ok(Some(content)))
        }
        Ok(asked) => {
            let card = Card::new(page, draw(asked).await).source(&asked.question());
            if asked.by.is_empty() { card } else { card.with_picture() }
        }
    }
}

pub async fn ask(page: &Page) -> Result<Reply> {
    let usual = Asked::usual(page)?;
    let asked = usual.as_picked();
    let heading = Heading::of_message(page, "ask");
    let mut layout = Layout::new(page);
    if !page.is_embedded() {
        layout.html(form::form(asked.as_ref().unwrap_or(&usual)));
    }
    layout.wide("answer", card(page, &asked));
    layout.sharing(&heading);
    layout.reply(&heading).await
}
