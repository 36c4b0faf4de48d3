//! The layout of `HTMLTable`.

use std::io;

use super::bytes::void_tag_end;
use super::cells::{self, Cells};
use super::rows::{Row, Rows};
use crate::format::Output;
use crate::model::Listing;
use crate::settings::{Column, Flags};
use crate::view::View;

const EMPTY: &str = "&nbsp;";

/// The attributes of each kind of element.
struct Attributes {
    table: &'static str,
    heading_row: &'static str,
    rule_row: &'static str,
    icon: &'static str,
    /// In the order of the columns.
    columns: [&'static str; 4],
    /// On a date or a size, but not on its heading.
    alignment: &'static str,
}

const PLAIN: Attributes = Attributes {
    table: "",
    heading_row: "",
    rule_row: "",
    icon: " valign=\"top\"",
    columns: [""; 4],
    alignment: " align=\"right\"",
};

/// Under `IndexStyleSheet`.
const STYLED: Attributes = Attributes {
    table: " id=\"indexlist\"",
    heading_row: " class=\"indexhead\"",
    rule_row: " class=\"indexbreakrow\"",
    icon: " class=\"indexcolicon\"",
    columns: [
        " class=\"indexcolname\"",
        " class=\"indexcollastmod\"",
        " class=\"indexcolsize\"",
        " class=\"indexcoldesc\"",
    ],
    alignment: "",
};

pub fn write(listing: &Listing<'_>, output: &mut Output<'_>) -> io::Result<()> {
    let view = listing.view;
    let is_styled = view.settings.style_sheet.is_some();
    let attributes = if is_styled { &STYLED } else { &PLAIN };
    let rule = rule_row(view, attributes);

    put!(output.bytes(), "  <table", attributes.table, ">\n");
    push_heading_row(output.bytes(), view, attributes);
    put!(output.bytes(), &rule);
    let mut cells = Cells::new(listing, EMPTY);
    for (number, row) in Rows::new(listing).iter().enumerate() {
        let out = output.bytes();
        if is_styled {
            let parity = if number % 2 == 0 { "even" } else { "odd" };
            put!(out, "   <tr class=\"", parity, &cells.icon(&row).class_suffix, "\">");
        } else {
            put!(out, "<tr>");
        }
        push_cells(out, view, attributes, &mut cells, &row);
        put!(out, "</td></tr>\n");
        output.end_entry()?;
    }
    put!(output.bytes(), &rule, "</table>\n");
    Ok(())
}

fn push_heading_row(out: &mut Vec<u8>, view: &View<'_>, attributes: &Attributes) {
    put!(out, "   <tr", attributes.heading_row, ">");
    if !view.has(Flags::SUPPRESS_ICON) {
        put!(out, "<th", attributes.icon, ">", &cells::heading_icon(view, "[ICO]", EMPTY), "</th>");
    }
    for column in cells::shown_columns(view) {
        put!(out, "<th", attributes.columns[column as usize], ">");
        cells::push_heading(out, view, column);
        put!(out, "</th>");
    }
    put!(out, "</tr>\n");
}

fn rule_row(view: &View<'_>, attributes: &Attributes) -> String {
    if view.has(Flags::SUPPRESS_RULES) {
        return String::new();
    }
    let span = cells::shown_columns(view).count() + usize::from(!view.has(Flags::SUPPRESS_ICON));
    format!("   <tr{}><th colspan=\"{span}\"><hr{}</th></tr>\n", attributes.rule_row, void_tag_end(view))
}

/// Leaves the last cell open.
fn push_cells(
    out: &mut Vec<u8>,
    view: &View<'_>,
    attributes: &Attributes,
    cells: &mut Cells<'_>,
    row: &Row<'_>,
) {
    let [name, date, size, description] = attributes.columns;
    if !view.has(Flags::SUPPRESS_ICON) {
        put!(out, "<td", attributes.icon, ">");
        cells.push_icon(out, row);
        put!(out, "</td>");
    }
    put!(out, "<td", name, ">");
    let width = view.settings.options.name_width.unwrap_or_default();
    cells::push_name(out, row, if width.fits_longest { row.text.len() } else { width.bytes });
    if view.shows(Column::Modified) {
        put!(out, "</td><td", date);
        match row.local_time() {
            Some(time) => {
                put!(out, attributes.alignment, ">");
                cells.push_date(out, time);
            }
            None => put!(out, ">", EMPTY),
        }
    }
    if view.shows(Column::Size) {
        put!(out, "</td><td", size, attributes.alignment, ">");
        cells.push_size(out, row);
    }
    if view.shows(Column::Description) {
        put!(out, "</td><td", description, ">");
        cells.push_description(out, row, EMPTY);
    }
}
