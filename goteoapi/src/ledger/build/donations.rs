//! Donations, and the rewards that they chose.

use foldhash::HashMap;

use super::Builder;
use crate::ledger::facts::{DonationFact, Name};
use crate::ledger::{
    Donation, DonationLinks, DonationRefs, DonationStatus, DonationTotals, Ix, Matcher, Method, MoneySource, Project,
    Reward, Set, User,
};
use crate::model::sequences::sorted_by_number;
use crate::settings::DEFAULT_FEE_PERCENT;

/// The donations, while they are still in the order of their ids.
struct InIdOrder {
    donations: Vec<Donation>,
    /// Positions in the ledger's `refs`.
    refs: Vec<u32>,
}

/// Finds donations by id. Ids that come in order are found without a search.
pub(super) struct SerialFinder<'a> {
    ids: &'a [i64],
    next: usize,
}

impl<'a> SerialFinder<'a> {
    pub fn new(ids: &'a [i64]) -> Self {
        Self { ids, next: 0 }
    }

    pub fn find(&mut self, id: i64) -> Option<Ix<Donation>> {
        const NEARBY: usize = 16;
        let nearby = &self.ids[self.next..self.ids.len().min(self.next + NEARBY)];
        self.next = match nearby {
            [first, .., last] if (*first..=*last).contains(&id) => {
                self.next + nearby.iter().filter(|&&other| other < id).count()
            }
            _ => self.ids.partition_point(|&other| other < id),
        };
        (self.ids.get(self.next) == Some(&id)).then(|| Ix::new(self.next))
    }
}

/// The second selves (docs/privacy.md), by the number of their account's id and by the project that they give to.
type SecondSelves = HashMap<(usize, Option<Ix<Project>>), Ix<User>>;

/// Whose a donation is in the ledger.
struct Donor {
    user: Ix<User>,
    is_second_self: bool,
    source: MoneySource,
}

