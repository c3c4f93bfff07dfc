//! The demo's calls and matchers. Each matches one for one up to its caps, in its own region and its own years.

use chrono::{Days, NaiveDate};
use sea_orm::DbErr;

use super::campaigns::{Campaign, ROUND_DAYS};
use super::people::{Spot, user_id};
use super::words::{CALL, LANGS, MATCHER, MATCHING, SPAIN, STORY, Town};
use super::{Demo, date, row, slug};
use crate::ledger::ProjectStatus;
use crate::store::entities::{call_location, matcher_lang, matcher_location};

/// Budgets are whole multiples of this.
const BUDGET_STEP: i64 = 5000;
const REACH_KM: i32 = 150;
const DONATION_CAPS: [i64; 3] = [100, 50, 100];
const PROJECT_CAPS: [i64; 4] = [4000, 1500, 2500, 1000];

/// A call or a matcher, with what its projects have drawn so far.
pub(super) struct Funder {
    pub id: String,
    pub is_call: bool,
    pub owner: String,
    pub town: &'static Town,
    /// Its projects are published from this day on, and until the next funder opens.
    pub opened: NaiveDate,
    /// When the last of them ends.
    ends: Option<NaiveDate>,
    /// The most of one donation that it matches.
    pub donation_cap: i64,
    pub project_cap: i64,
    /// All that it has matched.
    pub paid: i64,
    /// The part of that which was not given back.
    pub used: i64,
    /// The same of what the crowd has given through it.
    pub from_crowd: i64,
    projects: i64,
    rejected: i64,
    running: i64,
    succeeded: i64,
}

impl Demo {
    /// One after the other. The last is a call, so that one is running today.
    pub(super) fn funders(&mut self, count: u64) -> Vec<Funder> {
        let mut funders: Vec<Funder> = Vec::new();
        for number in 0..count {
            // Some owners come back with another of the same kind.
            let earlier = number.checked_sub(4).filter(|_| number % 3 == 1).map(|earlier| &funders[earlier as usize]);
            let opened = self.day_at(number as f64 / count as f64);
            funders.push(self.funder(number, (count - number) % 2 == 1, opened, earlier));
        }
        funders
    }

    pub(super) fn funder(&mut self, number: u64, is_call: bool, opened: NaiveDate, earlier: Option<&Funder>) -> Funder {
        let town = earlier.map_or_else(|| self.town(|town| town.country == SPAIN), |earlier| earlier.town);
        let id = format!("{}-{}-{number}", slug(if is_call { CALL[0] } else { MATCHER[0] }), slug(town.region));
        let owner = earlier.map_or_else(|| user_id(self.user_by(opened, Some(town))), |earlier| earlier.owner.clone());
        Funder {
            id,
            is_call,
            owner,
            town,
            opened,
            ends: None,
            donation_cap: DONATION_CAPS[number as usize % DONATION_CAPS.len()],
            project_cap: PROJECT_CAPS[number as usize / 2 % PROJECT_CAPS.len()],
            paid: 0,
            used: 0,
            from_crowd: 0,
            projects: 0,
            rejected: 0,
            running: 0,
            succeeded: 0,
        }
    }

    pub(super) async fn take_on(&mut self, funder: &mut Funder, campaign: &Campaign) -> Result<(), DbErr> {
        funder.projects += 1;
        funder.running += i64::from(campaign.status == ProjectStatus::InCampaign);
        funder.succeeded += i64::from(matches!(campaign.status, ProjectStatus::Funded | ProjectStatus::Fulfilled));
        funder.ends = funder.ends.max(Some(campaign.published + Days::new(2 * ROUND_DAYS)));
        if funder.is_call {
            row!(self, call_project, { Call: &funder.id, Project: &campaign.id });
        } else {
            row!(self, matcher_project, { MatcherId: &funder.id, ProjectId: &campaign.id, Status: "active" });
        }
        Ok(())
    }

    /// Only a matcher keeps a row of that.
    pub(super) async fn reject(&mut self, funder: &mut Funder, campaign: &Campaign) -> Result<(), DbErr> {
        funder.rejected += 1;
        if !funder.is_call {
            row!(self, matcher_project, { MatcherId: &funder.id, ProjectId: &campaign.id, Status: "rejected" });
        }
        Ok(())
    }

    pub(super) async fn write_funder(&mut self, funder: &Funder) -> Result<(), DbErr> {
        let &Funder { ref id, ref owner, town, opened, used, projects, .. } = funder;
        let amount = (funder.paid / BUDGET_STEP + 1) * BUDGET_STEP;
        let applied = projects + funder.rejected;
        let names = if funder.is_call { CALL } else { MATCHER }
            .map(|kind| format!("{kind} {} {}", town.region, opened.format("%Y")));
        let seat = Spot { radius_km: REACH_KM, ..self.venue(town) };
        let reach = if self.chance(0.7) { seat.in_region() } else { seat };
        if funder.is_call {
            let ended = funder.ends.filter(|&day| day <= self.today);
            // Applying, published or succeeded, in the platform's codes.
            let status = 3 + i64::from(funder.ends.is_some()) + i64::from(ended.is_some());
            row!(self, call, {
                Id: id, Name: &names[0], Subtitle: MATCHING[0], Description: STORY[0], Owner: owner, Status: status,
                Amount: amount, Used: used, Rest: amount - used, NumProjects: projects, Applied: applied, RunningProjects: funder.running,
                SuccessProjects: funder.succeeded, FeeProjectsDrop: 2, Scope: 2, Opened: date(opened), Published: date(funder.ends.map(|_| opened)),
                Success: date(ended), Closed: date(ended), CallLocation: town.region,
                Maxdrop: funder.donation_cap, Maxproj: funder.project_cap, Modemaxp: "imp",
            });
            row!(self, call_conf, { Call: id, Limit1: "normal", Limit2: "normal", UniqueUserDrop: false, MatchFactor: 2 });
            for lang in 1..LANGS.len() {
                row!(self, call_lang, { Id: id, Lang: LANGS[lang], Name: &names[lang], Subtitle: MATCHING[lang], Description: STORY[lang], Pending: false });
            }
            self.locate::<call_location::Column>(id.into(), reach).await
        } else {
            let vars = format!(
                r#"{{"max_amount_per_invest":{},"max_amount_per_project":{},"max_invests_per_user":0}}"#,
                funder.donation_cap, funder.project_cap
            );
            row!(self, matcher, {
                Id: id, Name: &names[0], Terms: MATCHING[0], Owner: owner, Active: true, Amount: amount, Used: used, Crowd: funder.from_crowd,
                Fee: 3, Projects: applied, Created: date(opened), MatcherLocation: town.region, Processor: "duplicateinvest", Vars: vars,
            });
            row!(self, matcher_user, { MatcherId: id, UserId: owner, Pool: true });
            self.translate(matcher_lang::Column::Name, id, names, 0).await?;
            self.locate::<matcher_location::Column>(id.into(), reach).await
        }
    }
}
