//! Builds a ledger. It is a pure function of the facts, the settings and the day.

mod catalogue;
mod countries;
mod donations;
mod funders;
mod messages;
mod people;
mod places;
mod projects;
mod repeating;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use chrono::NaiveDate;

use super::facts::{AddressFact, Dictionary, Facts, Name, Names};
use super::privacy::Anonymity;
use super::vocabulary::Vocabulary;
use super::{Call, Ix, Ledger, Matcher, Node, Project, Shelf, User};
use crate::model::population::Population;
use crate::settings::policy::Policy;
use crate::settings::{Privacy, Settings};

/// All that shapes a ledger beside the facts.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub policy: &'a Policy,
    pub privacy: Privacy,
    pub coordinate_decimals: u8,
    pub fixed_fee: Option<f64>,
    pub population: Option<&'a Arc<Population>>,
    pub today: NaiveDate,
}

impl<'a> Rules<'a> {
    pub fn new(settings: &'a Settings, policy: &'a Policy) -> Self {
        Self {
            policy,
            privacy: settings.site.privacy,
            coordinate_decimals: settings.site.coordinate_decimals,
            fixed_fee: settings.site.fee_percent,
            population: settings.population(),
            today: settings.today(),
        }
    }
}

/// Where the records of one shelf are, by the names that facts call them.
struct Lookup<'a, T> {
    names: &'a Names,
    indexes: Vec<Option<Ix<T>>>,
}

impl<'a, T> Lookup<'a, T> {
    fn new(names: &'a Names) -> Self {
        Self { names, indexes: vec![None; names.len()] }
    }

    fn find(&self, id: Name) -> Option<Ix<T>> {
        self.indexes[self.names.id_number(id)]
    }

    fn push(&mut self, shelf: &mut Shelf<T>, id: Name, record: T) -> Ix<T> {
        let index = shelf.push_hashed(self.names.text(id), self.names.hash(id), record);
        self.indexes[self.names.id_number(id)].get_or_insert(index);
        index
    }

    /// A record that rows refer to, though it has no row, gets a blank one that no list shows.
    fn find_or_add(&mut self, shelf: &mut Shelf<T>, id: Name) -> Ix<T>
    where
        T: Default,
    {
        self.find(id).unwrap_or_else(|| self.push(shelf, id, T::default()))
    }
}

struct Builder<'a> {
    facts: &'a Facts,
    names: &'a Names,
    vocabulary: &'a Vocabulary,
    dictionary: &'a Dictionary,
    rules: Rules<'a>,
    anonymity: Anonymity,
    ledger: Ledger,
    users: Lookup<'a, User>,
    projects: Lookup<'a, Project>,
    calls: Lookup<'a, Call>,
    matchers: Lookup<'a, Matcher>,
    nodes: Lookup<'a, Node>,
    /// The position of each among the ledger's.
    addresses: foldhash::HashMap<AddressFact, usize>,
    /// Users who own a public call or an active matcher.
    funders: Vec<Ix<User>>,
}

type Stage = fn(&mut Builder<'_>);

pub(super) fn build(facts: &Facts, rules: Rules<'_>) -> Ledger {
    let dictionary = facts.dictionary.lock();
    let names = &dictionary.names;
    let mut builder = Builder {
        facts,
        names,
        vocabulary: &dictionary.vocabulary,
        dictionary: &dictionary,
        rules,
        anonymity: Anonymity::new(rules.privacy, facts, names),
        ledger: Ledger {
            catalogue: catalogue::build(&facts.catalogue),
            node_names: facts.node_names.iter().copied().flatten().collect(),
            atlas: dictionary.locator.atlas.clone(),
            population: rules.population.cloned(),
            policy: rules.policy.clone(),
            privacy: rules.privacy,
            fixed_fee: rules.fixed_fee,
            ..Ledger::default()
        },
        users: Lookup::new(names),
        projects: Lookup::new(names),
        calls: Lookup::new(names),
        matchers: Lookup::new(names),
        nodes: Lookup::new(names),
        addresses: Default::default(),
        funders: Vec::new(),
    };
    let stages: [(&str, Stage); _] = [
        ("users", |builder| builder.add_users()),
        ("projects", |builder| builder.add_projects()),
        ("calls", |builder| builder.add_calls()),
        ("matchers", |builder| builder.add_matchers()),
        ("donations", |builder| builder.add_donations()),
        ("messages", |builder| builder.add_messages()),
        ("lists of users", |builder| builder.list_users()),
        ("places", |builder| builder.add_places()),
    ];
    for (stage, run) in stages {
        let started = std::time::Instant::now();
        run(&mut builder);
        tracing::debug!(stage, took = ?started.elapsed(), "built a part of the ledger");
    }
    builder.ledger.shrink_to_fit();
    builder.ledger
}
