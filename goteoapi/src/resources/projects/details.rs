//! Projects in full. Any number of them takes the same queries.

use chrono::NaiveDate;

use super::parts::Parts;
use super::queries::ProjectRow;
use super::types::{GalleryImage, Project, ProjectCommitment, ProjectTranslation, Rounds, Texts, group};
use crate::api::presenter::{filled, or_null};
use crate::ledger::{Label, Taxonomy};
use crate::model::id::Id;
use crate::model::status::{DEFAULT_CAMPAIGN_TYPE, is_permanent, scope_name};
use crate::resources::locations::Location;
use crate::resources::taxonomies::{Term, icon_url};
use crate::resources::users::UserRow;
use crate::store::Groups;
use crate::store::columns::{Code, Date, Flag, Integer, Real, Text};
use crate::store::entities::{project, project_category, project_conf, project_image, project_lang};
use crate::{Context, Day, Result};
use sea_orm::DerivePartialModel;

/// The length of a round that the project does not set.
const DEFAULT_ROUND_DAYS: i64 = 40;

/// What only a project's own route shows.
#[derive(DerivePartialModel)]
#[sea_orm(entity = "project::Entity")]
struct LongRow {
    id: Id,
    description: Text,
    about: Text,
    motivation: Text,
    goal: Text,
    social_commitment_description: Text,
    scope: Integer,
    currency: Code,
    currency_rate: Real,
    updated: Date,
    passed: Date,
    success: Date,
    closed: Date,
}

#[derive(DerivePartialModel)]
#[sea_orm(entity = "project_lang::Entity")]
struct LangRow {
    id: Id,
    lang: Id,
    pending: Flag,
    name: Text,
    goal: Text,
    subtitle: Text,
    description: Text,
    about: Text,
    motivation: Text,
    social_commitment_description: Text,
}

/// What is shown with projects, by their ids.
struct Related {
    long_rows: Groups<Id, LongRow>,
    langs: Groups<Id, LangRow>,
    confs: Groups<Id, project_conf::Model>,
    images: Groups<Id, project_image::Model>,
    categories: Groups<Id, project_category::Model>,
    owners: Groups<Id, UserRow>,
    parts: Parts,
}

