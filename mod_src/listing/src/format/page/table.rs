//! The table: its headings, the parent's row and its rules.

use std::io;

use super::layout::{Layout, Style};
use super::markup::{PARENT_LOCATOR, PARENT_TEXT, RESOURCE, arcs, counts, own_look, themed_look};
use super::{icon, rows};
use crate::format::Output;
use crate::format::number::push_visible_size;
use crate::model::Parent;
use crate::settings::{Column, Flags, Order};
use crate::view::query::Query;

pub fn write(layout: &Layout<'_>, output: &mut Output<'_>) -> io::Result<()> {
    layout.push_start(&mut output.text);
    if let Some(parent) = &layout.listing.parent {
        layout.push_parent(&mut output.text, parent);
    }
    rows::write(layout, output)?;
    layout.push_rule(&mut output.text);
    output.text.push_str("</table>\n");
    Ok(())
}

impl Layout<'_> {
    /// Everything before the first entry.
    fn push_start(&self, out: &mut String) {
        let view = self.listing.view;
        let (identity, heading_start, heading_end) = match self.style {
            Style::Own => (own_look(self.listing), "<thead><tr>", "</tr></thead>\n"),
            // Themes count rows, and mod_autoindex has the headings among the others.
            Style::ThemeClasses => (
                format!(" id=\"indexlist\"{}", themed_look(self.listing)),
                "<tr class=\"indexhead\">",
                "</tr>\n",
            ),
            Style::ThemeAlignment => (themed_look(self.listing), "<tr>", "</tr>\n"),
        };
        let folders_first = if view.has(Flags::FOLDERS_FIRST) { " foldersFirst=\"true\"" } else { "" };
        push!(out, "<table", &identity, " xlink:type=\"extended\"", folders_first, ">\n");
        self.push_resource_and_arcs(out);

        out.push_str(heading_start);
        if self.has_icons() {
            let attributes = self.style.icon_attributes();
            push!(out, "<th", attributes.unwrap_or_default(), ">");
            push!(out, &icon::heading(view, attributes.is_some()), "</th>");
        }
        self.columns().for_each(|column| self.push_heading(out, column));
        out.push_str(heading_end);
        self.push_rule(out);
    }

    fn push_resource_and_arcs(&self, out: &mut String) {
        let mut groups = arcs(self.listing).to_vec();
        match self.style {
            Style::Own => push!(out, "<caption ", RESOURCE, ">", &counts(self.listing), "</caption>\n"),
            // Even an empty caption takes room under some style sheets.
            _ => groups.insert(0, RESOURCE),
        }
        // HTML wants the groups to cover all columns, so the last one takes those that are left.
        let left = self.width().saturating_sub(groups.len() - 1).max(1);
        for (index, attributes) in groups.iter().enumerate() {
            let span = if index + 1 == groups.len() { format!(" span=\"{left}\"") } else { String::new() };
            push!(out, "<colgroup ", attributes, &span, "></colgroup>\n");
        }
    }

    fn width(&self) -> usize {
        self.columns().count() + usize::from(self.has_icons())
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

    /// Appends a row with an `<hr>`. Our CSS hides it; it is there for scripts that count rows from both
    /// ends.
    fn push_rule(&self, out: &mut String) {
        if !self.listing.view.has(Flags::SUPPRESS_RULES) {
            let class = if self.style == Style::ThemeClasses { " class=\"indexbreakrow\"" } else { "" };
            out.push_str(&format!("<tr{class}><th colspan=\"{}\"><hr /></th></tr>\n", self.width()));
        }
    }

    fn push_parent(&self, out: &mut String, parent: &Parent<'_>) {
        self.push_row_start(out, &parent.look, false);
        push!(out, PARENT_LOCATOR, parent.href, "'>");
        self.push_icon(out, &parent.look, parent.href);
        for column in self.columns() {
            self.push_cell_start(out, column);
            out.push('>');
            match column {
                Column::Name => push!(out, "<a href=\"", parent.href, "\">", PARENT_TEXT, "</a>"),
                Column::Size => push_visible_size(out, None),
                Column::Description => out.push_str(self.or_blank(&parent.description.markup)),
                Column::Modified | Column::Type => out.push_str(self.or_blank("")),
            }
            self.push_cell_end(out, column);
        }
        out.push_str("</tr>\n");
    }
}
