//! `/reports/summary/`.

use std::collections::BTreeMap;

use goteoapi::{Context, IconMention, Periods, ProjectMention, ProjectSet, RecordKind, Result, Selection, ShownTime};
use poem_openapi::Object;

use crate::community::{self, Interest};
use crate::projects::{named, size};
use crate::rankings::{members, most_donations, most_messages};
use crate::{figures, money, rewards};

figures! {
    /// The main figures.
    struct SummaryFigures {
        /// Sum of donations not paid from a wallet.
        pledged: i64 = money::pledged;
        /// Sum of donations from matchfunding calls.
        matchfund_amount: i64 = money::matchfund_amount;
        /// Sum of what calls and matchers offer.
        matchfundpledge_amount: i64 = money::matchfundpledge_amount;
        /// Mean over donors of their mean donation to published projects, without pending ones.
        average_donation: f64 = money::average_donation;
        /// Projects sent for review, in any state.
        projects_received: usize = |selection| size(selection, ProjectSet::Received);
        /// Published projects.
        projects_published: usize = |selection| size(selection, ProjectSet::Published);
        /// Published projects that passed their first round.
        projects_successful: usize = |selection| size(selection, ProjectSet::Successful);
        /// Unfunded projects.
        projects_failed: usize = |selection| size(selection, ProjectSet::Failed);
        /// Visible users.
        users: usize = community::users;
    }
}

/// A ranked project. Clients rely on both spellings of its keys.
#[derive(Object)]
struct SummaryProject {
    #[oai(flatten)]
    project: ProjectMention,
    /// The count.
    total: i64,
    /// As `description-short`.
    description_short: Option<String>,
    /// As `date-published`.
    date_published: Option<ShownTime>,
    /// As `project-url`.
    project_url: String,
    /// As `image-url`.
    image_url: String,
    /// As `video-url`.
    video_url: Option<String>,
}

/// A kind of reward, ranked.
#[derive(Object)]
struct SummaryReward {
    #[oai(flatten)]
    icon: IconMention,
    /// Its picture.
    svg_url: String,
    /// Rewards of this kind.
    total: usize,
}

/// The summary report.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct SummaryReport {
    #[oai(flatten)]
    figures: SummaryFigures,
    /// Interests per category, most first; each entry is under its category's id.
    categories: Vec<BTreeMap<i64, Interest>>,
    /// The ten kinds with most rewards in running and completed projects.
    favorite_rewards: Vec<SummaryReward>,
    /// Published projects with most messages.
    #[oai(rename = "top10-collaborations")]
    collaborations: Vec<SummaryProject>,
    /// Published projects with most valid donations.
    #[oai(rename = "top10-donations")]
    donations: Vec<SummaryProject>,
}

pub async fn report(cx: Context, periods: Periods) -> Result<Vec<SummaryReport>> {
    let context = cx.clone();
    let count = move |selection: Selection<'_>| {
        let figures = SummaryFigures::of(selection);
        let favorite = |(icon, total)| {
            let (icon, svg_url) = context.icon(icon);
            SummaryReward { icon, svg_url, total }
        };
        let unnamed = SummaryReport {
            categories: community::under_ids(community::interests(&context, selection, figures.users)),
            favorite_rewards: rewards::favorite_rewards(selection).into_iter().map(favorite).collect(),
            collaborations: Vec::new(),
            donations: Vec::new(),
            figures,
        };
        (unnamed, [most_messages(selection), most_donations(selection)])
    };
    let kinds =
        [RecordKind::Projects, RecordKind::Donations, RecordKind::Users, RecordKind::Calls, RecordKind::Matchers];
    let counted = cx.count(periods, &kinds, count).await?;
    let names = cx.mentions(members(counted.iter().flat_map(|(_, rankings)| rankings)), [].into()).await?;
    let entry = |project: ProjectMention, _, total| {
        let ProjectMention { description_short, date_published, project_url, image_url, video_url, .. } =
            project.clone();
        SummaryProject { project, total, description_short, date_published, project_url, image_url, video_url }
    };
    let report = |(unnamed, [messages, donations]): (SummaryReport, [_; 2])| SummaryReport {
        collaborations: named(&names, messages, entry),
        donations: named(&names, donations, entry),
        ..unnamed
    };
    Ok(counted.into_iter().map(report).collect())
}
