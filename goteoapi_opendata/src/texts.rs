//! What the open data says of itself, in each language of `locales`.

use std::collections::HashMap;

use fluent_templates::{LanguageIdentifier, Loader, langid, static_loader};

use crate::tables::dataset::Schema;

static_loader! {
    static MESSAGES = {
        locales: "./locales",
        fallback_language: "en",
        customise: |bundle| bundle.set_use_isolating(false),
    };
}

pub const ENGLISH: Language = Language(langid!("en"));
pub const SPANISH: Language = Language(langid!("es"));

pub struct Language(LanguageIdentifier);

impl Language {
    pub fn of(code: &str) -> Self {
        code.parse().map_or(ENGLISH, Self)
    }

    pub fn code(&self) -> &str {
        self.0.language.as_str()
    }

    pub fn text(&self, id: &str) -> String {
        MESSAGES.lookup(&self.0, id)
    }

    pub fn text_with(&self, id: &str, values: &[(&'static str, &str)]) -> String {
        let values: HashMap<_, _> = values.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        MESSAGES.lookup_with_args(&self.0, id, &values)
    }

    /// The English is the table's own.
    pub fn about(&self, table: &Schema) -> String {
        MESSAGES.try_lookup(&self.0, &format!("table-{}", table.name)).unwrap_or_else(|| table.about.into())
    }

    pub fn meaning(&self, coded_value: &str) -> String {
        self.text(&format!("value-{coded_value}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::{coded_values, schemas};

    #[test]
    fn every_table_and_every_coded_value_is_described_in_every_language() {
        for table in schemas() {
            assert!(["es", "ca"].iter().all(|code| Language::of(code).about(&table) != table.about), "{}", table.name);
            for value in table.fields.iter().flat_map(|field| coded_values(table.name, &field.name)) {
                let meanings = ["en", "es", "ca"]
                    .map(|code| MESSAGES.try_lookup(&Language::of(code).0, &format!("value-{value}")));
                assert!(meanings[0].is_some() && meanings[1..].iter().all(|other| *other != meanings[0]), "{value}");
            }
        }
    }
}
