//! The parameters that routes declare, and reading them into a [`Query`]. Nothing here touches a database.

mod meta;
mod query;
mod source;
#[cfg(test)]
mod tests;
mod values;

pub use self::meta::Meta;
pub(crate) use self::query::Query;
pub(crate) use self::source::{Pairs, base_name, pairs};
pub(crate) use self::values::moment;
use crate::Shape;
use crate::api::export::{Columns, Format};
use crate::model::status::{DonationKind, ProjectStatus};

/// The most rows in a page.
pub(crate) const MAX_LIMIT: u32 = 50;
/// The most values of one parameter, which bounds the work that a request can ask for.
pub(crate) const MAX_VALUES: usize = 100;
pub(crate) const NO_PEOPLE_BY_PLACE: &str = "people cannot be selected by place: it would give away where they live";

/// What a parameter sets in a [`Query`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ParamKind {
    Page,
    Limit,
    Cursor,
    FromDate,
    ToDate,
    Project,
    Node,
    Call,
    Matcher,
    Owner,
    Category,
    Commitment,
    Sdg,
    Footprint,
    Location,
    Bbox,
    Country,
    Region,
    MinAmount,
    MaxAmount,
    /// A place filter on people, which would give away where they live.
    Refused,
    LocStatus,
    Lang,
    Status,
    DonationType,
    RecordType,
    Words,
    Sort,
    Format,
    Delimiter,
    Fields,
    /// Several of some names, which a module reads itself.
    Choices,
    /// Text that a module reads itself.
    Text,
    /// The same, documented as a whole number.
    Integer,
}

/// A parameter that a route takes. One that a route does not declare is ignored there.
#[derive(Clone)]
pub struct Param {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) kind: ParamKind,
    /// The valid values, where they can be listed.
    pub(crate) choices: Vec<&'static str>,
    /// A value for the OpenAPI document.
    pub(crate) example: Option<&'static str>,
    /// For `fields`, the row that it picks from.
    pub(crate) row: Option<Shape>,
}

impl ParamKind {
    pub(crate) fn takes_integers(self) -> bool {
        matches!(self, Self::Category | Self::Commitment | Self::Sdg | Self::Footprint)
    }

    fn example(self) -> Option<&'static str> {
        Some(match self {
            Self::Page => "0",
            Self::Limit => "50",
            Self::Cursor => "start",
            Self::FromDate => "2020-01-01",
            Self::ToDate => "2020-12-31",
            Self::Project => "my-project",
            Self::Node => "barcelona",
            Self::Call => "my-call",
            Self::Matcher => "my-fund",
            Self::Owner => "my-user",
            Self::Category | Self::Commitment | Self::Sdg | Self::Footprint => "2",
            Self::Location => "41.39,2.16,50",
            Self::Bbox => "1.9,41.2,2.4,41.6",
            Self::Country => "ES",
            Self::Region => "Catalunya",
            Self::MinAmount => "10",
            Self::MaxAmount => "5000",
            Self::Lang => "en",
            Self::Words => "huerto",
            _ => return None,
        })
    }

    pub(crate) fn is_repeatable(self) -> bool {
        let takes_ids = matches!(self, Self::Project | Self::Node | Self::Call | Self::Matcher | Self::Owner);
        let takes_names =
            matches!(self, Self::Lang | Self::Status | Self::RecordType | Self::Sort | Self::Fields | Self::Choices);
        takes_ids || takes_names || self.takes_integers() || matches!(self, Self::Country | Self::Region)
    }

    /// A region's name may have commas of its own.
    pub(crate) fn splits_at_commas(self) -> bool {
        self.is_repeatable() && self != Self::Region
    }

    pub(crate) fn selects_by_place(self) -> bool {
        matches!(self, Self::Location | Self::Bbox | Self::Country | Self::Region)
    }
}

impl Param {
    fn new(name: &'static str, kind: ParamKind, about: &'static str) -> Self {
        Self { name, about, kind, choices: Vec::new(), example: kind.example(), row: None }
    }

    /// With a value for the OpenAPI document to show.
    #[must_use]
    pub fn example(self, example: &'static str) -> Self {
        Self { example: Some(example), ..self }
    }

    fn of(self, choices: impl IntoIterator<Item = &'static str>) -> Self {
        Self { choices: choices.into_iter().collect(), ..self }
    }

    /// A parameter of a module's own. Its handler reads it with [`crate::Context::param`].
    pub fn text(name: &'static str, about: &'static str) -> Self {
        Self::new(name, ParamKind::Text, about)
    }

    /// As [`Self::text`], for one that generated clients should take as a number.
    pub fn integer(name: &'static str, about: &'static str) -> Self {
        Self::new(name, ParamKind::Integer, about)
    }

    /// As [`Self::text`], for several of `choices`. Its handler reads them with [`crate::Context::params`].
    pub fn choices(name: &'static str, about: &'static str, choices: impl IntoIterator<Item = &'static str>) -> Self {
        Self::new(name, ParamKind::Choices, about).of(choices)
    }

