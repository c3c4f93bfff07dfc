//! One form for the question and its filters.

use maud::{Markup, html};

use super::question::{Index, MOST_DIMENSIONS, Question, Term};
use crate::filters::Fields;
use crate::params::{AREA_LEVEL, BY, CHART, MEASURES, SUBJECT};

const LEVELS: [&str; 3] = ["region", "province", "municipality"];

fn tabs(question: &Question, index: &Index) -> Markup {
    let page = question.page;
    html! {
        nav.tabs aria-label=(page.text("ask-subject")) {
            @for name in index.subjects.keys() {
                a href=(page.link_here(&[(SUBJECT, name), (BY, ""), (MEASURES, ""), (CHART, "")])) aria-current=[(name == question.subject).then_some("true")] {
                    (page.text(&format!("subject-{name}")))
                }
            }
        }
    }
}

fn groups(question: &Question) -> Markup {
    let page = question.page;
    let level = page.value(AREA_LEVEL);
    let own_level = Some(level).filter(|level| !level.is_empty() && !LEVELS.contains(level));
    html! {
        @for position in 0..MOST_DIMENSIONS {
            label {
                (page.text(if position == 0 { "ask-by" } else { "ask-then" }))
                select name=(BY) {
                    option value="" { "–" }
                    @for term in &question.terms.dimensions {
                        option value=(term.name) selected[question.by.get(position).is_some_and(|by| by.name == term.name)] { (question.dimension_name(term)) }
                    }
                }
            }
        }
        label {
            (page.text("ask-level"))
            select name=(AREA_LEVEL) {
                @for name in LEVELS.into_iter().chain(own_level) {
                    @let is_default = name == "province";
                    option value=(if is_default { "" } else { name }) selected[name == level || (is_default && level.is_empty())] { (page.locale.level(name)) }
                }
            }
        }
    }
}

pub async fn form(question: &Question<'_>, index: &Index) -> Markup {
    let page = question.page;
    let filters = Fields::of(page).await;
    let position = |term: &Term| question.measures.iter().position(|measure| measure.name == term.name);
    let about = |term: &Term| {
        page.locale
            .try_text(&format!("{}-{}-about", question.subject, term.name))
            .unwrap_or_else(|| term.description.clone())
    };
    html! {
        form.card.wide #question action={ (page.action()) "#answer" } autocomplete="off" aria-label=(page.text("ask")) {
            (tabs(question, index))
            (filters.hidden(page, &[BY, MEASURES, CHART, AREA_LEVEL]))
            .fields {
                (groups(question))
                label {
                    (page.text("ask-chart"))
                    select name=(CHART) {
                        @for term in &question.terms.measures { option value=(term.name) selected[position(term) == Some(0)] { (question.measure_name(term)) } }
                    }
                }
            }
            fieldset.measures {
                legend { (page.text("ask-measures")) }
                @for term in &question.terms.measures {
                    label {
                        input type="checkbox" name=(MEASURES) value=(term.name) checked[position(term).is_some()];
                        span { (question.measure_name(term)) small { (about(term)) } }
                    }
                }
            }
            details #filters.unused[page.filters().is_empty()] open { summary { (page.text("filters")) } (filters.inputs) }
            .actions { button { (page.text("ask-button")) } (filters.chips) }
        }
    }
}
