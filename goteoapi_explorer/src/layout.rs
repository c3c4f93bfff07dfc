//! The named parts of a page, in their order. None is computed before it is wanted, so a download computes just one.

use futures_util::future::BoxFuture;
use futures_util::{FutureExt, StreamExt, TryStreamExt, join, stream};
use goteoapi::{Error, Reply, Result};
use maud::{Markup, html};

use crate::card::Card;
use crate::frame::{self, Heading};
use crate::page::Page;
use crate::params::DOWNLOAD;
use crate::pictures::SVG_ENDING;
use crate::{download, filters, sharing};

/// So many keep the cores busy, and leave other requests their turns.
const PARTS_AT_A_TIME: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Width {
    Whole,
    Half,
    /// It shares a row with those next to it.
    Third,
}

enum Part<'a> {
    Html(BoxFuture<'a, Result<Markup>>),
    View { id: &'static str, width: Width, card: BoxFuture<'a, Card<'a>> },
}

struct DrawnPart {
    position: usize,
    width: Width,
    markup: Markup,
}

pub struct Layout<'a> {
    page: &'a Page,
    parts: Vec<Part<'a>>,
    draws_empty_cards: bool,
}

impl<'a> Part<'a> {
    fn draw(self, position: usize, draws_empty_cards: bool) -> BoxFuture<'a, Result<DrawnPart>> {
        match self {
            Self::Html(markup) => {
                markup.map(move |markup| Ok(DrawnPart { position, width: Width::Whole, markup: markup? })).boxed()
            }
            Self::View { id, width, card } => async move {
                let card = card.await;
                let is_drawn = draws_empty_cards || !matches!(card.content, Ok(None));
                let markup = if is_drawn {
                    card.draw(id, width == Width::Whole)?
                } else {
                    html! {}
                };
                Ok(DrawnPart { position, width, markup })
            }
            .boxed(),
        }
    }
}

impl<'a> Layout<'a> {
    pub fn new(page: &'a Page) -> Self {
        Self { page, parts: Vec::new(), draws_empty_cards: true }
    }

    /// For a page that says by itself what it lacks.
    pub fn without_empty_cards(self) -> Self {
        Self { draws_empty_cards: false, ..self }
    }

    /// Adds a part that is no card.
    pub fn html(&mut self, markup: impl Future<Output = Result<Markup>> + Send + 'a) {
        self.parts.push(Part::Html(markup.boxed()));
    }

    pub fn markup(&mut self, markup: Markup) {
        self.html(std::future::ready(Ok(markup)));
    }

    pub fn filter_form(&mut self) {
        self.html(filters::form(self.page));
    }

    /// Adds the snippets that put the page on another site.
    pub fn sharing(&mut self, heading: &Heading) {
        self.markup(sharing::card(self.page, &heading.title, html! {}));
    }

    pub fn wide(&mut self, id: &'static str, card: impl Future<Output = Card<'a>> + Send + 'a) {
        self.parts.push(Part::View { id, width: Width::Whole, card: card.boxed() });
    }

    pub fn half(&mut self, id: &'static str, card: impl Future<Output = Card<'a>> + Send + 'a) {
        self.parts.push(Part::View { id, width: Width::Half, card: card.boxed() });
    }

    pub fn third(&mut self, id: &'static str, card: impl Future<Output = Card<'a>> + Send + 'a) {
        self.parts.push(Part::View { id, width: Width::Third, card: card.boxed() });
    }

    pub async fn draw(self) -> Result<Markup> {
        let drawing: Vec<_> = self
            .parts
            .into_iter()
            .enumerate()
            .map(|(position, part)| part.draw(position, self.draws_empty_cards))
            .collect();
        let mut parts: Vec<DrawnPart> = stream::iter(drawing).buffer_unordered(PARTS_AT_A_TIME).try_collect().await?;
        parts.retain(|part| !part.markup.0.is_empty());
        parts.sort_by_key(|part| part.position);
        Ok(html! {
            @for row in parts.chunk_by(|one, next| one.width == next.width) {
                @let cards = html! { @for part in row { (part.markup) } };
                @if row[0].width == Width::Third { .thirds { (cards) } } @else { (cards) }
            }
        })
    }

    async fn file(self, heading: &Heading, file_id: &str) -> Result<Reply> {
        let of_picture = file_id.strip_suffix(SVG_ENDING);
        let card_id =
            of_picture.unwrap_or(file_id.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == '-'));
        for part in self.parts {
            if let Part::View { id, card, .. } = part
                && id == card_id
            {
                if of_picture.is_some() {
                    return download::picture(self.page, &heading.title, id, card.await);
                }
                return download::file(self.page, id, card.await, file_id).await;
            }
        }
        Err(Error::invalid(DOWNLOAD, download::NO_SUCH_VIEW))
    }

    /// The page or, where its URL asks for that, the file of one of its views.
    pub async fn reply(self, heading: &Heading) -> Result<Reply> {
        let page = self.page;
        if let Some(file_id) = &page.download {
            return self.file(heading, file_id).await;
        }
        let (content, notes) = join!(self.draw(), filters::notes(page));
        Ok(frame::reply(page, heading, notes?, content?))
    }
}
