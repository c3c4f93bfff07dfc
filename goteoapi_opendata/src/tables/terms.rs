//! Channels, taxonomies and licences: ids with their names.

use goteoapi::{Context, Result, compare_ids};
use serde::Deserialize;

use super::column::Read::Text;
use super::column::{Column, Table, column};
use crate::api::{Pairs, items, pairs};

#[derive(Deserialize)]
#[serde(untagged)]
enum NumberOrText {
    Number(i64),
    Text(String),
}

/// A taxonomy's ids are numbers in the API. They are only labels, so all ids but those of rows are texts here.
#[derive(Deserialize)]
#[serde(from = "NumberOrText")]
pub struct TermId(pub String);

impl From<NumberOrText> for TermId {
    fn from(id: NumberOrText) -> Self {
        match id {
            NumberOrText::Number(number) => Self(number.to_string()),
            NumberOrText::Text(text) => Self(text),
        }
    }
}

#[derive(Deserialize)]
pub struct Term {
    id: TermId,
    name: Option<String>,
}

pub struct TermTable {
    pub table: Table<Term>,
    path: &'static str,
    /// Its dimension in `/stats/`.
    dimension: &'static str,
}

const COLUMNS: &[Column<Term>] = &[
    column("id", Text(|row| Some(&row.id.0)), "Its id."),
    column("name", Text(|row| row.name.as_deref()), "Its name, in the platform's language. Empty if it is not public."),
];

const fn terms(name: &'static str, path: &'static str, dimension: &'static str, about: &'static str) -> TermTable {
    TermTable { table: Table { name, about, key_columns: 1, columns: COLUMNS }, path, dimension }
}

pub const TERMS: [TermTable; 5] = [
    terms("nodes", "/nodes/", "node", "Channels."),
    terms("categories", "/categories/", "category", "Categories of projects."),
    terms("social_commitments", "/socialcommitments/", "social_commitment", "Social commitments."),
    terms("sdgs", "/sdgs/", "sdg", "Sustainable Development Goals."),
    terms("licenses", "/licenses/", "license", "Licences of rewards."),
];

impl TermTable {
    /// Those of its list, and then any other that a project has, such as a channel that has closed.
    pub async fn rows(&self, cx: &Context) -> Result<Vec<Term>> {
        #[derive(Deserialize)]
        struct Group {
            #[serde(alias = "node", alias = "category", alias = "social_commitment", alias = "sdg", alias = "license")]
            id: Option<TermId>,
        }
        let mut terms: Vec<Term> = items(cx, self.path, &Pairs::new()).await?;
        let in_use: Vec<Group> = items(cx, "/stats/projects/", &pairs(&[("by", self.dimension)])).await?;
        for id in in_use.into_iter().filter_map(|group| group.id) {
            if terms.iter().all(|term| compare_ids(&term.id.0, &id.0).is_ne()) {
                terms.push(Term { id, name: None });
            }
        }
        Ok(terms)
    }
}
