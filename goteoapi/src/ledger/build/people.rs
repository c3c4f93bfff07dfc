//! Users, and which of them are listed.

use super::Builder;
use crate::ledger::search::IndexBuilder;
use crate::ledger::vocabulary::Field;
use crate::ledger::{Ix, Shelf, User};

impl Builder<'_> {
    pub(super) fn add_users(&mut self) {
        let facts = self.facts;
        let ledger = &mut self.ledger;
        let second_selves = facts.donations.iter().filter(|fact| self.rules.privacy.gives_to_second_self(fact)).count();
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

    /// Whether a user has given by name, written in public, or owns something published.
    fn has_acted_in_public(&self, user: Ix<User>) -> bool {
        self.ledger.named_donations(user).next().is_some()
            || self.ledger.public_messages(user).next().is_some()
            || self.ledger.users[user].published_projects > 0
            || self.funders.contains(&user)
    }

    /// It needs to know what each user did.
    pub(super) fn list_users(&mut self) {
        let mut index = IndexBuilder::default();
        for (user, fact) in self.ledger.users.indexes().zip(self.facts.users.iter()) {
            let is_held_back =
                self.rules.privacy.holds_back(fact.created, self.rules.today) && !self.has_acted_in_public(user);
            let ledger = &mut self.ledger;
            if is_held_back {
                ledger.users[user] = User { is_held_back, ..User::default() };
            } else if ledger.users[user].visible {
                ledger.visible_users.push(user);
            } else {
                ledger.other_users.push(user);
            }
            index.push(ledger.users[user].visible.then(|| self.vocabulary.title(fact.title)));
        }
        for fact in self.facts.user_translations.iter() {
            if let Some(user) = self.users.find(fact.record).filter(|&user| self.ledger.users[user].visible) {
                index.add(user.position(), &fact.value, Field::Name);
            }
        }
        self.ledger.words.users = index.finish(self.vocabulary).without_stems();
    }
}
