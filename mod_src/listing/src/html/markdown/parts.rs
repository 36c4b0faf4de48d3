//! Divides rendered Markdown into parts that can be finished one by one, so that only those with raw HTML
//! go through the sanitiser.
//!
//! A part ends between two outermost blocks, where all raw tags seem closed. Each part is closed by itself
//! later, so a wrong guess here can end a `<details>` too early, but lets no markup out of its place.

use std::ops::Range;

use pulldown_cmark::Event;

use super::sanitize;
use crate::html::serialize::VOID_ELEMENTS;

/// Keeps the list of one part's tags small.
const USUAL_PART_BYTES: usize = 32 * 1024;

#[derive(Debug, PartialEq, Eq)]
pub struct Part {
    /// In the rendered HTML.
    pub range: Range<usize>,
    pub has_raw_html: bool,
}

#[derive(Default)]
pub struct Parts {
    done: Vec<Part>,
    /// Where the blocks begin that are in no part yet.
    start: usize,
    has_raw_html: bool,
    open_blocks: usize,
    open_raw_tags: usize,
}

impl Parts {
    /// `written` is the length of the HTML before this event.
    pub fn note(&mut self, event: &Event<'_>, written: usize) {
        if self.open_blocks == 0 && self.open_raw_tags == 0 {
            self.end_at(written);
        }
        match event {
            Event::Start(_) => self.open_blocks += 1,
            Event::End(_) => self.open_blocks -= 1,
            Event::Html(markup) | Event::InlineHtml(markup) => self.note_raw(markup),
            _ => {}
        }
    }

    fn note_raw(&mut self, markup: &str) {
        self.has_raw_html = true;
        for tag in markup.split('<').skip(1) {
            let name = tag.trim_start_matches('/').split(|next: char| !next.is_ascii_alphanumeric()).next();
            let name = name.unwrap_or_default().to_ascii_lowercase();
            if sanitize::acts_on_content_of(&name) && !VOID_ELEMENTS.contains(&name.as_str()) {
                self.open_raw_tags =
                    self.open_raw_tags.saturating_add_signed(if tag.starts_with('/') { -1 } else { 1 });
            }
        }
    }

    fn end_at(&mut self, end: usize) {
        let (start, has_raw_html) =
            (std::mem::replace(&mut self.start, end), std::mem::take(&mut self.has_raw_html));
        match self.done.last_mut() {
            _ if start == end => {}
            Some(last) if last.has_raw_html == has_raw_html && last.range.len() < USUAL_PART_BYTES => {
                last.range.end = end
            }
            _ => self.done.push(Part { range: start..end, has_raw_html }),
        }
    }

    /// The footnotes lie between `body` and `end`.
    pub fn finish(mut self, body: usize, end: usize, have_footnotes_raw_html: bool) -> Vec<Part> {
        self.end_at(body);
        self.has_raw_html = have_footnotes_raw_html;
        self.end_at(end);
        self.done
    }
}
