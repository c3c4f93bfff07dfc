//! Any question that `/stats/` can answer. What can be asked comes from that route's own index.

use std::collections::HashMap;

use futures_util::join;
use goteoapi::{Error, Reply, Result};
use maud::{Markup, html};
use serde::Deserialize;

use crate::api::{List, Request, Row};
use crate::charts::{Chart, Marks, Point};
use crate::filters::hidden_fields;
use crate::frame::{self, Heading};
use crate::page::{Page, Pairs};
use crate::params::{AREA_LEVEL, BY, MEASURES, SUBJECT};
use crate::parts::{Card, Unit, maybe_link, table, text};
use crate::{filters, views};

const TIMES: [&str; 5] = ["day", "week", "month", "quarter", "year"];
const MOST_DIMENSIONS: usize = 3;
const MOST_ROWS: &str = "400";
const MOST_BARS: usize = 15;

#[derive(Deserialize)]
struct Index {
    subjects: HashMap<String, Subject>,
}

#[derive(Deserialize)]
struct Subject {
    endpoint: String,
    dimensions: Vec<Term>,
    measures: Vec<Term>,
}

#[derive(Deserialize)]
struct Term {
    name: String,
    description: String,
    /// A measure's.
    unit: Option<Unit>,
}

struct Question<'a> {
    terms: &'a Subject,
    page: &'a Page,
    subject: &'a str,
    by: Vec<String>,
    measures: Vec<String>,
}

impl<'a> Question<'a> {
    fn read(page: &'a Page, name: &'a str, subject: &'a Subject) -> Self {
        let list = |parameter| {
            let mut distinct: Vec<String> = Vec::new();
            for name in page.value(parameter).split(',').map(str::trim).filter(|name| !name.is_empty()) {
                distinct.extend(distinct.iter().all(|other| other != name).then(|| name.to_owned()));
            }
            distinct
        };
        let mut by = list(BY);
        let mut measures = list(MEASURES);
        if by.is_empty() && measures.is_empty() {
            by.push("year".into());
        }
        if measures.is_empty() {
            measures.extend(subject.measures.iter().take(2).rev().map(|term| term.name.clone()));
        }
        Self { terms: subject, page, subject: name, by, measures }
    }

    /// A measure as the index has it. The API takes its name in any case, and with `_` for `-`.
    fn term(&self, name: &str) -> Result<(&str, Unit)> {
        let term = self.terms.measures.iter().find(|term| term.name.eq_ignore_ascii_case(&name.replace('_', "-")));
        let with_unit = term.and_then(|term| Some((term.name.as_str(), term.unit?)));
        with_unit.ok_or_else(|| Error::internal("/stats/ has no unit for a measure that it took"))
    }

    /// A term that has no message yet goes by the API's name.
    fn dimension(&self, name: &str) -> String {
        self.page.locale.try_text(&format!("by-{name}")).unwrap_or_else(|| name.into())
    }

    fn measure(&self, name: &str) -> String {
        self.page.locale.try_text(&format!("{}-{name}", self.subject)).unwrap_or_else(|| name.into())
    }

    fn is_over_time(&self) -> bool {
        self.by.first().is_some_and(|name| TIMES.contains(&name.as_str()))
    }

