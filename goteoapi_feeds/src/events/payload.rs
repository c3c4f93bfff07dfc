//! An event as webhooks, the list and the stream tell it.

use chrono::DateTime;
use goteoapi::follow::RecordId;
use goteoapi::{Context, Error, Result};
use poem_openapi::Object;
use poem_openapi::types::{Any, ToJSON};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use super::kind::Event;
use crate::harvest::time_text;

/// Something that has happened, in the shape that the Standard Webhooks specification recommends.
#[derive(Clone, Object)]
#[oai(rename = "Event")]
pub struct Payload {
    /// A repeat has the same one.
    pub id: String,
    /// Its kind, such as `invest.created`.
    #[oai(rename = "type")]
    event: String,
    /// When it was noticed, in RFC 3339. It is that day's midnight where the hour may be that of an anonymous donation.
    timestamp: String,
    /// The address of its donation or project.
    link: String,
    /// What `link` answers now.
    data: Any<Box<RawValue>>,
}

impl Serialize for Payload {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_json().serialize(serializer)
    }
}

/// `scope` is what tells it from other events of the same record: a subscription's id, or the event's kind.
pub fn event_id(scope: &str, record: &str) -> String {
    format!("evt_{}", hex::encode(&Sha256::digest(format!("{scope} {record}"))[..16]))
}

impl Payload {
    /// `None` where the record may not be shown. `root` is the API's own address.
    pub async fn read(
        cx: &Context,
        id: String,
        event: Event,
        record: &RecordId,
        noticed: i64,
        root: &str,
    ) -> Result<Option<Self>> {
        let Some(json) = cx.public_json(record).await? else { return Ok(None) };
        let noticed = DateTime::from_timestamp_millis(noticed).unwrap_or_default();
        Ok(Some(Self {
            id,
            event: event.name().into(),
            timestamp: time_text(cx.shown_time(record, event == Event::MinimumReached, noticed).timestamp_millis()),
            link: format!("{root}{}", record.path()),
            data: Any(RawValue::from_string(json).map_err(Error::internal)?),
        }))
    }
}
