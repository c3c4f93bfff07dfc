//! Where parameters come from: the query string, and a form or JSON body.

use indexmap::IndexMap;
use poem::http::StatusCode;
use serde::Deserialize;

use crate::model::error::{Error, Result};

/// Names and values, in the order given.
pub(crate) type Pairs = Vec<(String, String)>;

#[derive(Deserialize)]
#[serde(untagged)]
enum Scalar {
    Text(String),
    Number(serde_json::Number),
    Flag(bool),
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Member {
    One(Option<Scalar>),
    Many(Vec<Option<Scalar>>),
    /// Ignored under an unknown name, and refused under a known one.
    Nested(serde::de::IgnoredAny),
}

impl Scalar {
    fn into_text(self) -> String {
        match self {
            Self::Text(text) => text,
            Self::Number(number) => number.to_string(),
            Self::Flag(flag) => flag.to_string(),
        }
    }
}

/// A name without the index that PHP and `qs` give to each value of a list: `category[]`, `category[0]`.
pub(crate) fn base_name(name: &str) -> &str {
    name.split_once('[').filter(|_| name.ends_with(']')).map_or(name, |(base, _)| base)
}

/// The query's parameters, then the body's. Clients label bodies carelessly, so the first character tells JSON apart.
pub(crate) fn pairs(query: &str, body: &[u8], is_known: impl Fn(&str) -> bool) -> Result<Pairs> {
    let mut pairs: Pairs = form_urlencoded::parse(query.as_bytes()).into_owned().collect();
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body).trim_ascii();
    if !matches!(body.first(), Some(b'{' | b'[')) {
        pairs.extend(form_urlencoded::parse(body).into_owned());
        return Ok(pairs);
    }
    let members: IndexMap<String, Member> = serde_json::from_slice(body).map_err(|cause| {
        Error::new(StatusCode::BAD_REQUEST, format!("The body is not a JSON object of parameters: {cause}"))
    })?;
    for (name, member) in members {
        let values = match member {
            Member::One(value) => vec![value],
            // As an empty value, so that it is known to have been given.
            Member::Many(values) if values.iter().all(Option::is_none) => vec![Some(Scalar::Text(String::new()))],
            Member::Many(values) => values,
            Member::Nested(_) if is_known(&name) => {
                return Err(Error::invalid(&name, "give a value or a list of values, with nothing nested"));
            }
            Member::Nested(_) => continue,
        };
        pairs.extend(values.into_iter().flatten().map(|value| (name.clone(), value.into_text())));
    }
    Ok(pairs)
}
