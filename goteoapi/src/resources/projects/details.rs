//! Projects in full. Any number of them takes the same queries.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use super::parts::Parts;
use super::queries::ProjectRow;
use super::types::{GalleryImage, Project, ProjectCommitment, ProjectTranslation, Rounds, Texts};
use crate::db::{Groups, Record, record};
use crate::id::Id;
use crate::ledger::{Label, Taxon};
use crate::resources::locations::{Location, LocationRow};
use crate::resources::present::{filled, or_null};
use crate::resources::taxonomies::{Term, icon_url};
use crate::resources::users::UserRow;
use crate::status::scope_name;
use crate::{Context, Day, Result};

/// The length of a round that the project does not set.
const DEFAULT_ROUND_DAYS: i64 = 40;

const DEFAULT_CAMPAIGN_TYPE: &str = "campaign";
/// The type of a campaign that has no end.
const PERMANENT: &str = "permanent";

record! {
    struct LongRow {
        id: Id, description: Option<String>, about: Option<String>, motivation: Option<String>, goal: Option<String>,
        social_commitment_description: Option<String>, scope: Option<i64>, currency: Option<String>, currency_rate: Option<f64>,
        updated: Option<Day>, passed: Option<Day>, success: Option<Day>, closed: Option<Day>,
    }
}
record! {
    struct LangRow {
        id: Id, lang: Id, pending: bool, name: Option<String>, goal: Option<String>, subtitle: Option<String>, description: Option<String>, about: Option<String>,
        motivation: Option<String>, social_commitment_description: Option<String>,
    }
}
record! { struct ConfRow { project: Id, days_round1: Option<i64>, days_round2: Option<i64>, one_round: bool, kind = "type": Option<String> } }
record! { struct ImageRow { project: Id, image: Option<String>, section: Option<String>, url: Option<String>, order: Option<i64> } }
record! { struct CategoryRow { project: Id, category: i64 } }

async fn of_projects<R: Record>(
    cx: &Context,
    table: &'static str,
    ids: &[Id],
    project: fn(&R) -> &Id,
) -> Result<Groups<Id, R>> {
    Ok(Groups::new(cx.db().by(table, "project", ids).await?, |row| project(row).clone()))
}

fn campaign_type(conf: Option<&ConfRow>) -> &str {
    conf.and_then(|conf| filled(&conf.kind)).unwrap_or(DEFAULT_CAMPAIGN_TYPE)
}

fn rounds(conf: Option<&ConfRow>, published: Option<Day>, today: NaiveDate) -> Rounds {
    if campaign_type(conf).eq_ignore_ascii_case(PERMANENT) {
        return Rounds::default();
    }
    let round1 = conf.and_then(|conf| conf.days_round1).unwrap_or(DEFAULT_ROUND_DAYS);
    let round2 = if conf.is_some_and(|conf| conf.one_round) {
        0
    } else {
        conf.and_then(|conf| conf.days_round2).unwrap_or(DEFAULT_ROUND_DAYS)
    };
    let left_of =
        |days: i64| published.map_or(0, |published| (days - (today - published.date()).num_days().max(0)).max(0));
    let (round1_remaining, days_remaining) = (left_of(round1), left_of(round1 + round2));
    Rounds { round1, round2, round1_remaining, round2_remaining: days_remaining - round1_remaining, days_remaining }
}

fn gallery(cx: &Context, images: &[ImageRow]) -> Option<Vec<GalleryImage>> {
    let mut images: Vec<_> = images.iter().filter(|row| filled(&row.section).is_none()).collect();
    images.sort_by_key(|row| (row.order, row.image.as_deref().map(Id::from)));
    let absolute = |url: &str| match url.starts_with("http://") || url.starts_with("https://") {
        true => url.to_owned(),
        false => format!("{}/{}", cx.settings().site.goteo_url, url.trim_start_matches('/')),
    };
    or_null(
        images.into_iter().map(|row| GalleryImage {
            image_url: cx.big_image(&row.image),
            resource_url: filled(&row.url).map(absolute),
        }),
    )
}

pub(super) fn group<T>(entries: impl Iterator<Item = (i64, T)>) -> Option<BTreeMap<i64, T>> {
    Some(entries.collect::<BTreeMap<_, _>>()).filter(|entries| !entries.is_empty())
}

