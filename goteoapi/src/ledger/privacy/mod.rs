//! The protective rules, which docs/privacy.md explains. They change the facts once, as the ledger is built, so no
//! filter, figure or module can reach more. `privacy = "plain"` leaves each out here, and nowhere else.

mod anonymity;
mod districts;
mod rounded_places;

use std::sync::Arc;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use geo::Point;

pub(super) use self::anonymity::Anonymity;
use super::facts::{AddressFact, Dictionary, Facts, LocationFact, MessageFact, ProjectLocationFact};
use crate::model::atlas::AreaSet;
use crate::model::calendar::Day;
use crate::model::district::District;
use crate::model::geometry::is_same_spot;
use crate::model::precision::Precision;
use crate::model::status::{MoneySource, ProjectStatus};
use crate::settings::Privacy;

/// A stored place of a person: their own, or that of a donation or of a project at home.
pub(super) struct Home<'a> {
    pub person: usize,
    pub location: &'a LocationFact,
}

/// What is shown in place of some [`Home`]s.
#[derive(Debug, PartialEq)]
pub(super) struct ShownPlace {
    pub precision: Precision,
    /// `None` where it has no point.
    pub district: Option<Arc<District>>,
    pub address: AddressFact,
    pub areas: AreaSet,
}

#[derive(Debug, PartialEq)]
pub(super) struct ShownPlaces {
    pub places: Vec<ShownPlace>,
    /// For each home, its position among the places.
    pub of_homes: Vec<Option<u32>>,
}

impl Privacy {
    fn protects(self) -> bool {
        self == Self::Protective
    }

    /// Districts: what may be shown of each home.
    pub(super) fn places(self, homes: &[Home<'_>], decimals: u8, dictionary: &Dictionary) -> ShownPlaces {
        if self.protects() {
            districts::assign(homes, decimals, dictionary)
        } else {
            rounded_places::assign(homes, decimals, dictionary)
        }
    }

    /// Districts: whether an area with no place of a person in it may still have a few people.
    pub(super) fn pools_people(self) -> bool {
        self.protects()
    }

    /// A second self: whether counts of donors are estimates.
    pub(super) fn estimates_donors(self) -> bool {
        self.protects()
    }

    /// Districts: without them, a person lies where their point does once it is rounded to these decimals.
    pub(crate) fn rounding(self, decimals: u8) -> Option<u8> {
        (!self.protects()).then_some(decimals)
    }

    /// No place: whether the stored place of a project, a call or a matcher is one.
    pub(super) fn keeps_place(self, location: &LocationFact) -> bool {
        location.is_locable || !self.protects()
    }

    /// No place: whether a user who has not opted out has one.
    pub(super) fn places_user(self, is_visible: bool) -> bool {
        is_visible || !self.protects()
    }

    /// No place: whether anybody has one. The first snapshots, and their copies, lack everyone who opted out.
    pub(super) fn places_people(self, facts: &Facts) -> bool {
        let knows_opt_outs =
            facts.marks_detected_places || facts.user_locations.iter().any(|fact| !fact.value.is_locable);
        knows_opt_outs || !self.protects()
    }

    /// Projects at home: whether a project's place counts as a place of its owner, who has given `owners_points`.
    pub(super) fn is_at_home(
        self,
        facts: &Facts,
        status: Option<ProjectStatus>,
        place: &ProjectLocationFact,
        owners_points: &[Point],
    ) -> bool {
        // An older snapshot lacks the first, and a database that is being restored the second.
        let can_tell = facts.marks_detected_places && facts.user_locations.iter().next().is_some();
        let is_copy = owners_points.iter().any(|&point| is_same_spot(point, place.location.point()));
        self.protects() && (!can_tell || place.is_detected || is_copy || !self.lists(status))
    }

    /// What such a row shows: whether a donation's own currency and time of day are left out.
    pub(crate) fn blurs(self, is_anonymous: bool, source: MoneySource) -> bool {
        self.protects() && (is_anonymous || source != MoneySource::Crowd)
    }

    /// Private messages: whether a message is more than one in its project's count.
    pub(super) fn keeps(self, message: &MessageFact) -> bool {
        !(self.protects() && message.is_private)
    }

    /// Silent accounts: whether an account is in no list or search, and has no route of its own.
    pub(super) fn unlists(self, has_acted_in_public: bool) -> bool {
        self.protects() && !has_acted_in_public
    }

    /// Silent accounts: whether one is in no count either, because it was made today.
    pub(super) fn holds_back(self, signed_up: Option<Day>, today: NaiveDate) -> bool {
        self.protects() && signed_up.is_some_and(|day| day.date() >= today)
    }

    /// Sign-up: the time that may be shown. The ledger itself only knows the day.
    pub(crate) fn sign_up_time(self, stored: NaiveDateTime) -> NaiveDateTime {
        if self.protects() { stored.date().and_time(NaiveTime::MIN) } else { stored }
    }

    /// Drafts: whether a project in this state can be listed or searched for, selects its owner, and shows its id.
    pub(crate) fn lists(self, status: Option<ProjectStatus>) -> bool {
        !self.protects() || status.is_some_and(ProjectStatus::is_published)
    }
}
