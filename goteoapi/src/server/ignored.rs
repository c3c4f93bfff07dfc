//! `meta.ignored`. It is added after the cache, so that a parameter without effect makes no entry of its own.

use indexmap::IndexMap;
use serde_json::value::{RawValue, to_raw_value};

use crate::cache::Answer;

type Members<'a> = IndexMap<&'a str, &'a RawValue>;

/// `None` without any `names`, or for an answer that has no `meta`.
pub(super) fn with_ignored(answer: &Answer, names: &[String]) -> Option<Answer> {
    if names.is_empty() {
        return None;
    }
    let body = answer.body();
    let names = to_raw_value(names).ok()?;
    let mut members: Members = serde_json::from_slice(&body).ok()?;
    let mut meta: Members = serde_json::from_str(members.get("meta")?.get()).ok()?;
    meta.insert("ignored", &names);
    let meta = to_raw_value(&meta).ok()?;
    members.insert("meta", &meta);
    Some(answer.variant(serde_json::to_vec(&members).ok()?, names.get()))
}
