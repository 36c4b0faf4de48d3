//! The description of an entry, from `AddDescription` or from a page's title.

use encoding_rs::Encoding;

use super::parse::{Reader, Scripting};
use super::serialize::{self, Lines};
use crate::text::{self, escape};

#[derive(Default)]
pub struct Description {
    /// Well-formed, and on one line.
    pub markup: String,
    pub text: String,
    /// mod_autoindex sorts by the source, tags and references included.
    source: Vec<u8>,
}

impl Description {
    pub fn from_html(source: &[u8], legacy: &'static Encoding) -> Self {
        let html = text::decode(source, legacy);
        let mut reader = Reader::new();
        let parsed = reader.fragment(&html, Scripting::On).and_then(|tree| {
            Ok((serialize::fragment(&tree, Lines::One, reader)?, tree.root_element().text().collect()))
        });
        let (markup, text) = parsed.unwrap_or_else(|_| (escape::inline(&html), html.to_string()));
        // Only scripts and styles still have line feeds here.
        Self { markup: markup.replace("\n/*]]>*/", "/*]]>*/"), text, source: source.to_vec() }
    }

    /// From the start of an HTML file. Markup in a title is text, as it is in a browser.
    pub fn from_title(start: &[u8], legacy: &'static Encoding) -> Option<Self> {
        let page = text::decode_file(start, &[start], legacy);
        let lower = page.to_ascii_lowercase();
        let (tag, _) = lower.match_indices("<title").find(|(at, name)| {
            lower[at + name.len()..].starts_with(|next: char| next == '>' || next.is_ascii_whitespace())
        })?;
        let begin = tag + lower[tag..].find('>')? + 1;
        let rest = &lower[begin..];
        let source = &page[begin..][..rest.find("</title").or_else(|| rest.find('<')).unwrap_or(rest.len())];

        let words = super::decode_references(source).split_ascii_whitespace().collect::<Vec<_>>().join(" ");
        let text = text::readable(words).into_owned();
        let source = source.trim_start_matches(['\r', '\n']).replace(['\r', '\n'], " ").into_bytes();
        Some(Self { markup: escape::inline(&text), text, source })
    }

    pub(crate) fn sort_key(&self) -> &[u8] {
        &self.source
    }
}
