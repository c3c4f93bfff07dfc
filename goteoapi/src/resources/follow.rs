//! What a module needs to let clients follow changes: the newest records, and the public form of any.

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, Utc};
use poem_openapi::types::ToJSON;
use sha2::{Digest, Sha256};

use super::invests::{self, InvestCard};
use super::listing::Window;
use super::projects::{self, ProjectCard, ProjectRow};
use super::row::Row;
use crate::api::presenter::segment;
use crate::ledger::{Ix, MoneySource, Project, ProjectStatus, Taxonomy};
use crate::model::calendar::in_zone;
use crate::model::id::Id;
use crate::{Context, Day, RecordKind, Result};

/// Projects whose full answers are built at a time, which bounds the memory that it takes.
const PROJECTS_PER_BATCH: usize = 150;

/// A record as a feed shows it.
#[non_exhaustive]
pub struct Headline {
    /// A name for the record that never changes, as an IRI.
    pub iri: String,
    /// One line.
    pub title: String,
    /// A sentence more.
    pub summary: Option<String>,
    /// A project's owner. A donation names nobody.
    pub author: Option<String>,
    /// The project's page on the platform.
    pub page_url: Option<String>,
    /// The record's path in this API.
    pub path: String,
    /// When it was published or made.
    pub time: Option<DateTime<FixedOffset>>,
    /// Latitude and longitude, as the API shows them.
    pub point: Option<(f64, f64)>,
}

/// One page of headlines, newest first.
#[non_exhaustive]
pub struct Headlines {
    /// The page's records.
    pub entries: Vec<Headline>,
    /// The relations `self`, `first`, `previous` and `next`, as far as they apply, with their paths.
    pub links: Vec<(&'static str, String)>,
    /// The query string, from its `?`, that all the pages share.
    pub selection: String,
}

/// How far a published project has come.
#[non_exhaustive]
pub struct ProjectState {
    /// Its id.
    pub id: String,
    /// Whether the policy keeps it from being shown. Then no days are known.
    pub is_withheld: bool,
    /// Whether the policy keeps its amounts from being shown, or all of it.
    pub hides_amounts: bool,
    /// In campaign.
    pub is_running: bool,
    /// Funded or fulfilled.
    pub is_completed: bool,
    /// Unfunded.
    pub has_failed: bool,
    /// Whether it has a minimum, and its valid donations add up to that.
    pub has_minimum: bool,
    /// When it was closed.
    pub closed: Option<NaiveDate>,
    /// When its campaign opened.
    pub published: Option<NaiveDate>,
    /// The latest day on which its campaign moved on: for a completed one, when it was funded.
    pub funded: Option<NaiveDate>,
    /// A text that few other projects share, and that stays the same when its id changes.
    pub lineage: Option<String>,
}

/// A donation or a project, by its id.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum RecordId {
    /// A donation.
    Invest(i64),
    /// A project.
    Project(String),
}

impl RecordId {
    /// Its path in this API.
    pub fn path(&self) -> String {
        match self {
            Self::Invest(id) => format!("/invests/{id}"),
            Self::Project(id) => format!("/projects/{}", segment(id)),
        }
    }
}

impl Context {
    fn headlines(&self, window: Window, entries: Vec<Headline>) -> Headlines {
        let links = [
            ("self", Some(self.link(&[]))),
            ("first", Some(self.link(&[("page", None)]))),
            ("previous", window.meta.previous),
            ("next", window.meta.next),
        ];
        let links = links.into_iter().filter_map(|(relation, path)| Some((relation, path?))).collect();
        Headlines { entries, links, selection: self.query().encode(&[("page", None), ("limit", None)]) }
    }

    fn instant(&self, time: Option<NaiveDateTime>) -> Option<DateTime<FixedOffset>> {
        time.map(|time| in_zone(self.settings().site.timezone, time).fixed_offset())
    }

    /// A page of the selected projects, the latest to be published first.
    pub async fn newest_projects(&self) -> Result<Headlines> {
        let shelf = &self.ledger().projects;
        let mut keys = self.select(&[RecordKind::Projects], projects::selected).await?;
        keys.sort_by_key(|&project| (std::cmp::Reverse(shelf[project].published), project));
        let window = Window::new::<ProjectCard>(self, &keys)?;
        let headline = |ProjectCard { facts, position, .. }| Headline {
            time: self
                .instant(shelf.get(&facts.id.as_str().into()).and_then(|project| project.published).map(Day::midnight)),
            path: RecordId::Project(facts.id.clone()).path(),
            title: facts.name.unwrap_or(facts.id),
            summary: facts.description_short,
            author: facts.owner_name,
            iri: facts.project_url.clone(),
            page_url: Some(facts.project_url),
            point: position.latitude.zip(position.longitude),
        };
        let entries = ProjectCard::fetch(self, &keys[window.rows.clone()]).await?.into_iter().map(headline).collect();
        Ok(self.headlines(window, entries))
    }

