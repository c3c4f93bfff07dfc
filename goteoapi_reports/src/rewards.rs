//! `/reports/rewards/`.

use goteoapi::ledger::Icon;
use goteoapi::{Context, IconMention, Periods, ProjectSet, RecordKind, Result, Selection};
use poem_openapi::Object;

use crate::arithmetic::percentage;
use crate::donors::donors;
use crate::rankings::{Ranking, top};

/// Rewards chosen, by price.
#[derive(Default, Object)]
pub struct PriceBands {
    /// Below 15.
    #[oai(rename = "rewards-less-than-15")]
    pub lowest: usize,
    /// From 15 to 30.
    #[oai(rename = "rewards-between-15-30")]
    pub low: usize,
    /// Above 30, up to 100.
    #[oai(rename = "rewards-between-30-100")]
    pub middle: usize,
    /// Above 100, up to 400.
    #[oai(rename = "rewards-between-100-400")]
    pub high: usize,
    /// Above 400.
    #[oai(rename = "rewards-more-than-400")]
    pub highest: usize,
}

/// A kind of reward, ranked.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
struct FavoriteReward {
    #[oai(flatten)]
    icon: IconMention,
    /// Its picture.
    svg_url: String,
    /// Rewards of this kind.
    total: usize,
}

/// The report on rewards.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct RewardsReport {
    /// Donations whose donor gave up any reward.
    reward_refusal: usize,
    /// That count, over the donors.
    percentage_reward_refusal: f64,
    /// Rewards chosen by the other donations, by price.
    rewards_per_amount: PriceBands,
    /// The ten kinds with most rewards in running and completed projects.
    favorite_rewards: Vec<FavoriteReward>,
}

pub async fn report(cx: Context, periods: Periods) -> Result<Vec<RewardsReport>> {
    let names = cx.clone();
    let report = move |selection: Selection<'_>| {
        let reward_refusal = reward_refusal(selection);
        let favorite = |(icon, total)| {
            let (icon, svg_url) = names.icon(icon);
            FavoriteReward { icon, svg_url, total }
        };
        RewardsReport {
            reward_refusal,
            percentage_reward_refusal: percentage(reward_refusal, donors(selection)),
            rewards_per_amount: rewards_per_amount(selection),
            favorite_rewards: favorite_rewards(selection).into_iter().map(favorite).collect(),
        }
    };
    cx.count(periods, &[RecordKind::Projects, RecordKind::Donations], report).await
}

fn reward_refusal(selection: Selection<'_>) -> usize {
    selection.donations().iter().filter(|donation| donation.resign).count()
}

pub fn rewards_per_amount(selection: Selection<'_>) -> PriceBands {
    let mut bands = PriceBands::default();
    for (price, chosen) in
        selection.ledger().reward_prices(selection.donations().iter().copied().filter(|donation| !donation.resign))
    {
        *match price {
            ..15 => &mut bands.lowest,
            15..=30 => &mut bands.low,
            31..=100 => &mut bands.middle,
            101..=400 => &mut bands.high,
            401.. => &mut bands.highest,
        } += chosen;
    }
    bands
}

pub fn favorite_rewards(selection: Selection<'_>) -> Ranking<Icon, usize> {
    let ledger = selection.ledger();
    let mut counts = vec![0; ledger.icons().indexes().len()];
    let projects = selection
        .projects(ProjectSet::Rewarding)
        .iter()
        .filter(|&&project| ledger.projects[project].is_running_or_completed());
    projects
        .flat_map(|&project| ledger.rewards(project))
        .filter_map(|reward| reward.icon)
        .for_each(|icon| counts[icon.position()] += 1);
    top(ledger.icons().indexes().zip(counts).filter(|&(_, count)| count > 0))
}
