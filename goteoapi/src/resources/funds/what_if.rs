//! What a fund's projects would have drawn under other rules, beside what they did.

use foldhash::HashMap;
use poem_openapi::Object;
use poem_openapi::types::ToJSON;

use super::FundKind;
use super::rules::{self, Rules, cap};
use crate::api::export::TableExport;
use crate::api::table::Table;
use crate::ledger::{Donation, Ix, Ledger, Project};
use crate::model::id::Id;
use crate::resources::{calls, matchers};
use crate::select::what_if::{Matching, Replay, replay, rounded_down};
use crate::{Context, Error, Meta, Param, Reply, Result, Route, Shape, ShownTime};

/// Far above any fund, and far below what a sum can hold.
const MAX_NUMBER: f64 = 1e12;

const PARAMS: [(&str, &str, &str); 6] = [
    ("ratio", "Matching money for each unit given. Each of these is by default the fund's own.", "1"),
    ("max-per-donation", "The most of one donation that is matched; 0 is no cap.", "100"),
    ("max-per-project", "The most that one project draws; 0 is no cap.", "2000"),
    ("max-percentage-of-minimum", "The same, as a percentage of its minimum. With both, the lesser holds.", "50"),
    ("max-donations-per-donor", "How many of one donor's donations to one project are matched; 0 is all.", "1"),
    ("budget", "All that the fund may spend.", "50000"),
];

/// What to take in place of a fund's own rules and budget.
#[derive(Clone, Copy, Default)]
pub struct RuleChanges([Option<f64>; PARAMS.len()]);

/// One of a fund's projects.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct WhatIfRow {
    /// The project's id.
    pub project: String,
    /// The crowd's valid donations to it, with any that went back.
    pub crowd_amount: i64,
    /// What the fund really gave it, in the same way.
    pub match_amount: i64,
    /// What it would have drawn. Null without a ratio.
    pub what_if_amount: Option<i64>,
    /// The most that it may draw under these rules.
    pub cap: Option<i64>,
    /// Whether `match-amount` is at that cap, or above.
    pub reached_cap: bool,
    /// Its minimum.
    pub minimum: Option<i64>,
}

/// The whole fund.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct WhatIfTotals {
    /// The sum of that column.
    pub crowd_amount: i64,
    /// The sum of that column.
    pub match_amount: i64,
    /// What the fund would have spent.
    pub what_if_amount: Option<i64>,
    /// The budget of the replay.
    pub budget: i64,
    /// The day on which that would have run out.
    pub date_exhausted: Option<ShownTime>,
    /// The rules of the replay.
    pub rules: Rules,
}

/// A replay of the crowd's donations to a fund's projects. It is no forecast.
#[derive(Object)]
pub struct WhatIf {
    /// Its published projects, by id.
    pub items: Vec<WhatIfRow>,
    /// The parameters in force, and what the replay assumes.
    pub meta: Meta,
    /// The totals.
    pub extra: WhatIfTotals,
    /// The fund's id.
    pub id: String,
}

impl RuleChanges {
    /// Those that a request can give.
    pub fn params() -> Vec<Param> {
        PARAMS.map(|(name, about, example)| Param::text(name, about).example(example)).into()
    }

    /// From the value that `given` has for each parameter's name.
    pub fn read<'a>(given: impl Fn(&str) -> Option<&'a str>) -> Result<Self> {
        let mut changes = Self::default();
        for (change, (name, ..)) in changes.0.iter_mut().zip(PARAMS) {
            let Some(text) = given(name).filter(|text| !text.is_empty()) else { continue };
            let number = text.parse().ok().filter(|number| (0.0..=MAX_NUMBER).contains(number));
            *change = Some(number.ok_or_else(|| Error::invalid(name, "write a number from 0, as 2000 or 1.5"))?);
        }
        Ok(changes)
    }

    /// The rules of the replay, which knows no rounds, and its budget.
    fn applied(self, own: Rules, own_budget: i64) -> (Rules, i64) {
        let [ratio, per_donation, per_project, percentage, per_donor, budget] = self.0;
        let rules = Rules {
            ratio: ratio.or(own.ratio),
            max_per_donation: per_donation.map_or(own.max_per_donation, cap),
            max_per_project: per_project.map_or(own.max_per_project, cap),
            max_percentage_of_minimum: percentage.map_or(own.max_percentage_of_minimum, cap),
            max_donations_per_donor: per_donor.map_or(own.max_donations_per_donor, cap),
            falls_back_on_optimum: own.falls_back_on_optimum,
            ..Rules::default()
        };
        (rules.with_notes(), budget.map_or(own_budget, rounded_down))
    }
}

/// A public fund.
struct Fund {
    kind: FundKind,
    id: Id,
    budget: i64,
    rules: Option<Rules>,
}

impl Fund {
    async fn find(cx: &Context, kind: FundKind, id: &Id) -> Result<Self> {
        let (id, budget, mut rules) = match kind {
            FundKind::Call => {
                let row = calls::public(cx, id).await?;
                (row.id, row.amount, rules::of_calls(cx, std::slice::from_ref(id)).await?)
            }
            FundKind::Matcher => {
                let row = matchers::active(cx, id).await?;
                (row.id, row.amount, rules::of_matchers(cx, std::slice::from_ref(id)).await?)
            }
        };
        Ok(Self { kind, rules: rules.remove(&id), id, budget: budget.or_default() })
    }

