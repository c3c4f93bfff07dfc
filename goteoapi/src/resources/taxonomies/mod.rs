//! Categories, social commitments, Sustainable Development Goals and footprints.

mod counting;
mod types;

use poem_openapi::types::{ToJSON, Type};

use self::counting::{Counting, on_projects};
pub(super) use self::types::Term;
use self::types::{Category, Footprint, IconTerm, NestedTerm, Sdg, SocialCommitment};
use crate::api::presenter::{Presenter, image_name};
use crate::api::queues::Workload;
use crate::ledger::{Label, Taxonomy};
use crate::{Context, Periods, RecordKind, Statistic};

pub(super) fn statistics() -> [Statistic; 4] {
    [
        statistic("/categories/", "Categories, with their projects and users.", Taxonomy::Category, category),
        statistic(
            "/socialcommitments/",
            "Social commitments, with their projects and users.",
            Taxonomy::Commitment,
            commitment,
        )
        .undigested(),
        statistic(
            "/sdgs/",
            "Sustainable Development Goals, with their projects, users and donations.",
            Taxonomy::Sdg,
            sdg,
        )
        .undigested(),
        statistic(
            "/footprints/",
            "Footprints, with their projects, users and donations.",
            Taxonomy::Footprint,
            footprint,
        )
        .undigested(),
    ]
}

type Entry<'a> = (i64, &'a Label);

fn statistic<T: Type + ToJSON + 'static>(
    path: &'static str,
    summary: &'static str,
    taxonomy: Taxonomy,
    show: fn(&Context, &Counting<'_>, Entry<'_>) -> T,
) -> Statistic {
    let kinds: &[RecordKind] = match taxonomy {
        Taxonomy::Category | Taxonomy::Commitment => &[RecordKind::Projects, RecordKind::Users],
        Taxonomy::Sdg | Taxonomy::Footprint => &[RecordKind::Projects, RecordKind::Users, RecordKind::Donations],
    };
    Statistic::list(path, summary, move |cx: Context, periods: Periods| async move {
        let lists = cx.with_selections(Workload::Heavy, periods, kinds, move |cx, selections| {
            let filter = cx.filter();
            let through_projects = selections.with(on_projects(filter));
            let others = selections.with(filter.with_terms(taxonomy, &[]));
            let list = |(through_projects, others)| {
                let counting = Counting::new(taxonomy, filter, through_projects, others);
                counting.entries().map(|entry| show(cx, &counting, entry)).collect()
            };
            through_projects.each_period().zip(others.each_period()).map(list).collect()
        });
        lists.await
    })
}

impl Term {
    pub(super) fn new(show: Presenter<'_>, id: i64, label: &Label) -> Self {
        let texts = show.label(label);
        Self { id, name: texts.name, description: texts.description }
    }
}

/// The entry's own icon, or the platform's for its id.
pub(super) fn icon_url(cx: &Context, taxonomy: Taxonomy, id: i64, label: &Label) -> String {
    let assets = &cx.settings().site.asset_url;
    match taxonomy {
        _ if image_name(&label.original.link).is_some() => cx.presenter().image(&label.original.link),
        Taxonomy::Footprint => format!("{assets}/assets/img/footprint/{id}.svg"),
        Taxonomy::Sdg => format!("{assets}/assets/img/sdg/square/{id}.png"),
        Taxonomy::Commitment | Taxonomy::Category => format!("{assets}/assets/img/social-commitment/square/{id}.png"),
    }
}

fn term(cx: &Context, (id, label): Entry<'_>) -> Term {
    Term::new(cx.presenter(), id, label)
}

fn with_icon(cx: &Context, taxonomy: Taxonomy, entry: Entry<'_>) -> IconTerm {
    IconTerm { term: term(cx, entry), icon_url: icon_url(cx, taxonomy, entry.0, entry.1) }
}

fn nested(cx: &Context, counting: &Counting<'_>, id: i64, taxonomy: Taxonomy) -> Vec<IconTerm> {
    counting.nested(id, taxonomy).map(|entry| with_icon(cx, taxonomy, entry)).collect()
}

fn linked(cx: &Context, counting: &Counting<'_>, id: i64, taxonomy: Taxonomy) -> Vec<NestedTerm> {
    counting
        .linked(id, taxonomy)
        .map(|entry| with_icon(cx, taxonomy, entry))
        .map(|entry| NestedTerm { term: entry.term, icon_url: Some(entry.icon_url) })
        .collect()
}

fn category(cx: &Context, counting: &Counting<'_>, entry @ (id, _): Entry<'_>) -> Category {
    Category {
        term: term(cx, entry),
        social_commitment: linked(cx, counting, id, Taxonomy::Commitment).pop().unwrap_or_default(),
        totals: counting.totals(id),
    }
}

fn commitment(cx: &Context, counting: &Counting<'_>, entry @ (id, _): Entry<'_>) -> SocialCommitment {
    SocialCommitment {
        entry: with_icon(cx, Taxonomy::Commitment, entry),
        categories: counting.linked(id, Taxonomy::Category).map(|entry| term(cx, entry)).collect(),
        sdgs: linked(cx, counting, id, Taxonomy::Sdg),
        totals: counting.totals(id),
    }
}

fn sdg(cx: &Context, counting: &Counting<'_>, entry @ (id, _): Entry<'_>) -> Sdg {
    Sdg {
        entry: with_icon(cx, Taxonomy::Sdg, entry),
        footprints: nested(cx, counting, id, Taxonomy::Footprint),
        social_commitments: nested(cx, counting, id, Taxonomy::Commitment),
        totals: counting.totals(id),
        total_invests: counting.donations(id),
    }
}

fn footprint(cx: &Context, counting: &Counting<'_>, entry @ (id, _): Entry<'_>) -> Footprint {
    Footprint {
        entry: with_icon(cx, Taxonomy::Footprint, entry),
        categories: counting.nested(id, Taxonomy::Category).map(|entry| term(cx, entry)).collect(),
        sdgs: nested(cx, counting, id, Taxonomy::Sdg),
        social_commitments: nested(cx, counting, id, Taxonomy::Commitment),
        totals: counting.totals(id),
        total_invests: counting.donations(id),
    }
}
