//! Reads nginx's `autoindex_format json` and `autoindex_format xml`.

use std::error::Error;

use autoindex_listing::text::escape;
use chrono::{DateTime, SecondsFormat};
use quick_xml::events::Event;
use quick_xml::{Reader, XmlVersion};
use serde_json::Value;

use super::{Member, Size};

const XML_START: &str = "<?xml version=\"1.0\"?>";

/// `None` if the page has neither format.
pub fn members(page: &[u8]) -> Option<Result<Vec<Member>, String>> {
    let after_declaration = page.strip_prefix(XML_START.as_bytes()).map(<[u8]>::trim_ascii_start);
    if page.starts_with(b"[") {
        Some(from_json(page).map_err(|error| format!("it is not nginx's JSON: {error}")))
    } else if after_declaration.is_some_and(|rest| rest.starts_with(b"<list>")) {
        Some(from_xml(page).map_err(|error| format!("it is not nginx's XML: {error}")))
    } else {
        None
    }
}

fn member(name: &str, kind: &str, size: Option<u64>, last_modified: Option<String>) -> Member {
    let mut href = String::new();
    escape::push_href(&mut href, name.as_bytes());
    href.extend((kind == "directory").then_some('/'));
    Member { href, size: size.map(Size::Exact), last_modified, ..Member::default() }
}

fn from_json(page: &[u8]) -> Result<Vec<Member>, Box<dyn Error>> {
    let entries: Vec<Value> = serde_json::from_slice(page)?;
    let read = |entry: &Value| {
        let date = entry["mtime"].as_str().and_then(|date| DateTime::parse_from_rfc2822(date).ok());
        let date = date.map(|date| date.to_rfc3339_opts(SecondsFormat::Secs, true));
        Some(member(entry["name"].as_str()?, entry["type"].as_str()?, entry["size"].as_u64(), date))
    };
    Ok(entries.iter().map(read).collect::<Option<_>>().ok_or("an entry lacks its name or type")?)
}

fn from_xml(page: &[u8]) -> Result<Vec<Member>, Box<dyn Error>> {
    let text = str::from_utf8(page)?;
    let mut reader = Reader::from_str(text);
    let mut members = Vec::new();
    loop {
        match reader.read_event()? {
            Event::Start(element) if element.name().into_inner() != "list" => {
                let fact = |name: &str| {
                    let attribute = element.try_get_attribute(name).ok()??;
                    attribute.normalized_value(XmlVersion::default()).ok().map(String::from)
                };
                let content = reader.read_to_end(element.name())?;
                let name = quick_xml::escape::unescape(&text[content.start as usize..content.end as usize])?;
                let size = fact("size").and_then(|size| size.parse().ok());
                members.push(member(&name, element.name().into_inner(), size, fact("mtime")));
            }
            Event::End(_) => return Ok(members),
            Event::Eof => return Err("it ends early".into()),
            _ => {}
        }
    }
}
