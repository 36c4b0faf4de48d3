//! Renders Markdown as GitHub does. Anyone may have uploaded it, so the result has no script, form
//! or style, and makes no request to another origin.

mod anchors;
mod finish;
mod footnotes;
mod prose;
mod render;
mod sanitize;
mod source;

use crate::text::limits::Exceeded;

pub fn to_html(markdown: &str) -> Result<String, Exceeded> {
    let markdown = source::without_front_matter(markdown);
    source::check_table_cells(markdown)?;
    let rendered = render::render(markdown)?;
    // Without raw HTML, all tags are the renderer's own. `finish` checks the URLs in either case.
    let html = if rendered.has_raw_html { sanitize::clean(&rendered.html)? } else { rendered.html };
    finish::finish(&html)
}
