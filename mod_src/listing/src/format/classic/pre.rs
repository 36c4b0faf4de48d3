//! The `<pre>` layout of `FancyIndexing`.

use std::io;

use super::bytes::{push_spaces, void_tag_end};
use super::cells::{self, Cells};
use super::rows::{Row, Rows};
use crate::format::Output;
use crate::model::Listing;
use crate::settings::{Column, Flags, Width};
use crate::view::View;

const NO_ICON: &str = "     ";
/// That of the old date format and its gap, under either format.
const DATE_WIDTH: usize = 19;

pub fn write(listing: &Listing<'_>, output: &mut Output<'_>) -> io::Result<()> {
    let view = listing.view;
    let rows = Rows::new(listing);
    let name_width = match view.settings.options.name_width.unwrap_or_default() {
        // For the parent, its path counts and not its text.
        Width { bytes, fits_longest: true } => {
            rows.iter().map(|row| row.target.len()).fold(bytes, usize::max)
        }
        Width { bytes, .. } => bytes,
    };
    let rule = (!view.has(Flags::SUPPRESS_RULES)).then(|| ["<hr", void_tag_end(view)].concat());

    put!(output.bytes(), "<pre>");
    push_headings(output.bytes(), view, name_width);
    put!(output.bytes(), rule.as_deref().unwrap_or("\n"));
    let mut cells = Cells::new(listing, NO_ICON);
    for row in rows.iter() {
        push_row(output.bytes(), view, &mut cells, &row, name_width);
        output.end_entry()?;
    }
    put!(output.bytes(), rule.as_deref().unwrap_or_default(), "</pre>\n");
    Ok(())
}

fn push_headings(out: &mut Vec<u8>, view: &View<'_>, name_width: usize) {
    if !view.has(Flags::SUPPRESS_ICON) {
        put!(out, &cells::heading_icon(view, "Icon ", NO_ICON), " ");
    }
    for column in cells::shown_columns(view) {
        cells::push_heading(out, view, column);
        let width = match column {
            Column::Name => name_width + 1,
            Column::Modified => DATE_WIDTH,
            Column::Size => "1.5K  ".len(),
            _ => 0,
        };
        push_spaces(out, width.saturating_sub(column.heading().len()));
    }
}

fn push_row(out: &mut Vec<u8>, view: &View<'_>, cells: &mut Cells<'_>, row: &Row<'_>, name_width: usize) {
    if !view.has(Flags::SUPPRESS_ICON) {
        cells.push_icon(out, row);
        out.push(b' ');
    }
    cells::push_name(out, row, name_width);
    out.push(b' ');
    if view.shows(Column::Modified) {
        match row.local_time() {
            Some(time) => cells.push_date(out, time),
            None => push_spaces(out, DATE_WIDTH),
        }
    }
    if view.shows(Column::Size) {
        cells.push_size(out, row);
        put!(out, "  ");
    }
    if view.shows(Column::Description) {
        cells.push_description(out, row, "");
    }
    out.push(b'\n');
}
