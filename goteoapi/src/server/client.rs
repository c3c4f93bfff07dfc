//! Who is calling, by address.

use std::net::{IpAddr, SocketAddr};

use poem::http::HeaderMap;

use crate::Network;

/// The peer or, when that is a trusted proxy, the nearest address that the proxies did not write themselves.
pub(super) fn address(peer: IpAddr, headers: &HeaderMap, proxies: &[Network]) -> IpAddr {
    let name = if headers.contains_key("x-forwarded-for") { "x-forwarded-for" } else { "x-real-ip" };
    let mut hops = headers.get_all(name).iter().rev().flat_map(|value| value.to_str().unwrap_or_default().rsplit(','));
    let mut address = peer;
    while Network::any_holds(proxies, address) {
        let parse = |hop: &str| hop.parse().ok().or_else(|| Some(hop.parse::<SocketAddr>().ok()?.ip()));
        let Some(earlier) = hops.next().map(str::trim).and_then(parse) else { break };
        address = earlier;
    }
    address.to_canonical()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_trusted_proxies_wrote_counts() {
        let proxies = ["10.0.0.0/8".to_owned().try_into().unwrap()];
        let seen = |peer: &str, name: &'static str, value: &str| {
            let headers = HeaderMap::from_iter([(name.parse().unwrap(), value.parse().unwrap())]);
            address(peer.parse().unwrap(), &headers, &proxies).to_string()
        };
        assert_eq!(seen("192.0.2.1", "x-real-ip", "198.51.100.1"), "192.0.2.1");
        assert_eq!(seen("10.0.0.1", "x-real-ip", "198.51.100.1"), "198.51.100.1");
        assert_eq!(
            seen("::ffff:10.0.0.1", "x-forwarded-for", "203.0.113.9, 198.51.100.1:4000, 10.0.0.2"),
            "198.51.100.1"
        );
        assert_eq!(seen("10.0.0.1", "x-forwarded-for", "203.0.113.9, junk"), "10.0.0.1");
    }
}
