//! Donations, and the rewards that they chose.

use foldhash::HashMap;

use super::Builder;
use crate::ledger::facts::DonationFact;
use crate::ledger::{
    Donation, DonationLinks, DonationRefs, DonationStatus, DonationTotals, Ix, Method, Project, Reward, Set, User,
};
use crate::settings::DEFAULT_FEE_PERCENT;

/// A donation, while they are still in the order of their ids.
struct DonationInIdOrder {
    donation: Donation,
    refs: DonationRefs,
}

/// The second self (docs/privacy.md) of each account that has one, by the number of its id.
type SecondSelves = HashMap<usize, Ix<User>>;

impl Builder<'_> {
    pub(super) fn add_donations(&mut self) {
        let (mut unsorted, mut second_selves) =
            (Vec::with_capacity(self.facts.donations.len()), SecondSelves::default());
        for fact in self.facts.donations.iter() {
            let Some(status) = fact.status else { continue };
            let project = fact.project.map(|id| self.projects.find_or_add(&mut self.ledger.projects, id));
            if project.is_some_and(|project| self.ledger.projects[project].hides_donations) {
                self.ledger.withheld_donations.push(fact.id);
                continue;
            }
            let donor = self.donor(fact, &mut second_selves);
            unsorted.push(self.donation(fact, status, donor, project));
            self.ledger.donation_ids.push(fact.id);
        }
        self.add_rewards(&mut unsorted);
        self.shelve(&unsorted);
        self.sum_donations();
        self.ledger.newest_donations = (0..unsorted.len()).rev().map(Ix::new).collect();
        self.ledger.donation_totals = DonationTotals::of(&self.ledger, self.ledger.donations.iter());
    }

    /// Second selves are numbered as they first give, so not even their order tells whose they are.
    fn donor(&mut self, fact: &DonationFact, second_selves: &mut SecondSelves) -> Ix<User> {
        let users = &mut self.ledger.users;
        if self.rules.privacy.gives_to_second_self(fact) {
            *second_selves
                .entry(self.names.id_number(fact.user))
                .or_insert_with(|| users.push_nameless(User::default()))
        } else {
            self.users.find_or_add(users, fact.user)
        }
    }

    fn donation(
        &mut self,
        fact: &DonationFact,
        status: DonationStatus,
        user: Ix<User>,
        project: Option<Ix<Project>>,
    ) -> DonationInIdOrder {
        let ledger = &mut self.ledger;
        let refs = DonationRefs {
            call: fact.call.map(|id| self.calls.find_or_add(&mut ledger.calls, id)),
            matcher: fact.matcher.map(|id| self.matchers.find_or_add(&mut ledger.matchers, id)),
            prices: Set::default(),
        };
        let (method, its_project) =
            (Method::from_name(self.names.text(fact.method)), project.map(|project| &ledger.projects[project]));
        let stored_fee = match (fact.is_matching_money, method) {
            (false, _) => its_project.and_then(|project| project.fee),
            (true, Method::Matchfund) => refs.call.and_then(|call| ledger.calls[call].fee),
            (true, _) => refs.matcher.and_then(|matcher| ledger.matchers[matcher].fee),
        };
        let donation = Donation {
            user,
            project,
            amount: fact.amount,
            day: fact.day,
            project_status: its_project.and_then(|project| project.status),
            is_second_round: its_project
                .and_then(|project| project.passed)
                .is_some_and(|passed| fact.day >= Some(passed)),
            status,
            method,
            fee: stored_fee.unwrap_or(DEFAULT_FEE_PERCENT),
            anonymous: fact.is_anonymous,
            resign: fact.resigns,
            located: false,
        };
        DonationInIdOrder { donation, refs }
    }

    fn add_rewards(&mut self, donations: &mut [DonationInIdOrder]) {
        let offered = self.facts.rewards.iter().filter_map(|fact| Some((self.existing_project(fact.project)?, fact)));
        let mut offered: Vec<_> = offered.collect();
        offered.sort_unstable_by_key(|&(project, fact)| (project, fact.id));

        let ledger = &mut self.ledger;
        for &(project, fact) in &offered {
            let range = &mut ledger.projects[project].rewards;
            *range = ledger.rewards.len() - range.len()..ledger.rewards.len() + 1;
            ledger.rewards.push(Reward {
                id: fact.id,
                icon: fact.icon.and_then(|id| ledger.catalogue.icons.position_of(self.names.text(id))),
                license: fact.license.and_then(|id| ledger.catalogue.licenses.position_of(self.names.text(id))),
                is_social: fact.is_social,
                purchased: 0,
            });
        }

        let positions: HashMap<i64, usize> = offered.iter().map(|(_, fact)| fact.id).zip(0..).collect();
        let mut prices = Vec::new();
        for choice in self.facts.chosen_rewards.iter() {
            let Some((serial, &reward)) = ledger.serial(choice.record).zip(positions.get(&choice.value)) else {
                continue;
            };
            ledger.rewards[reward].purchased += 1;
            let refs = &mut donations[serial.position()].refs;
            prices.clear();
            prices.extend(ledger.prices.members(refs.prices).iter().chain(&offered[reward].1.price));
            refs.prices = ledger.prices.intern(&prices);
        }
    }

    /// Stores the donations by user and project, with the ways to find them by serial and by project.
    fn shelve(&mut self, unsorted: &[DonationInIdOrder]) {
        let key = |(one, serial): (&DonationInIdOrder, u32)| (one.donation.user, one.donation.project, serial);
        let mut order: Vec<_> = unsorted.iter().zip(0..).map(key).collect();
        order.sort_unstable();

        let ledger = &mut self.ledger;
        ledger.by_serial = vec![0; order.len()];
        ledger.donations.reserve_exact(order.len());
        ledger.links.reserve_exact(order.len());
        for (&(.., serial), position) in order.iter().zip(0..) {
            let DonationInIdOrder { donation, refs } = &unsorted[serial as usize];
            let refs = ledger.refs.insert_full(*refs).0 as u32;
            ledger.by_serial[serial as usize] = position;
            ledger.donations.push(donation.clone());
            ledger.links.push(DonationLinks { serial: Ix::new(serial as usize), refs, place: None });
        }
        let mut by_project: Vec<_> =
            order.iter().zip(0..).map(|(&(_, project, _), position)| (project, position)).collect();
        by_project.sort_unstable();
        ledger.by_project = by_project.iter().map(|&(_, position)| position).collect();
    }

    /// What projects, calls and users keep of their donations.
    fn sum_donations(&mut self) {
        let ledger = &mut self.ledger;
        for (donation, links) in ledger.donations.iter().zip(&ledger.links) {
            if let Some(project) = donation.project {
                ledger.projects[project].donations += 1;
                ledger.projects[project].receipts += i64::from(donation.amount);
            }
            if let Some(call) = ledger.refs[links.refs as usize].call.filter(|_| donation.method != Method::Matchfund) {
                ledger.calls[call].peers += donation.pledged();
            }
        }
        let mut themes = Vec::new();
        for of_user in ledger.donations.chunk_by(|one, other| one.user == other.user) {
            let named = of_user.iter().filter(|donation| !donation.anonymous);
            themes.clear();
            themes.extend(named.filter_map(|donation| Some(ledger.projects[donation.project?].theme? as i64)));
            themes.sort_unstable();
            themes.dedup();
            ledger.users[of_user[0].user].themes = ledger.theme_sets.intern(&themes);
        }
    }
}
