//! The demo's donations: the crowd's, and the matching money that follows each.

use chrono::{Days, NaiveDate};
use rand::RngExt;
use sea_orm::DbErr;

use super::campaigns::{Campaign, ROUND_DAYS};
use super::funders::Funder;
use super::people::user_id;
use super::words::REWARDS;
use super::{Demo, date, row};
use crate::ledger::ProjectStatus;
use crate::store::entities::invest_location;

const AMOUNTS: [i64; 16] = [5, 10, 10, 10, 15, 20, 20, 25, 25, 25, 30, 50, 50, 60, 100, 250];
const METHODS: [&str; 10] = ["tpv", "tpv", "tpv", "tpv", "tpv", "stripe", "paypal", "paypal", "cash", "pool"];
const WALLET: &str = "pool";
/// The share of donors who are from the project's own town.
const LOCAL_SHARE: f64 = 0.45;
/// The share of donations that are given back although the campaign goes well.
const WITHDRAWN_SHARE: f64 = 0.015;

/// What a campaign has raised. As on the platform, donations that went back still count.
#[derive(Default)]
pub(super) struct Takings {
    pub total: i64,
    pub in_first_round: i64,
}

/// What a donation and the money that matches it have in common.
#[derive(Clone, Copy)]
struct Gift {
    amount: i64,
    day: NaiveDate,
    is_withdrawn: bool,
}

/// How strongly a day of a campaign draws, from 0: most at its launch, and again before each deadline.
fn pull_of_day(day: u64) -> f64 {
    let fading = |days: u64| (-(days as f64) / 3.0).exp();
    match day.checked_sub(ROUND_DAYS) {
        None => 1.0 + 7.0 * fading(day) + 6.0 * fading(ROUND_DAYS - 1 - day),
        Some(day) => 0.3 + 1.5 * fading((ROUND_DAYS - 1).saturating_sub(day)),
    }
}

/// The share of a first round's donations that come in its first `days`.
pub(super) fn share_of_first_round(days: u64) -> f64 {
    (0..days.min(ROUND_DAYS)).map(pull_of_day).sum::<f64>() / (0..ROUND_DAYS).map(pull_of_day).sum::<f64>()
}

/// For each day on which a campaign has taken donations, the pull of all its days up to that one.
fn running_pull(campaign: &Campaign, today: NaiveDate) -> Vec<f64> {
    let age = (today - campaign.published).num_days().max(0) as u64 + 1;
    let days = match campaign.status {
        _ if campaign.is_permanent => age,
        ProjectStatus::Unfunded => age.min(ROUND_DAYS),
        _ => age.min(2 * ROUND_DAYS),
    };
    let add = |sum: &mut f64, day| {
        *sum += if campaign.is_permanent { 1.0 } else { pull_of_day(day) };
        Some(*sum)
    };
    (0..days).scan(0.0, add).collect()
}

impl Demo {
    /// Writes `rows` donations, matching money and top-ups among them.
    pub(super) async fn donations(
        &mut self,
        campaign: &Campaign,
        rows: u64,
        mut funder: Option<&mut Funder>,
    ) -> Result<Takings, DbErr> {
        let pulls = running_pull(campaign, self.today);
        let mut drawn = 0;
        let mut takings = Takings::default();
        let mut written = 0;
        while written < rows {
            let share = (written as f64 + self.random.random::<f64>()) / rows as f64;
            let days = pulls.partition_point(|&pull| pull < share * pulls[pulls.len() - 1]) as u64;
            // The first one stays, so that every campaign that passes has something.
            let is_withdrawn = written > 0 && self.chance(WITHDRAWN_SHARE);
            let gift = Gift { amount: self.pick(&AMOUNTS), day: campaign.published + Days::new(days), is_withdrawn };
            let matched = funder
                .as_ref()
                .map_or(0, |funder| gift.amount.min(funder.donation_cap).min(funder.project_cap - drawn));
            let copies = 1 + u64::from(matched > 0);
            let town = self.chance(LOCAL_SHARE).then_some(campaign.town);
            let donor = self.donor_by(gift.day, town);
            let method = self.pick(&METHODS);
            if rows - written < copies || (method == WALLET && rows - written > copies) {
                self.top_up(donor, gift).await?;
                written += 1;
            }
            if written == rows {
                break;
            }
            self.give(campaign, gift, donor, method, funder.as_deref()).await?;
            if let Some(funder) = funder.as_deref_mut() {
                if matched > 0 {
                    self.match_gift(campaign, Gift { amount: matched, ..gift }, funder).await?;
                }
                funder.paid += matched;
                if !is_withdrawn && campaign.status != ProjectStatus::Unfunded {
                    funder.used += matched;
                    funder.from_crowd += gift.amount;
                }
            }
            written += copies;
            drawn += matched;
            takings.total += gift.amount + matched;
            takings.in_first_round += if days < ROUND_DAYS { gift.amount + matched } else { 0 };
        }
        Ok(takings)
    }

