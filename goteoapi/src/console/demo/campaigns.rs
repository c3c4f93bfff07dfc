//! The demo's projects, with their funders, donations and messages.

use chrono::{Days, NaiveDate};
use rand::RngExt;
use sea_orm::DbErr;

use super::words::{
    CALL, COSTS, GREEN_NODE, IDEAS, LANGS, LICENSES, MATCHER, MATCHING, MOTIVATION, NEED, REWARDS, SDGS, STORY, Town,
    VIDEO,
};
use super::{Demo, Spot, date, row, slug, user_id};
use crate::ledger::ProjectStatus;
use crate::store::entities::{
    call_location, invest_location, matcher_lang, matcher_location, project_location, reward_lang,
};

const ROUND: Days = Days::new(40);
/// Of the projects before the newest, this many-th has a permanent campaign.
const PERMANENT_FROM_END: u64 = 3;
/// The newest campaign opened this long ago, so that it is well into its first round.
const NEWEST_AGE: Days = Days::new(26);
const AMOUNTS: [i64; 12] = [5, 10, 10, 15, 20, 25, 25, 30, 50, 60, 100, 150];
const METHODS: [&str; 10] = ["tpv", "tpv", "tpv", "tpv", "tpv", "stripe", "paypal", "paypal", "cash", "pool"];

pub(super) struct Sizes {
    pub projects: u64,
    /// Calls, and as many matchers.
    pub funders: u64,
    pub donations: u64,
}

/// A call or a matcher, with what its projects have drawn so far.
struct Funder {
    id: String,
    is_call: bool,
    owner: String,
    town: &'static Town,
    opened: NaiveDate,
    used: i64,
    projects: i64,
}

struct Campaign {
    id: String,
    owner: String,
    town: &'static Town,
    /// How far through the platform's history it opened, from 0 to 1.
    share: f64,
    published: NaiveDate,
    status: ProjectStatus,
    is_permanent: bool,
    /// The id of its first reward; the others follow.
    first_reward: i64,
}

impl Demo {
    pub(super) async fn campaigns(&mut self, sizes: Sizes, progress: impl Fn(u64)) -> Result<(), DbErr> {
        let mut funders: Vec<Funder> = (0..sizes.funders * 2)
            .map(|number| self.funder(number, number as f64 / (sizes.funders * 2) as f64))
            .collect();
        // Some projects never open, and the others' pull differs widely. The newest few always open.
        let pull = |number| {
            if number + 1 + PERMANENT_FROM_END >= sizes.projects {
                self.random.random_range(2.5..5.0)
            } else if self.chance(0.15) {
                0.0
            } else {
                self.random.random_range(-1.3..1.7f64).exp()
            }
        };
        let pulls: Vec<f64> = (0..sizes.projects).map(pull).collect();
        let all_pull = pulls.iter().sum::<f64>();
        let mut pulled = 0.0;
        let mut given = 0;
        for (number, pull) in (1..).zip(pulls) {
            pulled += pull;
            let donations = (pulled / all_pull * sizes.donations as f64).round() as u64 - given;
            let share = number as f64 / sizes.projects as f64;
            let latest = ((share * funders.len() as f64) as usize).min(funders.len() - 1);
            let funder =
                funders.get_mut(latest).filter(|_| donations > 0 && (number == sizes.projects || self.chance(0.3)));
            self.project(number, sizes.projects, pull, donations, funder).await?;
            given += donations;
            progress(given);
        }
        for funder in &funders {
            self.write_funder(funder).await?;
        }
        Ok(())
    }

    fn funder(&mut self, number: u64, share: f64) -> Funder {
        let town = self.town();
        let is_call = number.is_multiple_of(2);
        let id = format!("{}-{}-{number}", slug(if is_call { CALL[0] } else { MATCHER[0] }), slug(town.name));
        Funder {
            id,
            is_call,
            owner: user_id(self.user_at(share)),
            town,
            opened: self.day_at(share),
            used: 0,
            projects: 0,
        }
    }