impl Builder<'_> {
    pub(super) fn add_donations(&mut self) {
        let most = self.facts.donations.len();
        let mut unsorted = InIdOrder { donations: Vec::with_capacity(most), refs: Vec::with_capacity(most) };
        let mut second_selves = SecondSelves::default();
        let mut accounts = Vec::with_capacity(most);
        let mut methods = HashMap::default();
        self.ledger.donation_ids.reserve_exact(most);
        for fact in self.facts.donations.iter() {
            let Some(status) = fact.status else {
                self.ledger.unpaid_donations.push(fact.id);
                continue;
            };
            let project = fact.project.map(|id| self.projects.find_or_add(&mut self.ledger.projects, id));
            if let Some(project) = project.filter(|&project| self.ledger.projects[project].hides_donations) {
                self.withhold(fact, project);
                continue;
            }
            let (method, method_name) = *methods.entry(fact.method).or_insert_with(|| self.method(fact.method));
            let refs = self.refs(fact, method_name);
            let source = self.source(fact, method, refs.matcher);
            let donor = self.donor(fact, source, project, &mut second_selves);
            unsorted.donations.push(self.donation(fact, status, method, donor, project, refs));
            unsorted.refs.push(self.ledger.refs.insert_full(refs).0 as u32);
            accounts.push(self.names.id_number(fact.user) as u32);
            self.ledger.donation_ids.push(fact.id);
        }
        self.add_rewards(&mut unsorted.refs);
        self.shelve(unsorted);
        self.sum_donations();
        self.fit_repeating(&accounts);
        self.ledger.newest_donations = (0..self.ledger.donations.len()).rev().map(Ix::new).collect();
        self.ledger.donation_totals = DonationTotals::of(&self.ledger, self.ledger.donations.iter());
    }

    /// The stored totals of a fund that the donation came through would give it away.
    fn withhold(&mut self, fact: &DonationFact, project: Ix<Project>) {
        let ledger = &mut self.ledger;
        if self.rules.policy.withholds_amounts(&ledger.projects.id(project).into()) {
            ledger.withheld_donations.push(fact.id);
        }
        if let Some(call) = fact.call.and_then(|id| self.calls.find(id)) {
            ledger.calls[call].hides_totals = true;
        }
        if let Some(matcher) = fact.matcher.and_then(|id| self.matchers.find(id)) {
            ledger.matchers[matcher].hides_totals = true;
        }
    }

    /// With its position among the ledger's names of methods.
    fn method(&mut self, name: Name) -> (Method, u32) {
        let name = self.names.text(name);
        (Method::from_name(name), self.ledger.method_names.insert_full(name.trim_end().to_lowercase()).0 as u32)
    }

    /// Whether a donation would belong to a second self. That also holds for one that the policy leaves out.
    pub(super) fn gives_to_second_self(&self, fact: &DonationFact, is_of_a_fund: bool) -> bool {
        let is_visible = self.users.find(fact.user).is_some_and(|user| self.ledger.users[user].visible);
        self.anonymity.gives_to_second_self(fact, is_visible || is_of_a_fund, self.names)
    }

    /// Second selves are numbered as they first give, so not even their order tells whose they are.
    fn donor(
        &mut self,
        fact: &DonationFact,
        source: MoneySource,
        project: Option<Ix<Project>>,
        second_selves: &mut SecondSelves,
    ) -> Donor {
        let is_second_self = self.gives_to_second_self(fact, source != MoneySource::Crowd);
        let users = &mut self.ledger.users;
        let user = if is_second_self {
            *second_selves
                .entry((self.names.id_number(fact.user), project))
                .or_insert_with(|| users.push_nameless(User::default()))
        } else {
            self.users.find_or_add(users, fact.user)
        };
        Donor { user, is_second_self, source }
    }

    /// The one rule for whose money a donation is. A donor's own wallet also pays with the method `pool`.
    fn source(&self, fact: &DonationFact, method: Method, matcher: Option<Ix<Matcher>>) -> MoneySource {
        let is_from_its_wallet = || {
            let Some((matcher, user)) = matcher.zip(self.users.find(fact.user)) else { return false };
            method == Method::Wallet && !fact.is_anonymous && self.ledger.matchers[matcher].wallets.contains(&user)
        };
        let is_of_a_matcher =
            if self.facts.marks_matching_money { fact.is_matching_money } else { is_from_its_wallet() };
        match method {
            Method::Matchfund => MoneySource::Call,
            _ if is_of_a_matcher => MoneySource::Matcher,
            _ => MoneySource::Crowd,
        }
    }

    fn refs(&mut self, fact: &DonationFact, method_name: u32) -> DonationRefs {
        let call = fact.call.map(|id| self.calls.find_or_add(&mut self.ledger.calls, id));
        let matcher = fact.matcher.map(|id| self.matchers.find_or_add(&mut self.ledger.matchers, id));
        DonationRefs { call, matcher, prices: Set::default(), method: method_name }
    }

    fn donation(
        &self,
        fact: &DonationFact,
        status: DonationStatus,
        method: Method,
        donor: Donor,
        project: Option<Ix<Project>>,
        refs: DonationRefs,
    ) -> Donation {
        let ledger = &self.ledger;
        let its_project = project.map(|project| &ledger.projects[project]);
        let stored_fee = match (fact.is_matching_money, method) {
            (false, _) => its_project.and_then(|project| project.fee),
            (true, Method::Matchfund) => refs.call.and_then(|call| ledger.calls[call].fee),
            (true, _) => refs.matcher.and_then(|matcher| ledger.matchers[matcher].fee),
        };
        Donation {
            user: donor.user,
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
            anonymous: fact.is_anonymous || donor.is_second_self,
            resign: fact.resigns,
            source: donor.source,
            // Until it is shelved.
            slot: Ix::new(0),
        }
    }

    fn add_rewards(&mut self, refs: &mut [u32]) {
        let offered = self.facts.rewards.iter().filter_map(|fact| Some((self.existing_project(fact.project)?, fact)));
        let mut offered: Vec<_> =
            offered.filter(|&(project, _)| !self.ledger.projects[project].hides_details).collect();
        offered.sort_unstable_by_key(|&(project, fact)| (project, fact.id));

        let ledger = &mut self.ledger;
        let mut by_id = HashMap::<i64, Ix<Reward>>::default();
        for &(project, fact) in &offered {
            let reward = Ix::new(ledger.rewards.len());
            ledger.projects[project].rewards.push(reward);
            by_id.insert(fact.id, reward);
            ledger.rewards.push(Reward {
                id: fact.id,
                icon: fact.icon.and_then(|id| ledger.catalogue.icons.position_of(self.names.text(id))),
                license: fact.license.and_then(|id| ledger.catalogue.licenses.position_of(self.names.text(id))),
                is_social: fact.is_social,
                purchased: 0,
            });
        }

        let mut prices = Vec::new();
        let mut serials = SerialFinder::new(&ledger.donation_ids);
        for choice in self.facts.chosen_rewards.iter() {
            let Some((serial, &reward)) = serials.find(choice.record).zip(by_id.get(&choice.value)) else {
                continue;
            };
            ledger.rewards[reward.position()].purchased += 1;
            let mut own = ledger.refs[refs[serial.position()] as usize];
            prices.clear();
            prices.extend(ledger.prices.members(own.prices).iter().chain(&offered[reward.position()].1.price));
            own.prices = ledger.prices.intern(&prices);
            refs[serial.position()] = ledger.refs.insert_full(own).0 as u32;
        }
    }

    /// Stores the donations by user and project, with the ways to find them by serial and by project.
    fn shelve(&mut self, InIdOrder { mut donations, refs }: InIdOrder) {
        let ledger = &mut self.ledger;
        let project_of = |donation: &Donation| donation.project.map_or(0, |project| project.position() + 1);
        let projects = ledger.projects.indexes().len() + 1;
        let users = ledger.users.indexes().len();

        let serials: Vec<u32> = (0..donations.len() as u32).collect();
        let serials = sorted_by_number(&serials, projects, |serial| project_of(&donations[serial as usize]));
        let order = sorted_by_number(&serials, users, |serial| donations[serial as usize].user.position());
        let links = |&serial: &u32| DonationLinks {
            serial: Ix::new(serial as usize),
            refs: refs[serial as usize],
            place: None,
        };
        ledger.links = order.iter().map(links).collect();
        ledger.by_serial = vec![Ix::new(0); order.len()];
        for (slot, &serial) in order.iter().enumerate() {
            ledger.by_serial[serial as usize] = Ix::new(slot);
            donations[serial as usize].slot = Ix::new(slot);
        }
        // In place, since a copy would be the largest thing in memory.
        donations.sort_unstable_by_key(|donation| donation.slot);
        ledger.donations = donations;
        ledger.by_project = serials.iter().map(|&serial| ledger.by_serial[serial as usize]).collect();
    }

    /// What projects, calls and users keep of their donations.
    fn sum_donations(&mut self) {
        let ledger = &mut self.ledger;
        // Donations come by user and project, so a donor's to one project are neighbours.
        let mut last_of_the_crowd = None;
        for (donation, links) in ledger.donations.iter().zip(&ledger.links) {
            let refs = ledger.refs[links.refs as usize];
            if let Some(index) = donation.project {
                let project = &mut ledger.projects[index];
                project.donations += 1;
                project.receipts += i64::from(donation.amount);
                project.returned += donation.returned();
                if donation.source == MoneySource::Crowd {
                    let giver = (donation.user, index);
                    project.crowd_amount += i64::from(donation.amount);
                    project.crowd_donors += u32::from(last_of_the_crowd.replace(giver) != Some(giver));
                } else {
                    project.has_matching_money = true;
                }
            }
            if let Some(call) = refs.call.filter(|_| donation.method != Method::Matchfund) {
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
