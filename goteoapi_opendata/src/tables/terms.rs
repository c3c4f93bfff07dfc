//! Channels, taxonomies and licences: ids with their names.

use goteoapi::table::Read::Text;
use goteoapi::table::{Column, column};
use goteoapi::{Context, Filter, Result, compare_ids};
use goteoapi_stats::{Dimension, Group, Question};

use super::dataset::Dataset;
use super::filled;

pub struct Term {
    /// A taxonomy's ids are numbers in the API. They are only labels, so they are texts here.
    id: String,
    name: Option<String>,
}

pub struct Terms {
    name: &'static str,
    about: &'static str,
    dimension: Dimension,
}

pub const TERMS: [Terms; 5] = [
    Terms { name: "nodes", about: "Channels.", dimension: Dimension::Node },
    Terms { name: "categories", about: "Categories of projects.", dimension: Dimension::Category },
    Terms { name: "social_commitments", about: "Social commitments.", dimension: Dimension::SocialCommitment },
    Terms { name: "sdgs", about: "Sustainable Development Goals.", dimension: Dimension::Sdg },
    Terms { name: "licenses", about: "Licences of rewards.", dimension: Dimension::License },
];

impl Terms {
    pub fn dataset(&self) -> Dataset<Term> {
        let columns: [Column<Term>; _] = [
            column("id", Text(|row| Some(&row.id)), "Its id."),
            column(
                "name",
                Text(|row| filled(&row.name)),
                "Its name, in the platform's language. Empty if it is not public.",
            ),
        ];
        Dataset::new(self.name, self.about, columns)
    }

    /// Those of its list, and then any other that a project has, such as a channel that has closed.
    pub async fn rows(&self, cx: &Context) -> Result<Vec<Term>> {
        let Some(by) = self.dimension.named_by() else { return Ok(Vec::new()) };
        let listed = cx.catalogue(by).await?;
        let names = cx.names(by, &listed.iter().collect::<Vec<_>>()).await?;
        let mut terms: Vec<Term> =
            listed.iter().zip(names).map(|(id, name)| Term { id: id.to_string(), name }).collect();
        for Group { keys: [key], .. } in
            Question::projects(Filter::default()).by([self.dimension]).answer(cx).await?.groups
        {
            let unlisted = key.id().filter(|id| terms.iter().all(|term| compare_ids(&term.id, id).is_ne()));
            terms.extend(unlisted.map(|id| Term { id, name: None }));
        }
        Ok(terms)
    }
}