    fn form(&self, index: &Index, subject: &Subject) -> Markup {
        let page = self.page;
        let mut subjects: Vec<&String> = index.subjects.keys().collect();
        subjects.sort();
        let about = |term: &Term| {
            page.locale
                .try_text(&format!("{}-{}-about", self.subject, term.name))
                .unwrap_or_else(|| term.description.clone())
        };
        html! {
            form.card.wide #question action=(page.link(page.cx.path(), &Pairs::new())) aria-label=(page.text("ask")) {
                nav.tabs aria-label=(page.text("ask-subject")) {
                    @for name in subjects {
                        a href=(page.link_here(&[(SUBJECT, name), (BY, ""), (MEASURES, "")])) aria-current=[(name == self.subject).then_some("true")] {
                            (page.text(&format!("subject-{name}")))
                        }
                    }
                }
                (hidden_fields(page, &[BY, MEASURES]))
                .fields {
                    @for position in 0..MOST_DIMENSIONS {
                        label {
                            (page.text(if position == 0 { "ask-by" } else { "ask-then" }))
                            select name=(BY) {
                                option value="" { "–" }
                                @for Term { name, .. } in &subject.dimensions {
                                    option value=(name) selected[self.by.get(position) == Some(name)] { (self.dimension(name)) }
                                }
                            }
                        }
                    }
                }
                fieldset.measures {
                    legend { (page.text("ask-measures")) }
                    @for term in &subject.measures {
                        label {
                            input type="checkbox" name=(MEASURES) value=(term.name) checked[self.measures.contains(&term.name)];
                            span { (self.measure(&term.name)) small { (about(term)) } }
                        }
                    }
                }
                .actions { button { (page.text("ask-button")) } }
            }
        }
    }

    /// Of the first measure. Null groups are left to the table: they would dwarf the rest.
    fn chart(&self, rows: &[Row]) -> Result<Option<Markup>> {
        let page = self.page;
        let Some(first) = self.measures.first().filter(|_| !self.by.is_empty()) else { return Ok(None) };
        let (measure, unit) = self.term(first)?;
        let is_series = self.is_over_time() && self.by.len() == 1;
        let label =
            |row: &Row| self.by.iter().map(|name| views::label(page, name, row)).collect::<Vec<_>>().join(" · ");
        let mut points: Vec<_> = rows
            .iter()
            .filter(|row| self.by.iter().all(|name| row.value(name).is_some()))
            .map(|row| Ok(Point { label: label(row), value: row.number(measure)?, link: None }))
            .collect::<Result<_>>()?;
        if !is_series {
            points.sort_by(|one, other| other.value.total_cmp(&one.value));
            points.truncate(MOST_BARS);
        }
        let dimension = self.by.iter().map(|name| self.dimension(name)).collect::<Vec<_>>().join(" · ");
        let chart = Chart { page, dimension, measure: self.measure(measure), unit, points };
        let drawn = if is_series { chart.columns(&Marks::default()) } else { chart.bars() };
        Ok(drawn.map(|drawn| html! { h3 { (chart.measure) " · " (chart.dimension) } (drawn) }))
    }

    fn answer(&self, list: &List<Row>) -> Result<Markup> {
        let page = self.page;
        let heads: Vec<_> = self
            .by
            .iter()
            .map(|name| self.dimension(name))
            .chain(self.measures.iter().map(|name| self.measure(name)))
            .collect();
        let cells = |row: &Row| {
            let link = |name: &str| page.link_to_record(name, &row.name(name).and(row.value(name))?);
            let labels = self.by.iter().map(|name| maybe_link(link(name).as_deref(), &views::label(page, name, row)));
            let figure = |name: &String| {
                let (measure, unit) = self.term(name)?;
                Ok(text(unit.write(&page.locale, row.number(measure)?)))
            };
            labels.map(Ok).chain(self.measures.iter().map(figure)).collect::<Result<Vec<_>>>()
        };
        let rows = list.items.iter().map(cells).collect::<Result<Vec<_>>>()?;
        let [shown, total] = [list.items.len(), list.meta.total].map(|count| page.locale.number(count as f64, 0));
        Ok(html! {
            @if let Some(chart) = self.chart(&list.items)? { (chart) }
            (table(&page.text("answer"), &heads, self.by.len(), rows.into_iter()))
            @if list.meta.approximate { p.about { (page.text("area-note")) } }
            @if shown != total { p.about { (page.locale.text_with("ask-cut", &[("shown", &shown), ("total", &total)])) } }
        })
    }
}

pub async fn ask(page: Page) -> Result<Reply> {
    let page = &page;
    let index: Index = Request { path: "/stats/".into(), parameters: Pairs::new() }.get(&page.cx).await?;
    let name = Some(page.value(SUBJECT)).filter(|name| !name.is_empty()).unwrap_or_else(|| "invests".into());
    let subject = index.subjects.get(&name).ok_or_else(|| Error::invalid("subject", "give invests or projects"))?;
    let question = Question::read(page, &name, subject);
    let order = question
        .measures
        .first()
        .filter(|_| !question.is_over_time())
        .map(|name| format!("-{name}"))
        .unwrap_or_default();
    let request = page.request(
        &subject.endpoint,
        &[
            ("by", &question.by.join(",")),
            ("measures", &question.measures.join(",")),
            ("sort", &order),
            (AREA_LEVEL, &page.value(AREA_LEVEL)),
        ],
    );
    let first_rows = request.with(&[("limit", MOST_ROWS)]);
    let (filters, list) = join!(filters::form(page), first_rows.get::<List<Row>>(&page.cx));
    let url = format!("{}{}", page.cx.origin(), page.link(&request.path, &request.parameters));
    let answer = list.and_then(|list| {
        let answer = question.answer(&list)?;
        let snippet = html! { @if !page.is_embedded() { (frame::snippet(page, "api-request", &url)) } };
        Ok((!list.items.is_empty()).then(|| html! { (answer) (snippet) }))
    });
    let heading = Heading { title: page.text("ask"), subtitle: Some(page.text("ask-about")), ..Heading::default() };
    frame::document(
        page,
        &heading,
        html! {
            @if !page.is_embedded() { (question.form(&index, subject)) }
            (filters)
            (Card::new(page, "answer").wide().source(&request).show(answer))
            (frame::sharing(page, &heading.title, html! {}))
        },
    )
}
