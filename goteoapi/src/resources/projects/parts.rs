//! The rewards, costs and needs of projects, with their translations.

use std::collections::BTreeMap;

use super::types::{Cost, Need, Reward, RewardTexts, Texts, group};
use crate::api::presenter::{Presenter, filled, or_null};
use crate::ledger::{Label, LabelTexts, ProjectPart, ProjectParts};
use crate::model::id::Id;
use crate::resources::withdrawals;
use crate::settings::policy::Shown;
use crate::store::entities::{cost, cost_lang, reward, reward_lang, support, support_lang};
use crate::store::{Db, EntityColumn, Groups, Row};
use crate::{Context, Result};

/// A reward, cost or need in one language.
pub(super) struct LangRow {
    pub id: i64,
    pub lang: Id,
    pub name: Option<String>,
    pub description: Option<String>,
}

/// A reward, cost or need.
pub(super) trait Part: Row {
    type Translation: Row;
    /// What is shown of it.
    type Public;

    /// The ledger's list of this kind.
    fn counted(parts: &ProjectParts) -> &[ProjectPart];
    fn id(&self) -> i64;
    fn project(&self) -> &Id;
    /// Its position among those of its project.
    fn order(&self) -> impl Ord + use<Self>;
    fn texts(row: Self::Translation) -> LangRow;
    fn original(&self) -> Texts;
    /// With `texts`, and those of its licence in the languages of `show`.
    fn public(&self, cx: &Context, show: Presenter<'_>, texts: Texts) -> Self::Public;

    /// Whether the ledger has it, under the same name.
    fn is_counted(&self, cx: &Context) -> bool {
        withdrawals::is_counted(Self::counted(&cx.ledger().parts), self.id(), self.original().name.as_deref())
    }
}

impl Part for reward::Model {
    type Translation = reward_lang::Model;
    type Public = Reward;

    fn counted(parts: &ProjectParts) -> &[ProjectPart] {
        &parts.rewards
    }

    fn id(&self) -> i64 {
        self.id.or_default()
    }

    fn project(&self) -> &Id {
        &self.project
    }

    fn order(&self) -> impl Ord + use<> {
        (self.order.or_default(), self.amount.get(), self.id())
    }

    fn texts(row: reward_lang::Model) -> LangRow {
        LangRow { id: row.id.or_default(), lang: row.lang, name: row.reward.get(), description: row.description.get() }
    }

    fn original(&self) -> Texts {
        Texts { name: self.reward.get(), description: self.description.get() }
    }

    fn public(&self, cx: &Context, show: Presenter<'_>, texts: Texts) -> Reward {
        let ledger = cx.ledger();
        let shown = ledger.policy.shows(&self.project);
        let counted = ledger.projects.find(&self.project).map_or(&[][..], |project| ledger.rewards(project));
        let units = self.units.or_default();
        let license_id = self.license.text();
        let purchased =
            counted.iter().find(|reward| reward.id == self.id()).map_or(0, |reward| reward.purchased.into());
        let purchased_units = shown.amounts.then_some(purchased);
        let available_units = shown.amounts.then_some(if units > 0 { units - purchased } else { 0 });
        let license = license(cx, self).map(|label| show.label(label));
        let texts = reward_texts(&texts.name, &texts.description, license.as_ref(), shown);
        Reward {
            id: self.id(),
            texts: RewardTexts { units: shown.amounts.then_some(units), purchased_units, available_units, ..texts },
            kind: self.r#type.text(),
            amount: shown.amounts.then(|| self.amount.or_default()),
            icon_url: filled(&self.icon.text()).map(|icon| show.svg("icons", icon)).unwrap_or_default(),
            license_svg_url: filled(&license_id).map(|license| show.svg("licenses", license)),
            license: license_id,
        }
    }
}

impl Part for cost::Model {
    type Translation = cost_lang::Model;
    type Public = Cost;

    fn counted(parts: &ProjectParts) -> &[ProjectPart] {
        &parts.costs
    }

    fn id(&self) -> i64 {
        self.id.or_default()
    }

    fn project(&self) -> &Id {
        &self.project
    }

    fn order(&self) -> impl Ord + use<> {
        (self.from.get(), self.id())
    }

    fn texts(row: cost_lang::Model) -> LangRow {
        LangRow { id: row.id.or_default(), lang: row.lang, name: row.cost.get(), description: row.description.get() }
    }

    fn original(&self) -> Texts {
        Texts { name: self.cost.get(), description: self.description.get() }
    }

    fn public(&self, _: &Context, show: Presenter<'_>, texts: Texts) -> Cost {
        Cost {
            id: self.id(),
            name: texts.name,
            description: texts.description,
            kind: self.r#type.text(),
            amount: self.amount.money(),
            required: self.required.map(|required| if required { "True" } else { "False" }.to_owned()),
            date_from: show.day(self.from.get()),
            date_to: show.day(self.until.get()),
        }
    }
}

impl Part for support::Model {
    type Translation = support_lang::Model;
    type Public = Need;

    fn counted(parts: &ProjectParts) -> &[ProjectPart] {
        &parts.needs
    }

    fn id(&self) -> i64 {
        self.id.or_default()
    }

    fn project(&self) -> &Id {
        &self.project
    }

    fn order(&self) -> impl Ord + use<> {
        self.id()
    }

    fn texts(row: support_lang::Model) -> LangRow {
        LangRow { id: row.id.or_default(), lang: row.lang, name: row.support.get(), description: row.description.get() }
    }

