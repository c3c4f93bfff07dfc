//! Signed calls to subscribers. A name is resolved once, here, and only the addresses that pass are dialled, so it
//! cannot be pointed at the operator's own network between a check and the call.

use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use chrono::{DateTime, Utc};
use futures_util::future::BoxFuture;
use goteoapi::Network;
use hmac::{Hmac, KeyInit, Mac};
use ipnet::IpNet;
use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use reqwest::header::RETRY_AFTER;
use reqwest::{Client, Response, StatusCode};
use url::{Host, Url};

const SECRET_PREFIX: &str = "whsec_";
const MAX_URL_BYTES: usize = 2000;
/// Of an answer, no more than this is read.
const MAX_ANSWER_BYTES: usize = 4096;
const NOT_ALLOWED: &str = "callbacks go by https to public addresses only, unless the operator lists the network";

/// From IANA's special-purpose registries, with multicast, the reserved block and one cloud's internal endpoint.
const NOT_PUBLIC: [&str; 20] = [
    "0.0.0.0/8",
    "10.0.0.0/8",
    "100.64.0.0/10",
    "127.0.0.0/8",
    "168.63.129.16/32",
    "169.254.0.0/16",
    "172.16.0.0/12",
    "192.0.0.0/24",
    "192.0.2.0/24",
    "192.88.99.0/24",
    "192.168.0.0/16",
    "198.18.0.0/15",
    "198.51.100.0/24",
    "203.0.113.0/24",
    "224.0.0.0/4",
    "240.0.0.0/4",
    "2001::/23",
    "2001:db8::/32",
    "2002::/16",
    "3fff::/20",
];
/// No IPv6 address outside this block is public.
const GLOBAL_UNICAST: &str = "2000::/3";

fn is_public(address: IpAddr) -> bool {
    let address = address.to_canonical();
    let is_in = |range: &str| range.parse::<IpNet>().is_ok_and(|range| range.contains(&address));
    (address.is_ipv4() || is_in(GLOBAL_UNICAST)) && !NOT_PUBLIC.into_iter().any(is_in)
}

type Lookup = Arc<dyn Fn(String) -> BoxFuture<'static, std::io::Result<Vec<IpAddr>>> + Send + Sync>;

#[derive(Clone)]
struct Guard {
    networks: Arc<[Network]>,
    is_https: bool,
    lookup: Lookup,
}

impl Guard {
    fn allows(&self, address: IpAddr) -> bool {
        Network::any_holds(&self.networks, address) || (self.is_https && is_public(address))
    }
}

impl Resolve for Guard {
    fn resolve(&self, name: Name) -> Resolving {
        let guard = self.clone();
        Box::pin(async move {
            let mut addresses = (guard.lookup)(name.as_str().to_owned()).await.unwrap_or_default();
            addresses.retain(|&address| guard.allows(address));
            // A private name and an unknown one fail alike, so that a caller cannot map the operator's network.
            if addresses.is_empty() {
                return Err(std::io::Error::other(format!(
                    "the name has no address that may be called: {NOT_ALLOWED}"
                ))
                .into());
            }
            Ok(Box::new(addresses.into_iter().map(|address| SocketAddr::new(address, 0))) as Addrs)
        })
    }
}

/// A receiver's 2xx answer.
#[derive(Debug)]
pub struct Answer {
    pub status: String,
    pub body: Vec<u8>,
}

/// Why a call did not get through.
#[derive(Debug, Default)]
pub struct Failure {
    /// A line for the subscriber.
    pub cause: String,
    /// The receiver has answered 410: it wants nothing more.
    pub is_gone: bool,
    /// How long the receiver asks to be left alone.
    pub retry_after: Duration,
}

impl From<String> for Failure {
    fn from(cause: String) -> Self {
        Self { cause, ..Self::default() }
    }
}

impl From<&Response> for Failure {
    fn from(response: &Response) -> Self {
        let header = response.headers().get(RETRY_AFTER).and_then(|value| value.to_str().ok());
        Self {
            cause: response.status().to_string(),
            is_gone: response.status() == StatusCode::GONE,
            retry_after: header.and_then(|text| retry_after(text.trim(), Utc::now())).unwrap_or_default(),
        }
    }
}

