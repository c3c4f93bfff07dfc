//! How stored values are shown: dates, links, images and languages.

use chrono::NaiveDateTime;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::ledger::{Label, LabelTexts};
use crate::model::calendar::{Day, in_zone};
use crate::model::id::Id;
use crate::settings::Site;
use crate::{Context, ShownTime};

/// What would end or break a path segment.
const SEGMENT: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'%').add(b'/').add(b'<').add(b'>').add(b'?').add(b'\\');
/// All but RFC 3986's unreserved characters, and the slash of a name that has a folder.
const FILE_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');
const DEFAULT_IMAGE: &str = "la_gota.png";

pub(crate) fn segment(id: &str) -> impl std::fmt::Display {
    utf8_percent_encode(id, SEGMENT)
}

pub(crate) fn filled(text: &Option<String>) -> Option<&str> {
    text.as_deref().filter(|text| !text.is_empty())
}

/// The platform leaves an empty text, `0` or `1` where an image was removed.
pub(crate) fn image_name(stored: &Option<String>) -> Option<&str> {
    filled(stored).filter(|&name| name != "0" && name != "1")
}

/// Clients expect null, not an empty list.
pub(crate) fn or_null<T>(items: impl IntoIterator<Item = T>) -> Option<Vec<T>> {
    Some(items.into_iter().collect::<Vec<_>>()).filter(|items| !items.is_empty())
}

/// Turns stored values into those of an answer, for one request's format and languages.
#[derive(Clone, Copy)]
pub(crate) struct Presenter<'a> {
    site: &'a Site,
    langs: &'a [Id],
    is_export: bool,
}

impl Context {
    pub(crate) fn presenter(&self) -> Presenter<'_> {
        let query = self.query();
        Presenter { site: &self.settings().site, langs: &query.langs, is_export: query.is_typed || self.wants_table() }
    }
}

impl<'a> Presenter<'a> {
    /// The same, as if other languages had been asked for.
    pub fn in_langs(self, langs: &'a [Id]) -> Self {
        Self { langs, ..self }
    }

    pub fn time(&self, time: Option<NaiveDateTime>) -> Option<ShownTime> {
        let time = in_zone(self.site.timezone, time?).fixed_offset();
        Some(if self.is_export { ShownTime::Iso(time) } else { ShownTime::Rfc2822(time) })
    }

    pub fn day(&self, day: Option<Day>) -> Option<ShownTime> {
        if self.is_export { Some(ShownTime::Day(day?.date())) } else { self.time(day.map(Day::midnight)) }
    }

    /// A record's page on the platform.
    pub fn page_url(&self, section: &str, id: &Id) -> String {
        format!("{}/{section}/{}", self.site.goteo_url, segment(id.as_str()))
    }

    pub fn profile_url(&self, id: &Id) -> String {
        self.page_url("user/profile", id)
    }

    fn image_at(&self, size: &str, stored: &Option<String>) -> String {
        let name = utf8_percent_encode(image_name(stored).unwrap_or(DEFAULT_IMAGE), FILE_NAME);
        format!("{}/img/{size}/{name}", self.site.data_url)
    }

    pub fn image(&self, name: &Option<String>) -> String {
        self.image_at("medium", name)
    }

    pub fn big_image(&self, name: &Option<String>) -> String {
        self.image_at("big", name)
    }

    pub fn svg(&self, folder: &str, id: &str) -> String {
        format!("{}/api/svg/{folder}/{}.svg", self.site.asset_url, segment(id))
    }

    /// A text of a record that is written in `default_db_lang`.
    pub fn translate<'t>(&self, original: &'t Option<String>, translations: impl Translations<'t>) -> Option<String> {
        self.translate_from(&self.site.default_lang, original, translations)
    }

    /// The text in the first of the languages in which it is not empty, else the original, which is in `own_lang`.
    pub fn translate_from<'t>(
        &self,
        own_lang: &Id,
        original: &'t Option<String>,
        translations: impl Translations<'t>,
    ) -> Option<String> {
        let translated = |lang: &Id| filled(translations.clone().find(|(other, _)| *other == lang)?.1);
        let in_lang = |lang: &Id| if lang == own_lang { filled(original) } else { translated(lang) };
        self.langs.iter().find_map(in_lang).or(original.as_deref()).map(str::to_owned)
    }

    /// A catalogue entry's texts.
    pub fn label(&self, label: &Label) -> LabelTexts {
        let text = |field: fn(&LabelTexts) -> &Option<String>| {
            self.translate(field(&label.original), label.translations.iter().map(|row| (&row.lang, field(row))))
        };
        LabelTexts {
            name: text(|row| &row.name),
            description: text(|row| &row.description),
            link: text(|row| &row.link),
            id: label.original.id.clone(),
            lang: Id::default(),
        }
    }
}

/// One text of a record, in each language that has a row.
pub(crate) trait Translations<'a>: Iterator<Item = (&'a Id, &'a Option<String>)> + Clone {}

impl<'a, I: Iterator<Item = (&'a Id, &'a Option<String>)> + Clone> Translations<'a> for I {}
