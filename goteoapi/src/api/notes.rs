//! An answer's `meta`, with the notes that keep its figures from misleading.

use itertools::Itertools;

use crate::{Context, Error, Meta, Period, Result};

impl Context {
    /// The parameters in force.
    pub fn meta(&self) -> Meta {
        self.meta_in(self.period())
    }

    /// The same for one period of a digest.
    pub(crate) fn meta_in(&self, period: Period) -> Meta {
        let filter = self.filter();
        let places = &self.ledger().places;
        let mut meta = Meta::new(self.query(), period);
        let radius_km =
            filter.place.coarse_district_radius(places).max(filter.project_place.coarse_district_radius(places));
        if let Some(radius_km) = radius_km {
            meta = meta.among_coarse_districts(radius_km);
        }
        let too_few = self.areas_with_too_few_people();
        if !too_few.is_empty() {
            meta = meta.with_too_few(too_few);
        }
        meta
    }

    fn areas_with_too_few_people(&self) -> Vec<String> {
        let ids = self.filter().place.areas.iter().map(ToString::to_string);
        ids.filter(|id| self.ledger().has_too_few_people(id)).collect()
    }

    /// Whether `area` names only areas with too few people. A figure on their donations is then unknown, and not 0.
    pub fn has_too_few_people(&self) -> bool {
        let areas = &self.filter().place.areas;
        !areas.is_empty() && self.areas_with_too_few_people().len() == areas.len()
    }

    /// Fails where [`Self::has_too_few_people`], for code that has no way to write an unknown figure.
    pub fn require_enough_people(&self) -> Result<()> {
        if self.has_too_few_people() { Err(Error::too_few_people()) } else { Ok(()) }
    }

    /// Whether the request's counts of donors are estimates. Within one project they are not.
    pub fn estimates_donors(&self) -> bool {
        self.ledger().estimates_donors() && self.filter().projects.len() != 1
    }

    /// `meta` on figures of donations. Under `area` it says how many have no known area of that level.
    #[must_use]
    pub fn noting_unplaced_donations(&self, mut meta: Meta) -> Meta {
        let ledger = self.ledger();
        let areas = self.filter().place.areas.iter().filter_map(|id| ledger.atlas.find(id));
        for level in areas.map(|area| ledger.atlas[area].level()).unique() {
            let unplaced = ledger.donations_unplaced_at(level);
            if unplaced > 0 {
                meta = meta.with_note(format!(
                    "Of all {} donations, {unplaced} have no known {}, and count in none.",
                    ledger.donations.len(),
                    ledger.atlas.level_name(level)
                ));
            }
        }
        meta
    }

    /// `meta` on groups by area, with their level.
    #[must_use]
    pub fn noting_area_level(&self, meta: Meta) -> Meta {
        let atlas = &self.ledger().atlas;
        meta.at_level(atlas.level_name(self.filter().level(atlas)))
    }
}