    /// A page of the selected donations, newest first.
    pub async fn newest_invests(&self) -> Result<Headlines> {
        let keys =
            self.select_or_all(RecordKind::Donations, &self.ledger().newest_donations, invests::selected).await?;
        let window = Window::new::<InvestCard>(self, &keys)?;
        let cards = InvestCard::fetch(self, &keys[window.rows.clone()]).await?;
        let project_ids: Vec<Id> =
            cards.iter().filter_map(|card| card.facts.project.as_deref().map(Id::from)).collect();
        let (rows, texts) = ProjectRow::of(self, &project_ids).await?;
        let show = self.presenter();
        let headline = |InvestCard { facts, position, .. }| {
            let project = facts.project.as_deref().and_then(|id| rows.one(&id.into())).filter(|row| row.is_published());
            let to =
                project.and_then(|row| row.title(show, &texts)).or(facts.project).map(|name| format!(" to {name}"));
            Headline {
                iri: format!("{}/#invest-{}", self.settings().site.goteo_url, facts.id),
                title: format!("Donation of {}{}", facts.amount, to.unwrap_or_default()),
                summary: position.region.map(|region| format!("From {region}")),
                author: None,
                page_url: project.map(|row| show.page_url("project", &row.id)),
                path: RecordId::Invest(facts.id).path(),
                time: self.instant(facts.time),
                point: position.latitude.zip(position.longitude),
            }
        };
        Ok(self.headlines(window, cards.into_iter().map(headline).collect()))
    }