pub(super) fn campaign_type(conf: Option<&project_conf::Model>) -> String {
    let stored = conf.and_then(|conf| conf.r#type.text()).filter(|name| !name.is_empty());
    stored.unwrap_or_else(|| DEFAULT_CAMPAIGN_TYPE.to_owned())
}

pub(super) fn rounds(conf: Option<&project_conf::Model>, published: Option<Day>, today: NaiveDate) -> Rounds {
    if is_permanent(&campaign_type(conf)) {
        return Rounds::default();
    }
    let round1 = conf.and_then(|conf| conf.days_round1.get()).unwrap_or(DEFAULT_ROUND_DAYS);
    let round2 = if conf.is_some_and(|conf| conf.one_round.is_set()) {
        0
    } else {
        conf.and_then(|conf| conf.days_round2.get()).unwrap_or(DEFAULT_ROUND_DAYS)
    };
    let left_of =
        |days: i64| published.map_or(0, |published| (days - (today - published.date()).num_days().max(0)).max(0));
    let round1_remaining = left_of(round1);
    let days_remaining = left_of(round1 + round2);
    Rounds { round1, round2, round1_remaining, round2_remaining: days_remaining - round1_remaining, days_remaining }
}

fn gallery(cx: &Context, images: &[project_image::Model]) -> Option<Vec<GalleryImage>> {
    let show = cx.presenter();
    let mut images: Vec<_> = images.iter().filter(|row| filled(&row.section.text()).is_none()).collect();
    images.sort_by_key(|row| (row.order.get(), row.image.as_deref().map(Id::from)));
    let absolute = |url: &str| {
        if url.starts_with("http://") || url.starts_with("https://") {
            url.to_owned()
        } else {
            format!("{}/{}", cx.settings().site.goteo_url, url.trim_start_matches('/'))
        }
    };
    or_null(images.into_iter().map(|row| GalleryImage {
        image_url: show.big_image(&row.image),
        resource_url: filled(&row.url).map(absolute),
    }))
}

/// The catalogue's entries that a project has.
struct Terms<'a> {
    categories: Vec<(i64, &'a Label)>,
    commitment: Option<(i64, &'a Label)>,
}

impl Related {
    async fn of(cx: &Context, rows: &[ProjectRow]) -> Result<Self> {
        let (ids, owners): (Vec<Id>, Vec<Id>) = rows.iter().map(|row| (row.id.clone(), row.owner.clone())).unzip();
        let db = cx.db();
        let own_rows = async {
            Ok(tokio::try_join!(
                db.find_grouped(project::Column::Id, &ids, |row: &LongRow| row.id.clone()),
                db.find_grouped(project_lang::Column::Id, &ids, |row: &LangRow| row.id.clone()),
                db.find_grouped(project_conf::Column::Project, &ids, |row: &project_conf::Model| row.project.clone()),
                db.find_grouped(project_image::Column::Project, &ids, |row: &project_image::Model| row.project.clone()),
                db.find_grouped(project_category::Column::Project, &ids, |row: &project_category::Model| row
                    .project
                    .clone()),
            )?)
        };
        let ((long_rows, langs, confs, images, categories), owners, parts) =
            tokio::try_join!(own_rows, UserRow::of(db, &owners), Parts::of(cx, &ids),)?;
        Ok(Self { long_rows, langs, confs, images, categories, owners, parts })
    }

    fn terms<'a>(&self, cx: &'a Context, row: &ProjectRow) -> Terms<'a> {
        let catalogue = &cx.ledger().catalogue;
        let links = self.categories.all(&row.id);
        let is_linked = |id: i64| links.iter().any(|link| link.category.or_default() == id);
        Terms {
            categories: catalogue.terms(Taxonomy::Category).filter(|&(id, _)| is_linked(id)).collect(),
            commitment: row.social_commitment.and_then(|id| Some((id, catalogue.term(Taxonomy::Commitment, id)?))),
        }
    }

    fn translation(&self, cx: &Context, terms: &Terms<'_>, texts: &LangRow) -> ProjectTranslation {
        let shows_details = cx.ledger().policy.shows(&texts.id).details;
        let detail = |text: &Text| text.get().filter(|_| shows_details);
        let show = cx.presenter().in_langs(std::slice::from_ref(&texts.lang));
        let translated = |label: &Label| {
            let label = show.label(label);
            Texts { name: label.name, description: label.description }
        };
        ProjectTranslation {
            name: texts.name.get(),
            goal: detail(&texts.goal),
            description_short: texts.subtitle.get(),
            description: detail(&texts.description),
            about: detail(&texts.about),
            motivation: detail(&texts.motivation),
            social_commitment_description: detail(&texts.social_commitment_description),
            social_commitment: terms.commitment.map(|(_, label)| translated(label)),
            categories: group(terms.categories.iter().map(|&(id, label)| (id, translated(label)))),
            rewards: self.parts.reward_texts(cx, &texts.id, &texts.lang),
            costs: self.parts.cost_texts(&texts.id, &texts.lang),
            needs: self.parts.need_texts(&texts.id, &texts.lang),
        }
    }

    fn project(&self, cx: &Context, row: &ProjectRow) -> Option<Project> {
        let long = self.long_rows.one(&row.id)?;
        let owner = self.owners.one(&row.owner);
        let conf = self.confs.one(&row.id);
        let show = cx.presenter();
        let terms = self.terms(cx, row);
        let shows_details = cx.ledger().policy.shows(&row.id).details;
        let detail = |text: &Text| text.get().filter(|_| shows_details);
        let in_own_language = |(id, label)| ProjectCommitment {
            term: Term::new(show.in_langs(row.lang.as_slice()), id, label),
            icon_url: Some(icon_url(cx, Taxonomy::Commitment, id, label)),
        };
        let finished = self.langs.all(&row.id).iter().filter(|texts| !texts.pending.is_set());
        Some(Project {
            facts: row.facts(cx, owner),
            description: detail(&long.description),
            about: detail(&long.about),
            motivation: detail(&long.motivation),
            goal: detail(&long.goal),
            scope: scope_name(long.scope.get()),
            currency: long.currency.text(),
            currency_rate: long.currency_rate.get(),
            date_updated: show.day(long.updated.get()),
            date_passed: show.day(long.passed.get()),
            date_succeeded: show.day(long.success.get()),
            date_closed: show.day(long.closed.get()),
            image_url_big: show.big_image(&row.image),
            image_gallery: gallery(cx, self.images.all(&row.id)),
            video_url: row.media.get(),
            widget_url: show.page_url("widget/project", &row.id),
            location: Location::list(&cx.ledger().places, row.place(cx)),
            user: owner.map(|owner| owner.card(cx)),
            categories: or_null(terms.categories.iter().map(|&(id, label)| Term::new(show.in_langs(&[]), id, label))),
            social_commitment: terms.commitment.map(in_own_language).unwrap_or_default(),
            social_commitment_description: detail(&long.social_commitment_description),
            campaign_type: campaign_type(conf),
            rounds: rounds(conf, row.published.get(), cx.settings().today()),
            rewards: self.parts.rewards(cx, &row.id),
            costs: self.parts.costs(cx, &row.id),
            needs: self.parts.needs(cx, &row.id),
            translations: finished.map(|texts| (texts.lang.to_string(), self.translation(cx, &terms, texts))).collect(),
        })
    }
}

pub(crate) async fn projects(cx: &Context, rows: &[ProjectRow]) -> Result<Vec<Project>> {
    let related = Related::of(cx, rows).await?;
    Ok(rows.iter().filter_map(|row| related.project(cx, row)).collect())
}
