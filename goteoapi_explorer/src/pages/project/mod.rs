//! One project, for its owner.

mod campaign;
pub mod live;
mod progress;

use goteoapi::records::Project;
use goteoapi::table::csv_of_records;
use goteoapi::{Reply, Result};
use goteoapi_stats::{Dimension, Group, Measure, Question};
use maud::{Markup, html};

use crate::card::Card;
use crate::charts::{Chart, Point};
use crate::download::head_of_field;
use crate::frame::Heading;
use crate::funds;
use crate::labels::label;
use crate::layout::Layout;
use crate::money::money_by;
use crate::page::Page;
use crate::params::LANG;
use crate::records::{ListedProject, Record};
use crate::sharing;
use crate::views::Ranking;

/// Those of the project's row that its card of progress links to.
const FIELDS: [&str; 14] = [
    "id",
    "name",
    "description-short",
    "status",
    "campaign-type",
    "amount",
    "returned-amount",
    "kept-amount",
    "minimum",
    "optimum",
    "crowd-donors",
    "city",
    "date-published",
    "image-url",
];

/// The project that a page is about.
struct Subject {
    /// Its row in the list, which has the page's language.
    project: ListedProject,
    /// What only its own route gives.
    details: Project,
}

impl Subject {
    async fn of(page: &Page) -> Result<Self> {
        let id = page.cx.path_id();
        let details = page.cx.project(id).await?;
        Ok(Self { project: ListedProject::with_id(&page.cx, id).await?, details })
    }
}

async fn sources(page: &Page) -> Card<'_> {
    let question = money_by(Dimension::Source, page.filter());
    let content = question.answer(&page.cx).await.map(|answer| {
        let points = answer.groups.iter().map(|Group { keys: [source], figures: [raised, ..] }| Point {
            label: label(page, Dimension::Source, source),
            value: *raised,
            link: None,
        });
        Chart::of(page, Dimension::Source, Measure::Raised, points.collect()).bars()
    });
    Card::new(page, content).source(&question).with_picture()
}

/// Links to the public calls and matchers that it takes part in.
async fn funds(page: &Page) -> Result<Markup> {
    let mut links = Vec::new();
    for kind in funds::KINDS {
        let dimension = Record::from(kind).dimension();
        let groups = match Question::projects(page.subject_filter()).by([dimension]).answer(&page.cx).await {
            Err(refusal) if refusal.status() < 500 => continue,
            answer => answer?.groups,
        };
        for Group { keys: [key], .. } in groups {
            links.extend(
                key.id().map(|id| (page.link_to_record(Record::from(kind), &id), label(page, dimension, &key))),
            );
        }
    }
    Ok(
        html! { @if !links.is_empty() { p.links #funds { (page.text("project-funds")) @for (href, name) in links { a href=(href) { (name) } } } } },
    )
}

async fn progress<'a>(page: &'a Page, Subject { project, details }: &'a Subject) -> Card<'a> {
    let content =
        funds(page).await.map(|funds| Some(html! { (progress::progress(page, project, &details.rounds)) (funds) }));
    let url = page.cx.under(page.subject_filter()).link_to_route("/projects/", &[("fields", &FIELDS.join(","))]);
    Card::new(page, content).rows(url, |delimiter| {
        csv_of_records(std::slice::from_ref(&project.0), &FIELDS, |field| head_of_field(page, field), delimiter)
    })
}

async fn sizes(page: &Page) -> Card<'_> {
    let question = Question::donations(page.filter()).by([Dimension::AmountBand]);
    let question = question.measures([Measure::Donations, Measure::Raised]);
    let content = question.answer(&page.cx).await.map(|answer| {
        let points = answer.groups.iter().map(|Group { keys: [band], figures: [donations, _] }| Point {
            label: label(page, Dimension::AmountBand, band),
            value: *donations,
            link: None,
        });
        Chart::of(page, Dimension::AmountBand, Measure::Donations, points.collect()).bars()
    });
    Card::new(page, content).source(&question).with_picture()
}

fn badge_snippets(page: &Page, project_url: &str) -> Markup {
    let link = page.link(&format!("{}/progress.svg", page.path), &[(LANG.into(), page.locale.code().into())]);
    let url = page.absolute(&link);
    let label = page.text("progress");
    let as_html = html! { a href=(project_url) { img src=(url) alt=(label); } };
    html! {
        p { img src=(link) alt=(label); }
        (sharing::snippet(page, &page.text("share-badge"), &as_html.into_string()))
        (sharing::snippet(page, &page.text("share-markdown"), &format!("[![{label}](<{url}>)](<{project_url}>)")))
    }
}

/// Adds the cards that no filter changes.
fn add_whole_campaign<'a>(layout: &mut Layout<'a>, page: &'a Page, subject: &'a Subject) {
    layout.wide("progress", progress(page, subject));
    layout.wide("running-total", campaign::running(page, subject));
}

fn add_donations<'a>(layout: &mut Layout<'a>, page: &'a Page, subject: &'a Subject) {
    layout.wide("donations", campaign::donations(page, subject));
    layout.third("origins", sources(page));
    layout.third("sizes", sizes(page));
    layout.third("regions", Ranking::of_crowd(page, Dimension::Area).card());
}

fn heading(page: &Page, Subject { project, details }: &Subject) -> Heading {
    let notes = [Some(page.text("by-project")), project.state(&page.locale), project.on_request.city.clone()];
    Heading {
        kind: Some(notes.into_iter().flatten().filter(|note| !note.is_empty()).collect::<Vec<_>>().join(" · ")),
        title: project.title().to_owned(),
        subtitle: project.facts.description_short.clone(),
        links: vec![
            ("on-goteo", Some(project.facts.project_url.clone())),
            ("video", details.video_url.clone()),
            ("as-filter", Some(page.absolute(&page.link_filtered("", &[])))),
        ],
        image: Some(details.image_url_big.clone()),
    }
}

pub async fn project(page: &Page) -> Result<Reply> {
    let subject = &Subject::of(page).await?;
    let project = &subject.project;
    let heading = heading(page, subject);
    let mut layout = Layout::new(page);
    if project.is_running() && !project.is_withheld() {
        layout.markup(live::watcher(page));
    }
    add_whole_campaign(&mut layout, page, subject);
    layout.filter_form();
    add_donations(&mut layout, page, subject);
    layout.markup(sharing::card(page, &heading.title, badge_snippets(page, &project.facts.project_url)));
    layout.reply(&heading).await
}
