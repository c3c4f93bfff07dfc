//! Fills the ledger with what people did: donations, the rewards that they chose, and messages.

use foldhash::HashMap;
use sea_orm::DbErr;
use sea_orm::sea_query::{Expr, ExprTrait, Order};

use super::{
    DEFAULT_FEE_PERCENT, Donation, DonationLinks, DonationStatus, Ix, Ledger, Message, Method, Reward, Set, Ties,
};
use crate::calendar::Day;
use crate::db::{Reading, record};
use crate::id::Id;
use crate::policy::Policy;

record! {
    struct DonationRow {
        id: i64, user: Id, project: Option<Id>, amount: i64, status: i64, method: String, anonymous: bool, resign: bool,
        invested: Option<Day>, call: Option<Id>, matcher: Option<Id>, campaign: bool,
    }
}
record! { struct RewardRow { id: i64, project: Id, kind = "type": Id, icon: Option<Id>, license: Option<Id>, amount: Option<i64> } }
record! { struct MessageRow { user: Id, project: Id, thread: Option<i64>, date: Option<Day>, private: bool } }

fn present(id: Option<Id>) -> Option<Id> {
    id.filter(|id| !id.as_str().is_empty())
}

impl Ledger {
    pub(super) async fn load_donations(&mut self, reading: &Reading) -> Result<(), DbErr> {
        reading
            .each(reading.records::<DonationRow>("invest").order_by("id", Order::Asc), |row| self.add_donation(row))
            .await?;
        self.shrink_to_fit();

        // Until the sort below, a donation's serial is its place.
        let locate = |(id,): (i64,)| {
            if let Some(serial) = self.serial(id) {
                let donation = &mut self.donations[serial.position()];
                let donor = &self.users[donation.user];
                donation.located = !donation.anonymous && donor.visible && !donor.hides_place;
            }
        };
        reading.each(reading.select("invest_location", &["id"]).and_where(Expr::col("locable").ne(0)), locate).await?;
        self.load_rewards(reading).await?;

        self.sort_donations();
        self.by_project = (0..self.donations.len() as u32).collect();
        self.by_project.sort_unstable_by_key(|&place| self.donations[place as usize].project);
        for of_user in self.donations.chunk_by(|one, other| one.user == other.user) {
            let named = of_user.iter().filter(|donation| !donation.anonymous);
            let mut themes: Vec<i64> =
                named.filter_map(|donation| Some(self.projects[donation.project?].theme? as i64)).collect();
            themes.sort_unstable();
            themes.dedup();
            self.users[of_user[0].user].themes = self.theme_sets.intern(&themes);
        }
        Ok(())
    }

    /// Sorts by user and project, in place: a reload holds two ledgers already, and this is its peak.
    fn sort_donations(&mut self) {
        let (donations, links) = (&mut self.donations, &mut self.links);
        links.sort_unstable_by_key(|links| {
            let donation = &donations[links.serial.position()];
            (donation.user, donation.project)
        });
        self.by_serial = vec![0; links.len()];
        for (links, place) in links.iter().zip(0..) {
            self.by_serial[links.serial.position()] = place;
        }
        let mut destinations = self.by_serial.clone();
        for at in 0..donations.len() {
            while destinations[at] as usize != at {
                let destination = destinations[at] as usize;
                donations.swap(at, destination);
                destinations.swap(at, destination);
            }
        }
    }