/// It is a number of seconds, or a date.
fn retry_after(text: &str, now: DateTime<Utc>) -> Option<Duration> {
    let until_date = || (DateTime::parse_from_rfc2822(text).ok()?.to_utc() - now).to_std().ok();
    text.parse().ok().map(Duration::from_secs).or_else(until_date)
}

/// For http, then for https: the guard and the client that it stands in.
pub struct Callbacks([(Guard, OnceLock<Result<Client, String>>); 2]);

pub fn new_secret() -> String {
    format!("{SECRET_PREFIX}{}", BASE64_STANDARD.encode(rand::random::<[u8; 32]>()))
}

/// As the Standard Webhooks specification has it.
fn signature(secret: &str, id: &str, timestamp: i64, body: &str) -> Option<String> {
    let mac = Hmac::<sha2::Sha256>::new_from_slice(&BASE64_STANDARD.decode(secret.strip_prefix(SECRET_PREFIX)?).ok()?)
        .ok()?;
    Some(format!(
        "v1,{}",
        BASE64_STANDARD.encode(mac.chain_update(format!("{id}.{timestamp}.{body}")).finalize().into_bytes())
    ))
}

/// The innermost cause, which is the telling one and does not repeat the URL.
fn describe(failure: reqwest::Error) -> String {
    let causes = std::iter::successors(std::error::Error::source(&failure), |cause| cause.source());
    causes.last().filter(|_| !failure.is_timeout()).map_or_else(|| "no answer in time".into(), ToString::to_string)
}