    async fn write_funder(&mut self, funder: &Funder) -> Result<(), DbErr> {
        let Funder { id, owner, town, opened, used, projects, .. } = funder;
        let amount = (used / 5000 + 1) * 5000;
        let names = if funder.is_call { CALL } else { MATCHER }
            .map(|kind| format!("{kind} {} {}", town.name, opened.format("%Y")));
        let reach = Spot { radius_km: 50, ..self.venue(town) };
        if funder.is_call {
            let is_over = self.today > *opened + Days::new(700);
            row!(self, call, {
                Id: id, Name: &names[0], Subtitle: MATCHING[0], Description: STORY[0], Owner: owner, Status: if is_over { 5 } else { 4 },
                Amount: amount, Used: *used, Rest: amount - used, NumProjects: *projects, Applied: projects * 2, RunningProjects: 0,
                SuccessProjects: *projects, FeeProjectsDrop: 2, Scope: 2, Opened: date(*opened), Published: date(*opened), CallLocation: town.name,
            });
            for lang in 1..LANGS.len() {
                row!(self, call_lang, { Id: id, Lang: LANGS[lang], Name: &names[lang], Subtitle: MATCHING[lang], Description: STORY[lang], Pending: false });
            }
            self.locate::<call_location::Column>(id.into(), reach).await
        } else {
            row!(self, matcher, {
                Id: id, Name: &names[0], Terms: MATCHING[0], Owner: owner, Active: true, Amount: amount, Used: *used, Crowd: used * 4,
                Fee: 3, Projects: *projects, Created: date(*opened), MatcherLocation: town.name,
            });
            row!(self, matcher_user, { MatcherId: id, UserId: owner, Pool: true });
            self.translate(matcher_lang::Column::Name, id, names, 0).await?;
            self.locate::<matcher_location::Column>(id.into(), reach).await
        }
    }

    async fn project(
        &mut self,
        number: u64,
        projects: u64,
        pull: f64,
        donations: u64,
        mut funder: Option<&mut Funder>,
    ) -> Result<(), DbErr> {
        let (names, subtitles, category) = self.pick(&IDEAS);
        let share = number as f64 / projects as f64;
        let is_permanent = number + PERMANENT_FROM_END == projects;
        let published = self.day_at(share) - Days::new(self.random.random_range(3..10));
        let published = match () {
            () if number == projects => self.today - NEWEST_AGE,
            () if is_permanent => published.min(self.today - Days::new(500)),
            () => published,
        };
        let passed = published + ROUND;
        let ended = published + ROUND + ROUND;
        let status = match () {
            () if pull == 0.0 => {
                self.pick(&[ProjectStatus::Rejected, ProjectStatus::Editing, ProjectStatus::Reviewing])
            }
            () if is_permanent || ended > self.today => ProjectStatus::InCampaign,
            () if donations == 0 || self.chance(if pull < 0.6 { 0.7 } else { 0.08 }) => ProjectStatus::Unfunded,
            () => self.pick(&[ProjectStatus::Funded, ProjectStatus::Fulfilled]),
        };
        let owner = self.user_at(share);
        // The platform gives a project that has no place a copy of its owner's.
        let owners_home = self.homes[owner as usize].filter(|_| self.chance(0.4));
        let town = owners_home.map_or_else(|| self.town(), |home| home.town);
        let name = format!("{} · {}", names[town.lang], town.name);
        let owner = user_id(owner);
        let campaign = Campaign {
            id: format!("{}-{number}", slug(&name)),
            owner,
            town,
            share,
            published,
            status,
            is_permanent,
            first_reward: number as i64 * REWARDS.len() as i64,
        };
        let id = &campaign.id;

        let amount = self.donations(&campaign, donations, funder.as_deref_mut()).await?;
        let has_passed =
            !is_permanent && status.is_published() && status != ProjectStatus::Unfunded && passed <= self.today;
        let needed = amount as f64
            * if has_passed { self.random.random_range(0.6..0.98) } else { self.random.random_range(1.3..4.0) };
        let minimum = if amount == 0 { 2000 } else { (needed as i64 / 5 * 5).max(5) };
        row!(self, project, {
            Id: id, Name: name, Subtitle: subtitles[town.lang], Description: STORY[town.lang], Lang: LANGS[town.lang], Currency: "EUR",
            About: subtitles[town.lang], Motivation: MOTIVATION[town.lang], Media: format!("{VIDEO}/{id}"),
            CurrencyRate: 1.0, Status: status as i64, Owner: &campaign.owner, Node: town.node, Amount: amount, Mincost: minimum,
            Maxcost: minimum * 2, Scope: self.random.random_range(1..=3), SocialCommitment: category, Created: date(published - Days::new(30)),
            Updated: date((status != ProjectStatus::Editing).then(|| published - Days::new(10))), Published: date(status.is_published().then_some(published)),
            Passed: date(has_passed.then_some(passed)), Success: date((has_passed && ended <= self.today).then_some(ended)),
            Closed: date((status == ProjectStatus::Unfunded).then_some(passed)),
        });
        for lang in (0..LANGS.len()).filter(|&lang| lang != town.lang) {
            let name = format!("{} · {}", names[lang], town.name);
            row!(self, project_lang, { Id: id, Lang: LANGS[lang], Name: name, Subtitle: subtitles[lang], Description: STORY[lang], Motivation: MOTIVATION[lang], Pending: false });
        }
        self.classify(&campaign, category).await?;
        if let Some(spot) = owners_home.or_else(|| self.chance(0.9).then(|| self.venue(town))) {
            self.locate::<project_location::Column>(id.into(), spot).await?;
        }
        match funder {
            Some(funder) if funder.is_call => row!(self, call_project, { Call: &funder.id, Project: id }),
            Some(funder) => {
                row!(self, matcher_project, { MatcherId: &funder.id, ProjectId: id, Status: "active" })
            }
            None => {}
        }
        self.offers(&campaign, minimum).await?;
        self.conversation(&campaign, donations / 8).await
    }

