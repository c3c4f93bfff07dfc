//! Users, and which of them are listed.

use super::{Builder, Rules};
use crate::ledger::search::IndexBuilder;
use crate::ledger::vocabulary::Field;
use crate::ledger::{Ix, Mask, Shelf, User};

impl Builder<'_> {
    pub(super) fn add_users(&mut self) {
        let facts = self.facts;
        let ledger = &mut self.ledger;
        let second_selves = facts.donations.iter().filter(|fact| self.anonymity.is_secret(fact, self.names)).count();
        ledger.users = Shelf::with_capacity(facts.users.len(), second_selves);
        for fact in facts.users.iter() {
            let user = User {
                visible: fact.is_active && !fact.is_hidden,
                node: fact.node.map(|node| self.nodes.find_or_add(&mut ledger.nodes, node)),
                created: fact.created,
                ..User::default()
            };
            self.users.push(&mut ledger.users, fact.id, user);
        }
        for user in facts.superadmins.iter().filter(|role| role.value).filter_map(|role| self.users.find(role.record)) {
            ledger.users[user].is_insider = true;
        }

        let interests = facts.interests.iter().filter_map(|fact| Some((self.users.find(fact.record)?, fact.value)));
        let mut interests: Vec<(Ix<User>, i32)> = interests.collect();
        interests.sort_unstable();
        interests.dedup();
        let mut categories = Vec::new();
        for of_user in interests.chunk_by(|one, other| one.0 == other.0) {
            categories.clear();
            categories.extend(of_user.iter().map(|&(_, category)| i64::from(category)));
            ledger.users[of_user[0].0].interests = ledger.interests.intern(&categories);
        }
    }

    /// The users who have given by name, written in public, or own something published.
    fn public_actors(&self) -> Mask<User> {
        let ledger = &self.ledger;
        let donors = ledger.donations.iter().filter(|donation| !donation.anonymous).map(|donation| donation.user);
        let authors = ledger.messages.iter().filter(|message| !message.private).map(|message| message.user);
        let owners = ledger.users.indexes().filter(|&user| ledger.users[user].published_projects > 0);
        ledger.users.mask_of(donors.chain(authors).chain(owners).chain(self.funders.iter().copied()))
    }

    /// It needs to know what each user did.
    pub(super) fn list_users(&mut self) {
        let Rules { privacy, today, .. } = self.rules;
        let public_actors = self.public_actors();
        let ledger = &mut self.ledger;
        let mut index = IndexBuilder::default();
        for (user, fact) in ledger.users.indexes().zip(self.facts.users.iter()) {
            let is_silent = privacy.unlists(public_actors.has(user));
            if is_silent && privacy.holds_back(fact.created, today) {
                ledger.users[user] = User { is_held_back: true, ..User::default() };
            } else if ledger.users[user].visible {
                ledger.visible_users.push(user);
                ledger.users[user].is_listed = !is_silent;
            } else {
                ledger.other_users.push(user);
            }
            index.push(ledger.users[user].is_listed.then(|| self.vocabulary.title(fact.title)));
        }
        ledger.listed_users =
            ledger.visible_users.iter().copied().filter(|&user| ledger.users[user].is_listed).collect();
        for fact in self.facts.user_translations.iter() {
            if let Some(user) = self.users.find(fact.record).filter(|&user| self.ledger.users[user].is_listed) {
                index.add(user.position(), &fact.value, Field::Name);
            }
        }
        self.ledger.words.users = index.finish(self.vocabulary).without_stems();
    }
}
