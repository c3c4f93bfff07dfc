//! One form for the question and its filters.

use goteoapi::Result;
use goteoapi_stats::{Dimension, MAX_DIMENSIONS, Subject};
use maud::{Markup, html};

use super::question::{Asked, FIRST_MONEY, first_money};
use crate::filters::Fields;
use crate::labels::message_id;
use crate::params::{AREA_LEVEL, BY, CHART, MEASURES, SUBJECT};

const LEVELS: [&str; 3] = ["region", "province", "municipality"];

fn tabs(question: &Asked) -> Markup {
    let page = question.page;
    html! {
        nav.tabs aria-label=(page.text("ask-subject")) {
            @for name in Subject::ALL.map(Subject::name) {
                a href=(page.link_here(&[(SUBJECT, name), (BY, ""), (MEASURES, ""), (CHART, "")])) aria-current=[(name == question.subject.name()).then_some("true")] {
                    (page.text(&format!("subject-{name}")))
                }
            }
        }
    }
}

fn groups(question: &Asked) -> Markup {
    let page = question.page;
    let level = page.value(AREA_LEVEL);
    let own_level = Some(level).filter(|level| !level.is_empty() && !LEVELS.contains(level));
    html! {
        @for position in 0..MAX_DIMENSIONS {
            label {
                (page.text(if position == 0 { "ask-by" } else { "ask-then" }))
                select name=(BY) {
                    option value="" { "–" }
                    @for dimension in question.subject.dimensions().filter(|&dimension| dimension != Dimension::TownSize || page.cx.settings().population().is_some()) {
                        option value=(dimension.name()) selected[question.by.get(position) == Some(&dimension)] { (question.dimension_name(dimension)) }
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

pub async fn form(question: &Asked<'_>) -> Result<Markup> {
    let page = question.page;
    let filters = Fields::of(page).await?;
    let ticked: Vec<_> = question.subject.measures().filter(|measure| question.measures.contains(measure)).collect();
    Ok(html! {
        form.card.wide #question action={ (page.action()) "#answer" } autocomplete="off" aria-label=(page.text("ask")) {
            (tabs(question))
            (filters.hidden(page, &[BY, MEASURES, CHART, AREA_LEVEL]))
            .fields {
                (groups(question))
                label {
                    (page.text("ask-chart"))
                    select name=(CHART) {
                        @let is_first_money = first_money(&ticked) == Some(question.measures[0]);
                        option value=(FIRST_MONEY) selected[is_first_money] { (page.text("ask-first-money")) }
                        @for measure in question.subject.measures() {
                            option value=(measure.name()) selected[question.measures[0] == measure && !is_first_money] { (question.measure_name(measure)) }
                        }
                    }
                }
            }
            fieldset.measures {
                legend { (page.text("ask-measures")) }
                @for measure in question.subject.measures() {
                    label {
                        input type="checkbox" name=(MEASURES) value=(measure.name()) checked[question.measures.contains(&measure)];
                        span { (question.measure_name(measure)) small { (page.text(&format!("{}-about", message_id(measure)))) } }
                    }
                }
            }
            details #filters.unused[page.filters().is_empty()] open { summary { (page.text("filters")) } (filters.inputs) }
            .actions { button { (page.text("ask-button")) } (filters.chips) }
        }
    })
}
