//! Prints members as lines or as a JSON array.

use std::io::{self, BufWriter, Stdout, Write};

use serde_json::json;
use url::Url;

use crate::page::{Member, Size};
use crate::terminal::{is_unsafe, printable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Names,
    Long { has_readable_sizes: bool },
    Json,
}

pub struct Printer {
    out: BufWriter<Stdout>,
    style: Style,
    has_printed: bool,
}

impl Printer {
    pub fn new(style: Style) -> Self {
        Self { out: BufWriter::new(io::stdout()), style, has_printed: false }
    }

    /// `path` is relative to the starting folder.
    pub fn print(&mut self, path: &[u8], url: &Url, member: &Member) -> io::Result<()> {
        let is_first = !std::mem::replace(&mut self.has_printed, true);
        if self.style == Style::Json {
            return write!(self.out, "{}\n{}", if is_first { "[" } else { "," }, as_json(path, url, member));
        }
        if let Style::Long { has_readable_sizes } = self.style {
            let (width, as_text): (_, fn(&Size) -> String) =
                if has_readable_sizes { (6, Size::readable) } else { (13, Size::to_string) };
            let size = member.size.as_ref().map_or("-".into(), as_text);
            let [date, media_type] = [&member.last_modified, &member.content_type]
                .map(|fact| printable(fact.as_deref().unwrap_or("-").as_bytes()));
            let media_type = match (member.is_link, &member.content_type) {
                (true, Some(_)) => format!("symlink,{media_type}"),
                (true, None) => "symlink".into(),
                _ => media_type,
            };
            write!(self.out, "{size:>width$}  {date:<20}  {media_type:<24}  ")?;
        }
        writeln!(self.out, "{}", printable(path))
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub fn finish(&mut self) -> io::Result<()> {
        if self.style == Style::Json {
            writeln!(self.out, "{}\n]", if self.has_printed { "" } else { "[" })?;
        }
        self.flush()
    }
}

fn as_json(path: &[u8], url: &Url, member: &Member) -> String {
    let path = String::from_utf8_lossy(path);
    let bare_path = path.trim_end_matches('/');
    let (size, approximate_size) = match member.size {
        Some(Size::Exact(bytes)) => (Some(bytes), None),
        Some(Size::Rounded { bytes, .. }) => (None, Some(bytes)),
        None => (None, None),
    };
    let mut object = json!({
        "path": bare_path,
        "name": bare_path.rsplit('/').next(),
        "type": if path.ends_with('/') { "directory" } else { "file" },
        "url": url.as_str(),
        "size": size,
        "approximateSize": approximate_size,
        "lastMod": member.last_modified,
        "contentType": member.content_type,
        "symlink": member.is_link.then_some(true),
        "ownPage": member.has_own_page.then_some(true),
    });
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    // JSON requires escapes for only some of what a terminal obeys.
    let escape = |character| match is_unsafe(character) {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.to_string(),
    };
    object.to_string().chars().map(escape).collect()
}
