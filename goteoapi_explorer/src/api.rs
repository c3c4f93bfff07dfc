//! Requests to the API, and the parts of its answers that pages read.

use std::collections::HashMap;

use bytes::Bytes;
use chrono::{DateTime, NaiveDate};
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use goteoapi::{Context, Error, Result};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::page::{Pairs, changed};

pub const INVESTS: &str = "/stats/invests/";
pub const PROJECTS: &str = "/stats/projects/";

#[derive(Clone)]
pub struct Request {
    pub path: String,
    pub parameters: Pairs,
}

impl Request {
    pub fn with(&self, changes: &[(&str, &str)]) -> Self {
        Self { path: self.path.clone(), parameters: changed(self.parameters.clone(), changes) }
    }

    /// Boxed, because a page awaits many at once, and together they would overflow a thread's stack.
    fn body<'a>(&'a self, cx: &'a Context) -> BoxFuture<'a, Result<Bytes>> {
        cx.ask(&self.path, &self.parameters).boxed()
    }

    pub async fn get<T: DeserializeOwned>(&self, cx: &Context) -> Result<T> {
        serde_json::from_slice(&self.body(cx).await?).map_err(Error::internal)
    }

    pub async fn items<T: DeserializeOwned>(&self, cx: &Context) -> Result<Vec<T>> {
        Ok(self.get::<List<T>>(cx).await?.items)
    }

    /// For more rows than a page of JSON has.
    pub async fn lines<T: DeserializeOwned>(&self, cx: &Context) -> Result<Vec<T>> {
        let body = self.with(&[("format", "ndjson")]).body(cx).await?;
        serde_json::Deserializer::from_slice(&body).into_iter().map(|row| row.map_err(Error::internal)).collect()
    }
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
    /// Whether it depends on the areas that people lie in.
    #[serde(default)]
    pub approximate: bool,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Cell {
    Number(f64),
    Flag(bool),
    Text(String),
    Other(serde::de::IgnoredAny),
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
        match self.others.get(name)? {
            Cell::Number(number) => Some(number.to_string()),
            Cell::Flag(flag) => Some(flag.to_string()),
            Cell::Text(text) => Some(text.clone()),
            Cell::Other(_) => None,
        }
    }

    /// That of a dimension's value, where it is public.
    pub fn name(&self, dimension: &str) -> Option<String> {
        self.value(&format!("{dimension}-name")).filter(|name| !name.is_empty())
    }
}

/// A row of a list of projects, with whichever fields were picked.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct ListedProject {
    pub id: String,
    pub name: Option<String>,
    pub description_short: Option<String>,
    pub status: Option<String>,
    pub amount: Option<f64>,
    pub minimum: Option<f64>,
    pub optimum: Option<f64>,
    /// Without calls and matchers.
    #[serde(rename = "crowd-donors")]
    pub donors: Option<f64>,
    pub city: Option<String>,
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
    pub date_published: Option<String>,
}

impl ListedProject {
    pub fn title(&self) -> &str {
        self.name.as_deref().filter(|name| !name.trim().is_empty()).unwrap_or(&self.id)
    }

    pub fn published(&self) -> Option<NaiveDate> {
        Some(DateTime::parse_from_rfc2822(self.date_published.as_deref()?).ok()?.date_naive())
    }

    /// Its money has then gone back to its donors.
    pub fn has_failed(&self) -> bool {
        self.status.as_deref() == Some("unfunded")
    }

    pub fn is_running(&self) -> bool {
        self.status.as_deref() == Some("in_campaign")
    }

    pub fn goal(&self) -> Option<f64> {
        self.minimum.filter(|&minimum| minimum > 0.0)
    }

    /// What it has collected, as a percentage of its minimum.
    pub fn progress(&self) -> Option<f64> {
        Some(100.0 * self.amount? / self.goal()?)
    }
}
