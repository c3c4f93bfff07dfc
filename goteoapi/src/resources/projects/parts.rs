//! The rewards, costs and needs of projects, with their translations.

use std::collections::BTreeMap;

use super::details::group;
use super::types::{Cost, Need, Reward, RewardTexts, Texts};
use crate::db::{Groups, Record, record};
use crate::id::Id;
use crate::ledger::{Label, LabelTexts};
use crate::policy::Shown;
use crate::resources::present::{filled, or_null};
use crate::{Context, Day, Result};

record! {
    struct RewardRow {
        id: i64, project: Id, name = "reward": Option<String>, description: Option<String>, kind = "type": Option<String>,
        icon: Option<String>, license: Option<String>, amount: Option<i64>, units: i64, order: i64,
    }
}
record! {
    struct CostRow {
        id: i64, project: Id, name = "cost": Option<String>, description: Option<String>, kind = "type": Option<String>,
        amount: Option<f64>, required: Option<bool>, from: Option<Day>, until: Option<Day>,
    }
}
record! { struct NeedRow { id: i64, project: Id, name = "support": Option<String>, description: Option<String>, kind = "type": Option<String> } }
record! { struct LangRow { id: i64, lang: Id, name: Option<String>, description: Option<String> } }

/// The rows of one table by project, and their translations by row.
struct Translated<R> {
    rows: Groups<Id, R>,
    texts: Groups<i64, LangRow>,
    key: fn(&R) -> (i64, &Id),
}

impl<R: Record> Translated<R> {
    /// `table` is also the name of the column that holds a row's name.
    async fn of<K: Ord>(
        cx: &Context,
        (table, langs): (&'static str, &'static str),
        projects: &[Id],
        key: fn(&R) -> (i64, &Id),
        order: fn(&R) -> K,
    ) -> Result<Self> {
        let mut rows: Vec<R> = cx.db().by(table, "project", projects).await?;
        rows.sort_by_key(order);
        let ids: Vec<i64> = rows.iter().map(|row| key(row).0).collect();
        let texts = cx.db().columns_by::<LangRow, _>(langs, &["id", "lang", table, "description"], "id", &ids).await?;
        Ok(Self { rows: Groups::new(rows, |row| key(row).1.clone()), texts: Groups::new(texts, |row| row.id), key })
    }

    fn in_lang(&self, project: &Id, lang: &Id) -> impl Iterator<Item = (&R, &LangRow)> {
        self.rows.all(project).iter().filter_map(move |row| {
            Some((row, self.texts.all(&(self.key)(row).0).iter().find(|texts| texts.lang == *lang)?))
        })
    }

    fn texts(&self, project: &Id, lang: &Id) -> Option<BTreeMap<i64, Texts>> {
        group(
            self.in_lang(project, lang).map(|(_, texts)| {
                (texts.id, Texts { name: texts.name.clone(), description: texts.description.clone() })
            }),
        )
    }
}

pub(super) struct Parts {
    rewards: Translated<RewardRow>,
    costs: Translated<CostRow>,
    needs: Translated<NeedRow>,
}

fn license<'a>(cx: &'a Context, reward: &RewardRow) -> Option<&'a Label> {
    cx.ledger().catalogue.licenses.get(&filled(&reward.license)?.into()).map(|license| &license.0)
}

fn reward_texts(name: &Option<String>, description: &Option<String>, license: Option<&LabelTexts>) -> RewardTexts {
    let LabelTexts { name: license_name, description: license_description, link: license_url, .. } =
        license.cloned().unwrap_or_default();
    RewardTexts {
        name: name.clone(),
        description: description.clone(),
        units: 0,
        purchased_units: 0,
        available_units: 0,
        license_name,
        license_description,
        license_url,
    }
}

impl Parts {
    /// What the policy withholds is not fetched.
    pub async fn of(cx: &Context, projects: &[Id]) -> Result<Self> {
        let showing = |part: fn(Shown) -> bool| {
            projects.iter().filter(|id| part(cx.settings().policy.shows(id))).cloned().collect::<Vec<_>>()
        };
        let (with_details, with_amounts) = (showing(|shown| shown.details), showing(|shown| shown.amounts));
        let (rewards, costs, needs) = tokio::try_join!(
            Translated::of(
                cx,
                ("reward", "reward_lang"),
                &with_details,
                |row: &RewardRow| (row.id, &row.project),
                |row| (row.order, row.amount, row.id)
            ),
            Translated::of(
                cx,
                ("cost", "cost_lang"),
                &with_amounts,
                |row: &CostRow| (row.id, &row.project),
                |row| (row.from, row.id)
            ),
            Translated::of(
                cx,
                ("support", "support_lang"),
                &with_details,
                |row: &NeedRow| (row.id, &row.project),
                |row| row.id
            ),
        )?;
        Ok(Self { rewards, costs, needs })
    }

    pub fn rewards(&self, cx: &Context, project: &Id) -> Option<Vec<Reward>> {
        let counted = cx.ledger().projects.find(project).map_or(&[][..], |project| cx.ledger().rewards(project));
        let shows_amounts = cx.settings().policy.shows(project).amounts;
        or_null(self.rewards.rows.all(project).iter().map(|row| {
            let purchased_units =
                counted.iter().find(|reward| reward.id == row.id).map_or(0, |reward| reward.purchased.into());
            let available_units = if row.units > 0 { row.units - purchased_units } else { 0 };
            let texts = reward_texts(&row.name, &row.description, license(cx, row).map(|label| &label.original));
            Reward {
                id: row.id,
                texts: RewardTexts { units: row.units, purchased_units, available_units, ..texts },
                kind: row.kind.clone(),
                amount: shows_amounts.then(|| row.amount.unwrap_or(0)),
                icon_url: filled(&row.icon).map(|icon| cx.svg("icons", icon)).unwrap_or_default(),
                license: row.license.clone(),
                license_svg_url: filled(&row.license).map(|license| cx.svg("licenses", license)),
            }
        }))
    }

    pub fn costs(&self, cx: &Context, project: &Id) -> Option<Vec<Cost>> {
        or_null(self.costs.rows.all(project).iter().map(|row| Cost {
            id: row.id,
            name: row.name.clone(),
            description: row.description.clone(),
            kind: row.kind.clone(),
            amount: row.amount,
            required: row.required.map(|required| if required { "True" } else { "False" }.to_owned()),
            date_from: cx.day(row.from),
            date_to: cx.day(row.until),
        }))
    }

    pub fn needs(&self, project: &Id) -> Option<Vec<Need>> {
        or_null(self.needs.rows.all(project).iter().map(|row| Need {
            id: row.id,
            name: row.name.clone(),
            description: row.description.clone(),
            kind: row.kind.clone(),
        }))
    }

    pub fn reward_texts(&self, cx: &Context, project: &Id, lang: &Id) -> Option<BTreeMap<i64, RewardTexts>> {
        group(self.rewards.in_lang(project, lang).map(|(row, texts)| {
            let license =
                license(cx, row).and_then(|label| label.translations.iter().find(|texts| texts.lang == *lang));
            (row.id, reward_texts(&texts.name, &texts.description, license))
        }))
    }

    pub fn cost_texts(&self, project: &Id, lang: &Id) -> Option<BTreeMap<i64, Texts>> {
        self.costs.texts(project, lang)
    }

    pub fn need_texts(&self, project: &Id, lang: &Id) -> Option<BTreeMap<i64, Texts>> {
        self.needs.texts(project, lang)
    }
}
