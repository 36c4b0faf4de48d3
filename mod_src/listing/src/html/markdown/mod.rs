//! Renders Markdown as GitHub does. Anyone may have uploaded it, so the result has no script, form
//! or style, and makes no request to another origin.

mod anchors;
mod finish;
mod footnotes;
mod items;
mod parts;
mod prose;
mod render;
mod sanitize;
mod source;

use super::deadline::Deadline;
use super::parse::{Reader, Scripting};
use super::serialize::{self, Lines};
use crate::text::limits::{self, Exceeded};
use finish::Writer;
use sanitize::Sanitizer;

/// The result is well-formed, and means the same to an XML parser and to an HTML parser.
pub fn to_markup(markdown: &str, deadline: Deadline) -> Result<String, Exceeded> {
    let markdown = source::without_front_matter(markdown);
    source::check_table_cells(markdown)?;
    source::check_nesting(markdown)?;
    let rendered = render::render(markdown, deadline)?;

    let (mut writer, mut sanitizer) = (Writer::new(deadline), None);
    let mut markup = String::with_capacity(rendered.html.len());
    for part in rendered.parts {
        let html = render::with_align_attributes(&rendered.html[part.range]);
        // Without raw HTML, all tags are the renderer's own. The writer checks the URLs in either case.
        match (!part.has_raw_html).then(|| items::of_rendered(&html)).flatten() {
            Some(items) => writer.write(&items, &mut markup)?,
            None => {
                let clean = sanitizer.get_or_insert_with(Sanitizer::new).clean(&html, deadline)?;
                markup.push_str(&finish_raw(&clean, &mut writer, deadline)?);
            }
        }
        if markup.len() > limits::MARKUP_BYTES {
            return Err(Exceeded::MarkupBytes);
        }
    }
    Ok(markup)
}

fn finish_raw(clean: &str, writer: &mut Writer, deadline: Deadline) -> Result<String, Exceeded> {
    let mut finished = String::new();
    writer.write(
        &items::of_fragment(&Reader::until(deadline).fragment(clean, Scripting::On)?),
        &mut finished,
    )?;
    // The writer has added and renamed elements, and a parser may nest those in another way.
    let mut reader = Reader::until(deadline);
    let settled = reader.fragment(&finished, Scripting::On)?;
    serialize::fragment(&settled, Lines::Many, reader)
}
