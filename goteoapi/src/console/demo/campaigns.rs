//! The demo's projects, with what they offer and their messages.

use chrono::{Days, NaiveDate};
use rand::RngExt;
use sea_orm::DbErr;

use super::funders::Funder;
use super::giving::{Takings, share_of_first_round};
use super::people::user_id;
use super::words::{COSTS, GREEN_NODE, IDEAS, LANGS, LICENSES, MOTIVATION, NEED, REWARDS, SDGS, STORY, Town, VIDEO};
use super::{Demo, date, row, slug};
use crate::ledger::ProjectStatus;
use crate::store::entities::{project_location, reward_lang};

pub(super) const ROUND_DAYS: u64 = 40;
/// From a project's first draft to its publication.
const PREPARATION: Days = Days::new(30);
/// The ages in days of the last campaigns, from the very last: two in their first round, one in its second, and a permanent one.
const LAST_AGES: [u64; 4] = [26, 9, 55, 500];
const MATCHED_SHARE: f64 = 0.25;
/// Two donations are the least that a matched project can have.
const LEAST_MATCHED_ROWS: u64 = 2;

pub(super) struct Sizes {
    pub projects: u64,
    /// Calls, and as many matchers.
    pub funders: u64,
    pub donations: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Accepted,
    Rejected,
}

/// What is settled about a project before it is written.
struct Plan {
    number: u64,
    published: NaiveDate,
    is_permanent: bool,
    /// How strongly it draws donors: about 1, and 0 for one that never opens.
    pull: f64,
    /// What the fund that is open at the time says of it, if it applies.
    verdict: Option<Verdict>,
    /// With the matching ones.
    donations: u64,
}

pub(super) struct Campaign {
    pub id: String,
    owner: String,
    pub town: &'static Town,
    pub published: NaiveDate,
    pub status: ProjectStatus,
    pub is_permanent: bool,
    /// The id of its first reward; the others follow.
    pub first_reward: i64,
}

impl Demo {
    pub(super) async fn campaigns(&mut self, sizes: Sizes, progress: impl Fn(u64)) -> Result<(), DbErr> {
        let mut funders = self.funders(sizes.funders * 2);
        let mut given = 0;
        for plan in self.plans(&sizes) {
            let open = funders.iter_mut().rfind(|funder| funder.opened <= plan.published);
            self.project(&plan, open.filter(|_| plan.verdict.is_some() && plan.donations >= LEAST_MATCHED_ROWS))
                .await?;
            given += plan.donations;
            progress(given);
        }
        // One more call is still taking applications.
        funders.push(self.funder(sizes.funders * 2, true, self.today - Days::new(5), None));
        for funder in &funders {
            self.write_funder(funder).await?;
        }
        Ok(())
    }

    /// Some projects never open, and the others' pull differs widely.
    fn plans(&mut self, sizes: &Sizes) -> Vec<Plan> {
        let mut plans = Vec::new();
        for number in 1..=sizes.projects {
            let from_end = (sizes.projects - number) as usize;
            let (published, pull) = match LAST_AGES.get(from_end) {
                Some(&age) => (self.today - Days::new(age), self.random.random_range(2.5..5.0)),
                None if self.chance(0.15) => (self.day_at(number as f64 / sizes.projects as f64), 0.0),
                None => {
                    (self.day_at(number as f64 / sizes.projects as f64), self.random.random_range(-1.3..1.7f64).exp())
                }
            };
            let published = published.max(self.day_at(0.0) + PREPARATION).min(self.today);
            let is_permanent = from_end + 1 == LAST_AGES.len();
            let verdict = match () {
                () if from_end == 0 => Some(Verdict::Accepted),
                () if is_permanent || !self.chance(MATCHED_SHARE) => None,
                () => Some(if self.chance(0.15) { Verdict::Rejected } else { Verdict::Accepted }),
            };
            plans.push(Plan { number, published, is_permanent, pull, verdict, donations: 0 });
        }
        let drawn = |plan: &Plan| {
            let copies = if plan.verdict == Some(Verdict::Accepted) { 2.0 } else { 1.0 };
            copies * plan.pull * share_of_first_round(self.age(plan.published))
        };
        let all_drawn: f64 = plans.iter().map(drawn).sum();
        let (mut drawn_so_far, mut given) = (0.0, 0);
        for plan in &mut plans {
            drawn_so_far += drawn(plan);
            plan.donations = (drawn_so_far / all_drawn * sizes.donations as f64).round() as u64 - given;
            given += plan.donations;
        }
        plans
    }

    /// The campaign day that today is.
    fn age(&self, published: NaiveDate) -> u64 {
        (self.today - published).num_days() as u64 + 1
    }