    /// Its category, channel, goals and terms.
    async fn classify(&mut self, campaign: &Campaign, category: i64) -> Result<(), DbErr> {
        const ECOLOGY: i64 = 1;
        let id = &campaign.id;
        let kind = if campaign.is_permanent { "permanent" } else { "campaign" };
        row!(self, project_category, { Project: id, Category: category });
        if category == ECOLOGY {
            row!(self, node_project, { NodeId: GREEN_NODE, ProjectId: id });
        }
        if self.chance(0.3) {
            row!(self, sdg_project, { SdgId: self.pick(&SDGS).0, ProjectId: id });
        }
        row!(self, project_account, { Project: id, Fee: self.pick(&[4, 5, 5]) });
        row!(self, project_conf, { Project: id, DaysRound1: 40, DaysRound2: 40, OneRound: false, Type: kind });
        Ok(())
    }

    async fn offers(&mut self, campaign: &Campaign, minimum: i64) -> Result<(), DbErr> {
        let project = &campaign.id;
        let lang = campaign.town.lang;
        for (id, (icon, names, price)) in (campaign.first_reward..).zip(REWARDS) {
            let license = (price == 0).then(|| self.pick(&LICENSES).0);
            row!(self, reward, {
                Id: id, Project: project, Reward: names[lang], Type: if price == 0 { "social" } else { "individual" },
                Icon: icon, License: license, Amount: price, Units: 0, Order: 1,
            });
            self.translate(reward_lang::Column::Reward, id, names, lang).await?;
        }
        for ((kind, names), required) in COSTS.into_iter().zip([true, false]) {
            row!(self, cost, { Id: self.next_id(), Project: project, Cost: names[lang], Type: kind, Amount: minimum, Required: required });
        }
        row!(self, support, { Id: self.next_id(), Project: project, Support: NEED[lang], Type: "task" });
        Ok(())
    }

