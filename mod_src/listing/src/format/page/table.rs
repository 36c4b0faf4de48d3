//! The table layout. Whatever rows share is written once, before the first of them.

use std::io;

use super::icon::{self, IconCell};
use super::markup::{
    ARCS, Link, LinkBuffer, MEMBER_LOCATOR, PARENT_LOCATOR, PARENT_TEXT, RESOURCE, counts, own_look,
};
use crate::format::Output;
use crate::format::number::{push_number, push_visible_size};
use crate::model::{Entry, Listing, Look, Parent};
use crate::settings::Flags;
use crate::settings::{Column, Order};
use crate::text::date;
use crate::text::escape::{self, push_attribute};
use crate::view::query::Query;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Own,
    /// The classes and ids that mod_autoindex writes under `IndexStyleSheet`.
    ThemeClasses,
    /// The alignment that it writes otherwise.
    ThemeAlignment,
}

/// The markup for all entries with one [`Look`].
struct LookMarkup {
    /// The start of the row's tag, for even and for odd rows.
    row_starts: [String; 2],
    icon: Option<IconCell>,
}

struct Table<'a> {
    listing: &'a Listing<'a>,
    style: Style,
    /// Each with the start of its cells' tag.
    columns: Vec<(Column, String)>,
    /// For each of the listing's media.
    type_texts: Vec<String>,
}

pub fn write(listing: &Listing<'_>, is_themed: bool, output: &mut Output<'_>) -> io::Result<()> {
    let table = Table::new(listing, is_themed);
    let looks: Vec<_> = listing.looks.iter().map(|look| table.look_markup(look)).collect();
    let mut media_attributes = vec![String::new(); listing.media.len()];
    for (media, attributes) in listing.media.iter().zip(&mut media_attributes) {
        media.shown_facts(listing.view).for_each(|(name, value)| push_attribute(attributes, name, value));
    }

    table.push_start(&mut output.text);
    if let Some(parent) = &listing.parent {
        table.push_parent(&mut output.text, parent);
    }
    let mut links = LinkBuffer::default();
    for (entry, row) in listing.entries.iter().zip(usize::from(listing.parent.is_some())..) {
        let (out, look) = (&mut output.text, &looks[entry.look as usize]);
        let link = links.link(listing, entry);
        push!(out, &look.row_starts[row % 2], MEMBER_LOCATOR, link.href, "\"");
        push!(out, &media_attributes[entry.media as usize]);
        out.push_str(if entry.is_link { " symlink=\"true\">" } else { ">" });
        if let Some(icon) = &look.icon {
            icon.push(out, link.href);
        }
        for (column, start) in &table.columns {
            out.push_str(start);
            table.push_cell(out, *column, entry, &link);
            table.push_cell_end(out, *column);
        }
        out.push_str("</tr>\n");
        output.end_entry()?;
    }
    table.push_rule(&mut output.text);
    output.text.push_str("</table>\n");
    Ok(())
}

impl<'a> Table<'a> {
    fn new(listing: &'a Listing<'a>, is_themed: bool) -> Self {
        let style = match (is_themed, &listing.view.settings.style_sheet) {
            (false, _) => Style::Own,
            (true, Some(_)) => Style::ThemeClasses,
            (true, None) => Style::ThemeAlignment,
        };
        let cell_start = |column: Column| {
            let presentation = match (style, column) {
                (Style::ThemeAlignment, Column::Modified | Column::Size) => " align=\"right\"",
                _ => style.class(column),
            };
            (column, format!("<td{presentation} http-equiv=\"{}\"", column.http_equiv()))
        };
        let shown = |column: &Column| listing.view.shows(*column) && !(is_themed && *column == Column::Type);
        let type_texts = listing.media.iter().map(|media| escape::inline(&media.content_type)).collect();
        Self {
            listing,
            style,
            columns: Column::ALL.into_iter().filter(shown).map(cell_start).collect(),
            type_texts,
        }
    }

    fn look_markup(&self, look: &Look<'_>) -> LookMarkup {
        let view = self.listing.view;
        let alt = look.alt.filter(|_| view.has(Flags::ADD_ALT_CLASS));
        let suffix =
            alt.map(|alt| format!("-{}", escape::inline(&icon::alt_text(view, alt).to_ascii_lowercase())));
        LookMarkup {
            row_starts: ["even", "odd"].map(|parity| match self.style {
                Style::ThemeClasses => {
                    format!("<tr class=\"{parity}{}\"", suffix.as_deref().unwrap_or_default())
                }
                _ => "<tr".into(),
            }),
            icon: self.has_icons().then(|| IconCell::new(view, look, self.style.icon_attributes())),
        }
    }

    fn has_icons(&self) -> bool {
        !self.listing.view.has(Flags::SUPPRESS_ICON)
    }

    /// Everything before the first entry.
    fn push_start(&self, out: &mut String) {
        let view = self.listing.view;
        let (identity, heading_start, heading_end) = match self.style {
            Style::Own => (own_look(self.listing), "<thead><tr>", "</tr></thead>\n"),
            // Themes count rows, and mod_autoindex has the headings among the others.
            Style::ThemeClasses => (" id=\"indexlist\"".into(), "<tr class=\"indexhead\">", "</tr>\n"),
            Style::ThemeAlignment => (String::new(), "<tr>", "</tr>\n"),
        };
        let folders_first = if view.has(Flags::FOLDERS_FIRST) { " foldersFirst=\"true\"" } else { "" };
        push!(out, "<table", &identity, " xlink:type=\"extended\"", folders_first, ">\n");
        match self.style {
            Style::Own => push!(out, "<caption ", RESOURCE, ">", &counts(self.listing), "</caption>\n"),
            // Even an empty caption takes room under some style sheets.
            _ => push!(out, "<colgroup ", RESOURCE, "></colgroup>\n"),
        }
        out.extend(ARCS.iter().flat_map(|arc| ["<colgroup ", arc, "></colgroup>\n"]));

        out.push_str(heading_start);
        if self.has_icons() {
            let attributes = self.style.icon_attributes();
            push!(out, "<th", attributes.unwrap_or_default(), ">");
            push!(out, &icon::heading(view, attributes.is_some()), "</th>");
        }
        self.columns.iter().for_each(|(column, _)| self.push_heading(out, *column));
        out.push_str(heading_end);
        self.push_rule(out);
    }

