//! The fields of a listed project that are only given when `fields` names them.

use itertools::Itertools;
use poem_openapi::Object;
use sea_orm::DerivePartialModel;

use super::ProjectRow;
use crate::ShownTime;
use crate::api::presenter::or_null;
use crate::ledger::{Ix, Shelf, Taxonomy};
use crate::model::id::Id;
use crate::resources::areas::{self, AreaMention};
use crate::resources::taxonomies::Term;
use crate::resources::translations::translations;
use crate::store::Groups;
use crate::store::columns::Text;
use crate::store::entities::{project, project_lang};
use crate::{Context, Precision, Result};

pub(super) const NAMES: &[&str] = &[
    "categories",
    "sdgs",
    "nodes",
    "donors",
    "city",
    "country-code",
    "date-passed",
    "date-closed",
    "campaign-type",
    "calls",
    "matchers",
    "licenses",
    "description",
    "areas",
    "precision",
    "matched",
    "crowd-donors",
    "raised-amount",
    "returned-amount",
    "kept-amount",
    "days-to-minimum",
];

#[derive(Default, Object)]
#[oai(rename_all = "kebab-case", skip_serializing_if_is_none)]
pub struct OnRequest {
    /// Its categories. Only on request.
    pub categories: Option<Vec<Term>>,
    /// Its Sustainable Development Goals. Only on request.
    pub sdgs: Option<Vec<Term>>,
    /// The ids of its own channel, and of those that list it. Only on request.
    pub nodes: Option<Vec<String>>,
    /// How many people gave to it. Only on request.
    pub donors: Option<usize>,
    /// Its town. Only on request.
    pub city: Option<String>,
    /// Its country's ISO 3166 code. Only on request.
    pub country_code: Option<String>,
    /// When it passed its first round. Only on request.
    pub date_passed: Option<ShownTime>,
    /// When it closed unfunded. Only on request.
    pub date_closed: Option<ShownTime>,
    /// Its kind of campaign. Only on request.
    pub campaign_type: Option<String>,
    /// The ids of its public calls. Only on request.
    pub calls: Option<Vec<String>>,
    /// The ids of the active matchers in which it is active. Only on request.
    pub matchers: Option<Vec<String>>,
    /// The ids of the licences of its social rewards. Only on request.
    pub licenses: Option<Vec<String>>,
    /// What it is. Only on request.
    description: Option<String>,
    /// The areas that it lies in, the outermost first. Only on request.
    pub areas: Option<Vec<AreaMention>>,
    /// How exact its place is. Only at `point` are its coordinates a venue or a town. Only on request.
    pub precision: Option<Precision>,
    /// Whether a call or a matcher has given to it. Only on request.
    pub matched: Option<bool>,
    /// Its donors, without calls and matchers. Only on request.
    pub crowd_donors: Option<u32>,
    /// The sum of its valid donations, which the platform keeps count of in `amount`. Only on request.
    pub raised_amount: Option<i64>,
    /// The part of that which went back to a donor or a wallet. Only on request.
    pub returned_amount: Option<i64>,
    /// The rest of it. Only on request.
    pub kept_amount: Option<i64>,
    /// The first day of its campaign on which its valid donations had reached its minimum. Only on request.
    pub days_to_minimum: Option<u32>,
}

#[derive(DerivePartialModel)]
#[sea_orm(entity = "project::Entity")]
struct Description {
    id: Id,
    description: Text,
}

#[derive(DerivePartialModel)]
#[sea_orm(entity = "project_lang::Entity")]
struct TranslatedDescription {
    id: Id,
    lang: Id,
    description: Text,
}

/// The one field on request that the ledger does not have.
pub(super) struct Descriptions {
    originals: Groups<Id, Description>,
    translations: Groups<Id, TranslatedDescription>,
}

impl Descriptions {
    /// Only those that are asked for, and may be shown, are fetched.
    pub async fn of(cx: &Context, projects: &[Id]) -> Result<Self> {
        let is_wanted = cx.query().fields.contains(&"description");
        let ids: Vec<Id> =
            projects.iter().filter(|id| is_wanted && cx.ledger().policy.shows(id).details).cloned().collect();
        let originals =
            async { Ok(cx.db().find_grouped(project::Column::Id, &ids, |row: &Description| row.id.clone()).await?) };
        let translations =
            translations(cx, project_lang::Column::Id, &ids, |row: &TranslatedDescription| row.id.clone());
        let (originals, translations) = tokio::try_join!(originals, translations)?;
        Ok(Self { originals, translations })
    }

    fn text(&self, cx: &Context, row: &ProjectRow) -> Option<String> {
        let original = self.originals.one(&row.id).filter(|_| row.is_published())?;
        let translations = self.translations.all(&row.id).iter().map(|texts| (&texts.lang, &*texts.description));
        cx.presenter().translate_from(&row.lang.or_default(), &original.description, translations)
    }
}

fn sorted_ids<T>(shelf: &Shelf<T>, indexes: impl Iterator<Item = Ix<T>>) -> Option<Vec<String>> {
    or_null(indexes.map(|index| shelf.id(index)).filter(|id| !id.is_empty()).sorted().dedup().map(str::to_owned))
}

impl OnRequest {
    pub(super) fn of(cx: &Context, row: &ProjectRow, descriptions: &Descriptions) -> Self {
        let ledger = cx.ledger();
        let show = cx.presenter();
        let query = cx.query();
        let Some(index) = ledger.projects.find(&row.id).filter(|_| NAMES.iter().any(|name| query.wants(name))) else {
            return Self::default();
        };
        let project = &ledger.projects[index];
        let terms = |taxonomy| {
            let own =
                ledger.catalogue.terms(taxonomy).filter(|(id, _)| ledger.terms_of(project, taxonomy).contains(id));
            or_null(own.map(|(id, label)| Term::new(show, id, label)))
        };
        let calls = project.calls.iter().copied().filter(|&call| ledger.calls[call].is_public);
        let matchers = project.matchers.iter().copied().filter(|&matcher| ledger.matchers[matcher].is_active);
        let count_donors =
            || ledger.donations_to([index].into_iter()).iter().map(|donation| donation.user).dedup().count();
        let place = ledger.places.get(project.place);
        let address = place.map(|place| ledger.places.address(place));
        Self {
            categories: terms(Taxonomy::Category),
            sdgs: terms(Taxonomy::Sdg),
            nodes: sorted_ids(&ledger.nodes, project.nodes.iter().copied()),
            donors: (query.wants("donors") && !project.hides_donations).then(count_donors),
            city: address.map(|address| address.city.clone()),
            country_code: address.map(|address| address.country_code.clone()),
            date_passed: show.day(project.passed),
            date_closed: show.day(project.closed),
            campaign_type: Some(project.campaign_type().to_owned()),
            calls: sorted_ids(&ledger.calls, calls),
            matchers: sorted_ids(&ledger.matchers, matchers),
            licenses: sorted_ids(&ledger.catalogue.licenses, ledger.licenses_of(project)),
            description: descriptions.text(cx, row),
            areas: place.and_then(|place| areas::mentions(cx, place)),
            precision: place.map(|place| place.precision),
            matched: project.is_matched(),
            crowd_donors: project.shows_amounts().then_some(project.crowd_donors),
            raised_amount: project.shows_amounts().then_some(project.receipts),
            returned_amount: project.shows_amounts().then_some(project.returned),
            kept_amount: project.shows_amounts().then_some(project.receipts - project.returned),
            days_to_minimum: query.wants("days-to-minimum").then(|| ledger.day_of_minimum(index)).flatten(),
        }
    }
}
