//! One code and one name for each country, however its addresses spell it. It goes by what is shown, so it tells no more.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::ledger::Address;
use crate::model::id::Id;

fn is_code(text: &str) -> bool {
    text.len() == 2 && text.bytes().all(|byte| byte.is_ascii_alphabetic())
}

/// In upper case. Some rows have it in the place of the name.
fn stored_code(address: &Address) -> Option<String> {
    let in_name = Some(&address.country).filter(|name| is_code(name));
    Some(&address.country_code).filter(|code| !code.is_empty()).or(in_name).map(|code| code.to_ascii_uppercase())
}

/// For each key, the value that comes with it most often, and of those the lowest.
fn commonest<K: Ord + Clone>(pairs: impl Iterator<Item = (K, String)>) -> BTreeMap<K, String> {
    let mut counts = BTreeMap::<(K, String), usize>::new();
    pairs.for_each(|pair| *counts.entry(pair).or_default() += 1);
    let mut ranked: Vec<_> = counts.into_iter().collect();
    ranked.sort_by_key(|&(_, count)| Reverse(count));
    // Of equal keys, the last one stays.
    ranked.into_iter().rev().map(|(pair, _)| pair).collect()
}

pub(super) fn group_by_country(addresses: &mut [Address]) {
    let named = || {
        let with_names = addresses.iter().filter(|address| !address.country.is_empty() && !is_code(&address.country));
        with_names.filter_map(|address| Some((stored_code(address)?, address.country.clone())))
    };
    let names = commonest(named());
    let codes = commonest(named().map(|(code, name)| (Id::from(name), code)));
    for address in addresses {
        let code = stored_code(address).or_else(|| codes.get(&address.country.as_str().into()).cloned());
        let stands_for_region = address.region.is_empty() && !address.country.is_empty();
        let name = code.as_ref().filter(|_| stands_for_region).and_then(|code| names.get(code));
        address.region_group = name.map_or(address.region_or_country(), String::as_str).to_owned();
        address.country_group = code.unwrap_or_default();
    }
}
