//! The records that have pages, as pages read them.

use std::ops::Deref;

use chrono::NaiveDate;
use goteoapi::ledger::ProjectStatus;
use goteoapi::records::{AreaMention, Channel, ProjectCard};
use goteoapi::{Context, Error, Filter, Id, Result, ShownTime};
use goteoapi_stats::Dimension;

use crate::funds::{self, FundKind};
use crate::locale::Locale;

/// A kind of record that has pages.
#[derive(Clone, Copy, PartialEq)]
pub enum Record {
    Project,
    Node,
    Call,
    Matcher,
    Area,
}

/// A record's id as it is stored, and its name.
pub struct Named {
    pub id: String,
    pub title: String,
}

impl Record {
    /// The kind whose ids are the values of a dimension.
    pub fn of(dimension: Dimension) -> Option<Self> {
        match dimension {
            Dimension::Project => Some(Self::Project),
            Dimension::Node => Some(Self::Node),
            Dimension::Call => Some(Self::Call),
            Dimension::Matcher => Some(Self::Matcher),
            Dimension::Area | Dimension::ProjectArea => Some(Self::Area),
            _ => None,
        }
    }

    pub fn dimension(self) -> Dimension {
        match self {
            Self::Project => Dimension::Project,
            Self::Node => Dimension::Node,
            Self::Call => Dimension::Call,
            Self::Matcher => Dimension::Matcher,
            Self::Area => Dimension::ProjectArea,
        }
    }

    /// That of the filter which its page puts on all that it shows.
    pub fn name(self) -> &'static str {
        self.dimension().name()
    }

    /// Its ids in a filter.
    pub fn ids_in(self, filter: &mut Filter) -> &mut Vec<Id> {
        match self {
            Self::Project => &mut filter.projects,
            Self::Node => &mut filter.nodes,
            Self::Call => &mut filter.calls,
            Self::Matcher => &mut filter.matchers,
            Self::Area => &mut filter.project_place.areas,
        }
    }

    /// The public record that has this id, in any spelling.
    pub async fn find(self, cx: &Context, id: &str) -> Result<Named> {
        let named = |id: &str, title: &str| Named { id: id.into(), title: title.into() };
        match self {
            Self::Project => ListedProject::with_id(cx, id).await.map(|project| named(project.id(), project.title())),
            Self::Node => channel(cx, id).await.map(|node| named(&node.id, title(&node.name, &node.id))),
            Self::Call => funds::with_id(cx, FundKind::Call, id).await.map(|fund| named(&fund.id, fund.title())),
            Self::Matcher => funds::with_id(cx, FundKind::Matcher, id).await.map(|fund| named(&fund.id, fund.title())),
            Self::Area => cx.area(id).map(|area| named(&area.card.mention.id, &area.card.mention.name)),
        }
    }

    /// The filter on just these records.
    pub fn filter<'a>(self, ids: impl IntoIterator<Item = &'a str>) -> Filter {
        let mut filter = Filter::default();
        self.ids_in(&mut filter).extend(ids.into_iter().map(Id::from));
        filter
    }
}

/// A record's name, or else its id.
pub fn title<'a>(name: &'a Option<String>, id: &'a str) -> &'a str {
    name.as_deref().filter(|name| !name.trim().is_empty()).unwrap_or(id)
}

/// Many a town has the name of its province.
pub fn area_with_level(area: &AreaMention, locale: &Locale) -> String {
    format!("{} ({})", area.name, locale.level(&area.level))
}

pub async fn channel(cx: &Context, id: &str) -> Result<Channel> {
    cx.under(Record::Node.filter([id])).channels().await?.pop().ok_or_else(|| Error::not_found("Node"))
}

/// A row of the list of projects.
pub struct ListedProject(pub ProjectCard);

impl Deref for ListedProject {
    type Target = ProjectCard;

    fn deref(&self) -> &ProjectCard {
        &self.0
    }
}

impl ListedProject {
    /// Those of `ids` that are published, in the order of their list.
    pub async fn with_ids<'a>(cx: &Context, ids: impl IntoIterator<Item = &'a str>) -> Result<Vec<Self>> {
        let filter = Record::Project.filter(ids);
        if filter.projects.is_empty() {
            return Ok(Vec::new());
        }
        Ok(cx.under(filter).projects().await?.all().await?.into_iter().map(Self).collect())
    }

    pub async fn with_id(cx: &Context, id: &str) -> Result<Self> {
        Self::with_ids(cx, [id]).await?.pop().ok_or_else(|| Error::not_found("Project"))
    }

    pub fn id(&self) -> &str {
        &self.facts.id
    }

    pub fn title(&self) -> &str {
        title(&self.facts.name, self.id())
    }

    pub fn published(&self) -> Option<NaiveDate> {
        self.facts.date_published.map(ShownTime::date)
    }

    pub fn is_withheld(&self) -> bool {
        !self.facts.shows_amounts
    }

    /// `None` where it is withheld. The platform stores null until the first donation.
    pub fn amount(&self) -> Option<f64> {
        self.facts.shows_amounts.then(|| self.facts.amount.unwrap_or(0.0))
    }

    /// Without calls and matchers; `None` where its amounts are withheld.
    pub fn donors(&self) -> Option<f64> {
        self.on_request.crowd_donors.map(f64::from)
    }

    /// The part of its donations that went back.
    pub fn returned(&self) -> f64 {
        self.on_request.returned_amount.unwrap_or(0) as f64
    }

    /// The platform gives this state to one that was cancelled too, and to a permanent campaign that has been paid out.
    pub fn is_unfunded(&self) -> bool {
        self.facts.status == Some(ProjectStatus::Unfunded)
    }

    pub fn has_minimum(&self) -> bool {
        self.on_request.date_passed.is_some() || self.progress().is_some_and(|share| share >= 100.0)
    }

    pub fn has_failed(&self) -> bool {
        self.is_unfunded() && !self.is_permanent() && !self.has_minimum()
    }

    /// Such as "Not funded". A permanent campaign has no end to reach, so it is open or closed.
    pub fn state(&self, locale: &Locale) -> Option<String> {
        Some(match self.facts.status? {
            ProjectStatus::InCampaign if self.is_permanent() => locale.text("value-permanent"),
            _ if self.is_permanent() => locale.text("permanent-closed"),
            ProjectStatus::Unfunded if !self.has_failed() => locale.text("project-closed"),
            status => locale.text(&format!("value-{}", status.name())),
        })
    }

    pub fn is_permanent(&self) -> bool {
        self.on_request.campaign_type.as_ref().is_some_and(|kind| kind.eq_ignore_ascii_case("permanent"))
    }

    pub fn is_running(&self) -> bool {
        self.facts.status == Some(ProjectStatus::InCampaign)
    }

    pub fn goal(&self) -> Option<f64> {
        self.facts.minimum.filter(|&minimum| minimum > 0.0)
    }

    /// Its minimum and its optimum, where it has them, each with the id of its name.
    pub fn goals(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let goals = [("project-minimum", self.facts.minimum), ("project-optimum", self.facts.optimum)];
        goals.into_iter().filter_map(|(id, goal)| Some((id, goal.filter(|&goal| goal > 0.0)?)))
    }

    /// What it has raised, as a percentage of its minimum.
    pub fn progress(&self) -> Option<f64> {
        Some(100.0 * self.amount()? / self.goal()?)
    }
}
