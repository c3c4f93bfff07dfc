//! Requests to the API, and the parts of its answers that pages read.

use std::collections::HashMap;

use bytes::Bytes;
use chrono::{DateTime, NaiveDate};
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use goteoapi::{Context, Error, Precision, Result};
use poem::http::StatusCode;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::locale::Locale;
use crate::params::{Pairs, changed, values_of};

pub const INVESTS: &str = "/stats/invests/";
pub const PROJECTS: &str = "/stats/projects/";
/// The status with which a view is told that its figures are not known.
pub const TOO_FEW_PEOPLE: StatusCode = StatusCode::UNPROCESSABLE_ENTITY;
/// As many as the API takes.
pub const MOST_FILTER_VALUES: usize = 100;

#[derive(Clone)]
pub struct Request {
    pub path: String,
    pub parameters: Pairs,
}

impl Request {
    pub fn with(&self, changes: &[(&str, &str)]) -> Self {
        Self { path: self.path.clone(), parameters: changed(self.parameters.clone(), changes) }
    }

    pub fn keeping(mut self, is_kept: impl Fn(&str) -> bool) -> Self {
        self.parameters.retain(|(name, _)| is_kept(name));
        self
    }

    /// Boxed, because a page awaits many at once, and together they would overflow a thread's stack.
    pub fn body<'a>(&'a self, cx: &'a Context) -> BoxFuture<'a, Result<Bytes>> {
        if self.is_on_too_few_people(cx) {
            return std::future::ready(Err(Error::new(TOO_FEW_PEOPLE, "Fewer than ten people have a place there")))
                .boxed();
        }
        cx.ask(&self.path, &self.parameters).boxed()
    }

    fn is_on_too_few_people(&self, cx: &Context) -> bool {
        let areas = values_of(&self.parameters, "area");
        let is_on_people = self.path == INVESTS || self.path.starts_with("/reports/");
        is_on_people && !areas.is_empty() && areas.iter().all(|id| cx.ledger().has_too_few_people(id))
    }

    pub async fn get<T: DeserializeOwned>(&self, cx: &Context) -> Result<T> {
        serde_json::from_slice(&self.body(cx).await?).map_err(Error::internal)
    }

    pub async fn items<T: DeserializeOwned>(&self, cx: &Context) -> Result<Vec<T>> {
        Ok(self.get::<List<T>>(cx).await?.items)
    }

    /// The row of figures that are not grouped.
    pub async fn one<T: DeserializeOwned>(&self, cx: &Context) -> Result<T> {
        self.items(cx).await?.pop().ok_or_else(|| Error::internal(format!("{} gave no row", self.path)))
    }

    /// For more rows than a page of JSON has, up to 500.
    pub async fn lines<T: DeserializeOwned>(&self, cx: &Context) -> Result<Vec<T>> {
        rows(&self.with(&[("format", "ndjson")]).body(cx).await?)
    }

    /// The rows of a list that the values of one filter name.
    pub async fn of_filter_values<T: DeserializeOwned>(&self, cx: &Context) -> Result<Vec<T>> {
        self.with(&[("limit", &MOST_FILTER_VALUES.to_string())]).lines(cx).await
    }

    /// Unlike other answers, it is not cached.
    async fn whole(&self, cx: &Context, format: &str) -> Result<Bytes> {
        let whole = self.with(&[("format", format), ("limit", "all")]);
        Ok(cx.export(&whole.path, &whole.parameters).boxed().await?.body)
    }

    /// Every row of a list.
    pub async fn all<T: DeserializeOwned>(&self, cx: &Context) -> Result<Vec<T>> {
        rows(&self.whole(cx, "ndjson").await?)
    }

    /// A whole list as GeoJSON.
    pub async fn outlines<T: DeserializeOwned>(&self, cx: &Context) -> Result<T> {
        serde_json::from_slice(&self.whole(cx, "geojson").await?).map_err(Error::internal)
    }
}

fn rows<T: DeserializeOwned>(lines: &[u8]) -> Result<Vec<T>> {
    serde_json::Deserializer::from_slice(lines).into_iter().map(|row| row.map_err(Error::internal)).collect()
}

#[derive(Deserialize)]
pub struct List<T> {
    pub items: Vec<T>,
    pub meta: Meta,
}

#[derive(Deserialize)]
pub struct Meta {
    pub total: usize,
    /// Those of a pace.
    #[serde(default)]
    pub peers: usize,
    /// In km, where the request's circle or box is smaller than the districts around it.
    pub district_radius: Option<f64>,
    /// The figures that are estimates.
    #[serde(default)]
    pub estimated: Vec<String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Cell {
    Number(f64),
    Flag(bool),
    Text(String),
    Other(serde::de::IgnoredAny),
}

impl Cell {
    fn text(&self) -> Option<String> {
        match self {
            Self::Number(number) => Some(number.to_string()),
            Self::Flag(flag) => Some(flag.to_string()),
            Self::Text(text) => Some(text.clone()),
            Self::Other(_) => None,
        }
    }
}

/// A row of `/stats/`: the measures that were asked for, as an `M`, and the values of its dimensions.
#[derive(Deserialize)]
pub struct Row<M = NoMeasures> {
    #[serde(flatten)]
    pub measures: M,
    #[serde(flatten)]
    others: HashMap<String, Cell>,
}

#[derive(Deserialize)]
pub struct NoMeasures {}

/// For a request with one measure, which is a sum of money.
#[derive(Deserialize)]
pub struct Sum {
    #[serde(rename = "pledged", alias = "amount", alias = "kept-amount")]
    pub money: f64,
}

/// From rows by `source`.
pub fn money_of_source(rows: &[Row<Sum>], source: &str) -> f64 {
    rows.iter()
        .filter(|row| row.value("source").as_deref() == Some(source))
        .fold(0.0, |sum, row| sum + row.measures.money)
}

impl<M> Row<M> {
    /// For a measure that the reader has picked.
    pub fn number(&self, name: &str) -> Result<f64> {
        match self.others.get(name) {
            Some(&Cell::Number(number)) => Ok(number),
            _ => Err(Error::internal(format!("a row of /stats/ has no figure `{name}`"))),
        }
    }

