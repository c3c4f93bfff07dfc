//! How stored values are shown: dates, links, images and languages.

use chrono::{Datelike, NaiveDateTime, NaiveTime, SecondsFormat};
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::calendar::{Day, in_zone};
use crate::db::{Groups, Record};
use crate::export::Format;
use crate::id::Id;
use crate::ledger::{Label, LabelTexts};
use crate::{Context, Result};

/// What would end or break a path segment.
const SEGMENT: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'%').add(b'/').add(b'<').add(b'>').add(b'?').add(b'\\');
/// All but RFC 3986's unreserved characters, and the slash of a name that has a folder.
const FILE_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');
const DEFAULT_IMAGE: &str = "la_gota.png";

pub(crate) fn segment(id: &str) -> impl std::fmt::Display {
    utf8_percent_encode(id, SEGMENT)
}

pub(super) fn filled(text: &Option<String>) -> Option<&str> {
    text.as_deref().filter(|text| !text.is_empty())
}

/// The platform leaves an empty text, `0` or `1` where an image was removed.
pub(super) fn image_name(stored: &Option<String>) -> Option<&str> {
    filled(stored).filter(|&name| name != "0" && name != "1")
}

/// Clients expect null, not an empty list.
pub(super) fn or_null<T>(items: impl IntoIterator<Item = T>) -> Option<Vec<T>> {
    Some(items.into_iter().collect::<Vec<_>>()).filter(|items| !items.is_empty())
}

impl Context {
    /// RFC 2822, or ISO 8601 in an export.
    pub(super) fn time(&self, time: Option<NaiveDateTime>) -> Option<String> {
        let time = in_zone(self.settings().site.timezone, time?);
        if self.query().format != Format::Json {
            return Some(time.to_rfc3339_opts(SecondsFormat::Secs, false));
        }
        let mut text = time.to_rfc2822();
        // chrono drops the day's leading zero, which clients expect.
        if time.day() < 10 {
            text.insert("Thu, ".len(), '0');
        }
        Some(text)
    }

    /// A day's midnight, or in an export the day alone.
    pub(super) fn day(&self, day: Option<Day>) -> Option<String> {
        let date = day?.date();
        if self.query().format == Format::Json {
            self.time(Some(date.and_time(NaiveTime::MIN)))
        } else {
            Some(date.to_string())
        }
    }

    /// A record's page on the platform.
    pub(super) fn page_url(&self, section: &str, id: &Id) -> String {
        format!("{}/{section}/{}", self.settings().site.goteo_url, segment(id.as_str()))
    }

    pub(super) fn profile_url(&self, id: &Id) -> String {
        self.page_url("user/profile", id)
    }

    fn image_at(&self, size: &str, stored: &Option<String>) -> String {
        let name = utf8_percent_encode(image_name(stored).unwrap_or(DEFAULT_IMAGE), FILE_NAME);
        format!("{}/img/{size}/{name}", self.settings().site.data_url)
    }

    pub(super) fn image(&self, name: &Option<String>) -> String {
        self.image_at("medium", name)
    }

    pub(super) fn big_image(&self, name: &Option<String>) -> String {
        self.image_at("big", name)
    }

    pub(super) fn svg(&self, folder: &str, id: &str) -> String {
        format!("{}/api/svg/{folder}/{}.svg", self.settings().site.asset_url, segment(id))
    }

    /// A text of a record that is written in `default_db_lang`.
    pub(super) fn translate<'a>(
        &self,
        original: &'a Option<String>,
        translations: impl Translations<'a>,
    ) -> Option<String> {
        pick(&self.query().langs, &self.settings().site.default_lang, original, translations)
    }

    /// A catalogue entry's texts in `langs`.
    pub(super) fn label(&self, label: &Label, langs: &[Id]) -> LabelTexts {
        let text = |field: fn(&LabelTexts) -> &Option<String>| {
            pick(
                langs,
                &self.settings().site.default_lang,
                field(&label.original),
                label.translations.iter().map(|row| (&row.lang, field(row))),
            )
        };
        LabelTexts {
            name: text(|row| &row.name),
            description: text(|row| &row.description),
            link: text(|row| &row.link),
            id: label.original.id.clone(),
            lang: Id::default(),
        }
    }

    /// Rows of a `*_lang` table, which are only fetched when a language is asked for.
    pub(super) async fn translations<R: Record>(
        &self,
        table: &'static str,
        ids: &[Id],
        id: fn(&R) -> &Id,
    ) -> Result<Groups<Id, R>> {
        self.grouped(table, if self.query().langs.is_empty() { &[] } else { ids }, id).await
    }

    /// Rows by their `id` column.
    pub(super) async fn grouped<R: Record>(
        &self,
        table: &'static str,
        ids: &[Id],
        id: fn(&R) -> &Id,
    ) -> Result<Groups<Id, R>> {
        Ok(Groups::new(self.db().by(table, "id", ids).await?, |row| id(row).clone()))
    }

    /// The row that the path names.
    pub(super) async fn named_row<R: Record>(&self, table: &'static str) -> Result<Option<R>> {
        Ok(self.db().by(table, "id", std::slice::from_ref(&self.incoming().id)).await?.pop())
    }
}

/// One text of a record, in each language that has a row.
pub(super) trait Translations<'a>: Iterator<Item = (&'a Id, &'a Option<String>)> + Clone {}

impl<'a, I: Iterator<Item = (&'a Id, &'a Option<String>)> + Clone> Translations<'a> for I {}

/// The text in the first of `langs` in which it is not empty, else the original. `own` stands for the original.
pub(super) fn pick<'a>(
    langs: &[Id],
    own: &Id,
    original: &'a Option<String>,
    translations: impl Translations<'a>,
) -> Option<String> {
    let in_lang = |lang: &Id| {
        if lang == own { filled(original) } else { filled(translations.clone().find(|(other, _)| *other == lang)?.1) }
    };
    langs.iter().find_map(in_lang).or(original.as_deref()).map(str::to_owned)
}
