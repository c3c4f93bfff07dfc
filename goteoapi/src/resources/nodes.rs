//! Channels, which the platform calls nodes.

use std::collections::BTreeMap;

use foldhash::HashMap;
use poem_openapi::Object;

use crate::api::presenter::Presenter;
use crate::model::id::Id;
use crate::model::sequences::DistinctCount;
use crate::model::text_digest::TextDigest;
use crate::store::Groups;
use crate::store::columns::Text;
use crate::store::entities::{node, node_lang};
use crate::{
    By, Context, Error, FacetValue, Param, Periods, RecordKind, Reply, Result, Route, Selection, Shape, Statistic,
};

/// A channel's totals under the request's filters.
#[derive(Clone, Default, Object)]
#[oai(rename_all = "kebab-case")]
struct NodeTotals {
    /// Its published projects, with those that it lists.
    total_projects: usize,
    /// Valid donations to its projects.
    total_invests: usize,
    /// The people who made them.
    total_donors: usize,
    /// Their sum, without those paid from a wallet.
    total_pledged: i64,
}

/// An active channel.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct Channel {
    /// The channel's id.
    pub id: String,
    /// Its name.
    pub name: Option<String>,
    /// Its subtitle.
    pub subtitle: Option<String>,
    /// Its page on the platform.
    pub node_url: String,
    /// Its logo.
    pub logo_url: String,
}

/// A channel in a list.
#[derive(Object)]
struct NodeCard {
    #[oai(flatten)]
    channel: Channel,
    #[oai(flatten)]
    totals: NodeTotals,
}

/// A channel's texts in one language.
#[derive(Object)]
struct NodeTranslation {
    /// Its name.
    name: Option<String>,
    /// Its subtitle.
    subtitle: Option<String>,
}

/// A channel in full.
#[derive(Object)]
struct Node {
    #[oai(flatten)]
    card: NodeCard,
    /// Its finished translations, by language.
    translations: BTreeMap<String, NodeTranslation>,
}

/// The active channels, by id. They are few, and a database may have no table of them.
pub(super) struct NodeRows {
    pub rows: Vec<node::Model>,
    translations: Groups<Id, node_lang::Model>,
}

impl NodeRows {
    pub async fn active(cx: &Context) -> Result<Self> {
        let db = cx.db();
        let (mut rows, translations) = tokio::try_join!(
            db.all::<node::Model>(node::Column::Id),
            db.all::<node_lang::Model>(node_lang::Column::Id)
        )?;
        rows.retain(|row| row.active.is_set());
        let names: Vec<_> =
            rows.iter().map(|row| TextDigest::of([Some(row.id.as_str()), row.name.as_deref()])).collect();
        cx.note_withdrawal_if(cx.ledger().node_names.iter().any(|name| !names.contains(name)));
        rows.sort_by(|one, other| one.id.cmp(&other.id));
        Ok(Self { rows, translations: Groups::new(translations, |row| row.id.clone()) })
    }

    fn text(
        &self,
        show: Presenter<'_>,
        id: &Id,
        original: &Text,
        text: fn(&node_lang::Model) -> &Text,
    ) -> Option<String> {
        show.translate(original, self.translations.all(id).iter().map(|row| (&row.lang, &**text(row))))
    }

    pub fn name(&self, show: Presenter<'_>, row: &node::Model) -> Option<String> {
        self.text(show, &row.id, &row.name, |texts| &texts.name)
    }

    fn channel(&self, show: Presenter<'_>, row: &node::Model) -> Channel {
        Channel {
            id: row.id.to_string(),
            name: self.name(show, row),
            subtitle: self.text(show, &row.id, &row.subtitle, |texts| &texts.subtitle),
            node_url: show.page_url("channel", &row.id),
            logo_url: show.image(&row.logo),
        }
    }

    fn card(&self, show: Presenter<'_>, row: &node::Model, totals: &HashMap<Id, NodeTotals>) -> NodeCard {
        NodeCard { channel: self.channel(show, row), totals: totals.get(&row.id).cloned().unwrap_or_default() }
    }

    /// Those that the filter `node` keeps.
    fn selected<'a>(&'a self, cx: &'a Context) -> impl Iterator<Item = &'a node::Model> {
        let wanted = &cx.filter().nodes;
        self.rows.iter().filter(|row| wanted.is_empty() || wanted.contains(&row.id))
    }
}

impl Context {
    /// The list of `/nodes/`, without its totals.
    pub async fn channels(&self) -> Result<Vec<Channel>> {
        let nodes = NodeRows::active(self).await?;
        Ok(nodes.selected(self).map(|row| nodes.channel(self.presenter(), row)).collect())
    }
}

fn totals(selection: Selection<'_>) -> HashMap<Id, NodeTotals> {
    // Both facets come from the projects, so they have the same values.
    let projects = selection.projects_by(By::Node);
    let donations = selection.donations_by(By::Node);
    let mut totals = vec![(NodeTotals::default(), DistinctCount::default()); projects.values.len()];
    for &node in projects.records.iter().flat_map(|&set| &projects.sets[set as usize]) {
        totals[node as usize].0.total_projects += 1;
    }
    for (donation, &set) in selection.donations().iter().zip(&donations.records) {
        for &node in &donations.sets[set as usize] {
            let (sums, donors) = &mut totals[node as usize];
            sums.total_invests += 1;
            sums.total_pledged += donation.pledged();
            donors.add(donation.user);
        }
    }
    let entry = |(value, (sums, donors)): (_, (NodeTotals, DistinctCount<_>))| match value {
        FacetValue::Text(id) => Some((id.into(), NodeTotals { total_donors: donors.count, ..sums })),
        _ => None,
    };
    projects.values.into_iter().zip(totals).filter_map(entry).collect()
}

const KINDS: [RecordKind; 2] = [RecordKind::Projects, RecordKind::Donations];

async fn lists(cx: Context, periods: Periods) -> Result<Vec<Vec<NodeCard>>> {
    let (nodes, totals) = tokio::try_join!(NodeRows::active(&cx), cx.count(periods, &KINDS, totals))?;
    Ok(totals
        .iter()
        .map(|totals| nodes.selected(&cx).map(|row| nodes.card(cx.presenter(), row, totals)).collect())
        .collect())
}

async fn item(cx: Context) -> Result<Reply> {
    let nodes = NodeRows::active(&cx).await?;
    let row = nodes.rows.iter().find(|row| row.id == cx.request_parts().id).ok_or_else(|| Error::not_found("Node"))?;
    let totals = cx.count_once(&KINDS, totals).await?;
    let finished = nodes.translations.all(&row.id).iter().filter(|texts| !texts.pending.is_set());
    let translation = |texts: &node_lang::Model| {
        (texts.lang.to_string(), NodeTranslation { name: texts.name.get(), subtitle: texts.subtitle.get() })
    };
    let card = nodes.card(cx.presenter(), row, &totals);
    Ok(Reply::json(&Node { card, translations: finished.map(translation).collect() }).noting(cx.meta().notes()))
}

pub(super) fn statistic() -> Statistic {
    Statistic::list("/nodes/", "Active channels, with their projects and donations.", lists).undigested()
}

pub(super) fn routes() -> Vec<Route> {
    let params = Param::filters().into_iter().filter(|param| param.name != "node");
    vec![Route::get("/nodes/:id", "One active channel.", item).params(params).answers(Shape::of::<Node>())]
}
