//! Calls and matchers.

use super::Builder;
use crate::ledger::facts::MatcherProjectFact;
use crate::ledger::search::IndexBuilder;
use crate::ledger::vocabulary::Field;
use crate::ledger::{Call, Matcher};
use crate::model::status::CallStatus;

/// The last state in which a call is still being prepared.
const CALL_IN_REVIEW: i64 = 2;

impl Builder<'_> {
    pub(super) fn add_calls(&mut self) {
        let facts = self.facts;
        let mut index = IndexBuilder::default();
        for fact in facts.calls.iter() {
            let owner = self.users.find(fact.owner);
            let is_public = CallStatus::from_code(fact.status).is_some();
            let call = Call {
                is_public,
                owner,
                name: fact.name,
                amount: fact.amount,
                opened: fact.opened,
                fee: fact.fee,
                ..Call::default()
            };
            let call = self.calls.push(&mut self.ledger.calls, fact.id, call);
            index.push(Some(self.vocabulary.title(fact.title)));
            index.add(call.position(), &fact.words, Field::Body);
            if let Some(owner) = owner {
                self.ledger.users[owner].is_insider |= fact.status > CALL_IN_REVIEW;
                self.funders.extend(is_public.then_some(owner));
            }
        }
        for fact in facts.call_translations.iter() {
            if let Some(call) = self.calls.find(fact.record) {
                index.add(call.position(), &fact.value, Field::Body);
            }
        }
        self.ledger.words.calls = index.finish(self.vocabulary);
        for fact in facts.call_locations.iter() {
            if let Some(call) = self.calls.find(fact.record) {
                self.ledger.calls[call].place = self.add_venue(&fact.value);
            }
        }
        for fact in facts.call_projects.iter() {
            let call = self.calls.find_or_add(&mut self.ledger.calls, fact.record);
            self.ledger.calls[call].hides_totals |= !self.shown(fact.value).amounts;
            if let Some(project) = self.existing_project(fact.value) {
                self.ledger.projects[project].calls.push(call);
            }
        }
    }

    pub(super) fn add_matchers(&mut self) {
        let facts = self.facts;
        let mut index = IndexBuilder::default();
        for fact in facts.matchers.iter() {
            let matcher = Matcher {
                is_active: fact.is_active,
                owner: self.users.find(fact.owner),
                name: fact.name,
                amount: fact.amount,
                created: fact.created,
                fee: fact.fee,
                ..Matcher::default()
            };
            let matcher = self.matchers.push(&mut self.ledger.matchers, fact.id, matcher);
            index.push(Some(self.vocabulary.title(fact.title)));
            index.add(matcher.position(), &fact.words, Field::Body);
            if let Some(owner) = self.users.find(fact.owner).filter(|_| fact.is_active) {
                self.ledger.users[owner].is_insider = true;
                self.funders.push(owner);
            }
        }
        for fact in facts.matcher_translations.iter() {
            if let Some(matcher) = self.matchers.find(fact.record) {
                index.add(matcher.position(), &fact.value, Field::Body);
            }
        }
        self.ledger.words.matchers = index.finish(self.vocabulary);
        for fact in facts.matcher_locations.iter() {
            if let Some(matcher) = self.matchers.find(fact.record) {
                self.ledger.matchers[matcher].place = self.add_venue(&fact.value);
            }
        }
        for member in facts.matcher_members.iter().filter(|member| member.is_wallet) {
            let Some(matcher) = self.matchers.find(member.matcher) else { continue };
            let wallet = self.users.find_or_add(&mut self.ledger.users, member.user);
            self.ledger.matchers[matcher].wallets.push(wallet);
            self.ledger.users[wallet].is_insider |= self.ledger.matchers[matcher].is_active;
        }
        facts.matcher_projects.iter().for_each(|fact| self.add_matcher_project(fact));
    }

    fn add_matcher_project(&mut self, fact: &MatcherProjectFact) {
        let matcher = self.matchers.find_or_add(&mut self.ledger.matchers, fact.matcher);
        self.ledger.matchers[matcher].hides_totals |= !self.shown(fact.project).amounts;
        let Some(project) = self.existing_project(fact.project) else { return };
        let project = &mut self.ledger.projects[project];
        let counts = &mut self.ledger.matchers[matcher].projects;
        project.applied_to.push(matcher);
        counts.total += 1;
        match self.names.text(fact.status).trim_end().to_ascii_lowercase().as_str() {
            "pending" => counts.pending += 1,
            "accepted" => counts.accepted += 1,
            "rejected" => counts.rejected += 1,
            "discarded" => counts.discarded += 1,
            "active" => {
                project.matchers.push(matcher);
                counts.active += 1;
                counts.succeeded += u32::from(project.is_running_or_completed());
            }
            _ => {}
        }
    }
}
