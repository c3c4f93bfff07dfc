//! Messages.

use foldhash::HashMap;

use super::Builder;
use crate::ledger::{Ix, Message, Project};

impl Builder<'_> {
    pub(super) fn add_messages(&mut self) {
        // A public reply helps, whether or not the request that it answers is private.
        let requests = self.facts.messages.iter().filter(|fact| fact.asks_for_help);
        let requests: HashMap<i64, Ix<Project>> =
            requests.filter_map(|fact| Some((fact.id, self.existing_project(fact.project)?))).collect();

        for fact in self.facts.messages.iter() {
            if self.existing_project(fact.project).is_none() && !self.shown(fact.project).project {
                continue;
            }
            let ledger = &mut self.ledger;
            let project = self.projects.find_or_add(&mut ledger.projects, fact.project);
            ledger.projects[project].messages += 1;
            if !self.rules.privacy.keeps(fact) {
                continue;
            }
            let user = self.users.find_or_add(&mut ledger.users, fact.user);
            let helps = fact.thread.and_then(|thread| requests.get(&thread).copied());
            ledger.users[user].has_helped |= helps.is_some();
            let is_reply = fact.thread.is_some();
            let private = fact.is_private;
            ledger.messages.push(Message { user, project, is_reply, private, helps, day: fact.day });
        }
        self.ledger.messages.sort_unstable_by_key(|message| (message.user, message.project));
    }
}
