//! The explorer's frame, for a page of another module.

use std::sync::Arc;

use goteoapi::{Context, Reply};
use maud::{Markup, html};

use crate::frame::{self, Heading};
use crate::page::Page;
use crate::params::{self, LANG};
use crate::sharing;

/// A request for a page that has the explorer's header, style and languages.
pub struct SitePage(Page);

impl SitePage {
    /// Of all its parameters, only `lang` counts.
    pub fn new(cx: &Context) -> Self {
        let languages = params::filled(cx).into_iter().filter(|(name, _)| name == LANG).collect();
        Self(Page::new(cx.clone(), Arc::default(), languages))
    }

    /// Whether the explorer is on, without which its frame would have no style.
    pub fn has_frame(&self) -> bool {
        self.0.cx.app().serves("/explore/")
    }

    /// The code of the reader's language.
    pub fn language(&self) -> &str {
        self.0.locale.code()
    }

    /// A text with a button that copies it.
    pub fn snippet(&self, label: &str, text: &str) -> Markup {
        sharing::snippet(&self.0, label, text)
    }

    /// The whole page.
    pub fn reply(&self, title: String, subtitle: String, content: Markup) -> Reply {
        frame::reply(&self.0, &Heading { title, subtitle: Some(subtitle), ..Heading::default() }, html! {}, content)
    }
}
