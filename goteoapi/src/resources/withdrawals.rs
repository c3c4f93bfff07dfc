//! Rows are read at each request, so a request can find something withdrawn that the ledger still has. It says so:
//! the ledger then catches up at once, and no copy of it is served meanwhile.

use crate::Context;
use crate::ledger::ProjectPart;
use crate::model::id::Id;
use crate::model::text_digest::TextDigest;

impl Context {
    pub(super) fn note_withdrawal_if(&self, is_withdrawn: bool) {
        if is_withdrawn {
            self.app().live_ledger().note_withdrawal();
        }
    }

    /// `headline` is that of the project's row, or `None` unless that is published.
    pub(super) fn compare_project(&self, id: &Id, headline: Option<TextDigest>) {
        let counted = self.ledger().projects.get(id).filter(|project| project.is_published());
        self.note_withdrawal_if(counted.is_some_and(|project| Some(project.headline) != headline));
    }

    /// `name` is that of the call's row, or `None` unless that is public.
    pub(super) fn compare_call(&self, id: &Id, name: Option<TextDigest>) {
        let counted = self.ledger().calls.get(id).filter(|call| call.is_public);
        self.note_withdrawal_if(counted.is_some_and(|call| Some(call.name) != name));
    }

    /// `name` is that of the matcher's row, or `None` unless that is active.
    pub(super) fn compare_matcher(&self, id: &Id, name: Option<TextDigest>) {
        let counted = self.ledger().matchers.get(id).filter(|matcher| matcher.is_active);
        self.note_withdrawal_if(counted.is_some_and(|matcher| Some(matcher.name) != name));
    }
}

/// Whether one of the ledger's lists has a part with this id and name.
pub(super) fn is_counted(parts: &[ProjectPart], id: i64, name: Option<&str>) -> bool {
    parts.binary_search_by_key(&id, |part| part.id).is_ok_and(|position| parts[position].name == TextDigest::of([name]))
}
