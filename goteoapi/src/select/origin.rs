//! Whether a donation came from its project's own area.

use foldhash::HashMap;
use geo::Intersects;

use crate::ledger::{Donation, Ledger, Place, Project};
use crate::model::atlas::{AreaIx, AreaSet, Level, REACH_KM};
use crate::model::geometry::grown;

/// Where a donation was made, seen from its project.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// In its project's area.
    Local,
    /// Known to be elsewhere.
    Outside,
    /// Either of the two has no place that tells.
    Unknown,
}

impl Origin {
    /// In the order of the variants.
    pub(crate) const NAMED: [(&str, Self); 3] =
        [("local", Self::Local), ("outside", Self::Outside), ("unknown", Self::Unknown)];

    /// As answers give it.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// A country, by a number that only tells it from others.
type Country = Option<u32>;

/// Gives each country code its number.
#[derive(Default)]
struct Countries<'a>(HashMap<&'a str, u32>);

impl<'a> Countries<'a> {
    fn number(&mut self, code: &'a str) -> Country {
        let next = self.0.len() as u32;
        (!code.is_empty()).then(|| *self.0.entry(code).or_insert(next))
    }
}

/// Where a donation was made.
struct Sender<'a> {
    /// At the level that is asked for.
    area: Option<AreaIx>,
    areas: &'a AreaSet,
    country: Country,
}

/// Where a project lies.
struct Receiver {
    area: AreaIx,
    /// That of its area and that of its address. Where they differ, neither is foreign.
    countries: [Country; 2],
}

/// Every place and project at one level, so that a pass over donations mostly compares numbers.
pub(crate) struct Origins<'a> {
    ledger: &'a Ledger,
    senders: Vec<Sender<'a>>,
    receivers: Vec<Option<Receiver>>,
}

impl<'a> Origins<'a> {
    pub fn new(ledger: &'a Ledger, level: Level) -> Self {
        let places = &ledger.places;
        let mut countries = Countries::default();
        let sender = |place: &Place| Sender {
            area: places.areas(place).at(level),
            areas: places.areas(place),
            country: countries.number(&places.address(place).country_group),
        };
        let senders = places.iter().map(sender).collect();
        let receiver = |project: &Project| {
            let place = places.get(project.shown_place())?;
            let area = places.areas(place).at(level)?;
            let codes = [ledger.atlas.country(area).unwrap_or_default(), &places.address(place).country_group];
            Some(Receiver { area, countries: codes.map(|code| countries.number(code)) })
        };
        let receivers = ledger.projects.indexes().map(|project| &ledger.projects[project]).map(receiver).collect();
        Self { ledger, senders, receivers }
    }

    #[inline]
    pub fn of(&self, donation: &Donation) -> Origin {
        let (Some(place), Some(project)) = (self.ledger.place_of(donation), donation.project) else {
            return Origin::Unknown;
        };
        let Some(receiver) = &self.receivers[project.position()] else { return Origin::Unknown };
        let sender = &self.senders[place.position()];
        match sender.area {
            Some(area) if area == receiver.area => Origin::Local,
            Some(_) => Origin::Outside,
            None if is_abroad(sender, receiver) || self.lies_apart(sender.areas, receiver.area) => Origin::Outside,
            None => Origin::Unknown,
        }
    }

    /// Whether what lies in `others` cannot lie in `area`.
    fn lies_apart(&self, others: &AreaSet, area: AreaIx) -> bool {
        let atlas = &self.ledger.atlas;
        let differs_at_a_wider_level =
            atlas.lineage(area).any(|above| others.at(atlas[above].level()).is_some_and(|other| other != above));
        if differs_at_a_wider_level || atlas[area].is_built_in {
            return differs_at_a_wider_level;
        }
        // An operator's area need not name a parent. Both places can lie outside their outlines.
        let reach = grown(atlas[area].bounds, 2.0 * REACH_KM);
        others.areas().any(|other| !atlas[other].bounds.intersects(&reach))
    }
}

fn is_abroad(sender: &Sender, receiver: &Receiver) -> bool {
    sender.country.is_some() && receiver.countries != [None; 2] && !receiver.countries.contains(&sender.country)
}