    /// Those of `records` that the request's filters select.
    pub async fn matching(&self, records: Vec<RecordId>) -> Result<Vec<RecordId>> {
        let kind = |record: &RecordId| {
            if let RecordId::Invest(_) = record { RecordKind::Donations } else { RecordKind::Projects }
        };
        let kinds: Vec<RecordKind> = records.iter().map(kind).collect();
        let keep = |cx: &Context, selection: crate::Selection<'_>, record: &RecordId| match record {
            RecordId::Invest(id) => cx.ledger().serial(*id).is_some_and(|serial| {
                // A selection keeps the ledger's order.
                let slot = cx.ledger().donation(serial).slot;
                selection.donations().binary_search_by_key(&slot, |donation| donation.slot).is_ok()
            }),
            RecordId::Project(id) => cx.ledger().projects.find(&id.as_str().into()).is_some_and(|project| {
                selection.projects(crate::ProjectSet::Published).binary_search(&project).is_ok()
            }),
        };
        self.select(&kinds, move |cx, selections| {
            records.into_iter().filter(|record| keep(cx, selections.whole(), record)).collect()
        })
        .await
    }

    /// The JSON of a record's own route, or `None` when it may not be shown.
    pub async fn public_json(&self, record: &RecordId) -> Result<Option<String>> {
        Ok(match record {
            RecordId::Invest(id) => invests::in_full(self, *id).await?.map(|invest| invest.to_json_string()),
            RecordId::Project(id) => self.published_in_full(&[id.as_str().into()]).await?.pop().map(|(_, json)| json),
        })
    }

    async fn published_in_full(&self, ids: &[Id]) -> Result<Vec<(String, String)>> {
        let mut rows = ProjectRow::find(self, ids).await?;
        rows.retain(|row| row.is_published() && self.ledger().policy.shows(&row.id).project);
        Ok(projects::in_full(self, &rows)
            .await?
            .into_iter()
            .map(|project| (project.facts.id.clone(), project.to_json_string()))
            .collect())
    }

    /// Each published project's id, with a digest of its public answer and donations; `None` for a withheld one.
    pub async fn project_digests(&self) -> Result<Vec<(String, Option<[u8; 32]>)>> {
        let shelf = &self.ledger().projects;
        let withheld = shelf.indexes().filter(|&project| shelf[project].withheld_status.is_some());
        let mut digests: Vec<_> = withheld.map(|project| (shelf.id(project).to_owned(), None)).collect();
        let published: Vec<Ix<Project>> = shelf.indexes().filter(|&project| shelf[project].is_published()).collect();
        for batch in published.chunks(PROJECTS_PER_BATCH) {
            for (id, json) in self.published_in_full(&shelf.ids(batch.iter().copied())).await? {
                let donations = shelf.get(&id.as_str().into()).map(|project| (project.donations, project.receipts));
                digests.push((id, Some(Sha256::digest(format!("{json}{donations:?}")).into())));
            }
        }
        Ok(digests)
    }

    /// Those of all published projects, withheld ones included.
    pub fn project_states(&self) -> impl Iterator<Item = ProjectState> {
        self.ledger().projects.indexes().filter_map(|project| self.state_of(project))
    }

    /// `None` unless the project is published.
    pub fn project_state(&self, id: &str) -> Option<ProjectState> {
        self.state_of(self.ledger().projects.position_of(id)?)
    }

    fn state_of(&self, index: Ix<Project>) -> Option<ProjectState> {
        let ledger = self.ledger();
        let project = &ledger.projects[index];
        let status = project.status.or(project.withheld_status).filter(|status| status.is_published())?;
        let day_number = |day: Option<Day>| day.map_or(0, Day::number);
        let lineage = |owner| {
            format!("{} {} {}", ledger.users.id(owner), day_number(project.created), day_number(project.published))
        };
        Some(ProjectState {
            id: ledger.projects.id(index).to_owned(),
            is_withheld: project.withheld_status.is_some(),
            hides_amounts: project.hides_donations,
            is_running: status == ProjectStatus::InCampaign,
            has_failed: status == ProjectStatus::Unfunded,
            has_minimum: project.minimum.is_some_and(|minimum| minimum > 0 && project.receipts >= minimum),
            closed: project.closed.map(Day::date),
            is_completed: matches!(status, ProjectStatus::Funded | ProjectStatus::Fulfilled),
            published: project.published.map(Day::date),
            funded: project.published.max(project.passed).max(project.succeeded).map(Day::date),
            lineage: project.owner.map(lineage),
        })
    }

    /// For each value of the request's filters that names nothing public, a sentence that says so. A record that is
    /// withheld or not yet published gets the same one as a record that does not exist. Areas add their note.
    pub fn filter_warnings(&self) -> Vec<String> {
        let ledger = self.ledger();
        let filter = self.filter();
        let mut warnings = Vec::new();
        let mut warn = |name: &str, value: &dyn std::fmt::Display| {
            warnings.push(format!("`{name}` has '{value}', which names nothing that is published. Check its spelling"));
        };
        let mut check = |name, ids: &[Id], is_public: &dyn Fn(&Id) -> bool| {
            ids.iter().filter(|id| !is_public(id)).for_each(|id| warn(name, id));
        };
        check("project", &filter.projects, &|id| ledger.projects.get(id).is_some_and(Project::is_published));
        check("node", &filter.nodes, &|id| {
            let has_it =
                |node| ledger.published_projects.iter().any(|&project| ledger.projects[project].nodes.contains(&node));
            ledger.nodes.find(id).is_some_and(has_it)
        });
        check("call", &filter.calls, &|id| ledger.calls.get(id).is_some_and(|call| call.is_public));
        check("matcher", &filter.matchers, &|id| ledger.matchers.get(id).is_some_and(|matcher| matcher.is_active));
        check("license", &filter.licenses, &|id| ledger.catalogue.licenses.find(id).is_some());
        for (taxonomy, name) in Taxonomy::ALL.into_iter().zip(["category", "social_commitment", "sdg", "footprint"]) {
            let unknown = filter.terms(taxonomy).iter().filter(|&&id| ledger.catalogue.term(taxonomy, id).is_none());
            unknown.for_each(|id| warn(name, id));
        }
        warnings.extend(self.meta().notes().iter().cloned());
        warnings
    }

    /// The day of a valid donation.
    pub fn invest_day(&self, id: i64) -> Option<NaiveDate> {
        self.ledger().donation(self.ledger().serial(id)?).day.map(Day::date)
    }

    /// Whether a valid donation has a place that may be shown.
    pub fn invest_has_place(&self, id: i64) -> bool {
        let ledger = self.ledger();
        ledger.serial(id).is_some_and(|serial| ledger.place_of(ledger.donation(serial)).is_some())
    }

    /// `time` as it may be told of a record: only its day, where the hour may be that of an anonymous donation. So it is for a
    /// donation that is anonymous or matching money, and for anything that `follows_a_donation`.
    pub fn shown_time(&self, record: &RecordId, follows_a_donation: bool, time: DateTime<Utc>) -> DateTime<Utc> {
        let ledger = self.ledger();
        let is_named = |serial| {
            let donation = ledger.donation(serial);
            !donation.anonymous && donation.source == MoneySource::Crowd
        };
        let is_hidden = match record {
            RecordId::Invest(id) => !ledger.serial(*id).is_some_and(is_named),
            RecordId::Project(_) => follows_a_donation,
        };
        if !is_hidden || !self.settings().is_protective() {
            return time;
        }
        let zone = self.settings().site.timezone;
        in_zone(zone, time.with_timezone(&zone).date_naive().into()).to_utc()
    }

    /// The ids of the donations that are stored, but not valid.
    pub fn unpaid_invest_ids(&self) -> &[i64] {
        &self.ledger().unpaid_donations
    }

    /// The ids of all valid donations, ascending, and of those that the policy withholds.
    pub fn invest_ids(&self) -> (&[i64], &[i64]) {
        (&self.ledger().donation_ids, &self.ledger().withheld_donations)
    }
}
