//! The protective rules, which docs/privacy.md explains. They change the facts once, as the ledger is built, so no
//! filter, figure or module can reach more. `privacy = "plain"` leaves each out here, and nowhere else.

mod districts;
mod majority_areas;
mod shared_names;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

pub(super) use self::districts::{Home, ShownPlace};
use super::facts::{Dictionary, DonationFact, LocationFact, MessageFact};
use crate::model::calendar::Day;
use crate::model::rounding::round;
use crate::model::status::ProjectStatus;
use crate::settings::Privacy;

/// A district, and each name in it, is shared by at least this many people.
const MIN_PEOPLE: usize = 10;

impl Privacy {
    fn protects(self) -> bool {
        self == Self::Protective
    }

    /// Districts: what may be shown of each home, in their order. `keep` stores a place, and names it.
    pub(super) fn places<P: Copy>(
        self,
        homes: &[Home<'_>],
        decimals: u8,
        dictionary: &Dictionary,
        mut keep: impl FnMut(&ShownPlace<'_>) -> P,
    ) -> Vec<Option<P>> {
        if self.protects() {
            return districts::assign(homes, decimals, dictionary, keep);
        }
        let rounded = |exact: &LocationFact| ShownPlace {
            location: LocationFact {
                latitude: round(exact.latitude, decimals),
                longitude: round(exact.longitude, decimals),
                ..*exact
            },
            cell_degrees: None,
            areas: dictionary.locator.sets.get(exact.areas),
        };
        homes.iter().map(|home| Some(keep(&rounded(home.location)))).collect()
    }

    /// Districts: without them, a person lies where their point does once it is rounded to these decimals.
    pub(crate) fn rounding(self, decimals: u8) -> Option<u8> {
        (!self.protects()).then_some(decimals)
    }

    /// Projects at home: whether a project's place counts as a place of its owner, who lives at `home`.
    pub(super) fn is_at_home(
        self,
        status: Option<ProjectStatus>,
        place: &LocationFact,
        home: Option<&LocationFact>,
    ) -> bool {
        let is_copy = home.is_some_and(|home| home.latitude == place.latitude && home.longitude == place.longitude);
        // A snapshot of format 2 has no home of anyone who opted out, so any of their projects may be at it.
        let may_be_copy = home.is_some_and(|home| !home.is_locable && home.lacks_coordinates);
        self.protects() && (is_copy || may_be_copy || !self.lists(status))
    }

    /// A second self, and wallet top-ups: whether a donation belongs to a donor of whom nothing else is known.
    pub(super) fn gives_to_second_self(self, donation: &DonationFact) -> bool {
        self.protects() && (donation.is_anonymous || donation.project.is_none())
    }

    /// Private messages: whether a message is more than one in its project's count.
    pub(super) fn keeps(self, message: &MessageFact) -> bool {
        !(self.protects() && message.is_private)
    }

    /// Sign-up: whether an account stays out of every list and count, unless it has acted in public.
    pub(super) fn holds_back(self, signed_up: Option<Day>, today: NaiveDate) -> bool {
        self.protects() && signed_up.is_some_and(|day| day.date() >= today)
    }

    /// Sign-up: the time that may be shown. The ledger itself only knows the day.
    pub(crate) fn sign_up_time(self, stored: NaiveDateTime) -> NaiveDateTime {
        if self.protects() { stored.date().and_time(NaiveTime::MIN) } else { stored }
    }

    /// Drafts: whether a project in this state can be listed or searched for, and selects its owner.
    pub(crate) fn lists(self, status: Option<ProjectStatus>) -> bool {
        !self.protects() || status.is_some_and(ProjectStatus::is_published)
    }
}