    /// Gives the sum of the valid ones.
    async fn donations(
        &mut self,
        campaign: &Campaign,
        count: u64,
        mut funder: Option<&mut Funder>,
    ) -> Result<i64, DbErr> {
        let age = (self.today - campaign.published).num_days() + 1;
        let length = match campaign.status {
            _ if campaign.is_permanent => age,
            ProjectStatus::Unfunded => age.min(40),
            _ => age.min(80),
        };
        funder.iter_mut().for_each(|funder| funder.projects += 1);
        let mut sum = 0;
        let mut numbers = 0..count;
        while let Some(number) = numbers.next() {
            let amount = self.pick(&AMOUNTS);
            let day = campaign.published + Days::new(((number as f64 / count as f64).powf(1.6) * length as f64) as u64);
            let is_matching_money = funder.is_some() && number % 5 == 4;
            let (user, method) = match funder.as_deref_mut().filter(|_| is_matching_money) {
                Some(funder) => {
                    funder.used += amount;
                    (funder.owner.clone(), if funder.is_call { "drop" } else { "pool" })
                }
                None => (user_id(self.user_at(campaign.share)), self.pick(&METHODS)),
            };
            // A top-up is one of the `count` donations too.
            if method == "pool" && !is_matching_money && self.chance(0.5) && numbers.next().is_some() {
                self.top_up(&user, amount, day).await?;
            }
            let id = self.next_id();
            // Charged, returned or paid, in the platform's codes.
            let status = match campaign.status {
                ProjectStatus::InCampaign => 1,
                ProjectStatus::Unfunded => 4,
                _ => 3,
            };
            let through =
                |is_call| funder.as_ref().filter(|funder| funder.is_call == is_call).map(|funder| funder.id.clone());
            let reward =
                REWARDS.iter().rposition(|&(.., price)| (1..=amount).contains(&price)).filter(|_| self.chance(0.7));
            row!(self, invest, {
                Id: id, User: user, Project: &campaign.id, Amount: amount, Currency: "EUR", CurrencyRate: 1.0, Status: status,
                Campaign: is_matching_money, Anonymous: !is_matching_money && self.chance(0.12), Resign: reward.is_none(), Method: method, Call: through(true), Matcher: through(false),
                Invested: date(day), Charged: date(day), Returned: date((status == 4).then(|| campaign.published + ROUND)), Datetime: self.time_on(day),
            });
            if let Some(reward) = reward {
                row!(self, invest_reward, { Invest: id, Reward: campaign.first_reward + reward as i64 });
            }
            if self.chance(0.4) {
                let town = if self.chance(0.6) { campaign.town } else { self.town() };
                let home = self.home(town);
                self.locate::<invest_location::Column>(id.into(), home).await?;
            }
            sum += amount;
        }
        Ok(sum)
    }

    /// Money put into a wallet.
    async fn top_up(&mut self, user: &str, amount: i64, day: NaiveDate) -> Result<(), DbErr> {
        row!(self, invest, {
            Id: self.next_id(), User: user, Amount: amount, Currency: "EUR", CurrencyRate: 1.0, Status: 1, Campaign: false, Anonymous: false,
            Resign: true, Method: "tpv", Invested: date(day), Charged: date(day), Datetime: self.time_on(day),
        });
        Ok(())
    }

    /// A request for help with its replies, other messages, and the project's blog.
    async fn conversation(&mut self, campaign: &Campaign, messages: u64) -> Result<(), DbErr> {
        let request = self.next_id();
        let blog = self.next_id();
        row!(self, blog, { Id: blog, Type: "project", Owner: &campaign.id });
        for number in 0..messages {
            let (id, user) = if number == 0 {
                (request, campaign.owner.clone())
            } else {
                (self.next_id(), user_id(self.user_at(campaign.share)))
            };
            row!(self, message, {
                Id: id, User: user, Project: &campaign.id, Thread: (number > 0 && self.chance(0.6)).then_some(request), Blocked: number == 0,
                Private: number > 0 && self.chance(0.1), Date: self.time_on((campaign.published + Days::new(number % 40)).min(self.today)),
            });
            if self.chance(0.5) {
                row!(self, post, { Id: self.next_id(), Blog: blog, Publish: true });
            }
        }
        Ok(())
    }
}
