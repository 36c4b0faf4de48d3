//! HTML as a flat list of tags and text, which can be walked without recursion.

use std::borrow::Cow;

use ego_tree::iter::Edge;
use scraper::{Html, Node};

/// All that the renderer writes.
const REFERENCES: [(&str, char); 6] =
    [("amp;", '&'), ("lt;", '<'), ("gt;", '>'), ("quot;", '"'), ("#39;", '\''), ("#x27;", '\'')];

#[derive(Debug, PartialEq, Eq)]
pub enum Item<'a> {
    Start(Tag<'a>),
    /// Each start has one, also that of a void element.
    End,
    Text(Cow<'a, str>),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Tag<'a> {
    pub name: &'a str,
    pub attributes: Vec<(&'a str, Cow<'a, str>)>,
}

impl Tag<'_> {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| *key == name).map(|(_, value)| &**value)
    }
}

/// The content of a parsed fragment.
pub fn of_fragment(html: &Html) -> Vec<Item<'_>> {
    let edges = html.root_element().children().flat_map(|child| child.traverse());
    let item = |edge| match edge {
        Edge::Open(node) => match ego_tree::NodeRef::<'_, Node>::value(&node) {
            Node::Element(element) => {
                let attributes = element.attrs().map(|(key, value)| (key, value.into())).collect();
                Some(Item::Start(Tag { name: element.name(), attributes }))
            }
            Node::Text(text) => Some(Item::Text(Cow::Borrowed(text))),
            _ => None,
        },
        Edge::Close(node) => node.value().is_element().then_some(Item::End),
    };
    edges.filter_map(item).collect()
}

/// For HTML that is all the renderer's own. That is well nested and has one spelling, so it needs no HTML
/// parser, which would take most of a long readme's time. `None` for anything else.
pub fn of_rendered(mut html: &str) -> Option<Vec<Item<'_>>> {
    let (mut items, mut open) = (Vec::new(), Vec::new());
    while !html.is_empty() {
        let Some(after_bracket) = html.strip_prefix('<') else {
            let text;
            (text, html) = html.split_at(html.find('<').unwrap_or(html.len()));
            items.push(Item::Text(unescaped(text)?));
            continue;
        };
        let inside;
        (inside, html) = after_bracket.split_once('>')?;
        if let Some(name) = inside.strip_prefix('/') {
            open.pop().filter(|&innermost| innermost == name)?;
            items.push(Item::End);
        } else if let Some(void) = inside.strip_suffix(" /") {
            items.extend([Item::Start(tag(void)?), Item::End]);
        } else {
            let tag = tag(inside)?;
            open.push(tag.name);
            items.push(Item::Start(tag));
        }
    }
    open.is_empty().then_some(items)
}

fn tag(inside: &str) -> Option<Tag<'_>> {
    let (name, mut rest) = inside.split_at(inside.find(' ').unwrap_or(inside.len()));
    let mut attributes = Vec::new();
    while !rest.is_empty() {
        let (key, value);
        (key, rest) = rest.strip_prefix(' ')?.split_once('=')?;
        (value, rest) = rest.strip_prefix('"')?.split_once('"')?;
        attributes.push((key, unescaped(value)?));
    }
    Some(Tag { name, attributes })
}

fn unescaped(text: &str) -> Option<Cow<'_, str>> {
    let Some((start, rest)) = text.split_once('&') else {
        return Some(text.into());
    };
    let mut plain = start.to_owned();
    for piece in rest.split('&') {
        let (reference, character) = REFERENCES.into_iter().find(|(name, _)| piece.starts_with(name))?;
        plain.push(character);
        plain.push_str(&piece[reference.len()..]);
    }
    Some(plain.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_renderers_html_is_read_as_a_parser_reads_it() {
        let html = "<p>a &lt;&amp;amp; \"b\"<br />\n<a href=\"x?a=&#x27;\" title=\"&quot; /\"><img src=\"\" /></a></p>\n";
        assert_eq!(of_rendered(html).unwrap(), of_fragment(&Html::parse_fragment(html)));
    }

    #[test]
    fn other_html_is_refused() {
        for html in ["<p>", "</p>", "<b><i></b></i>", "<p", "<p a=b></p>", "<p hidden></p>", "&nbsp;", "<br>"]
        {
            assert_eq!(of_rendered(html), None, "{html}");
        }
    }
}
