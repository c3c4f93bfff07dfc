//! The names that a district's places are shown with, so that enough people share each place as a whole.

use std::cmp::Reverse;
use std::hash::Hash;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexSet;
use itertools::Itertools;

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
#[derive(Clone, Copy)]
pub(super) enum Part {
    CountryCode,
    Region,
    City,
}

impl Part {
    fn of(self, address: &mut AddressFact) -> &mut Option<Name> {
        match self {
            Self::CountryCode => &mut address.country_code,
            Self::Region => &mut address.region,
            Self::City => &mut address.city,
        }
    }
}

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
    /// The names in a group: that of most people first, and among equals the lowest.
    fn ranked(&self, group: G, names: &Names) -> Vec<Option<Name>> {
        let of_group = self.keys.iter().zip(&self.people).filter(|(key, _)| key.0 == group);
        let ranked =
            of_group.sorted_by_key(|(key, people)| (Reverse(people.count), key.1.map(|name| names.text(name))));
        ranked.map(|(key, _)| key.1).collect()
    }
}

/// For each of `stored`, the address that is shown. `residents` come by person.
///
/// A name that enough people share is kept, and the others are emptied. Where too few would then share the empty name,
/// they get the commonest kept one that `may_lend` allows. Without such a one, the rarest kept name is emptied too.
pub(super) fn shown(
    stored: &[AddressFact],
    residents: &[Resident],
    names: &Names,
    may_lend: impl Fn(Part, &str) -> bool,
) -> Vec<AddressFact> {
    let mut shown = vec![AddressFact::default(); stored.len()];
    for part in [Part::CountryCode, Part::Region, Part::City] {
        let keys: Vec<_> = shown.iter().zip(stored).map(|(&above, &(mut own))| (above, *part.of(&mut own))).collect();
        let by_name = Crowds::count(residents, keys.iter().copied().map(Some));
        let with_rare_names =
            Crowds::count(residents, keys.iter().map(|key| (!by_name.is_enough(key)).then_some(key.0)));

        let mut lent = HashMap::default();
        let mut emptied = HashMap::default();
        for &above in with_rare_names.keys.iter().filter(|above| !with_rare_names.is_enough(above)) {
            let mut kept = by_name.ranked(above, names);
            kept.retain(|&name| by_name.is_enough(&(above, name)));
            match kept.iter().find(|name| name.is_none_or(|name| may_lend(part, names.text(name)))) {
                Some(&name) => lent.insert(above, name),
                None => emptied.insert(above, kept.pop().flatten()),
            };
        }
        for (address, key @ (above, own_name)) in shown.iter_mut().zip(keys) {
            let is_kept = by_name.is_enough(&key) && emptied.get(&above) != Some(&own_name);
            *part.of(address) = if is_kept { own_name } else { lent.get(&above).copied().flatten() };
        }
    }

    let spellings =
        Crowds::count(residents, stored.iter().map(|address| Some((address.country_code, address.country))));
    for address in &mut shown {
        let code = address.country_code;
        let commonest = spellings.ranked(code, names).first().copied().flatten();
        // Without a code, a spelling may be that of one person's country.
        address.country = commonest.filter(|_| code.is_some() || spellings.is_enough(&(code, commonest)));
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Takes addresses as `code/country/region/city`, each with how many people have it.
    fn shown_as(crowds: &[(&str, u32)]) -> Vec<String> {
        shown_lending(crowds, |_, _| true)
    }

    fn shown_lending(crowds: &[(&str, u32)], may_lend: fn(Part, &str) -> bool) -> Vec<String> {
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
        shown(&stored, &residents, &names, may_lend).into_iter().map(written).collect()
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
    fn a_name_that_may_not_be_lent_is_passed_over_or_emptied() {
        let crowds = [("ES/Spain/B/Vic", 12), ("ES/Spain/B/Tona", 10), ("ES/Spain/B/Seva", 1)];
        assert_eq!(shown_lending(&crowds, |_, name| name == "Tona")[2], "ES/Spain/B/Tona");
        assert_eq!(shown_lending(&crowds, |_, _| false), ["ES/Spain/B/Vic", "ES/Spain/B/", "ES/Spain/B/"]);
    }

    #[test]
    fn ten_people_with_rare_names_share_an_empty_one() {
        let shown = shown_as(&[("ES/Spain/B/Vic", 10), ("ES/Spain/B/Tona", 5), ("ES/Spain/B/Seva", 5)]);
        assert_eq!(shown, ["ES/Spain/B/Vic", "ES/Spain/B/", "ES/Spain/B/"]);
        assert_eq!(shown_as(&[("ES/Spain/B/Vic", 5), ("FR/France/O/Py", 4), ("/Andorra//", 1)]), ["///"; 3]);
    }
}
