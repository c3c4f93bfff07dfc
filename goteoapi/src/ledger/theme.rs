//! A project's theme: its social commitment, SDGs and footprints. Many projects share one, so each is kept once.

use indexmap::IndexMap;

use super::{Catalogue, Taxonomy};

pub(crate) struct Theme {
    commitment: Option<i64>,
    sdgs: Vec<i64>,
    footprints: Vec<i64>,
}

impl Theme {
    fn new(catalogue: &Catalogue, commitment: Option<i64>, chosen_sdgs: &[i64]) -> Self {
        if chosen_sdgs.is_empty() {
            let linked = |taxonomy| catalogue.linked(taxonomy, Taxonomy::Commitment, commitment.as_slice());
            return Self { commitment, sdgs: linked(Taxonomy::Sdg), footprints: linked(Taxonomy::Footprint) };
        }
        let footprints = catalogue.linked(Taxonomy::Footprint, Taxonomy::Sdg, chosen_sdgs);
        Self { commitment, sdgs: chosen_sdgs.to_vec(), footprints }
    }

    /// Categories are no part of a theme.
    pub fn terms(&self, taxonomy: Taxonomy) -> &[i64] {
        match taxonomy {
            Taxonomy::Category => &[],
            Taxonomy::Commitment => self.commitment.as_slice(),
            Taxonomy::Sdg => &self.sdgs,
            Taxonomy::Footprint => &self.footprints,
        }
    }
}

/// Every theme that occurs. A theme's number is its position here.
#[derive(Default)]
pub(crate) struct Themes(IndexMap<(Option<i64>, Vec<i64>), Theme>);

impl Themes {
    pub(super) fn intern(
        &mut self,
        catalogue: &Catalogue,
        commitment: Option<i64>,
        mut chosen_sdgs: Vec<i64>,
    ) -> usize {
        chosen_sdgs.sort_unstable();
        chosen_sdgs.dedup();
        let entry = self.0.entry((commitment, chosen_sdgs));
        let number = entry.index();
        entry.or_insert_with_key(|(commitment, chosen_sdgs)| Theme::new(catalogue, *commitment, chosen_sdgs));
        number
    }

    pub fn iter(&self) -> impl Iterator<Item = &Theme> {
        self.0.values()
    }

    pub fn get(&self, number: usize) -> &Theme {
        &self.0[number]
    }
}
