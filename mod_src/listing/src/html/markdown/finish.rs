//! The last step, on HTML whose tags and attributes are harmless: it settles which URLs, ids and
//! classes they may have.

use super::anchors::{self, Anchors};
use super::items::{Item, Tag};
use super::prose::{self, LINK_SCHEMES};
use super::render::{DONE_TASK, OPEN_TASK};
use crate::html::deadline::Deadline;
use crate::html::serialize::VOID_ELEMENTS;
use crate::text::escape::{push_attribute, push_text};
use crate::text::limits::{self, Exceeded};
use crate::text::url;

/// On the page, `<html>`, `<body>` and the readme's own `<div>` come first.
const MAX_DEPTH: usize = limits::HTML_DEPTH - 3;

/// Its ids and limits hold for all the parts of one file.
pub struct Writer {
    out: String,
    anchors: Anchors,
    nodes: usize,
    deadline: Deadline,
}

/// An element that is open.
#[derive(Clone, Copy, Default)]
struct Place<'a> {
    /// As it is written.
    name: &'a str,
    is_in_link: bool,
    is_in_code: bool,
}

impl Writer {
    pub fn new(deadline: Deadline) -> Self {
        Self { out: String::new(), anchors: Anchors::default(), nodes: 0, deadline }
    }

    /// Appends well-formed markup to `out`.
    pub fn write(&mut self, mut items: &[Item<'_>], out: &mut String) -> Result<(), Exceeded> {
        self.out = std::mem::take(out);
        let mut open: Vec<Place<'_>> = Vec::new();
        while let Some(item) = items.split_off_first() {
            let place = open.last().copied().unwrap_or_default();
            match item {
                Item::Start(tag) => match self.start(tag, items, place) {
                    Some(inside) => open.push(inside),
                    None => items = &items[content_of(items).count() + 1..],
                },
                Item::End => {
                    self.out.extend(open.pop().into_iter().flat_map(|place| ["</", place.name, ">"]))
                }
                Item::Text(text) if place.is_in_code => push_text(&mut self.out, text),
                Item::Text(text) if place.is_in_link => prose::push_with_emoji(&mut self.out, text),
                Item::Text(text) => prose::push_with_links(&mut self.out, text),
            }
            self.check_limits(item, open.len())?;
        }
        *out = std::mem::take(&mut self.out);
        Ok(())
    }

    fn check_limits(&mut self, item: &Item<'_>, depth: usize) -> Result<(), Exceeded> {
        self.nodes += match item {
            Item::Start(tag) => 1 + tag.attributes.len(),
            Item::Text(_) => 1,
            Item::End => return Ok(()),
        };
        if depth > MAX_DEPTH {
            Err(Exceeded::HtmlDepth)
        } else if self.nodes > limits::HTML_NODES {
            Err(Exceeded::HtmlNodes)
        } else if self.out.len() > limits::MARKUP_BYTES {
            Err(Exceeded::MarkupBytes)
        } else {
            self.deadline.check()
        }
    }

    /// `rest` follows the tag. `None` if the whole element has been dealt with.
    fn start<'a>(&mut self, tag: &Tag<'a>, rest: &[Item<'_>], place: Place<'_>) -> Option<Place<'a>> {
        let mut inside = Place { name: tag.name, is_in_link: place.is_in_link, is_in_code: place.is_in_code };
        let mut href = None;
        match tag.name {
            "a" => {
                href = tag.attribute("href").filter(|_| !place.is_in_link).and_then(checked_href);
                inside.is_in_link |= href.is_some();
                // What leads nowhere should not look like a link. It may still be a link's target.
                inside.name = if href.is_some() { "a" } else { "span" };
            }
            "img" if !tag.attribute("src").is_some_and(url::is_local) => {
                self.remote_image(tag, place);
                return None;
            }
            "source" if !tag.attribute("srcset").is_some_and(is_local_set) => return None,
            "span" if matches!(tag.attribute("class"), Some(OPEN_TASK | DONE_TASK)) => {
                self.checkbox(tag.attribute("class") == Some(DONE_TASK));
                return None;
            }
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => {
                let texts = content_of(rest).filter_map(text_of);
                let id = self.anchors.for_heading(texts.flat_map(str::chars));
                self.link_targets(id);
            }
            "code" | "pre" | "kbd" | "samp" | "tt" => inside.is_in_code = true,
            _ => {}
        }

        let other_ids = self.open_tag(inside.name, tag, href.as_deref());
        let is_void = VOID_ELEMENTS.contains(&tag.name);
        self.out.push_str(if is_void { " />" } else { ">" });
        // The parser drops the first line feed of a `pre`, so this one saves the content's own.
        if tag.name == "pre" && rest.first().and_then(text_of).is_some_and(|text| text.starts_with('\n')) {
            self.out.push('\n');
        }
        self.link_targets(other_ids);
        (!is_void).then_some(inside)
    }

