//! Reads the members of an index page: the locators that its `item` arcs lead to.

use std::error::Error;
use std::ops::Range;

use autoindex_listing::html::XLINK_NAMESPACE;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{Namespace, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

use super::{Layout, Member, Page, Size};

pub const ITEM_ARCROLE: &str = "http://www.iana.org/assignments/relation/item";

/// The attributes of one element that matter here.
#[derive(Default)]
struct Attributes {
    xlink_type: String,
    label: String,
    to: String,
    arcrole: String,
    facts: Member,
}

/// What an open element is to the link.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Outside,
    Link,
    Resource,
    Locator,
    InLocator,
}

/// The error says why this is no index page.
pub fn read(page: &[u8]) -> Result<Page, String> {
    let text = str::from_utf8(page).map_err(|_| "it is not UTF-8")?;
    parse(text)
        .map_err(|error| format!("it is not well-formed XML: {error}"))?
        .ok_or("it has no XLink arc to members".into())
}

fn parse(text: &str) -> Result<Option<Page>, Box<dyn Error>> {
    let content = text.trim_start_matches('\u{FEFF}');
    let position = |reader: &NsReader<&[u8]>| text.len() - content.len() + reader.buffer_position() as usize;
    let mut reader = NsReader::from_str(content);
    reader.config_mut().expand_empty_elements = true;
    let mut open: Vec<Place> = Vec::new();
    let mut locators: Vec<(String, Member)> = Vec::new();
    let mut member_labels = Vec::new();
    let mut counts = Range::default();
    loop {
        let start = position(&reader);
        match reader.read_event()? {
            Event::Start(element) => {
                let Attributes { xlink_type, label, to, arcrole, facts } = attributes(&reader, &element)?;
                open.push(match (open.last(), xlink_type.as_str(), locators.last_mut()) {
                    // The facts of an entry may stand on any element inside its locator.
                    (Some(Place::Locator | Place::InLocator), _, Some((_, member))) => {
                        member.size = member.size.take().or(facts.size);
                        member.last_modified = member.last_modified.take().or(facts.last_modified);
                        Place::InLocator
                    }
                    (Some(Place::Link), "locator", _) => {
                        locators.push((label, Member { markup: start..start, ..facts }));
                        Place::Locator
                    }
                    (Some(Place::Link), "resource", _) => {
                        counts.start = position(&reader);
                        Place::Resource
                    }
                    (Some(Place::Link), "arc", _) if arcrole == ITEM_ARCROLE => {
                        member_labels.push(to);
                        Place::Outside
                    }
                    (_, "extended", _) => Place::Link,
                    _ => Place::Outside,
                });
            }
            Event::End(_) => match (open.pop(), locators.last_mut()) {
                (Some(Place::Locator), Some((_, member))) => member.markup.end = position(&reader),
                (Some(Place::Resource), _) => counts.end = start,
                _ => {}
            },
            Event::Eof if open.is_empty() => break,
            Event::Eof => return Err("it ends early".into()),
            _ => {}
        }
    }
    let members =
        locators.into_iter().filter(|(label, _)| member_labels.contains(label)).map(|(_, member)| member);
    Ok((!member_labels.is_empty())
        .then(|| Page { members: members.collect(), layout: Layout::XLink { counts } }))
}

fn attributes(reader: &NsReader<&[u8]>, element: &BytesStart<'_>) -> Result<Attributes, Box<dyn Error>> {
    let mut found = Attributes::default();
    for attribute in element.attributes() {
        let attribute = attribute?;
        let (namespace, name) = reader.resolver().resolve_attribute(attribute.key);
        let value = || attribute.normalized_value(XmlVersion::default()).map(String::from);
        match (namespace == ResolveResult::Bound(Namespace(XLINK_NAMESPACE)), name.into_inner()) {
            (true, "type") => found.xlink_type = value()?,
            (true, "label") => found.label = value()?,
            (true, "to") => found.to = value()?,
            (true, "arcrole") => found.arcrole = value()?,
            (true, "href") => found.facts.href = value()?,
            (false, "bytes") => found.facts.size = value()?.parse().ok().map(Size::Exact),
            (false, "lastMod") => found.facts.last_modified = Some(value()?),
            (false, "contentType") => found.facts.content_type = Some(value()?),
            (false, "symlink") => found.facts.is_link = value()? == "true",
            (false, "ownPage") => found.facts.has_own_page = value()? == "true",
            _ => {}
        }
    }
    Ok(found)
}