    fn status(&mut self, plan: &Plan, is_matched: bool) -> ProjectStatus {
        let age = self.age(plan.published);
        let risk = if plan.pull < 0.6 { 0.7 } else { 0.08 } * if is_matched { 0.5 } else { 1.0 };
        let is_sure = plan.pull > 2.5;
        match () {
            () if plan.pull == 0.0 => {
                self.pick(&[ProjectStatus::Rejected, ProjectStatus::Editing, ProjectStatus::Reviewing])
            }
            () if plan.is_permanent || age <= ROUND_DAYS => ProjectStatus::InCampaign,
            () if plan.donations < LEAST_MATCHED_ROWS + 1 || (!is_sure && self.chance(risk)) => ProjectStatus::Unfunded,
            () if age <= 2 * ROUND_DAYS => ProjectStatus::InCampaign,
            () => self.pick(&[ProjectStatus::Funded, ProjectStatus::Fulfilled]),
        }
    }

    /// One that makes its state true: a campaign passes its first round with its minimum, and fails without.
    fn minimum(&mut self, campaign: &Campaign, takings: &Takings, has_passed: bool) -> i64 {
        let needed = match campaign.status {
            _ if has_passed => takings.in_first_round as f64 * self.random.random_range(0.6..0.99),
            _ if takings.total == 0 => 2000.0,
            ProjectStatus::InCampaign => {
                takings.total as f64 / share_of_first_round(self.age(campaign.published))
                    * self.random.random_range(0.75..1.3)
            }
            _ => takings.total as f64 * self.random.random_range(2.0..4.0),
        };
        (needed as i64 / 5 * 5).max(5)
    }

    async fn project(&mut self, plan: &Plan, applied_to: Option<&mut Funder>) -> Result<(), DbErr> {
        let &Plan { number, published, is_permanent, .. } = plan;
        let (names, subtitles, category) = self.pick(&IDEAS);
        let region = applied_to.as_ref().map(|funder| funder.town.region);
        let town = self.town(|town| region.is_none_or(|region| town.region == region));
        let owner = self.user_by(published - PREPARATION, Some(town));
        let is_rejected = plan.verdict == Some(Verdict::Rejected);
        let status = self.status(plan, applied_to.is_some() && !is_rejected);
        let name = format!("{} · {}", names[town.lang], town.name);
        let campaign = Campaign {
            id: format!("{}-{number}", slug(&name)),
            owner: user_id(owner),
            town,
            published,
            status,
            is_permanent,
            first_reward: number as i64 * REWARDS.len() as i64,
        };
        let id = &campaign.id;
        let funder = match applied_to {
            Some(funder) if is_rejected => self.reject(funder, &campaign).await.map(|()| None)?,
            Some(funder) => self.take_on(funder, &campaign).await.map(|()| Some(funder))?,
            None => None,
        };
        let takings = self.donations(&campaign, plan.donations, funder).await?;

        let passed = published + Days::new(ROUND_DAYS);
        let ended = passed + Days::new(ROUND_DAYS);
        let has_passed = !is_permanent && status.is_running_or_completed() && passed <= self.today;
        let minimum = self.minimum(&campaign, &takings, has_passed);
        row!(self, project, {
            Id: id, Name: name, Subtitle: subtitles[town.lang], Description: STORY[town.lang], Lang: LANGS[town.lang], Currency: "EUR",
            About: subtitles[town.lang], Motivation: MOTIVATION[town.lang], Media: format!("{VIDEO}/{id}"),
            CurrencyRate: 1.0, Status: status as i64, Owner: &campaign.owner, Node: town.node, Amount: takings.total, Mincost: minimum,
            Maxcost: minimum * 2, Scope: self.random.random_range(1..=3), SocialCommitment: category, Created: date(published - PREPARATION),
            Updated: date((status != ProjectStatus::Editing).then(|| published - Days::new(10))), Published: date(status.is_published().then_some(published)),
            Passed: date(has_passed.then_some(passed)), Success: date((has_passed && ended <= self.today).then_some(ended)),
            Closed: date((status == ProjectStatus::Unfunded).then_some(passed)),
        });
        for lang in (0..LANGS.len()).filter(|&lang| lang != town.lang) {
            let name = format!("{} · {}", names[lang], town.name);
            row!(self, project_lang, { Id: id, Lang: LANGS[lang], Name: name, Subtitle: subtitles[lang], Description: STORY[lang], Motivation: MOTIVATION[lang], Pending: false });
        }
        self.classify(&campaign, category).await?;
        // The platform gives a project that has no place a copy of its owner's.
        let owners_home =
            self.people.homes[owner as usize].filter(|home| home.town.name == town.name && self.chance(0.4));
        if let Some(spot) = owners_home.or_else(|| self.chance(0.9).then(|| self.geocoded(town))) {
            self.locate::<project_location::Column>(id.into(), spot).await?;
        }
        self.offers(&campaign, minimum).await?;
        self.conversation(&campaign, plan.donations / 8).await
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

    /// A request for help with its replies, other messages, and the project's blog.
    async fn conversation(&mut self, campaign: &Campaign, messages: u64) -> Result<(), DbErr> {
        let request = self.next_id();
        let blog = self.next_id();
        row!(self, blog, { Id: blog, Type: "project", Owner: &campaign.id });
        for number in 0..messages {
            let (id, user) = if number == 0 {
                (request, campaign.owner.clone())
            } else {
                (self.next_id(), user_id(self.user_by(campaign.published, None)))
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
