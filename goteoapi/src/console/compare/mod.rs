//! Compares the answers of the Python service with ours, before an operator cuts over.
//!
//! Each answer of ours is worked out twice: as it will be served, and with the corrections alone. What lies between those two is
//! the doing of privacy and the settings. What lies between the second and the old answer must have a cause in `causes`.

mod causes;
mod conditions;
mod differences;
mod old_service;
mod report;
mod values;

use std::sync::Arc;
use std::time::{Duration, Instant};

use chrono::Datelike;
use reqwest::StatusCode;
use serde_json::Value;

use self::differences::{Answers, Compared};
use self::old_service::{OldAnswer, OldService};
use self::values::Values;
use crate::settings::{CacheType, DEFAULT_FEE_PERCENT, Privacy};
use crate::{App, Error, Module, Settings, SetupError};

const REPORTS: &[&str] =
    &["/reports/summary/", "/reports/money/", "/reports/projects/", "/reports/community/", "/reports/rewards/"];
const CATALOGUES: &[&str] = &["/categories/", "/licenses/", "/socialcommitments/", "/sdgs/", "/footprints/"];
/// The catalogues that have a digest. Every report has one.
const DIGESTED_CATALOGUES: &[&str] = &["/categories/", "/licenses/"];
const LISTS: &[&str] = &["/projects/", "/invests/", "/users/", "/calls/", "/matchers/"];
/// The longest page that the old service gives.
const SAMPLE_ROWS: usize = 50;
/// The old service prints coordinates as they are stored.
const STORED_DECIMALS: u8 = 6;

/// What the two services answered.
#[derive(Default)]
pub struct Comparison {
    values: Vec<Compared>,
    /// That of the digests.
    year: i32,
    /// Each request that one service did not answer, with the cause.
    left_out: Vec<String>,
    /// Whether one of those is a failure that the old service is not known for.
    has_gaps: bool,
    old_time: Duration,
    our_time: Duration,
}

impl Comparison {
    /// How many values differ for no known cause.
    pub fn unexplained(&self) -> usize {
        self.values.iter().filter(|value| value.is_unexplained).count()
    }

    /// Whether all was compared that the old service can answer.
    pub fn is_complete(&self) -> bool {
        !self.has_gaps
    }
}

struct Request {
    route: &'static str,
    /// For the route's digest.
    year: Option<i32>,
}

impl Request {
    /// The quick ones come first.
    fn all(year: i32) -> Vec<Self> {
        let plain = [LISTS, CATALOGUES, REPORTS].concat().into_iter().map(|route| Self { route, year: None });
        let digests = [REPORTS, DIGESTED_CATALOGUES].concat().into_iter().map(|route| Self { route, year: Some(year) });
        plain.chain(digests).collect()
    }

    fn path(&self) -> String {
        if self.year.is_some() { format!("/digests{}", self.route) } else { self.route.to_owned() }
    }

    fn parameter(&self) -> Option<(String, String)> {
        match self.year {
            Some(year) => Some(("year".into(), year.to_string())),
            None => LISTS.contains(&self.route).then(|| ("limit".into(), SAMPLE_ROWS.to_string())),
        }
    }

    fn path_and_query(&self) -> String {
        self.parameter().map_or_else(|| self.path(), |(name, value)| format!("{}?{name}={value}", self.path()))
    }

    fn values(&self, answer: &Value) -> Values {
        Values::of(self.route, self.year, answer)
    }

    async fn ask(&self, app: &App) -> crate::Result<Values> {
        let body = app.context().ask(&self.path(), self.parameter().as_slice()).await?;
        Ok(self.values(&serde_json::from_slice(&body).map_err(Error::internal)?))
    }
}

/// This service, twice over. Both follow the database, so that each answer is as fresh as the old one before it.
struct OurService {
    as_served: App,
    corrected: App,
}

type Loaded = (Settings, Vec<Box<dyn Module>>);

async fn open_uncached((mut settings, modules): Loaded) -> Result<App, SetupError> {
    settings.cache_type = CacheType::Null;
    settings.redis_url = None;
    App::open(settings, modules).await
}

impl OurService {
    async fn open(load: impl Fn() -> Result<Loaded, SetupError>) -> Result<Self, SetupError> {
        let (mut settings, modules) = load()?;
        settings.site.privacy = Privacy::Plain;
        settings.site.coordinate_decimals = STORED_DECIMALS;
        settings.site.fee_percent = Some(DEFAULT_FEE_PERCENT.into());
        settings.policy.store(Arc::default());
        Ok(Self { as_served: open_uncached(load()?).await?, corrected: open_uncached((settings, modules)).await? })
    }

    async fn compare(&self, request: &Request, old: &Value, comparison: &mut Comparison) -> crate::Result<()> {
        let started = Instant::now();
        let ours = request.ask(&self.as_served).await?;
        comparison.our_time += started.elapsed();
        let corrected = request.ask(&self.corrected).await?;
        let has_policy = !self.as_served.settings().policy.load().is_empty();
        let withholding = if has_policy { &causes::PRIVACY_OR_POLICY } else { &causes::PRIVACY };
        comparison
            .values
            .extend(Answers { route: request.route, old: request.values(old), corrected, ours }.compare(withholding));
        Ok(())
    }
}

/// Asks the service at `old_url`, one request at a time. `user` is `NAME:KEY`, `load` reads our settings, and `progress` is told
/// a line at each step.
pub async fn compare(
    old_url: &str,
    user: Option<&str>,
    load: impl Fn() -> Result<Loaded, SetupError>,
    progress: impl Fn(&str),
) -> Result<Comparison, SetupError> {
    let old = OldService::new(old_url, user)?;
    progress("Reading the database");
    let ours = OurService::open(load).await?;
    let settings = ours.as_served.settings();
    // The last whole year.
    let year = (settings.today().year() - 1).max(settings.initial_year());

    let mut comparison = Comparison { year, ..Comparison::default() };
    let requests = Request::all(year);
    for (number, request) in (1..).zip(&requests) {
        let path = request.path_and_query();
        progress(&format!("{number}/{} {path}", requests.len()));
        let on_wait =
            |wait: Duration| progress(&format!("Waiting {} s for the old service's rate limit", wait.as_secs()));
        match old.ask(&path, on_wait).await? {
            OldAnswer::Json(answer, time) => match ours.compare(request, &answer, &mut comparison).await {
                Ok(()) => comparison.old_time += time,
                Err(cause) => {
                    comparison.has_gaps = true;
                    comparison.left_out.push(format!("{path}, for which this service gives {cause}"));
                }
            },
            OldAnswer::Refused(status) => {
                // It may lack a module, and it fails on many mixes of filters.
                let is_known = status == StatusCode::NOT_FOUND
                    || (status == StatusCode::INTERNAL_SERVER_ERROR && request.year.is_some());
                comparison.has_gaps |= !is_known;
                comparison.left_out.push(format!("{path}, for which the old service gives {status}"));
            }
        }
    }
    if comparison.values.is_empty() {
        let first = comparison.left_out.first().map_or("its answers are empty", String::as_str);
        return Err(SetupError::Refused(format!(
            "nothing could be compared: {first}. Is that the address of the old API?"
        )));
    }
    Ok(comparison)
}