    /// `None` for the null group.
    pub fn value(&self, name: &str) -> Option<String> {
        self.others.get(name)?.text()
    }

    /// That of a dimension's value, where it is public.
    pub fn name(&self, dimension: &str) -> Option<String> {
        self.value(&format!("{dimension}-name")).filter(|name| !name.is_empty())
    }
}

/// A request on donations, grouped for [`backed`].
pub fn by_project(request: Request) -> Request {
    request.with(&[("by", "project"), ("measures", "kept-amount,projects"), ("sort", "-kept-amount")])
}

/// The published projects that the donations of a request [`by_project`] went to, the best backed first.
pub async fn backed(cx: &Context, request: &Request) -> Result<Vec<(String, f64)>> {
    let rows: Vec<Row> = request.items(cx).await?;
    let published = |row: &Row| {
        row.number("projects").ok().filter(|&count| count > 0.0)?;
        Some((row.value("project")?, row.number("kept-amount").ok()?))
    };
    Ok(rows.iter().filter_map(published).collect())
}

/// What a row of any list has.
#[derive(Deserialize)]
pub struct Named {
    #[serde(deserialize_with = "text_or_number")]
    pub id: String,
    name: Option<String>,
    /// An area's.
    pub level: Option<String>,
    /// An area's.
    pub parent: Option<String>,
    /// A fund's, on request.
    pub precision: Option<Precision>,
}

fn text_or_number<'de, D: serde::Deserializer<'de>>(input: D) -> Result<String, D::Error> {
    Ok(Cell::deserialize(input)?.text().unwrap_or_default())
}

/// A record's name, or else its id.
pub fn title<'a>(name: Option<&'a str>, id: &'a str) -> &'a str {
    name.filter(|name| !name.trim().is_empty()).unwrap_or(id)
}

impl Named {
    pub fn title(&self) -> &str {
        title(self.name.as_deref(), &self.id)
    }

    /// Many a town has the name of its province.
    pub fn with_level(&self, locale: &Locale) -> String {
        format!("{} ({})", self.title(), locale.level(self.level.as_deref().unwrap_or_default()))
    }
}

/// Whether the request's path has this id. As a filter, the path's could also be a list of others, or blank.
pub fn is_in_path(id: &str, cx: &Context) -> bool {
    goteoapi::compare_ids(id, cx.path_id()).is_eq()
}

/// A row of a list of projects, with whichever fields were picked.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct ListedProject {
    pub id: String,
    pub name: Option<String>,
    pub description_short: Option<String>,
    pub status: Option<String>,
    campaign_type: Option<String>,
    amount: Option<f64>,
    pub minimum: Option<f64>,
    pub optimum: Option<f64>,
    /// Without calls and matchers. Only withheld amounts leave it null.
    #[serde(rename = "crowd-donors")]
    pub donors: Option<f64>,
    pub city: Option<String>,
    pub image_url: Option<String>,
    pub date_published: Option<String>,
}

impl ListedProject {
    pub fn title(&self) -> &str {
        title(self.name.as_deref(), &self.id)
    }

    pub fn published(&self) -> Option<NaiveDate> {
        Some(DateTime::parse_from_rfc2822(self.date_published.as_deref()?).ok()?.date_naive())
    }

    /// For a row that has `crowd-donors`.
    pub fn is_withheld(&self) -> bool {
        self.donors.is_none()
    }

    /// `None` where it is withheld. The platform stores null until the first donation.
    pub fn amount(&self) -> Option<f64> {
        (!self.is_withheld()).then(|| self.amount.unwrap_or(0.0))
    }

    /// Its money has then gone back to its donors.
    pub fn has_failed(&self) -> bool {
        self.status.as_deref() == Some("unfunded")
    }

    pub fn is_permanent(&self) -> bool {
        self.campaign_type.as_ref().is_some_and(|kind| kind.eq_ignore_ascii_case("permanent"))
    }

    pub fn is_running(&self) -> bool {
        self.status.as_deref() == Some("in_campaign")
    }

    pub fn goal(&self) -> Option<f64> {
        self.minimum.filter(|&minimum| minimum > 0.0)
    }

    /// What it has collected, as a percentage of its minimum.
    pub fn progress(&self) -> Option<f64> {
        Some(100.0 * self.amount()? / self.goal()?)
    }
}
