//! The filters that every list and figure takes.

use super::Syntax::{Areas, Bounds, Circle, Countries, FundIds, Integers, Names, OneOf, Texts};
use super::{ALL, ALL_BUT_PEOPLE, Choices, FilterParam, filter};

const LOCATION_STATES: Choices = Choices {
    names: || vec!["located", "unlocated"],
    add: |filter, position| filter.located = Some(position == 0),
    chosen: |filter| filter.located.iter().map(|&is_located| usize::from(!is_located)).collect(),
};

pub(super) const FILTERS: &[FilterParam] = &[
    filter("project", ALL, Texts(|filter| &mut filter.projects))
        .about("Project ids; any one must match.")
        .example("my-project"),
    filter("node", ALL, Texts(|filter| &mut filter.nodes))
        .about("Node (channel) ids; any one must match.")
        .example("barcelona"),
    filter("call", ALL, FundIds(|filter| &mut filter.calls))
        .about("Matchfunding call ids; any one must match.")
        .example("my-call"),
    filter("matcher", ALL, FundIds(|filter| &mut filter.matchers))
        .about("Matcher ids; any one must match. A project must be active in it.")
        .example("my-fund"),
    filter("category", ALL, Integers(|filter| &mut filter.categories))
        .about("Category ids; any one must match.")
        .example("2"),
    filter("social_commitment", ALL, Integers(|filter| &mut filter.commitments))
        .about("Social commitment ids; any one must match.")
        .example("2"),
    filter("sdg", ALL, Integers(|filter| &mut filter.sdgs))
        .about("Sustainable Development Goal ids; any one must match.")
        .example("2"),
    filter("footprint", ALL, Integers(|filter| &mut filter.footprints))
        .about("Footprint ids; any one must match.")
        .example("2"),
    filter("location", ALL_BUT_PEOPLE, Circle(|filter| &mut filter.place.circle))
        .about("A circle: latitude,longitude,radius, the radius in km from 0 to 500.")
        .example("41.39,2.16,50"),
    filter("bbox", ALL_BUT_PEOPLE, Bounds(|filter| &mut filter.place.bounds))
        .about("A box in degrees: west,south,east,north. Longitudes wrap, and latitudes are cut at the poles.")
        .example("1.9,41.2,2.4,41.6"),
    filter("country", ALL_BUT_PEOPLE, Countries(|filter| &mut filter.place.countries))
        .about("ISO 3166 codes of countries; any one must match.")
        .example("ES"),
    filter("region", ALL_BUT_PEOPLE, Names(|filter| &mut filter.place.regions))
        .about("Regions as lists show them, in any case; any one must match.")
        .example("Catalunya"),
    filter("city", ALL_BUT_PEOPLE, Names(|filter| &mut filter.place.cities))
        .about("Towns as they are stored, in any case; any one must match.")
        .example("Barcelona"),
    filter("area", ALL_BUT_PEOPLE, Areas(|filter| &mut filter.place.areas))
        .about("Ids from /areas/, for the record's own place: a donation's is its donor's. Any one must match.")
        .example("ES-B"),
    filter("loc_status", ALL, OneOf(&LOCATION_STATES)).about("Whether the record has a location."),
];

/// Together they stand for `project`.
pub(super) const ON_THE_PROJECT: &[FilterParam] = &[
    filter("project_area", ALL, Areas(|filter| &mut filter.project_place.areas))
        .about("Ids from /areas/. It stands for the published projects that lie in any of them.")
        .example("ES-08019"),
    filter("project_location", ALL, Circle(|filter| &mut filter.project_place.circle))
        .about("As `location`. It stands for the published projects in that circle.")
        .example("41.39,2.16,50"),
    filter("project_bbox", ALL, Bounds(|filter| &mut filter.project_place.bounds))
        .about("As `bbox`. It stands for the published projects in that box.")
        .example("1.9,41.2,2.4,41.6"),
    filter("project_country", ALL, Countries(|filter| &mut filter.project_place.countries))
        .about("As `country`. It stands for the published projects in any of those countries.")
        .example("ES"),
    filter("license", ALL, Texts(|filter| &mut filter.licenses))
        .about("Licence ids. It stands for the published projects with a social reward under any of them.")
        .example("ccbysa"),
];
