//! What a ledger adds to all that was seen before. That is a set, not a highest id, because a donation can turn valid long
//! after later ones.

use std::collections::HashSet;

use chrono::{NaiveDate, TimeDelta};
use goteoapi::Context;
use goteoapi::follow::{ProjectState, RecordId};
use roaring::RoaringTreemap;

use super::kind::{Event, Presence, number_of};

/// A donation that turns up made longer ago than this is old news, and so is a project published, funded or closed then.
const NEWS_LIFE: TimeDelta = TimeDelta::days(30);
/// Set on a donation's id in the set, it says that the donation was seen before it was valid. It is news whenever it is paid.
const UNPAID: u64 = 1 << 62;
/// In the same way: it was told while it had no place.
const UNPLACED: u64 = 1 << 61;

#[derive(Default)]
pub struct News {
    pub records: Vec<RecordId>,
    /// Donations that were told without a place, and have one now.
    pub placed: Vec<RecordId>,
    pub old_news: u64,
}

fn is_recent(cx: &Context, day: Option<NaiveDate>) -> bool {
    day.is_none_or(|day| cx.settings().today() - day <= NEWS_LIFE)
}

/// Gives what has `happened` and is not in `seen`, and adds it there. What the policy withholds is added too, so that lifting
/// the policy does not replay it.
pub fn take_news(cx: &Context, event: Event, happened: &RoaringTreemap, seen: &mut RoaringTreemap) -> News {
    let news = match event {
        Event::InvestCreated => take_donation_news(cx, happened, seen),
        _ => take_project_news(cx, event, seen),
    };
    *seen |= happened;
    news
}

fn take_donation_news(cx: &Context, happened: &RoaringTreemap, seen: &mut RoaringTreemap) -> News {
    let mut news = News::default();
    let unplaced =
        seen.iter().filter(|number| (UNPLACED..UNPAID).contains(number)).map(|number| (number ^ UNPLACED) as i64);
    for id in unplaced.filter(|&id| cx.invest_has_place(id)).collect::<Vec<_>>() {
        seen.remove(id as u64 ^ UNPLACED);
        news.placed.push(RecordId::Invest(id));
    }
    let unseen = (happened - &*seen).into_iter().map(|id| id as i64);
    for id in unseen.filter(|&id| Event::InvestCreated.presence(cx, &RecordId::Invest(id)) == Presence::Shown) {
        if is_recent(cx, cx.invest_day(id)) || seen.contains(id as u64 ^ UNPAID) {
            news.records.push(RecordId::Invest(id));
            seen.extend((!cx.invest_has_place(id)).then_some(id as u64 ^ UNPLACED));
        } else {
            news.old_news += 1;
        }
    }
    seen.extend(cx.unpaid_invest_ids().iter().map(|&id| id as u64 ^ UNPAID));
    news
}

/// In the set, it says that the project was seen while the event could still happen to it.
fn as_waiting(project: &ProjectState) -> u64 {
    number_of(&format!("running {}", project.id))
}

/// In the set, it says that the project's amounts were withheld when it was last seen.
fn as_withheld(project: &ProjectState) -> u64 {
    number_of(&format!("withheld {}", project.id))
}

/// What outlasts a project's renaming.
fn lineage(project: &ProjectState) -> Option<u64> {
    project.lineage.as_ref().map(|lineage| number_of(&format!("lineage {lineage}")))
}

/// For a project that has not been seen before the event, whether the event is recent.
fn is_fresh(cx: &Context, event: Event, project: &ProjectState) -> bool {
    match event {
        Event::MinimumReached => project.is_running && is_recent(cx, project.published),
        Event::ProjectFunded => is_recent(cx, project.funded),
        Event::ProjectFailed => is_recent(cx, project.closed.max(project.published)),
        Event::ProjectPublished | Event::InvestCreated => is_recent(cx, project.published),
    }
}

/// A minimum only counts while the campaign runs, and while its amounts can be seen.
fn note_short_of_minimum(project: &ProjectState, seen: &mut RoaringTreemap) {
    let flags = [
        (as_waiting(project), project.is_running && !project.hides_amounts),
        (as_withheld(project), project.hides_amounts),
    ];
    for (flag, is_set) in flags {
        if is_set {
            seen.insert(flag);
        } else {
            seen.remove(flag);
        }
    }
}

fn take_project_news(cx: &Context, event: Event, seen: &mut RoaringTreemap) -> News {
    let (happened, waiting): (Vec<_>, Vec<_>) = cx.project_states().partition(|project| event.has_happened(project));
    let (known, unseen): (Vec<_>, Vec<_>) = happened.iter().partition(|project| seen.contains(number_of(&project.id)));
    let still_there: HashSet<u64> = known.into_iter().filter_map(lineage).collect();

    let mut news = News::default();
    for project in unseen.into_iter().filter(|project| !project.is_withheld && !seen.contains(as_withheld(project))) {
        let is_renamed =
            lineage(project).is_some_and(|lineage| seen.contains(lineage) && !still_there.contains(&lineage));
        if seen.contains(as_waiting(project)) || (is_fresh(cx, event, project) && !is_renamed) {
            news.records.push(RecordId::Project(project.id.clone()));
        } else {
            news.old_news += 1;
        }
    }
    seen.extend(happened.iter().filter_map(lineage));
    if event == Event::MinimumReached {
        waiting.iter().for_each(|project| note_short_of_minimum(project, seen));
    } else {
        seen.extend(waiting.iter().map(as_waiting));
    }
    news
}
