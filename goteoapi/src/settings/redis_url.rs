//! Where Redis is: one server, a cluster, or the sentinels that know its primary.

use deadpool_redis::redis::IntoConnectionInfo;
use deadpool_redis::{RedisConnectionInfo, sentinel};
use serde::Deserialize;

#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub(crate) enum RedisUrl {
    Single(String),
    Cluster(Vec<String>),
    Sentinel { sentinels: Vec<String>, service: String, primary: Box<sentinel::SentinelNodeConnectionInfo> },
}

impl TryFrom<String> for RedisUrl {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        const FORMS: &str = "write redis://host:6379/0, redis+cluster://host:port,host:port or redis+sentinel://host:port,host:port/service";
        let (scheme, rest) = text.trim().split_once("://").ok_or(FORMS)?;
        let (account, server) = rest.rfind('@').map_or(("", rest), |at| rest.split_at(at + 1));
        let (hosts, path) = server.split_once('/').unwrap_or((server, ""));
        let (transport, layout) = scheme.split_once('+').unwrap_or((scheme, ""));
        let checked = |url: String| url.as_str().into_connection_info().map(|_| url.clone()).map_err(|_| FORMS);
        let each_host = |account| {
            hosts
                .split(',')
                .map(|host| checked(format!("{transport}://{account}{}", host.trim())))
                .collect::<Result<Vec<_>, _>>()
        };
        match layout {
            "cluster" => Ok(Self::Cluster(each_host(account)?)),
            "sentinel" if !path.is_empty() => {
                let (service, database) = path.split_once('/').unwrap_or((path, "0"));
                let info = format!("redis://{account}primary/{database}").into_connection_info().map_err(|_| FORMS)?;
                let primary = sentinel::SentinelNodeConnectionInfo {
                    tls_mode: (transport == "rediss").then_some(sentinel::TlsMode::Secure),
                    redis_connection_info: Some(RedisConnectionInfo::from(info.redis_settings().clone())),
                };
                Ok(Self::Sentinel {
                    sentinels: each_host("")?,
                    service: service.to_owned(),
                    primary: Box::new(primary),
                })
            }
            _ => checked(text.trim().to_owned()).map(Self::Single),
        }
    }
}