    /// Writes all of a start tag but its end, and gives the ids that it has no room for.
    fn open_tag(&mut self, name: &str, tag: &Tag<'_>, href: Option<&str>) -> Vec<String> {
        let given = ["id", "name"].into_iter().filter_map(|key| tag.attribute(key));
        let mut ids: Vec<String> = given.filter_map(|name| self.anchors.named(name)).collect();

        self.out.extend(["<", name]);
        if let Some(href) = href {
            prose::push_target(&mut self.out, href);
        }
        if let Some(id) = ids.pop() {
            push_attribute(&mut self.out, "id", &id);
        }
        for (key, value) in tag.attributes.iter().filter(|(key, value)| is_copied(key, value)) {
            push_attribute(&mut self.out, key, value);
        }
        ids
    }

    fn link_targets(&mut self, ids: impl IntoIterator<Item = String>) {
        for id in ids {
            self.out.extend(["<span id=\"", &id, "\"></span>"]);
        }
    }

    /// It would tell another host of each visitor, so it becomes a link with the image's text.
    fn remote_image(&mut self, image: &Tag<'_>, place: Place<'_>) {
        let source = image.attribute("src").filter(|source| url::keeps_to_schemes(source, &LINK_SCHEMES));
        let alt = image.attribute("alt").filter(|alt| !alt.trim().is_empty());
        let Some(text) = alt.map(str::to_owned).or_else(|| source.map(url::short_label)) else {
            return;
        };
        let href = source.filter(|_| !place.is_in_link);
        let name = if href.is_some() { "a" } else { "span" };
        self.out.extend(["<", name]);
        if let Some(href) = href {
            prose::push_target(&mut self.out, href);
        }
        self.out.push_str(" class=\"remote-image\">");
        push_text(&mut self.out, &text);
        self.out.extend(["</", name, ">"]);
    }

    fn checkbox(&mut self, is_done: bool) {
        let state = if is_done { r#"aria-label="Done" checked="checked""# } else { r#"aria-label="To do""# };
        self.out.extend(["<input type=\"checkbox\" disabled=\"disabled\" ", state, " />"]);
    }
}

/// `rest` follows a start tag.
fn content_of<'i, 'a>(rest: &'i [Item<'a>]) -> impl Iterator<Item = &'i Item<'a>> {
    let mut depth = 1;
    rest.iter().take_while(move |item| {
        match item {
            Item::Start(_) => depth += 1,
            Item::End => depth -= 1,
            Item::Text(_) => {}
        }
        depth > 0
    })
}

fn text_of<'i>(item: &'i Item<'_>) -> Option<&'i str> {
    if let Item::Text(text) = item { Some(text) } else { None }
}

fn is_copied(key: &str, value: &str) -> bool {
    match key {
        "href" | "id" | "name" => false,
        // Any but the renderer's own could take on the look of the listing or of a theme.
        "class" => {
            let is_own =
                ["footnote", "language-", "markdown-alert-"].iter().any(|own| value.starts_with(own));
            is_own && !value.contains(char::is_whitespace)
        }
        _ => true,
    }
}

fn checked_href(href: &str) -> Option<String> {
    match href.strip_prefix('#') {
        Some(fragment) => Some(anchors::link_to(fragment)),
        None => url::keeps_to_schemes(href, &LINK_SCHEMES).then(|| href.to_owned()),
    }
}

fn is_local_set(srcset: &str) -> bool {
    srcset.split(',').all(url::is_local)
}
