//! Each table, declared once. Its files, its schema, its part of the page and its features on a map all follow from that.
//!
//! A file cannot be taken back, so these say less than the API: no account, no long text, and days in place of times.

pub mod column;
pub mod money;
pub mod places;
pub mod projects;
pub mod terms;

use self::column::Schema;

/// That of the column `precision`, beside coordinates.
const PRECISION_ABOUT: &str = "How exact its place is: point for a venue or a town. With district, province, region or \
    country, it is somewhere in that, and the coordinates are no address.";

/// The platform stores whole amounts, which the API writes with a decimal.
fn whole(amount: Option<f64>) -> Option<i64> {
    amount.map(|amount| amount as i64)
}

/// In the order in which a reader wants them.
pub fn schemas() -> Vec<Schema> {
    let mut schemas = vec![projects::PROJECTS.schema(), money::INVESTS.schema()];
    schemas.extend([projects::REWARDS, projects::COSTS, projects::NEEDS].map(|table| table.schema()));
    schemas.extend([
        money::CALLS.schema(),
        money::MATCHERS.schema(),
        places::AREAS.schema(),
        places::DISTRICTS.schema(),
    ]);
    schemas.extend(terms::TERMS.map(|terms| terms.table.schema()));
    schemas.extend(projects::LINKS.map(|links| links.table.schema()));
    schemas
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_every_table() {
        let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/open-data.md")).unwrap();
        let missing = super::schemas().into_iter().filter(|schema| !manual.contains(&format!("`{}`", schema.name)));
        assert_eq!(missing.map(|schema| schema.name).collect::<Vec<_>>(), [""; 0]);
    }
}
