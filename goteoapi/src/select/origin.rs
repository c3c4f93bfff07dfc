//! Whether a donation came from its project's own area.

use foldhash::HashMap;

use crate::ledger::{Donation, Ledger, Place, Project};
use crate::model::atlas::{AreaIx, Level};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    Local,
    Outside,
    Unknown,
}

impl Origin {
    /// In the order of the variants.
    pub const NAMED: [(&str, Self); 3] =
        [("local", Self::Local), ("outside", Self::Outside), ("unknown", Self::Unknown)];
}

/// A country, by a number that only tells it from others.
type Country = Option<u32>;

/// Where a donation was made.
#[derive(Clone, Copy)]
struct Sender {
    area: Option<AreaIx>,
    country: Country,
}

/// Where a project lies.
#[derive(Clone, Copy)]
struct Receiver {
    area: AreaIx,
    /// That of its area and that of its address. Where they differ, neither is foreign.
    countries: [Country; 2],
}

/// Every place and project at one level, so that a pass over donations only compares numbers.
pub(crate) struct Origins<'a> {
    ledger: &'a Ledger,
    senders: Vec<Sender>,
    receivers: Vec<Option<Receiver>>,
}

impl<'a> Origins<'a> {
    pub fn new(ledger: &'a Ledger, level: Level) -> Self {
        let mut numbers = HashMap::<&str, u32>::default();
        let mut country = |code: &'a str| {
            let next = numbers.len() as u32;
            (!code.is_empty()).then(|| *numbers.entry(code).or_insert(next))
        };
        let sender = |place: &Place| Sender {
            area: ledger.area_sets.get(place.areas).at(level),
            country: country(&ledger.places.address(place).country_group),
        };
        let senders = ledger.places.iter().map(sender).collect();
        let receiver = |project: &Project| {
            let site = project.shown_site()?;
            let area = ledger.area_sets.get(site.areas).at(level)?;
            let codes = [ledger.atlas.country(area).unwrap_or_default(), &ledger.address(site).country_group];
            Some(Receiver { area, countries: codes.map(&mut country) })
        };
        let receivers = ledger.projects.indexes().map(|project| &ledger.projects[project]).map(receiver).collect();
        Self { ledger, senders, receivers }
    }

    #[inline]
    pub fn of(&self, donation: &Donation) -> Origin {
        let sender = donation.located.then(|| self.ledger.place_of(donation)).flatten();
        let ends = sender
            .and_then(|place| Some((self.senders[place.position()], self.receivers[donation.project?.position()]?)));
        let Some((sender, receiver)) = ends else { return Origin::Unknown };
        let is_abroad = || {
            sender.country.is_some() && receiver.countries != [None; 2] && !receiver.countries.contains(&sender.country)
        };
        match sender.area {
            Some(area) if area == receiver.area => Origin::Local,
            Some(_) => Origin::Outside,
            None if is_abroad() => Origin::Outside,
            None => Origin::Unknown,
        }
    }
}
