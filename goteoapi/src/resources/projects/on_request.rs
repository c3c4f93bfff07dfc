//! The fields of a listed project that are only given when `fields` names them. All come from the ledger.

use itertools::Itertools;
use poem_openapi::Object;

use crate::Context;
use crate::api::presenter::or_null;
use crate::ledger::{self, Ix, Taxonomy};
use crate::resources::taxonomies::Term;

pub(super) const NAMES: &[&str] =
    &["categories", "sdgs", "nodes", "donors", "city", "country-code", "date-passed", "date-closed", "campaign-type"];

#[derive(Default, Object)]
#[oai(rename_all = "kebab-case", skip_serializing_if_is_none)]
pub(crate) struct OnRequest {
    /// Its categories. Only on request.
    categories: Option<Vec<Term>>,
    /// Its Sustainable Development Goals. Only on request.
    sdgs: Option<Vec<Term>>,
    /// The ids of its own channel, and of those that list it. Only on request.
    nodes: Option<Vec<String>>,
    /// How many people gave to it. Only on request.
    donors: Option<usize>,
    /// Its town. Only on request.
    city: Option<String>,
    /// Its country's ISO 3166 code. Only on request.
    country_code: Option<String>,
    /// When it passed its first round. Only on request.
    date_passed: Option<String>,
    /// When it closed unfunded. Only on request.
    date_closed: Option<String>,
    /// Its kind of campaign. Only on request.
    campaign_type: Option<String>,
}

impl OnRequest {
    pub(super) fn of(cx: &Context, index: Option<Ix<ledger::Project>>) -> Self {
        let ledger = cx.ledger();
        let show = cx.presenter();
        let fields = &cx.query().fields;
        let Some(index) = index.filter(|_| NAMES.iter().any(|name| fields.contains(name))) else {
            return Self::default();
        };
        let project = &ledger.projects[index];
        let terms = |taxonomy| {
            let own =
                ledger.catalogue.terms(taxonomy).filter(|(id, _)| ledger.terms_of(project, taxonomy).contains(id));
            or_null(own.map(|(id, label)| Term::new(show, id, label)))
        };
        let nodes = project.nodes.iter().map(|&node| ledger.nodes.id(node)).filter(|id| !id.is_empty());
        let count_donors =
            || ledger.donations_to([index].into_iter()).iter().map(|donation| donation.user).dedup().count();
        let address = project.site.map(|site| ledger.address(site));
        Self {
            categories: terms(Taxonomy::Category),
            sdgs: terms(Taxonomy::Sdg),
            nodes: or_null(nodes.sorted().map(str::to_owned)),
            donors: (fields.contains(&"donors") && !project.hides_donations).then(count_donors),
            city: address.map(|address| address.city.clone()),
            country_code: address.map(|address| address.country_code.clone()),
            date_passed: show.day(project.passed),
            date_closed: show.day(project.closed),
            campaign_type: Some(project.campaign_type().to_owned()),
        }
    }
}
