//! The content of cells, which the `<pre>` layout and the table share.

use super::bytes::{Escaper, push_spaces, void_tag_end};
use super::description;
use super::rows::Row;
use crate::format::number::push_visible_size;
use crate::model::{Entry, Listing, Look};
use crate::settings::{Column, Flags};
use crate::text::date;
use crate::view::View;
use crate::view::query::Presentation;

/// What mod_autoindex shows beside the icon.
const COLUMNS: [Column; 4] = [Column::Name, Column::Modified, Column::Size, Column::Description];

pub struct Cells<'a> {
    listing: &'a Listing<'a>,
    /// For each look of the listing, and then for the parent's.
    icons: Vec<Icon>,
    description_width: Option<usize>,
    /// Dates and sizes are written as text first.
    scratch: String,
}

pub struct Icon {
    markup: Vec<u8>,
    /// What `AddAltClass` adds to the class of the row.
    pub class_suffix: Vec<u8>,
}

impl<'a> Cells<'a> {
    /// `no_icon` fills the place of an icon that no rule gives.
    pub fn new(listing: &'a Listing<'a>, no_icon: &str) -> Self {
        let view = listing.view;
        let looks = listing.looks.iter().chain(listing.parent.as_ref().map(|parent| &parent.look));
        Self {
            listing,
            icons: looks.map(|look| icon(view, look, no_icon)).collect(),
            description_width: description::width(view),
            scratch: String::new(),
        }
    }

    pub fn icon(&self, row: &Row<'_>) -> &Icon {
        &self.icons[row.entry.map_or(self.listing.looks.len(), |entry| entry.look as usize)]
    }

    pub fn push_icon(&self, out: &mut Vec<u8>, row: &Row<'_>) {
        if self.listing.view.has(Flags::ICONS_ARE_LINKS) {
            row.open_link(out);
            put!(out, &self.icon(row).markup, "</a>");
        } else {
            put!(out, &self.icon(row).markup);
        }
    }

    pub fn push_date(&mut self, out: &mut Vec<u8>, local_time: i64) {
        self.scratch.clear();
        date::push_visible(
            &mut self.scratch,
            local_time,
            self.listing.view.settings.options.uses_old_date_format,
        );
        put!(out, &self.scratch, "  ");
    }

    pub fn push_size(&mut self, out: &mut Vec<u8>, row: &Row<'_>) {
        self.scratch.clear();
        push_visible_size(&mut self.scratch, row.entry.and_then(Entry::size));
        put!(out, &self.scratch);
    }

    /// `none` stands for a description that is missing, but not for one that is empty.
    pub fn push_description(&self, out: &mut Vec<u8>, row: &Row<'_>, none: &str) {
        let html = match row.entry {
            Some(entry) => entry.has_description().then(|| self.listing.description(entry).sort_key()),
            None => {
                let html = self.listing.parent.as_ref().map(|parent| parent.description.sort_key());
                html.filter(|html| !html.is_empty())
            }
        };
        match html {
            Some(html) => description::push(out, html, self.description_width),
            None => put!(out, none),
        }
    }
}

pub fn shown_columns(view: &View<'_>) -> impl Iterator<Item = Column> {
    COLUMNS.into_iter().filter(|&column| view.shows(column))
}

/// The link, cut or padded to `width` bytes of text.
pub fn push_name(out: &mut Vec<u8>, row: &Row<'_>, width: usize) {
    row.open_link(out);
    if row.text.len() > width {
        row.push_text(out, width.saturating_sub("..>".len()));
        put!(out, "..&gt;</a>");
    } else {
        row.push_text(out, row.text.len());
        put!(out, "</a>");
        push_spaces(out, width - row.text.len());
    }
}

pub fn push_heading(out: &mut Vec<u8>, view: &View<'_>, column: Column) {
    if view.has(Flags::SUPPRESS_COLUMN_SORTING) {
        return put!(out, column.heading());
    }
    let reverses = view.order.column == column && !view.order.is_descending;
    put!(out, "<a href=\"?C=", column.letter(), if reverses { ";O=D" } else { ";O=A" });
    if let Some(layout) = view.query.presentation.and_then(Presentation::value) {
        put!(out, ";F=", layout);
    }
    if let Some(is_on) = view.query.version_sort {
        put!(out, if is_on { ";V=1" } else { ";V=0" });
    }
    if let Some(pattern) = &view.linked_pattern {
        put!(out, ";P=");
        Escaper::new(view).push_pattern(out, pattern);
    }
    put!(out, "\">", column.heading(), "</a>");
}

/// What stands above the icons.
pub fn heading_icon(view: &View<'_>, alt: &str, no_icon: &str) -> Vec<u8> {
    let rule = view.settings.icons.for_heading();
    rule.map_or_else(|| no_icon.into(), |rule| image(view, &rule.label, alt.as_bytes()))
}

fn icon(view: &View<'_>, look: &Look<'_>, no_icon: &str) -> Icon {
    let url = look.icon.or(view.settings.default_icon.as_deref());
    let alt = [b"[", look.alt.unwrap_or(b"   "), b"]"].concat();
    let class = look.alt.filter(|_| view.has(Flags::ADD_ALT_CLASS));
    Icon {
        markup: url.map_or_else(|| no_icon.into(), |url| image(view, url, &alt)),
        class_suffix: class.map(|alt| [b"-", &alt.to_ascii_lowercase()[..]].concat()).unwrap_or_default(),
    }
}

/// The alt text comes from the configuration, and is markup.
fn image(view: &View<'_>, url: &[u8], alt: &[u8]) -> Vec<u8> {
    let options = &view.settings.options;
    let mut out = b"<img src=\"".to_vec();
    Escaper::new(view).push_text(&mut out, url);
    put!(out, "\" alt=\"", alt, "\"");
    for (name, size) in [("width", options.icon_width), ("height", options.icon_height)] {
        if let Some(size) = size {
            put!(out, " ", name, "=\"", itoa::Buffer::new().format(size), "\"");
        }
    }
    put!(out, void_tag_end(view));
    out
}
