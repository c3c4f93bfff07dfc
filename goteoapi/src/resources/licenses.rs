//! The licences under which projects share their results.

use poem_openapi::Object;

use crate::api::queues::Workload;
use crate::ledger::{Ix, Project, Reward};
use crate::model::sequences::DistinctCount;
use crate::{Context, Periods, ProjectSet, RecordKind, Selection, Statistic};

/// A licence.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
struct License {
    /// The licence's id.
    id: String,
    /// Its name.
    name: Option<String>,
    /// What it allows.
    description: Option<String>,
    /// Its text.
    url: Option<String>,
    /// Its icon.
    svg_url: String,
    /// Social rewards under it: in any project without a filter, else in the selected ones.
    total_rewards: usize,
    /// Published projects with a social reward under it.
    total_projects: usize,
}

#[derive(Clone, Default)]
struct Use {
    is_used: bool,
    rewards: usize,
    projects: DistinctCount<Ix<Project>>,
}

pub(super) fn statistic() -> Statistic {
    Statistic::list(
        "/licenses/",
        "Licences, with their rewards and projects.",
        |cx: Context, periods: Periods| async move {
            cx.with_selections(Workload::Heavy, periods, &[RecordKind::Projects], |cx, selections| {
                selections.each_period().map(|selection| licenses(cx, selection)).collect()
            })
            .await
        },
    )
}

fn licenses(cx: &Context, selection: Selection<'_>) -> Vec<License> {
    let ledger = cx.ledger();
    let shelf = &ledger.catalogue.licenses;
    let is_filtered = cx.filter().narrows() || !selection.period.is_open();
    let mut uses = vec![Use::default(); shelf.indexes().len()];
    let count = |reward: &Reward| {
        if let Some(license) = reward.license {
            uses[license.position()].is_used = true;
            uses[license.position()].rewards += usize::from(reward.is_social);
        }
    };
    if is_filtered {
        selection.projects(ProjectSet::Rewarding).iter().flat_map(|&project| ledger.rewards(project)).for_each(count);
    } else {
        ledger.rewards.iter().for_each(count);
    }
    for &project in selection.projects(ProjectSet::Published) {
        for license in ledger.licenses_of(&ledger.projects[project]) {
            uses[license.position()].projects.add(project);
        }
    }
    let show = cx.presenter();
    let entry = |(license, usage): (_, Use)| {
        let id = shelf.id(license);
        let texts = show.label(&shelf[license].0);
        let svg_url = show.svg("licenses", id);
        License {
            id: id.into(),
            name: texts.name,
            description: texts.description,
            url: texts.link,
            svg_url,
            total_rewards: usage.rewards,
            total_projects: usage.projects.count,
        }
    };
    shelf.indexes().zip(uses).filter(|(_, usage)| usage.is_used || !is_filtered).map(entry).collect()
}