    fn push_heading(&self, out: &mut String, column: Column) {
        let view = self.listing.view;
        let class = match self.style {
            Style::Own if view.order == (Order { column, is_descending: false }) => " class=\"ascending\"",
            Style::Own if view.order.column == column => " class=\"descending\"",
            _ => self.style.class(column),
        };
        push!(out, "<th", class, " http-equiv=\"", column.http_equiv(), "\">");
        if view.has(Flags::SUPPRESS_COLUMN_SORTING) {
            out.push_str(column.heading());
        } else {
            let is_descending = Some(view.order.column == column && !view.order.is_descending);
            let query = Query { column: Some(column), is_descending, ..view.query.clone() };
            push!(out, "<a href=\"?", &query.encode(), "\">", column.heading(), "</a>");
        }
        out.push_str("</th>");
    }

    /// Our CSS hides these rows. They are there for scripts that count rows from both ends.
    fn push_rule(&self, out: &mut String) {
        if !self.listing.view.has(Flags::SUPPRESS_RULES) {
            let class = if self.style == Style::ThemeClasses { " class=\"indexbreakrow\"" } else { "" };
            let span = self.columns.len() + usize::from(self.has_icons());
            out.push_str(&format!("<tr{class}><th colspan=\"{span}\"><hr /></th></tr>\n"));
        }
    }

    fn push_parent(&self, out: &mut String, parent: &Parent<'_>) {
        let look = self.look_markup(&parent.look);
        push!(out, &look.row_starts[0], PARENT_LOCATOR, parent.href, "\">");
        if let Some(icon) = &look.icon {
            icon.push(out, parent.href);
        }
        for (column, start) in &self.columns {
            push!(out, start, ">");
            match column {
                Column::Name => push!(out, "<a href=\"", parent.href, "\">", PARENT_TEXT, "</a>"),
                Column::Size => push_visible_size(out, None),
                Column::Description => out.push_str(self.or_blank(&parent.description.markup)),
                Column::Modified | Column::Type => out.push_str(self.or_blank("")),
            }
            self.push_cell_end(out, *column);
        }
        out.push_str("</tr>\n");
    }

    /// The rest of a cell's start tag, and its content.
    fn push_cell(&self, out: &mut String, column: Column, entry: &Entry, link: &Link<'_>) {
        let listing = self.listing;
        match column {
            Column::Name => {
                end_tag_with_rank(out, entry.rank.into());
                link.push(out);
            }
            Column::Modified => {
                out.push_str(" lastMod=\"");
                date::push_iso(out, entry.modified());
                out.push_str("\">");
                let local = entry.modified() + i64::from(entry.utc_offset);
                date::push_visible(out, local, listing.view.settings.options.uses_old_date_format);
                out.push_str("  ");
            }
            Column::Size => {
                if let Some(size) = entry.size() {
                    out.push_str(" bytes=\"");
                    push_number(out, size);
                    out.push('"');
                }
                out.push('>');
                push_visible_size(out, entry.size());
            }
            Column::Description => {
                end_tag_with_rank(out, listing.description_rank(entry).into());
                out.push_str(self.or_blank(&listing.description(entry).markup));
            }
            Column::Type => {
                end_tag_with_rank(out, listing.type_rank(entry).into());
                out.push_str(&self.type_texts[entry.media as usize]);
            }
        }
    }

    /// Clients that strip the tags need white space after the size.
    fn push_cell_end(&self, out: &mut String, column: Column) {
        out.push_str(match (column, self.style) {
            (Column::Size, Style::Own) => "</td> ",
            // A text node between the cells would mislead a theme's script.
            (Column::Size, _) if !out.ends_with(' ') => " </td>",
            _ => "</td>",
        });
    }

    fn or_blank<'t>(&self, markup: &'t str) -> &'t str {
        if markup.is_empty() && self.style != Style::Own { "&#160;" } else { markup }
    }
}

impl Style {
    fn class(self, column: Column) -> &'static str {
        match (self, column) {
            (Self::ThemeClasses, Column::Name) => " class=\"indexcolname\"",
            (Self::ThemeClasses, Column::Modified) => " class=\"indexcollastmod\"",
            (Self::ThemeClasses, Column::Size) => " class=\"indexcolsize\"",
            (Self::ThemeClasses, Column::Description) => " class=\"indexcoldesc\"",
            _ => "",
        }
    }

    fn icon_attributes(self) -> Option<&'static str> {
        match self {
            Self::Own => None,
            Self::ThemeClasses => Some(" class=\"indexcolicon\""),
            Self::ThemeAlignment => Some(" valign=\"top\""),
        }
    }
}

/// Rank 0, that of an empty cell, is not written.
fn end_tag_with_rank(out: &mut String, rank: i64) {
    if rank != 0 {
        out.push_str(" rank=\"");
        push_number(out, rank);
        out.push('"');
    }
    out.push('>');
}