pub(crate) async fn projects(cx: &Context, rows: &[ProjectRow]) -> Result<Vec<Project>> {
    let (ids, owners): (Vec<Id>, Vec<Id>) = rows.iter().map(|row| (row.id.clone(), row.owner.clone())).unzip();
    let (long_rows, langs, confs, images, links, locations, owners, parts) = tokio::try_join!(
        cx.grouped("project", &ids, |row: &LongRow| &row.id),
        cx.grouped("project_lang", &ids, |row: &LangRow| &row.id),
        of_projects(cx, "project_conf", &ids, |row: &ConfRow| &row.project),
        of_projects(cx, "project_image", &ids, |row: &ImageRow| &row.project),
        of_projects(cx, "project_category", &ids, |row: &CategoryRow| &row.project),
        LocationRow::of(cx, "project_location", &ids),
        UserRow::of(cx, &owners),
        Parts::of(cx, &ids),
    )?;
    let catalogue = &cx.ledger().catalogue;
    let project = |row: &ProjectRow| {
        let (long, owner, shown) =
            (long_rows.one(&row.id)?, owners.one(&row.owner), cx.settings().policy.shows(&row.id));
        let detail = |text: &Option<String>| text.clone().filter(|_| shown.details);
        let categories: Vec<_> = catalogue
            .terms(Taxon::Category)
            .filter(|(id, _)| links.all(&row.id).iter().any(|link| link.category == *id))
            .collect();
        let commitment = row.social_commitment.and_then(|id| Some((id, catalogue.term(Taxon::Commitment, id)?)));
        let translation = |texts: &LangRow| {
            let translated = |label: &Label| {
                let label = cx.label(label, std::slice::from_ref(&texts.lang));
                Texts { name: label.name, description: label.description }
            };
            let translation = ProjectTranslation {
                name: texts.name.clone(),
                goal: detail(&texts.goal),
                description_short: texts.subtitle.clone(),
                description: detail(&texts.description),
                about: detail(&texts.about),
                motivation: detail(&texts.motivation),
                social_commitment_description: detail(&texts.social_commitment_description),
                social_commitment: commitment.map(|(_, label)| translated(label)),
                categories: group(categories.iter().map(|&(id, label)| (id, translated(label)))),
                rewards: parts.reward_texts(cx, &row.id, &texts.lang),
                costs: parts.cost_texts(&row.id, &texts.lang),
                needs: parts.need_texts(&row.id, &texts.lang),
            };
            (texts.lang.to_string(), translation)
        };
        let in_own_language = |(id, label)| ProjectCommitment {
            term: Term::new(cx, id, label, row.lang.as_slice()),
            icon_url: Some(icon_url(cx, Taxon::Commitment, id, label)),
        };
        Some(Project {
            facts: row.facts(cx, owner),
            description: detail(&long.description),
            about: detail(&long.about),
            motivation: detail(&long.motivation),
            goal: detail(&long.goal),
            scope: scope_name(long.scope),
            currency: long.currency.clone(),
            currency_rate: long.currency_rate,
            date_updated: cx.day(long.updated),
            date_passed: cx.day(long.passed),
            date_succeeded: cx.day(long.success),
            date_closed: cx.day(long.closed),
            image_url_big: cx.big_image(&row.image),
            image_gallery: gallery(cx, images.all(&row.id)),
            video_url: row.media.clone(),
            widget_url: cx.page_url("widget/project", &row.id),
            location: Location::list(locations.one(&row.id)),
            user: owner.map(|owner| owner.card(cx)),
            categories: or_null(categories.iter().map(|&(id, label)| Term::new(cx, id, label, &[]))),
            social_commitment: commitment.map(in_own_language).unwrap_or_default(),
            social_commitment_description: detail(&long.social_commitment_description),
            campaign_type: campaign_type(confs.one(&row.id)).to_owned(),
            rounds: rounds(confs.one(&row.id), row.published, cx.settings().today()),
            rewards: parts.rewards(cx, &row.id),
            costs: parts.costs(cx, &row.id),
            needs: parts.needs(&row.id),
            translations: langs.all(&row.id).iter().filter(|texts| !texts.pending).map(translation).collect(),
        })
    };
    Ok(rows.iter().filter_map(project).collect())
}
