//! Keeps the harmless part of raw HTML: about what GitHub keeps. Classes, ids and images are
//! narrowed down afterwards.

use std::collections::{HashMap, HashSet};

use super::prose::LINK_SCHEMES;
use crate::html::deadline::Deadline;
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

/// It is dropped with its content.
const HIDDEN_TAG: &str = "noscript";

/// Whether the element still affects its content after cleaning. `name` is in lower case.
pub fn acts_on_content_of(name: &str) -> bool {
    name == HIDDEN_TAG || TAGS.split(' ').any(|kept| kept == name)
}

pub struct Sanitizer(ammonia::Builder<'static>);

impl Sanitizer {
    pub fn new() -> Self {
        let words = |list: &'static str| list.split(' ').collect::<HashSet<_>>();
        let mut rules = ammonia::Builder::empty();
        rules
            .tags(words(TAGS))
            .generic_attributes(words(ATTRIBUTES_OF_ALL))
            .tag_attributes(HashMap::from(ATTRIBUTES.map(|(tag, names)| (tag, words(names)))))
            .url_schemes(LINK_SCHEMES.into())
            .add_clean_content_tags([HIDDEN_TAG])
            .link_rel(None);
        Self(rules)
    }

    pub fn clean(&self, html: &str, deadline: Deadline) -> Result<String, Exceeded> {
        check_limits(html, deadline)?;
        Ok(self.0.clean(html).to_string())
    }
}

/// The sanitiser has no limits. It parses as we do, so our parse shows what its own would cost, and may
/// take only half of the time that is left.
fn check_limits(html: &str, deadline: Deadline) -> Result<(), Exceeded> {
    let parsed = Reader::until(Deadline::after(deadline.time_left() / 2)).fragment(html, Scripting::On)?;
    let elements = parsed.tree.values().filter_map(|node| node.as_element());
    let value_bytes: usize = elements.flat_map(|element| element.attrs()).map(|(_, value)| value.len()).sum();
    if value_bytes > limits::MARKUP_BYTES { Err(Exceeded::MarkupBytes) } else { Ok(()) }
}
