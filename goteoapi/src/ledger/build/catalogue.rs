//! The taxonomies with their links, licences and reward icons.

use crate::ledger::facts::{CatalogueFacts, LabelFacts, LinkFacts};
use crate::ledger::{Catalogue, Icon, Label, License};

/// By their `order`, then by id.
fn labels(facts: &LabelFacts) -> impl Iterator<Item = Label> {
    let mut entries: Vec<_> = facts.entries.iter().collect();
    entries.sort_by_key(|entry| entry.order);
    entries.into_iter().map(|entry| {
        let translations = facts.translations.iter().filter(|texts| texts.id == entry.texts.id);
        Label { original: entry.texts.clone(), translations: translations.cloned().collect() }
    })
}

pub(super) fn build(facts: &CatalogueFacts) -> Catalogue {
    let numbered = |label: Label| Some((label.original.id.as_str().parse().ok()?, label));
    let terms = facts.taxonomies.each_ref().map(|taxonomy| labels(taxonomy).filter_map(numbered).collect());
    let mut catalogue = Catalogue { terms, ..Catalogue::default() };
    for LinkFacts { from, to, links } in &facts.links {
        for (id, other_id) in links.iter().filter_map(|link| Some((link.record, link.value?))) {
            catalogue.links.extend([(*from, id, *to, other_id), (*to, other_id, *from, id)]);
        }
    }
    for label in labels(&facts.licenses) {
        catalogue.licenses.push(label.original.id.clone().as_str(), License(label));
    }
    for label in labels(&facts.icons) {
        catalogue.icons.push(label.original.id.clone().as_str(), Icon(label));
    }
    catalogue
}