    /// Its published projects whose amounts may be shown.
    fn projects(&self, ledger: &Ledger) -> Vec<Ix<Project>> {
        let (call, matcher) = (ledger.calls.find(&self.id), ledger.matchers.find(&self.id));
        let takes_part = |project: &Project| match self.kind {
            FundKind::Call => call.is_some_and(|call| project.calls.contains(&call)),
            FundKind::Matcher => matcher.is_some_and(|matcher| project.matchers.contains(&matcher)),
        };
        let is_replayed = |project: &Project| project.is_published() && project.shows_amounts() && takes_part(project);
        ledger.projects.indexes().filter(|&project| is_replayed(&ledger.projects[project])).collect()
    }

    fn paid_to(&self, ledger: &Ledger, project: Ix<Project>) -> i64 {
        let (call, matcher) = (ledger.calls.find(&self.id), ledger.matchers.find(&self.id));
        let is_own = |donation: &&Donation| {
            let refs = ledger.refs(donation);
            donation.source == self.kind.source()
                && if self.kind == FundKind::Call { refs.call == call } else { refs.matcher == matcher }
        };
        ledger.donations_to([project].into_iter()).into_iter().filter(is_own).map(Donation::raised).sum()
    }
}

fn cap_of(project: &Project, rules: &Rules) -> Option<i64> {
    if rules.caps_at_half_the_optimum() {
        return Some(project.optimum.unwrap_or(0).max(0) / 2);
    }
    let of_minimum =
        rules.max_percentage_of_minimum.map(|share| share * project.minimum.unwrap_or(0).max(0) as f64 / 100.0);
    rules.max_per_project.into_iter().chain(of_minimum).map(rounded_down).min()
}

fn meta(cx: &Context, fund: &Fund, rules: &Rules, rows: usize) -> Meta {
    let assumed = "It is no forecast: it assumes that donors would have given the same. It counts donations that later went back, \
        and takes no account of rounds. Projects whose amounts are withheld take no part.";
    let meta = cx.meta().with_total(rows).with_note(assumed);
    match (rules.ratio, &fund.rules) {
        (None, _) => meta.with_note("The platform stores no ratio for this fund. Give `ratio`."),
        (_, Some(_)) => {
            meta.with_note("The platform keeps no history of a fund's rules, so its own may not be what was applied.")
        }
        (_, None) => meta,
    }
}

fn what_if(cx: &Context, fund: &Fund, changes: RuleChanges) -> WhatIf {
    let ledger = cx.ledger();
    let (rules, budget) = changes.applied(fund.rules.clone().unwrap_or_default(), fund.budget);
    let projects = fund.projects(ledger);
    let caps: HashMap<_, _> =
        projects.iter().map(|&project| (project, cap_of(&ledger.projects[project], &rules))).collect();
    let replayed: Option<Replay> = rules.ratio.map(|ratio| {
        let matching = Matching {
            ratio,
            per_donation: rules.max_per_donation,
            donations_per_donor: rules.max_donations_per_donor,
            budget,
        };
        replay(ledger, &caps, &matching)
    });
    let mut items = Vec::new();
    for project in projects {
        let match_amount = fund.paid_to(ledger, project);
        items.push(WhatIfRow {
            project: ledger.projects.id(project).to_owned(),
            crowd_amount: ledger.projects[project].crowd_amount,
            match_amount,
            what_if_amount: replayed.as_ref().map(|replay| replay.drawn.get(&project).copied().unwrap_or(0)),
            cap: caps[&project],
            reached_cap: caps[&project].is_some_and(|cap| cap > 0 && match_amount >= cap),
            minimum: ledger.projects[project].minimum,
        });
    }
    let meta = meta(cx, fund, &rules, items.len());
    let extra = WhatIfTotals {
        crowd_amount: items.iter().map(|row| row.crowd_amount).sum(),
        match_amount: items.iter().map(|row| row.match_amount).sum(),
        what_if_amount: replayed.as_ref().map(|replay| replay.drawn.values().sum()),
        budget,
        date_exhausted: cx.presenter().day(replayed.and_then(|replay| replay.last_day)),
        rules,
    };
    WhatIf { items, meta, extra, id: fund.id.to_string() }
}

impl Context {
    /// What `/calls/ID/what-if` and `/matchers/ID/what-if` give.
    pub async fn what_if(&self, kind: FundKind, id: &str, changes: RuleChanges) -> Result<WhatIf> {
        let fund = Fund::find(self, kind, &id.into()).await?;
        let cx = self.clone();
        self.count_once(&[], move |_| what_if(&cx, &fund, changes)).await
    }
}

async fn answer(cx: Context, kind: FundKind) -> Result<Reply> {
    let what_if = cx.what_if(kind, cx.path_id(), RuleChanges::read(|name| cx.param(name))?).await?;
    if cx.wants_table() {
        let rows: Vec<_> = what_if.items.iter().filter_map(ToJSON::to_json).collect();
        let table = Table::of_shape(&Shape::of::<WhatIfRow>(), cx.query().format.nesting());
        return TableExport::new(&cx, table, &what_if.meta).whole(&rows);
    }
    Ok(Reply::json(&what_if))
}

pub(super) fn route(path: &str, kind: FundKind) -> Route {
    let summary = "What each of its projects would have drawn under other rules, beside what it did.";
    Route::get(path, summary, move |cx| answer(cx, kind))
        .params(RuleChanges::params())
        .params([Param::table_format()])
        .answers(Shape::of::<WhatIf>())
}