impl Callbacks {
    pub fn new(networks: Vec<Network>) -> Self {
        let system = |name: String| -> BoxFuture<'static, _> {
            Box::pin(async move { Ok(tokio::net::lookup_host((name, 0)).await?.map(|address| address.ip()).collect()) })
        };
        Self::with_lookup(networks.into(), Arc::new(system))
    }

    fn with_lookup(networks: Arc<[Network]>, lookup: Lookup) -> Self {
        Self(
            [false, true].map(|is_https| {
                (Guard { networks: networks.clone(), is_https, lookup: lookup.clone() }, OnceLock::new())
            }),
        )
    }

    /// Refuses what can be refused without a lookup. An address written in a URL never reaches the resolver.
    pub fn check(&self, text: &str) -> Result<Url, String> {
        let url =
            Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https") && text.len() <= MAX_URL_BYTES);
        let url = url.ok_or_else(|| format!("give an https URL of at most {MAX_URL_BYTES} bytes"))?;
        let guard = &self.0[usize::from(url.scheme() == "https")].0;
        let is_allowed = match url.host() {
            Some(Host::Ipv4(address)) => guard.allows(address.into()),
            Some(Host::Ipv6(address)) => guard.allows(address.into()),
            _ => guard.is_https || !guard.networks.is_empty(),
        };
        if is_allowed { Ok(url) } else { Err(NOT_ALLOWED.into()) }
    }

    /// Posts signed JSON.
    pub async fn post(
        &self,
        url: &str,
        secret: &str,
        id: &str,
        payload: &impl serde::Serialize,
        timeout: Duration,
    ) -> Result<Answer, Failure> {
        let url = self.check(url)?;
        let (guard, client) = &self.0[usize::from(url.scheme() == "https")];
        let client = client.get_or_init(|| {
            let builder =
                Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none()).dns_resolver(guard.clone());
            let builder = if guard.is_https { builder } else { builder.tls_certs_only([]) };
            builder
                .user_agent(concat!("goteoapi/", env!("CARGO_PKG_VERSION")))
                .pool_max_idle_per_host(0)
                .build()
                .map_err(describe)
        });
        let timestamp = Utc::now().timestamp();
        let body = serde_json::to_string(payload).map_err(|cause| cause.to_string())?;
        let request = client
            .clone()?
            .post(url)
            .timeout(timeout)
            .header("content-type", "application/json")
            .header("webhook-id", id);
        let request = request.header("webhook-timestamp", timestamp).header(
            "webhook-signature",
            signature(secret, id, timestamp, &body).ok_or("the secret is damaged".to_owned())?,
        );
        let mut response = request.body(body).send().await.map_err(describe)?;
        let mut answer = Answer { status: response.status().to_string(), body: Vec::new() };
        if !response.status().is_success() {
            return Err(Failure::from(&response));
        }
        while answer.body.len() < MAX_ANSWER_BYTES
            && let Ok(Some(chunk)) = response.chunk().await
        {
            answer.body.extend(chunk);
        }
        Ok(answer)
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::sync::Mutex;

    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        let now = "2024-06-15T10:00:00Z".parse().unwrap();
        let texts = ["90", "Sat, 15 Jun 2024 10:02:00 GMT", "Sat, 15 Jun 2024 09:00:00 GMT", "-1", "soon"];
        let waits = texts.map(|text| retry_after(text, now).map(|wait| wait.as_secs()));
        assert_eq!(waits, [Some(90), Some(120), None, None, None]);
    }

    #[test]
    fn only_public_addresses_are_public() {
        for address in [
            "127.0.0.1",
            "10.1.2.3",
            "172.31.0.1",
            "169.254.1.1",
            "100.64.0.1",
            "0.0.0.0",
            "::1",
            "::",
            "fd00::1",
            "fe80::1",
            "::ffff:10.0.0.1",
            "64:ff9b::a00:1",
            "2002:a00:1::",
        ] {
            assert!(!is_public(address.parse().unwrap()), "{address}");
        }
        assert!(
            ["172.32.0.1", "::ffff:172.32.0.1", "2a00::1"].iter().all(|address| is_public(address.parse().unwrap()))
        );
        assert!(NOT_PUBLIC.iter().all(|range| range.parse::<IpNet>().is_ok()));
    }

    #[test]
    fn a_url_is_checked_however_its_address_is_written() {
        let callbacks = Callbacks::new(Vec::new());
        for url in [
            "https://127.1/",
            "https://2130706433/",
            "https://0x7f.0.0.1/",
            "https://[::ffff:127.0.0.1]/",
            "https://example.org@127.0.0.1/",
            "http://example.org/",
            "file:///x",
        ] {
            assert!(callbacks.check(url).is_err(), "{url}");
        }
        assert!(callbacks.check("https://example.org/hook").is_ok());
    }

    /// The stand-in resolver only ever names loopback addresses, where this test has its own receiver.
    #[tokio::test]
    #[allow(deprecated, reason = "the provider that the core installs")]
    async fn a_name_is_judged_by_the_address_that_is_dialled_each_time() {
        drop(rustls::crypto::ring::default_provider().install_default());
        let listed = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listed.local_addr().unwrap().port();
        let unlisted = std::net::TcpListener::bind(("127.0.0.2", port)).unwrap();
        unlisted.set_nonblocking(true).unwrap();
        std::thread::spawn(move || {
            for (mut stream, status) in listed.incoming().flatten().zip(["200 OK", "200 OK", "307 Temporary Redirect"])
            {
                assert!(stream.read(&mut [0; 4096]).unwrap() > 0);
                write!(stream, "HTTP/1.1 {status}\r\nLocation: http://127.0.0.2:{port}/\r\nContent-Length: 0\r\n\r\n")
                    .unwrap();
            }
        });
        let answers = Mutex::new([vec![1], vec![2], vec![2], vec![2, 1], vec![1]].into_iter());
        let lookup: Lookup = Arc::new(move |_| {
            let addresses = answers
                .lock()
                .unwrap()
                .next()
                .unwrap()
                .into_iter()
                .map(|last| IpAddr::from([127, 0, 0, last]))
                .collect();
            Box::pin(async { Ok(addresses) })
        });
        let callbacks = Callbacks::with_lookup([Network::try_from("127.0.0.1".to_owned()).unwrap()].into(), lookup);
        let mut outcomes = Vec::new();
        for scheme in ["http", "http", "https", "http", "http"] {
            let sent = callbacks
                .post(&format!("{scheme}://hook.test:{port}/"), &new_secret(), "1", &1, Duration::from_secs(20))
                .await;
            outcomes.push(sent.map_or_else(|failure| failure.cause.replace(NOT_ALLOWED, ""), |answer| answer.status));
        }
        let refused = "the name has no address that may be called: ";
        assert_eq!(outcomes, ["200 OK", refused, refused, "200 OK", "307 Temporary Redirect"]);
        assert!(unlisted.accept().is_err(), "the unlisted address was dialled");
    }
}