    async fn give(
        &mut self,
        campaign: &Campaign,
        gift: Gift,
        donor: u64,
        method: &str,
        funder: Option<&Funder>,
    ) -> Result<(), DbErr> {
        let reward =
            REWARDS.iter().rposition(|&(.., price)| (1..=gift.amount).contains(&price)).filter(|_| self.chance(0.7));
        let payment = Payment {
            user: user_id(donor),
            method,
            is_anonymous: self.chance(0.12),
            resigns: reward.is_none(),
            is_matching_money: false,
        };
        let id = self.write_donation(campaign, gift, payment, funder).await?;
        if let Some(reward) = reward {
            row!(self, invest_reward, { Invest: id, Reward: campaign.first_reward + reward as i64 });
        }
        match self.people.homes[donor as usize] {
            Some(home) => self.locate::<invest_location::Column>(id.into(), home).await,
            None => Ok(()),
        }
    }

    async fn match_gift(&mut self, campaign: &Campaign, gift: Gift, funder: &Funder) -> Result<(), DbErr> {
        let method = if funder.is_call { "drop" } else { WALLET };
        let payment =
            Payment { user: funder.owner.clone(), method, is_anonymous: false, resigns: true, is_matching_money: true };
        self.write_donation(campaign, gift, payment, Some(funder)).await.map(drop)
    }

    /// Gives its id.
    async fn write_donation(
        &mut self,
        campaign: &Campaign,
        gift: Gift,
        payment: Payment<'_>,
        funder: Option<&Funder>,
    ) -> Result<i64, DbErr> {
        let id = self.next_id();
        let failed = (campaign.status == ProjectStatus::Unfunded).then(|| campaign.published + Days::new(ROUND_DAYS));
        let returned = gift.is_withdrawn.then_some(gift.day).or(failed);
        // Back in the wallet, returned, charged or paid, in the platform's codes.
        let status = match campaign.status {
            _ if returned.is_some() && payment.method == WALLET => 6,
            _ if returned.is_some() => 4,
            ProjectStatus::InCampaign => 1,
            _ => 3,
        };
        let through = |is_call| funder.filter(|funder| funder.is_call == is_call).map(|funder| funder.id.clone());
        row!(self, invest, {
            Id: id, User: payment.user, Project: &campaign.id, Amount: gift.amount, Currency: "EUR", CurrencyRate: 1.0, Status: status,
            Campaign: payment.is_matching_money, Anonymous: payment.is_anonymous, Resign: payment.resigns, Method: payment.method,
            Call: through(true), Matcher: through(false), Invested: date(gift.day), Charged: date(gift.day), Returned: date(returned),
            Datetime: self.time_on(gift.day),
        });
        Ok(id)
    }

    /// Money put into a wallet. The platform gives it the status of money that went back to one.
    async fn top_up(&mut self, user: u64, Gift { amount, day, .. }: Gift) -> Result<(), DbErr> {
        row!(self, invest, {
            Id: self.next_id(), User: user_id(user), Amount: amount, Currency: "EUR", CurrencyRate: 1.0, Status: 6, Campaign: false, Anonymous: false,
            Resign: true, Method: "tpv", Invested: date(day), Charged: date(day), Datetime: self.time_on(day),
        });
        Ok(())
    }
}

/// Who pays a [`Gift`], and how.
struct Payment<'a> {
    user: String,
    method: &'a str,
    is_anonymous: bool,
    resigns: bool,
    is_matching_money: bool,
}
