//! A fund's rules, as the platform stores them today. It keeps no history of them.

use std::collections::HashMap;

use poem_openapi::Object;
use sea_orm::DerivePartialModel;
use serde::Deserialize;

use crate::model::id::Id;
use crate::store::columns::{Integer, Text};
use crate::store::entities::{call, call_conf, matcher};
use crate::store::layout::Part;
use crate::{Context, Result};

/// The platform's defaults. A call's factor counts the donation itself.
const CALL_FACTOR: i64 = 2;
const MATCHER_FACTOR: f64 = 1.0;
const MATCHER_PER_DONATION: f64 = 100.0;
const MATCHER_PER_PROJECT: f64 = 500.0;
const MATCHER_DONATIONS_PER_DONOR: f64 = 1.0;

/// What a round does to a call's caps.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum RoundLimit {
    /// They hold.
    #[default]
    Normal,
    /// A project is matched up to its minimum.
    Minimum,
    /// The cap on a project is lifted.
    Unlimited,
    /// All are lifted.
    FullyUnlimited,
    /// Nothing is matched.
    Nothing,
}

/// How a fund matches today, which may not be what was applied. A null cap is none, or is not stored.
#[derive(Clone, Default, Object)]
#[oai(rename = "FundRules", rename_all = "kebab-case")]
pub struct Rules {
    /// Matching money for each unit given.
    pub ratio: Option<f64>,
    /// The most of one donation that is matched.
    pub max_per_donation: Option<f64>,
    /// The most that one project draws.
    pub max_per_project: Option<f64>,
    /// The same, as a percentage of the project's minimum.
    pub max_percentage_of_minimum: Option<f64>,
    /// How many of one donor's donations to one project are matched.
    pub max_donations_per_donor: Option<f64>,
    /// What those five do not say.
    #[oai(skip_serializing_if_is_none)]
    pub notes: Option<Vec<String>>,
    /// Whether a project without either cap draws at most half its optimum.
    #[oai(skip)]
    pub falls_back_on_optimum: bool,
    /// For the first round and the second.
    #[oai(skip)]
    pub rounds: [RoundLimit; 2],
    /// What it gives once to a project that meets its criteria, in place of matching each donation.
    #[oai(skip)]
    pub once_per_project: Option<f64>,
}

impl RoundLimit {
    fn named(name: &str) -> Option<Self> {
        Some(match name.trim() {
            "normal" => Self::Normal,
            "minimum" => Self::Minimum,
            "unlimited" => Self::Unlimited,
            "fullunlimited" => Self::FullyUnlimited,
            "none" => Self::Nothing,
            _ => return None,
        })
    }

    fn in_words(self) -> Option<&'static str> {
        match self {
            Self::Normal => None,
            Self::Minimum => Some("it matches up to the project's minimum"),
            Self::Unlimited => Some("the cap on a project is lifted"),
            Self::FullyUnlimited => Some("all its caps are lifted"),
            Self::Nothing => Some("it matches nothing"),
        }
    }
}

impl Rules {
    /// Whether a project's cap is half its optimum.
    pub fn caps_at_half_the_optimum(&self) -> bool {
        self.falls_back_on_optimum && self.max_per_project.is_none() && self.max_percentage_of_minimum.is_none()
    }

    pub(super) fn with_notes(self) -> Self {
        let mut notes = Vec::new();
        if self.caps_at_half_the_optimum() {
            notes.push("A project draws at most half its optimum.".to_owned());
        }
        for (round, limit) in ["first", "second"].into_iter().zip(self.rounds) {
            notes.extend(limit.in_words().map(|words| format!("In the {round} round {words}.")));
        }
        notes.extend(
            self.once_per_project
                .map(|amount| format!("It gives {amount} once to each project that meets its criteria.")),
        );
        Self { notes: (!notes.is_empty()).then_some(notes), ..self }
    }
}

/// 0 is no cap.
pub(super) fn cap(amount: f64) -> Option<f64> {
    (amount > 0.0).then_some(amount)
}

#[derive(DerivePartialModel)]
#[sea_orm(entity = "call::Entity")]
struct CallCaps {
    id: Id,
    maxdrop: Integer,
    maxproj: Integer,
    modemaxp: Text,
}

