//! Short pieces of HTML from httpd and from the configuration.

use super::parse::{Reader, Scripting};
use super::serialize;
use crate::text::escape;

/// Well-formed markup for httpd's signature. Past a limit, it is shown as text.
pub fn signature_to_xml(html: String) -> String {
    // Most often it is that already, and a parser would be much of a small listing's cost.
    let text = html.strip_prefix("<address>").and_then(|rest| rest.strip_suffix("</address>\n"));
    if text.is_some_and(|text| escape::inline(text) == text) {
        return html;
    }
    let mut reader = Reader::new();
    reader
        .fragment(&html, Scripting::On)
        .and_then(|tree| serialize::fragment(&tree, serialize::Lines::Many, reader))
        .unwrap_or_else(|_| escape::inline(&html))
}

/// Resolves character references, once, and leaves tags as text.
pub fn decode_references(text: &str) -> String {
    if !text.contains('&') {
        return text.to_owned();
    }
    Reader::new()
        .fragment(&text.replace('<', "&lt;"), Scripting::On)
        .map_or_else(|_| text.to_owned(), |tree| tree.root_element().text().collect())
}
