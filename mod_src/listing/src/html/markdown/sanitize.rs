//! Keeps the harmless part of raw HTML: about what GitHub keeps. Classes, ids and images are
//! narrowed down afterwards.

use std::collections::{HashMap, HashSet};

use super::prose::LINK_SCHEMES;
use crate::html::parse::{Reader, Scripting};
use crate::text::limits::{self, Exceeded};

const TAGS: &str = "a abbr b bdo blockquote br caption cite code dd del details dfn div dl dt em figcaption \
    figure h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark ol p picture pre q rp rt ruby s samp small source span \
    strike strong sub summary sup table tbody td tfoot th thead time tr tt ul var wbr";

const ATTRIBUTES_OF_ALL: &str = "align class dir id lang title";
const ATTRIBUTES: [(&str, &str); 10] = [
    ("a", "href name"),
    ("details", "open"),
    ("img", "alt height src width"),
    ("li", "value"),
    ("ol", "start type"),
    ("source", "height media srcset type width"),
    ("table", "width"),
    ("td", "colspan rowspan valign width"),
    ("th", "colspan rowspan scope valign width"),
    ("time", "datetime"),
];

pub fn clean(html: &str) -> Result<String, Exceeded> {
    check_limits(html)?;
    let words = |list: &'static str| list.split(' ').collect::<HashSet<_>>();
    let cleaned = ammonia::Builder::empty()
        .tags(words(TAGS))
        .generic_attributes(words(ATTRIBUTES_OF_ALL))
        .tag_attributes(HashMap::from(ATTRIBUTES.map(|(tag, names)| (tag, words(names)))))
        .url_schemes(LINK_SCHEMES.into())
        .add_clean_content_tags(["noscript"])
        .link_rel(None)
        .clean(html);
    Ok(cleaned.to_string())
}

/// The sanitiser has no limits. It parses as we do, so our tree shows what its tree would cost.
fn check_limits(html: &str) -> Result<(), Exceeded> {
    let parsed = Reader::new().fragment(html, Scripting::On)?;
    let elements = parsed.tree.values().filter_map(|node| node.as_element());
    let value_bytes: usize = elements.flat_map(|element| element.attrs()).map(|(_, value)| value.len()).sum();
    if value_bytes > limits::MARKUP_BYTES { Err(Exceeded::MarkupBytes) } else { Ok(()) }
}