    fn add_donation(&mut self, row: DonationRow) {
        let Some(status) = DonationStatus::from_code(row.status) else { return };
        let project = present(row.project).map(|id| self.projects.intern(&id));
        if project.is_some_and(|project| self.projects[project].hides_donations) {
            return self.withheld_donations.push(row.id);
        }
        let method = Method::from_name(&row.method);
        let ties = Ties {
            call: present(row.call).map(|id| self.calls.intern(&id)),
            matcher: present(row.matcher).map(|id| self.matchers.intern(&id)),
            prices: Set::default(),
        };
        let stored_fee = match (row.campaign, method) {
            (false, _) => project.and_then(|project| self.projects[project].fee),
            (true, Method::Matchfund) => ties.call.and_then(|call| self.calls[call].fee),
            (true, _) => ties.matcher.and_then(|matcher| self.matchers[matcher].fee),
        };
        let donation = Donation {
            user: self.users.intern(&row.user),
            project,
            amount: row.amount.clamp(i32::MIN.into(), i32::MAX.into()) as i32,
            day: row.invested,
            project_status: project.and_then(|project| self.projects[project].status),
            is_second_round: project
                .and_then(|project| self.projects[project].passed)
                .is_some_and(|passed| row.invested >= Some(passed)),
            status,
            method,
            fee: stored_fee.unwrap_or(DEFAULT_FEE_PERCENT),
            anonymous: row.anonymous,
            resign: row.resign,
            located: false,
        };
        if let Some(project) = project {
            self.projects[project].donations += 1;
            self.projects[project].receipts += i64::from(donation.amount);
        }
        if let Some(call) = ties.call.filter(|_| donation.method != Method::Matchfund) {
            self.calls[call].peers += donation.pledged();
        }
        self.donation_ids.push(row.id);
        self.links
            .push(DonationLinks { serial: Ix::new(self.donations.len()), ties: self.ties.insert_full(ties).0 as u32 });
        self.donations.push(donation);
    }

    async fn load_rewards(&mut self, reading: &Reading) -> Result<(), DbErr> {
        let mut rewards = Vec::new();
        let add = |row: RewardRow| {
            let Some(project) = self.existing_project(&row.project) else { return };
            let icon = row.icon.and_then(|id| self.catalogue.icons.find(&id));
            let license = row.license.and_then(|id| self.catalogue.licenses.find(&id));
            rewards.push((
                project,
                row.amount,
                Reward { id: row.id, icon, license, is_social: row.kind == "social".into(), purchased: 0 },
            ));
        };
        reading.each(&reading.records::<RewardRow>("reward"), add).await?;
        rewards.sort_unstable_by_key(|(project, ..)| *project);
        let places: HashMap<i64, u32> = rewards.iter().map(|(.., reward)| reward.id).zip(0..).collect();

        let choose = |(donation, reward): (i64, i64)| {
            let Some((serial, &place)) = self.serial(donation).zip(places.get(&reward)) else { return };
            let (links, (_, price, reward)) = (&mut self.links[serial.position()], &mut rewards[place as usize]);
            reward.purchased += 1;
            let ties = self.ties[links.ties as usize];
            let prices = self.prices.intern(&[self.prices.members(ties.prices), price.as_slice()].concat());
            links.ties = self.ties.insert_full(Ties { prices, ..ties }).0 as u32;
        };
        reading.each(&reading.select("invest_reward", &["invest", "reward"]), choose).await?;

        self.rewards.reserve_exact(rewards.len());
        for (project, _, reward) in rewards {
            let range = &mut self.projects[project].rewards;
            *range = self.rewards.len() - range.len()..self.rewards.len() + 1;
            self.rewards.push(reward);
        }
        Ok(())
    }

    pub(super) async fn load_messages(&mut self, reading: &Reading, policy: &Policy) -> Result<(), DbErr> {
        let mut requests = HashMap::default();
        let add =
            |(id, project): (i64, Id)| requests.extend(self.existing_project(&project).map(|project| (id, project)));
        reading.each(reading.select("message", &["id", "project"]).and_where(Expr::col("blocked").ne(0)), add).await?;

        let add = |row: MessageRow| {
            if !policy.shows(&row.project).project {
                return;
            }
            let (user, project) = (self.users.intern(&row.user), self.projects.intern(&row.project));
            let thread = row.thread.filter(|&thread| thread > 0);
            let helps = thread.and_then(|thread| requests.get(&thread).copied());
            self.users[user].has_helped |= helps.is_some();
            self.projects[project].messages += 1;
            self.messages.push(Message {
                user,
                project,
                is_reply: thread.is_some(),
                private: row.private,
                helps,
                day: row.date,
            });
        };
        reading.each(&reading.records::<MessageRow>("message"), add).await?;
        self.messages.sort_unstable_by_key(|message| (message.user, message.project));
        self.shrink_to_fit();
        Ok(())
    }
}
