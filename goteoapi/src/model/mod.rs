//! Ids, days, statuses, geometry, areas and errors. They know nothing else.

pub(crate) mod atlas;
pub(crate) mod calendar;
pub(crate) mod district;
pub(crate) mod error;
pub(crate) mod geometry;
pub(crate) mod grid;
pub(crate) mod id;
pub(crate) mod population;
pub(crate) mod precision;
pub(crate) mod price_index;
pub(crate) mod repeats;
pub(crate) mod rounding;
pub(crate) mod sequences;
pub(crate) mod status;
pub(crate) mod text_digest;