    /// The standard filters and `lang`.
    pub fn filters() -> Vec<Self> {
        vec![
            Self::new(
                "from_date",
                ParamKind::FromDate,
                "First day, included: 2015-10-25, 2015-10, 2015, 2015-W43, 2015-Q4, 25 Oct 2015 and the like.",
            ),
            Self::new("to_date", ParamKind::ToDate, "Last day, included. A future day becomes today."),
            Self::new("project", ParamKind::Project, "Project ids; any one must match."),
            Self::new("node", ParamKind::Node, "Node (channel) ids; any one must match."),
            Self::new("call", ParamKind::Call, "Matchfunding call ids; any one must match."),
            Self::new("matcher", ParamKind::Matcher, "Matcher ids; any one must match."),
            Self::new("category", ParamKind::Category, "Category ids; any one must match."),
            Self::new("social_commitment", ParamKind::Commitment, "Social commitment ids; any one must match."),
            Self::new("sdg", ParamKind::Sdg, "Sustainable Development Goal ids; any one must match."),
            Self::new("footprint", ParamKind::Footprint, "Footprint ids; any one must match."),
            Self::new(
                "location",
                ParamKind::Location,
                "A circle: latitude,longitude,radius, the radius in km from 0 to 500.",
            ),
            Self::new(
                "bbox",
                ParamKind::Bbox,
                "A box in degrees: west,south,east,north. Longitudes wrap, and latitudes are cut at the poles.",
            ),
            Self::new("country", ParamKind::Country, "ISO 3166 codes of countries; any one must match."),
            Self::new("region", ParamKind::Region, "Regions as lists show them, in any case; any one must match."),
            Self::new("loc_status", ParamKind::LocStatus, "Whether the record has a location.")
                .of(["located", "unlocated"]),
            Self::lang(),
        ]
    }

    /// The standard filters and `lang`, without `from_date` and `to_date`.
    pub fn filters_without_dates() -> Vec<Self> {
        Self::filters()
            .into_iter()
            .filter(|param| !matches!(param.kind, ParamKind::FromDate | ParamKind::ToDate))
            .collect()
    }

    pub(crate) fn filters_on_people() -> Vec<Self> {
        let refuse = |param: Self| {
            if param.kind.selects_by_place() { Self { kind: ParamKind::Refused, ..param } } else { param }
        };
        Self::filters().into_iter().map(refuse).collect()
    }

    fn lang() -> Self {
        Self::new(
            "lang",
            ParamKind::Lang,
            "Languages for texts, best first. The first two count; the original is the fallback.",
        )
    }

    /// `page` and `limit`.
    pub fn paging() -> Vec<Self> {
        vec![
            Self::new("page", ParamKind::Page, "The page, from 0."),
            Self::new(
                "limit",
                ParamKind::Limit,
                "Rows per page: 10 by default, cut to 50 in JSON. As csv, ndjson or geojson any number goes, and `all`.",
            ),
        ]
    }

    /// `format`, for a route whose answer is a table.
    pub fn table_format() -> Self {
        Self::format(&[Format::Json, Format::Csv, Format::Ndjson])
    }

    /// `format`, for a table whose rows may have a `latitude` and a `longitude`.
    pub fn map_format() -> Self {
        Self::format(&Format::ALL)
    }

    pub(crate) fn delimiter() -> Self {
        Self::new(
            "delimiter",
            ParamKind::Delimiter,
            "What parts the cells of CSV. With `;`, numbers have decimal commas.",
        )
        .of([",", ";"])
    }

    pub(crate) fn fields(row: Shape) -> Self {
        let about = "The fields of each row, in their order. Without it, all but those that are only given on request.";
        let names = Columns::field_names(&row);
        Self { row: Some(row), ..Self::new("fields", ParamKind::Fields, about).of(names) }
    }

    /// `min_amount` and `max_amount`, which select donations and projects by their own amount.
    pub fn amounts() -> [Self; 2] {
        [
            Self::new("min_amount", ParamKind::MinAmount, "The least amount, included."),
            Self::new("max_amount", ParamKind::MaxAmount, "The greatest amount, included."),
        ]
    }

    fn format(formats: &[Format]) -> Self {
        Self::new("format", ParamKind::Format, "The answer's format. Without it, `Accept` decides.")
            .of(formats.iter().map(|format| format.name()))
    }

    /// `q`.
    pub fn words() -> Self {
        Self::new(
            "q",
            ParamKind::Words,
            "Words to find, ignoring case and accents. Each must begin a word of the record, or be its plural or singular; the best match comes first.",
        )
    }

    /// `sort`. Its values are each one of `keys`, with a minus sign before a reversed one.
    pub fn sort(keys: impl IntoIterator<Item = &'static str>) -> Self {
        Self::new("sort", ParamKind::Sort, "Up to four keys to order by; a minus sign reverses one.").of(keys)
    }

    pub(crate) fn cursor() -> Self {
        Self::new(
            "cursor",
            ParamKind::Cursor,
            "`start`, or the `meta.next_cursor` of the page before: a walk that new rows do not disturb.",
        )
    }

    pub(crate) fn owner() -> Self {
        Self::new("owner", ParamKind::Owner, "User ids of the project's owner; any one must match.")
    }

    pub(crate) fn status() -> Self {
        let names = ProjectStatus::NAMED.iter().map(|&(name, _)| name);
        Self::new(
            "status",
            ParamKind::Status,
            "Project states, in place of all published ones. Drafts are only listed by a server with plain privacy.",
        )
        .of(names.chain(["all"]))
    }

    /// `type`, which selects donations.
    pub fn donation_type() -> Self {
        Self::new("type", ParamKind::DonationType, "Where the money came from.")
            .of(DonationKind::NAMED.iter().map(|&(name, _)| name))
    }

    pub(crate) fn record_type() -> Self {
        Self::new("type", ParamKind::RecordType, "The kinds to search; all by default.")
            .of(["project", "call", "matcher", "user"])
    }
}
