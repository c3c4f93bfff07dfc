//! Any question that `/stats/` can answer.

mod chart;
mod form;
mod question;

use futures_util::join;
use goteoapi::Result;
use maud::{Markup, html};

use self::question::{Index, MOST_DIMENSIONS, Question, Term};
use crate::api::{List, Request, Row};
use crate::card::Card;
use crate::frame::{Document, Heading};
use crate::labels::Labels;
use crate::page::Page;
use crate::params::{BY, CHART, MEASURES, Pairs, SUBJECT};
use crate::parts::{maybe_link, table, text};
use crate::{filters, sharing};

const MOST_ROWS: usize = 400;

struct Answer<'a> {
    question: &'a Question<'a>,
    rows: Vec<Row>,
    /// For each dimension of the question.
    labels: Vec<Labels<'a>>,
}

impl Answer<'_> {
    fn table(&self) -> Markup {
        let question = self.question;
        let page = question.page;
        let dimensions = question.by.iter().map(|term| question.dimension_name(term));
        let heads: Vec<_> =
            dimensions.chain(question.measures.iter().map(|term| question.measure_name(term))).collect();
        let cells = |row: &Row| {
            let link = |name: &str| page.link_to_filtered_record(name, &row.name(name).and(row.value(name))?);
            let label = |(term, labels): (&&Term, &Labels)| maybe_link(link(&term.name).as_deref(), labels.of(row));
            let figure = |term: &&Term| text(term.unit().write_any(&page.locale, term.figure(row)));
            question.by.iter().zip(&self.labels).map(label).chain(question.measures.iter().map(figure)).collect()
        };
        let counts = [("shown", &*page.locale.count(MOST_ROWS)), ("total", &*page.locale.count(self.rows.len()))];
        html! {
            (table(&page.text("answer"), &heads, question.by.len(), self.rows.iter().take(MOST_ROWS).map(cells)))
            @if self.rows.len() > MOST_ROWS { p.about { (page.locale.text_with("ask-cut", &counts)) } }
        }
    }
}

fn request_snippet(page: &Page, request: &Request) -> Markup {
    let key_note = if page.cx.settings().auth_enabled() { page.text("needs-key") } else { String::new() };
    let url = page.absolute(&page.link(&request.path, &request.parameters));
    html! { @if !page.is_embedded() { (sharing::snippet(page, &format!("{} {key_note}", page.text("api-request")), &url)) } }
}

async fn answer(question: &Question<'_>) -> Result<Option<Markup>> {
    let page = question.page;
    let list: List<Row> = question.whole_request().get(&page.cx).await?;
    if list.items.is_empty() || (page.is_withheld && question.subject == "invests") {
        return Ok(None);
    }
    let labels = question.by.iter().map(|term| Labels::new(page, &term.name, &list.items)).collect();
    let answer = Answer { question, rows: list.items, labels };
    let chart = chart::chart(&answer).await?;
    Ok(Some(html! {
        // The form's button leads here, past the top of the page.
        @if let Some(sentence) = filters::sentence(page).filter(|_| !page.is_embedded()) { p { (sentence) } }
        (chart) (answer.table())
        @if question.by.iter().any(|term| !term.adds_up) { p.about { (page.text("ask-overlap")) } }
        @if question.lacks_country() && question.by.len() == MOST_DIMENSIONS { p.about { (page.text("ask-namesakes")) } }
        @if !list.meta.estimated.is_empty() { p.about { (page.text("donors-estimated")) } }
        @if question.subject == "invests" && question.is_by("area") && page.cx.ledger().pools_people() { p.about { (page.text("too-few-rows")) } }
        (request_snippet(page, &question.request()))
    }))
}

async fn answer_card(page: &Page, asked: &Result<Question<'_>>) -> Markup {
    let card = Card::new(page, "answer").wide();
    match asked {
        Err(error) => card.show(Err(error.clone())),
        Ok(question) if question.subject == "projects" && page.is_by_donors() => {
            let instead = page.link_here(&[(SUBJECT, ""), (BY, "year"), (MEASURES, "projects"), (CHART, "")]);
            card.show(Ok(Some(html! { p.empty { (page.text("ask-no-donors")) " " a href={ (instead) "#answer" } { (page.text("ask-donations")) } } })))
        }
        Ok(question) => card.source(&question.request()).show(answer(question).await),
    }
}

pub async fn ask(page: &Page) -> Result<Document> {
    let index: Index = Request { path: "/stats/".into(), parameters: Pairs::new() }.get(&page.cx).await?;
    let usual = Question::usual(page, &index)?;
    let asked = usual.as_asked();
    let form = async {
        if page.is_embedded() {
            html! {}
        } else {
            form::form(asked.as_ref().unwrap_or(&usual), &index).await
        }
    };
    let (form, answer) = join!(form, answer_card(page, &asked));
    let heading = Heading::of_message(page, "ask");
    let content = html! { (form) (answer) (sharing::card(page, &heading.title, html! {})) };
    Ok(Document { heading, content })
}
