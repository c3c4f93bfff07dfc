//! How exact a place is.

use poem_openapi::Enum;
use serde::{Deserialize, Serialize};

/// How exact a place is. A geocoder gives the centre of whatever it recognised, so a point alone does not tell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Enum, Serialize, Deserialize)]
#[oai(rename_all = "snake_case")]
#[serde(rename_all = "snake_case")]
pub enum Precision {
    /// A venue, or a town.
    #[default]
    Point,
    /// Somewhere in a district that at least ten people share.
    District,
    /// Somewhere in a province.
    Province,
    /// Somewhere in a region.
    Region,
    /// Somewhere in a country.
    Country,
}

impl Precision {
    /// As answers give it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::District => "district",
            Self::Province => "province",
            Self::Region => "region",
            Self::Country => "country",
        }
    }
}
