//! The names of a facet's values.

use foldhash::HashMap;

use super::calls::CallCard;
use super::matchers::MatcherCard;
use super::nodes::NodeRows;
use super::projects::ProjectRow;
use super::row::Row;
use crate::ledger::{Ix, Shelf};
use crate::model::id::Id;
use crate::{By, Context, FacetValue, Result};

fn indexes<T>(shelf: &Shelf<T>, ids: &[Id]) -> Vec<Ix<T>> {
    ids.iter().filter_map(|id| shelf.find(id)).collect()
}

impl Context {
    /// A name for each of `values`, in the request's languages. A record that is not public has none.
    pub async fn names(&self, by: By, values: &[&FacetValue]) -> Result<Vec<Option<String>>> {
        let id = |value: &FacetValue| if let FacetValue::Text(id) = value { Some(Id::from(id.as_str())) } else { None };
        let ids: Vec<Id> = values.iter().copied().filter_map(id).collect();
        let names = Box::pin(self.record_names(by, &ids)).await?;
        let name = |value: &&FacetValue| match value {
            FacetValue::Number(id) => self.presenter().label(self.ledger().catalogue.term(by.taxonomy()?, *id)?).name,
            other => names.get(&id(other)?)?.clone(),
        };
        Ok(values.iter().map(name).collect())
    }

    /// The active channels, the entries of a taxonomy or the licences, whether a project has them or not.
    pub async fn catalogue(&self, by: By) -> Result<Vec<FacetValue>> {
        let catalogue = &self.ledger().catalogue;
        let licenses = &catalogue.licenses;
        Ok(match (by, by.taxonomy()) {
            (_, Some(taxonomy)) => {
                let named = catalogue.terms(taxonomy).filter(|(_, label)| label.is_named());
                named.map(|(id, _)| FacetValue::Number(id)).collect()
            }
            (By::Node, _) => self.channels().await?.into_iter().map(|channel| FacetValue::Text(channel.id)).collect(),
            (By::License, _) => {
                licenses.indexes().map(|license| FacetValue::Text(licenses.id(license).into())).collect()
            }
            _ => Vec::new(),
        })
    }

    async fn record_names(&self, by: By, ids: &[Id]) -> Result<HashMap<Id, Option<String>>> {
        let ledger = self.ledger();
        let show = self.presenter();
        Ok(match by {
            By::Project => {
                let (rows, texts) = ProjectRow::of(self, ids).await?;
                let is_shown = |row: &&ProjectRow| row.is_published() && self.ledger().policy.shows(&row.id).project;
                let shown = ids.iter().filter_map(|id| rows.one(id)).filter(is_shown);
                shown.map(|row| (row.id.clone(), row.title(show, &texts))).collect()
            }
            By::Call => {
                let cards = CallCard::fetch(self, &indexes(&ledger.calls, ids)).await?;
                cards.into_iter().map(|card| (card.facts.id.into(), card.facts.name)).collect()
            }
            By::Matcher => {
                let cards = MatcherCard::fetch(self, &indexes(&ledger.matchers, ids)).await?;
                cards.into_iter().map(|card| (card.facts.id.into(), card.facts.name)).collect()
            }
            By::Node => {
                let nodes = NodeRows::active(self).await?;
                nodes.rows.iter().map(|row| (row.id.clone(), nodes.name(show, row))).collect()
            }
            By::Area | By::ProjectArea => {
                let name = |id: &Id| Some(ledger.atlas[ledger.atlas.find(id)?].name_in(&self.query().langs).to_owned());
                ids.iter().map(|id| (id.clone(), name(id))).collect()
            }
            By::License => {
                let name = |id: &Id| show.label(&ledger.catalogue.licenses.get(id)?.0).name;
                ids.iter().map(|id| (id.clone(), name(id))).collect()
            }
            _ => HashMap::default(),
        })
    }
}
