//! The columns of a table, and the tags that all its rows have.

use super::icon;
use crate::model::{Listing, Look};
use crate::settings::{Column, Flags};
use crate::text::escape;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Own,
    /// The classes and ids that mod_autoindex writes under `IndexStyleSheet`.
    ThemeClasses,
    /// The alignment that it writes otherwise.
    ThemeAlignment,
}

pub struct Layout<'a> {
    pub listing: &'a Listing<'a>,
    pub style: Style,
    /// The page is typed as XML, so its reader goes by the XLink attributes.
    is_xml: bool,
}

impl<'a> Layout<'a> {
    pub fn new(listing: &'a Listing<'a>, is_themed: bool, is_xml: bool) -> Self {
        let style = match (is_themed, &listing.view.settings.style_sheet) {
            (false, _) => Style::Own,
            (true, Some(_)) => Style::ThemeClasses,
            (true, None) => Style::ThemeAlignment,
        };
        Self { listing, style, is_xml }
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> {
        Column::ALL.into_iter().filter(|&column| {
            self.listing.view.shows(column) && (self.style == Style::Own || column != Column::Type)
        })
    }

    pub fn has_icons(&self) -> bool {
        !self.listing.view.has(Flags::SUPPRESS_ICON)
    }

    /// It leaves the tag open.
    pub fn push_row_start(&self, out: &mut String, look: &Look<'_>, is_odd: bool) {
        let view = self.listing.view;
        out.push_str("<tr");
        if self.style == Style::ThemeClasses {
            push!(out, " class=\"", if is_odd { "odd" } else { "even" });
            if let Some(alt) = look.alt.filter(|_| view.has(Flags::ADD_ALT_CLASS)) {
                out.push('-');
                escape::push_inline(out, &icon::alt_text(view, alt).to_ascii_lowercase());
            }
            out.push('"');
        }
    }

    pub fn push_icon(&self, out: &mut String, look: &Look<'_>, href: &str) {
        if self.has_icons() {
            icon::push_cell(out, self.listing.view, look, self.style.icon_attributes(), self.is_xml, href);
        }
    }

    /// It leaves the tag open.
    pub fn push_cell_start(&self, out: &mut String, column: Column) {
        let presentation = match (self.style, column) {
            (Style::ThemeAlignment, Column::Modified | Column::Size) => " align=\"right\"",
            _ => self.style.class(column),
        };
        push!(out, "<td", presentation, " http-equiv=\"", column.http_equiv(), "\"");
    }

    /// Clients that strip the tags need white space after the size.
    pub fn push_cell_end(&self, out: &mut String, column: Column) {
        out.push_str(if (column, self.style) == (Column::Size, Style::Own) { "</td> " } else { "</td>" });
    }

    pub fn or_blank<'t>(&self, markup: &'t str) -> &'t str {
        if markup.is_empty() && self.style != Style::Own { "&#160;" } else { markup }
    }
}

impl Style {
    pub fn class(self, column: Column) -> &'static str {
        match (self, column) {
            (Self::ThemeClasses, Column::Name) => " class=\"indexcolname\"",
            (Self::ThemeClasses, Column::Modified) => " class=\"indexcollastmod\"",
            (Self::ThemeClasses, Column::Size) => " class=\"indexcolsize\"",
            (Self::ThemeClasses, Column::Description) => " class=\"indexcoldesc\"",
            _ => "",
        }
    }

    pub fn icon_attributes(self) -> Option<&'static str> {
        match self {
            Self::Own => None,
            Self::ThemeClasses => Some(" class=\"indexcolicon\""),
            Self::ThemeAlignment => Some(" valign=\"top\""),
        }
    }
}
