//! The names that a district's places are shown with, so that enough people share each place as a whole.

use std::cmp::Reverse;
use std::hash::Hash;

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::MIN_PEOPLE;
use crate::ledger::facts::{AddressFact, Name, Names};
use crate::model::sequences::DistinctCount;

/// A person with one of a district's distinct addresses.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Resident {
    pub person: u32,
    pub address: usize,
}

/// One part of an address. Each is settled among the places that agree on the parts before it.
type Part = fn(&mut AddressFact) -> &mut Option<Name>;

const PARTS: [Part; 3] =
    [|address| &mut address.country_code, |address| &mut address.region, |address| &mut address.city];

/// How many people have each key.
struct Crowds<K> {
    keys: IndexSet<K, RandomState>,
    people: Vec<DistinctCount<u32>>,
}

impl<K: Copy + Eq + Hash> Crowds<K> {
    /// `keys` has one for each address that is counted. `residents` come by person.
    fn count(residents: &[Resident], keys: impl Iterator<Item = Option<K>>) -> Self {
        let mut distinct = IndexSet::default();
        let counters: Vec<Option<usize>> = keys.map(|key| Some(distinct.insert_full(key?).0)).collect();
        let mut people = vec![DistinctCount::default(); distinct.len()];
        for resident in residents {
            if let Some(counter) = counters[resident.address] {
                people[counter].add(resident.person);
            }
        }
        Self { keys: distinct, people }
    }

    fn is_enough(&self, key: &K) -> bool {
        self.keys.get_index_of(key).is_some_and(|counter| self.people[counter].count >= MIN_PEOPLE)
    }
}

impl<G: Copy + Eq + Hash> Crowds<(G, Option<Name>)> {
    /// The name that most people of a group have, and of those the lowest.
    fn commonest(&self, group: G, names: &Names) -> Option<(G, Option<Name>)> {
        let of_group = self.keys.iter().zip(&self.people).filter(|(key, _)| key.0 == group);
        let rank = |&(key, people): &(&(G, Option<Name>), &DistinctCount<u32>)| {
            (Reverse(people.count), key.1.map(|name| names.text(name)))
        };
        of_group.min_by_key(rank).map(|(&key, _)| key)
    }
}

/// For each of `stored`, the address that is shown. `residents` come by person.
pub(super) fn shown(stored: &[AddressFact], residents: &[Resident], names: &Names) -> Vec<AddressFact> {
    let mut shown = vec![AddressFact::default(); stored.len()];
    for part in PARTS {
        let keys: Vec<_> = shown.iter().zip(stored).map(|(&above, &(mut own))| (above, *part(&mut own))).collect();
        let by_name = Crowds::count(residents, keys.iter().copied().map(Some));
        let with_rare_names =
            Crowds::count(residents, keys.iter().map(|key| (!by_name.is_enough(key)).then_some(key.0)));
        for (address, key @ (above, own_name)) in shown.iter_mut().zip(keys) {
            *part(address) = if by_name.is_enough(&key) {
                own_name
            } else if with_rare_names.is_enough(&above) {
                None
            } else {
                by_name.commonest(above, names).filter(|key| by_name.is_enough(key)).and_then(|(_, name)| name)
            };
        }
    }

    let spellings =
        Crowds::count(residents, stored.iter().map(|address| Some((address.country_code, address.country))));
    for address in &mut shown {
        // Without a code, a spelling may be that of one person's country.
        let is_shared = |key: &_| address.country_code.is_some() || spellings.is_enough(key);
        address.country = spellings.commonest(address.country_code, names).filter(is_shared).and_then(|(_, name)| name);
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Takes addresses as `code/country/region/city`, each with how many people have it.
    fn shown_as(crowds: &[(&str, u32)]) -> Vec<String> {
        let mut names = Names::default();
        let mut stored = Vec::new();
        let mut residents = Vec::new();
        for (address, &(text, people)) in crowds.iter().enumerate() {
            let parts: Vec<_> = text.split('/').map(|part| (!part.is_empty()).then(|| names.add(part))).collect();
            stored.push(AddressFact { country_code: parts[0], country: parts[1], region: parts[2], city: parts[3] });
            let first = residents.len() as u32;
            residents.extend((first..first + people).map(|person| Resident { person, address }));
        }
        let written = |AddressFact { country_code, country, region, city }| {
            [country_code, country, region, city].map(|name| name.map_or("", |name| names.text(name))).join("/")
        };
        shown(&stored, &residents, &names).into_iter().map(written).collect()
    }

    #[test]
    fn a_few_people_with_rare_names_get_the_commonest_and_then_the_lowest() {
        let shown = shown_as(&[
            ("ES/Spain/B/Vic", 10),
            ("ES/España/B/Tona", 10),
            ("ES/Spain/B/Seva", 8),
            ("FR/France/O/Py", 1),
        ]);
        assert_eq!(shown, ["ES/Spain/B/Vic", "ES/Spain/B/Tona", "ES/Spain/B/Tona", "ES/Spain/B/Tona"]);
    }

    #[test]
    fn ten_people_with_rare_names_share_an_empty_one() {
        let shown = shown_as(&[("ES/Spain/B/Vic", 10), ("ES/Spain/B/Tona", 5), ("ES/Spain/B/Seva", 5)]);
        assert_eq!(shown, ["ES/Spain/B/Vic", "ES/Spain/B/", "ES/Spain/B/"]);
        assert_eq!(shown_as(&[("ES/Spain/B/Vic", 5), ("FR/France/O/Py", 4), ("/Andorra//", 1)]), ["///"; 3]);
    }
}