    fn original(&self) -> Texts {
        Texts { name: self.support.get(), description: self.description.get() }
    }

    fn public(&self, _: &Context, _: Presenter<'_>, texts: Texts) -> Need {
        Need { id: self.id(), name: texts.name, description: texts.description, kind: self.r#type.text() }
    }
}

/// The rows of one table by project, and their translations by row.
struct Translated<R> {
    rows: Groups<Id, R>,
    texts: Groups<i64, LangRow>,
}

impl<R: Part> Translated<R> {
    async fn of(
        db: &Db,
        project: impl EntityColumn,
        translated_id: impl EntityColumn,
        projects: &[Id],
    ) -> Result<Self> {
        let mut rows: Vec<R> = db.find(project, projects).await?;
        rows.sort_by_key(R::order);
        let ids: Vec<i64> = rows.iter().map(R::id).collect();
        let texts = db.find(translated_id, &ids).await?.into_iter().map(R::texts).collect();
        Ok(Self { rows: Groups::new(rows, |row| row.project().clone()), texts: Groups::new(texts, |row| row.id) })
    }

    /// How many of a project's rows the ledger has.
    fn counted(&self, cx: &Context, project: &Id) -> usize {
        self.rows.all(project).iter().filter(|row| row.is_counted(cx)).count()
    }

    fn in_lang(&self, project: &Id, lang: &Id) -> impl Iterator<Item = (&R, &LangRow)> {
        self.rows
            .all(project)
            .iter()
            .filter_map(move |row| Some((row, self.texts.all(&row.id()).iter().find(|texts| texts.lang == *lang)?)))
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
    rewards: Translated<reward::Model>,
    costs: Translated<cost::Model>,
    needs: Translated<support::Model>,
}

fn license<'a>(cx: &'a Context, reward: &reward::Model) -> Option<&'a Label> {
    cx.ledger().catalogue.licenses.get(&filled(&reward.license.text())?.into()).map(|license| &license.0)
}

fn reward_texts(
    name: &Option<String>,
    description: &Option<String>,
    license: Option<&LabelTexts>,
    shown: Shown,
) -> RewardTexts {
    let LabelTexts { name: license_name, description: license_description, link: license_url, .. } =
        license.cloned().unwrap_or_default();
    RewardTexts {
        name: name.clone(),
        description: description.clone(),
        units: shown.amounts.then_some(0),
        purchased_units: shown.amounts.then_some(0),
        available_units: shown.amounts.then_some(0),
        license_name,
        license_description,
        license_url,
    }
}

fn untranslated<'a, R: Part + 'a>(cx: &Context, rows: impl IntoIterator<Item = &'a R>) -> Option<Vec<R::Public>> {
    or_null(rows.into_iter().map(|row| row.public(cx, cx.presenter().in_langs(&[]), row.original())))
}

impl Parts {
    /// What the policy withholds is not fetched.
    pub async fn of(cx: &Context, projects: &[Id]) -> Result<Self> {
        let showing = |part: fn(Shown) -> bool| {
            projects.iter().filter(|id| part(cx.ledger().policy.shows(id))).cloned().collect::<Vec<_>>()
        };
        let with_details = showing(|shown| shown.details);
        let with_amounts = showing(|shown| shown.amounts);
        let (rewards, costs, needs) = tokio::try_join!(
            Translated::of(cx.db(), reward::Column::Project, reward_lang::Column::Id, &with_details),
            Translated::of(cx.db(), cost::Column::Project, cost_lang::Column::Id, &with_amounts),
            Translated::of(cx.db(), support::Column::Project, support_lang::Column::Id, &with_details),
        )?;
        for id in projects {
            let found = rewards.counted(cx, id) + costs.counted(cx, id) + needs.counted(cx, id);
            cx.note_withdrawal_if(cx.ledger().projects.get(id).is_some_and(|project| found < project.parts));
        }
        Ok(Self { rewards, costs, needs })
    }

    pub fn rewards(&self, cx: &Context, project: &Id) -> Option<Vec<Reward>> {
        let mut rows: Vec<&reward::Model> = self.rewards.rows.all(project).iter().collect();
        if !cx.ledger().policy.shows(project).amounts {
            // Their usual order would tell which is dearer.
            rows.sort_by_key(|row| (row.order.or_default(), row.id()));
        }
        untranslated(cx, rows)
    }

    pub fn costs(&self, cx: &Context, project: &Id) -> Option<Vec<Cost>> {
        untranslated(cx, self.costs.rows.all(project))
    }

    pub fn needs(&self, cx: &Context, project: &Id) -> Option<Vec<Need>> {
        untranslated(cx, self.needs.rows.all(project))
    }

    pub fn reward_texts(&self, cx: &Context, project: &Id, lang: &Id) -> Option<BTreeMap<i64, RewardTexts>> {
        group(self.rewards.in_lang(project, lang).map(|(row, texts)| {
            let license =
                license(cx, row).and_then(|label| label.translations.iter().find(|texts| texts.lang == *lang));
            (row.id(), reward_texts(&texts.name, &texts.description, license, cx.ledger().policy.shows(project)))
        }))
    }

    pub fn cost_texts(&self, project: &Id, lang: &Id) -> Option<BTreeMap<i64, Texts>> {
        self.costs.texts(project, lang)
    }

    pub fn need_texts(&self, project: &Id, lang: &Id) -> Option<BTreeMap<i64, Texts>> {
        self.needs.texts(project, lang)
    }
}
