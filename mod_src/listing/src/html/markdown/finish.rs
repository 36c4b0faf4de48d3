//! The last step, on HTML whose tags and attributes are harmless: it settles which URLs, ids and
//! classes they may have.

use ego_tree::NodeRef;
use scraper::Node;
use scraper::node::Element;

use super::anchors::{self, Anchors};
use super::prose::{self, LINK_SCHEMES};
use super::render::{DONE_TASK, OPEN_TASK};
use crate::html::parse::{Reader, Scripting};
use crate::html::serialize::VOID_ELEMENTS;
use crate::text::escape::{push_attribute, push_text};
use crate::text::limits::{self, Exceeded};
use crate::text::url;

pub fn finish(html: &str) -> Result<String, Exceeded> {
    let parsed = Reader::new().fragment(html, Scripting::On)?;
    let mut writer = Writer::default();
    writer.children(*parsed.root_element(), Place::default())?;
    Ok(writer.out)
}

#[derive(Default)]
struct Writer {
    out: String,
    anchors: Anchors,
}

#[derive(Clone, Copy, Default)]
struct Place {
    depth: usize,
    is_in_link: bool,
    is_in_code: bool,
}

impl Writer {
    fn children(&mut self, parent: NodeRef<'_, Node>, place: Place) -> Result<(), Exceeded> {
        if place.depth > limits::HTML_DEPTH {
            return Err(Exceeded::HtmlDepth);
        }
        for child in parent.children() {
            match child.value() {
                Node::Element(element) => self.element(child, element, place)?,
                Node::Text(text) if place.is_in_code => push_text(&mut self.out, text),
                Node::Text(text) if place.is_in_link => prose::push_with_emoji(&mut self.out, text),
                Node::Text(text) => prose::push_with_links(&mut self.out, text),
                _ => {}
            }
            if self.out.len() > limits::MARKUP_BYTES {
                return Err(Exceeded::MarkupBytes);
            }
        }
        Ok(())
    }

    fn element(&mut self, node: NodeRef<'_, Node>, element: &Element, place: Place) -> Result<(), Exceeded> {
        let mut inside = Place { depth: place.depth + 1, ..place };
        let mut name = element.name();
        let mut href = None;
        match name {
            "a" => {
                href = element.attr("href").filter(|_| !place.is_in_link).and_then(checked_href);
                inside.is_in_link |= href.is_some();
                // What leads nowhere should not look like a link. It may still be a link's target.
                name = if href.is_some() { name } else { "span" };
            }
            "img" if !element.attr("src").is_some_and(url::is_local) => {
                self.remote_image(element, place);
                return Ok(());
            }
            "source" if !element.attr("srcset").is_some_and(is_local_set) => return Ok(()),
            "span" if matches!(element.attr("class"), Some(OPEN_TASK | DONE_TASK)) => {
                self.checkbox(element.attr("class") == Some(DONE_TASK));
                return Ok(());
            }
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => {
                // Not `descendants`: as it is compiled, valgrind takes it for a read of unset memory.
                let texts = node.traverse().filter_map(|edge| match edge {
                    ego_tree::iter::Edge::Open(inner) => inner.value().as_text(),
                    ego_tree::iter::Edge::Close(_) => None,
                });
                let id = self.anchors.for_heading(texts.flat_map(|text| text.chars()));
                self.link_targets(id);
            }
            "code" | "pre" | "kbd" | "samp" | "tt" => inside.is_in_code = true,
            _ => {}
        }

        self.start_tag(name, element, href.as_deref());
        if !VOID_ELEMENTS.contains(&name) {
            self.children(node, inside)?;
            self.out.extend(["</", name, ">"]);
        }
        Ok(())
    }

    fn start_tag(&mut self, name: &str, element: &Element, href: Option<&str>) {
        let given = ["id", "name"].into_iter().filter_map(|key| element.attr(key));
        let mut ids: Vec<String> = given.filter_map(|name| self.anchors.named(name)).collect();

        self.out.extend(["<", name]);
        if let Some(href) = href {
            prose::push_target(&mut self.out, href);
        }
        if let Some(id) = ids.pop() {
            push_attribute(&mut self.out, "id", &id);
        }
        for (key, value) in element.attrs().filter(|(key, value)| is_copied(key, value)) {
            push_attribute(&mut self.out, key, value);
        }
        // The parser drops the first line feed of a `pre`, so this one saves the content's own.
        self.out.push_str(if name == "pre" { ">\n" } else { ">" });
        self.link_targets(ids);
    }

    fn link_targets(&mut self, ids: impl IntoIterator<Item = String>) {
        for id in ids {
            self.out.extend(["<span id=\"", &id, "\"></span>"]);
        }
    }

    /// It would tell another host of each visitor, so it becomes a link with the image's text.
    fn remote_image(&mut self, image: &Element, place: Place) {
        let source = image.attr("src").filter(|source| url::keeps_to_schemes(source, &LINK_SCHEMES));
        let Some(text) = image.attr("alt").filter(|alt| !alt.trim().is_empty()).or(source) else {
            return;
        };
        let href = source.filter(|_| !place.is_in_link);
        let name = if href.is_some() { "a" } else { "span" };
        self.out.extend(["<", name]);
        if let Some(href) = href {
            prose::push_target(&mut self.out, href);
        }
        self.out.push_str(" class=\"remote-image\">");
        push_text(&mut self.out, text);
        self.out.extend(["</", name, ">"]);
    }

    fn checkbox(&mut self, is_done: bool) {
        let state = if is_done { r#"aria-label="Done" checked="checked""# } else { r#"aria-label="To do""# };
        self.out.extend(["<input type=\"checkbox\" disabled=\"disabled\" ", state, ">"]);
    }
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