fn of_call(row: &CallCaps, conf: Option<&call_conf::Model>, stores_project_cap: bool) -> Rules {
    let per_project = cap(row.maxproj.or_default() as f64);
    let is_percentage = row.modemaxp.or_default().trim().eq_ignore_ascii_case("per");
    let round = |stored: Option<&Text>| RoundLimit::named(stored?.as_deref()?);
    let rules = Rules {
        ratio: Some((conf.and_then(|conf| conf.match_factor.get()).unwrap_or(CALL_FACTOR).max(1) - 1) as f64),
        max_per_donation: cap(row.maxdrop.or_default() as f64),
        max_per_project: per_project.filter(|_| !is_percentage),
        max_percentage_of_minimum: per_project.filter(|_| is_percentage),
        max_donations_per_donor: conf.and_then(|conf| conf.unique_user_drop.get()).unwrap_or(true).then_some(1.0),
        falls_back_on_optimum: stores_project_cap,
        rounds: [
            round(conf.map(|conf| &conf.limit1)).unwrap_or(RoundLimit::Normal),
            round(conf.map(|conf| &conf.limit2)).unwrap_or(RoundLimit::Nothing),
        ],
        ..Rules::default()
    };
    rules.with_notes()
}

/// A database without `call_conf` has none.
pub async fn of_calls(cx: &Context, ids: &[Id]) -> Result<HashMap<Id, Rules>> {
    let db = cx.db();
    if !db.layout().has(Part::table(call_conf::Entity)) {
        return Ok(HashMap::new());
    }
    let confs = db.find_grouped(call_conf::Column::Call, ids, |row: &call_conf::Model| row.call.clone());
    let (rows, confs) = tokio::try_join!(db.find::<CallCaps>(call::Column::Id, ids), confs)?;
    let stores_project_cap = db.layout().has(Part::column(call::Column::Maxproj));
    Ok(rows.iter().map(|row| (row.id.clone(), of_call(row, confs.one(&row.id), stores_project_cap))).collect())
}

#[derive(DerivePartialModel)]
#[sea_orm(entity = "matcher::Entity")]
struct MatcherSetup {
    id: Id,
    processor: Text,
    vars: Text,
}

/// The platform's form stores numbers as texts, and a field that was cleared as an empty one.
#[derive(Deserialize)]
#[serde(untagged)]
enum Stored {
    Number(f64),
    Text(String),
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Vars {
    match_factor: Option<Stored>,
    max_amount_per_invest: Option<Stored>,
    max_amount_per_project: Option<Stored>,
    max_invests_per_user: Option<Stored>,
    donation_per_project: Option<Stored>,
}

/// `None` for a text that is no amount.
fn number(stored: Option<Stored>, default: f64) -> Option<f64> {
    let number = match stored {
        None => default,
        Some(Stored::Number(number)) => number,
        Some(Stored::Text(text)) if text.trim().is_empty() => 0.0,
        Some(Stored::Text(text)) => text.trim().parse().ok()?,
    };
    (number.is_finite() && number >= 0.0).then_some(number)
}

fn of_matcher(row: &MatcherSetup) -> Option<Rules> {
    let json = row.vars.or_default();
    let vars = if json.trim().is_empty() {
        Vars::default()
    } else {
        serde_json::from_str::<Option<Vars>>(&json).ok()?.unwrap_or_default()
    };
    let rules = match row.processor.or_default().trim().to_ascii_lowercase().as_str() {
        "duplicateinvest" => Rules {
            ratio: cap(number(vars.match_factor, MATCHER_FACTOR)?).or(Some(MATCHER_FACTOR)),
            max_per_donation: cap(number(vars.max_amount_per_invest, MATCHER_PER_DONATION)?),
            max_per_project: cap(number(vars.max_amount_per_project, MATCHER_PER_PROJECT)?),
            max_donations_per_donor: cap(number(vars.max_invests_per_user, MATCHER_DONATIONS_PER_DONOR)?),
            ..Rules::default()
        },
        "criteriainvest" => {
            Rules { once_per_project: Some(cap(number(vars.donation_per_project, 0.0)?)?), ..Rules::default() }
        }
        _ => return None,
    };
    Some(rules.with_notes())
}

/// One with an unknown processor, or with `vars` that cannot be read, has none.
pub async fn of_matchers(cx: &Context, ids: &[Id]) -> Result<HashMap<Id, Rules>> {
    if !cx.db().layout().has(Part::column(matcher::Column::Vars)) {
        return Ok(HashMap::new());
    }
    let rows = cx.db().find::<MatcherSetup>(matcher::Column::Id, ids).await?;
    Ok(rows.iter().filter_map(|row| Some((row.id.clone(), of_matcher(row)?))).collect())
}
