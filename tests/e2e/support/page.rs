//! A page of the explorer, read by CSS selectors.

use scraper::{ElementRef, Html, Selector};

use super::Server;

/// A figure with its name and its definition.
pub const TILE: &str = ".tiles div";
/// A bar with its name and its figure.
pub const BAR: &str = ".bars li";
/// What a part of a chart or a map says when it is pointed at.
pub const TIP: &str = "svg title";

pub struct Page {
    path: String,
    html: Html,
}

/// With one plain space between words, and between the texts of two elements.
fn text_of(element: ElementRef<'_>) -> String {
    element.text().flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// Whether `text` has `part`, and not as a piece of a longer number.
fn has(text: &str, part: &str) -> bool {
    let is_digit = |letter: char| letter.is_ascii_digit();
    text.match_indices(part).any(|(start, _)| {
        let rest = text[start + part.len()..].trim_start_matches(['.', ',']);
        !(part.ends_with(is_digit) && rest.starts_with(is_digit))
    })
}

impl Server {
    /// `path` comes after `/explore/`.
    #[track_caller]
    pub fn page(&self, path: &str) -> Page {
        Page::parse(path, &self.get(&format!("/explore/{path}")).ok().text())
    }
}

impl Page {
    pub fn parse(path: &str, html: &str) -> Self {
        Self { path: path.into(), html: Html::parse_document(html) }
    }

    fn all(&self, selector: &str) -> Vec<ElementRef<'_>> {
        self.html.select(&Selector::parse(selector).unwrap()).collect()
    }

    pub fn texts(&self, selector: &str) -> Vec<String> {
        self.all(selector).into_iter().map(text_of).collect()
    }

    pub fn attributes(&self, selector: &str, name: &str) -> Vec<String> {
        self.all(selector).into_iter().filter_map(|element| Some(element.attr(name)?.to_owned())).collect()
    }

    #[track_caller]
    pub fn attribute(&self, selector: &str, name: &str) -> String {
        let first = self.attributes(selector, name).into_iter().next();
        first.unwrap_or_else(|| panic!("{} has no {selector} with a {name}", self.path))
    }

    pub fn count(&self, selector: &str) -> usize {
        self.all(selector).len()
    }

    #[track_caller]
    fn find(&self, selector: &str, part: &str) -> ElementRef<'_> {
        let found = self.all(selector).into_iter().find(|&element| has(&text_of(element), part));
        found.unwrap_or_else(|| panic!("{}: no {selector} has {part:?}, among {:?}", self.path, self.texts(selector)))
    }

    /// Asserts that each of `parts` is in the text of an element that `selector` matches.
    #[track_caller]
    pub fn shows(&self, selector: &str, parts: &[&str]) -> &Self {
        for part in parts {
            self.find(selector, part);
        }
        self
    }

    /// Asserts that `selector` matches something, and that nothing which it matches has any of `parts`.
    #[track_caller]
    pub fn lacks(&self, selector: &str, parts: &[&str]) -> &Self {
        let texts = self.texts(selector);
        assert!(!texts.is_empty(), "{} has no {selector}", self.path);
        for part in parts {
            assert!(!texts.iter().any(|text| has(text, part)), "{}: {selector} has {part:?}", self.path);
        }
        self
    }

    /// The path, after `/explore/` and without a fragment, of the first link that has `part` in its text.
    #[track_caller]
    pub fn link(&self, part: &str) -> String {
        let (_, path) = self.find("a[href*='/explore/']", part).attr("href").unwrap().split_once("/explore/").unwrap();
        path.split('#').next().unwrap().to_owned()
    }
}
