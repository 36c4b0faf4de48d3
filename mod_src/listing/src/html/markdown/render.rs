//! Markdown to HTML, with GitHub's extensions. Raw HTML and all URLs are still unchecked.

use std::cell::Cell;
use std::fmt;
use std::ops::Range;

use pulldown_cmark::{BlockQuoteKind, Event, Options, Parser, Tag, TagEnd, html};

use super::footnotes::Footnotes;
use super::parts::{Part, Parts};
use super::prose::LONGEST_WORD;
use crate::html::deadline::Deadline;
use crate::text::limits::{self, Exceeded};

/// The classes of the `span` that holds a checkbox's place, since the sanitiser admits no `input`.
pub const OPEN_TASK: &str = "task-open";
pub const DONE_TASK: &str = "task-done";

const EVENTS_PER_CHECK: usize = 64;

const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_GFM);

/// GitHub shows these tags as text, for they change how the rest is parsed. The last is our
/// addition: it makes the sanitiser's parser copy elements, unseen by our limits.
const SHOWN_AS_TEXT: [&str; 10] = [
    "iframe",
    "noembed",
    "noframes",
    "plaintext",
    "script",
    "style",
    "textarea",
    "title",
    "xmp",
    "selectedcontent",
];

pub struct Rendered {
    pub html: String,
    pub parts: Vec<Part>,
}

pub fn render(markdown: &str, deadline: Deadline) -> Result<Rendered, Exceeded> {
    let all_events = Parser::new_ext(markdown, EXTENSIONS).into_offset_iter().enumerate();
    let in_time =
        all_events.take_while(|(count, _)| count % EVENTS_PER_CHECK != 0 || deadline.check().is_ok());
    let mut events = in_time.map(|(_, event)| event).fuse();
    let mut footnotes = Footnotes::new(markdown);
    let length = Cell::new(0);
    let mut out = Bounded { html: String::new(), length: &length, room: limits::MARKUP_BYTES };
    let (mut parts, mut have_footnotes_raw_html) = (Parts::default(), false);
    // For each footnote that has begun: its label, and where its HTML starts.
    let mut open_footnotes = Vec::new();
    loop {
        let mut boundary = None;
        let stretch = events.by_ref().map_while(|(event, range)| {
            match &event {
                Event::Start(Tag::FootnoteDefinition(_)) | Event::End(TagEnd::FootnoteDefinition) => {
                    boundary = Some(event);
                    return None;
                }
                _ if open_footnotes.is_empty() => parts.note(&event, length.get()),
                Event::Html(_) | Event::InlineHtml(_) => have_footnotes_raw_html = true,
                _ => {}
            }
            Some(match event {
                Event::FootnoteReference(label) => Event::InlineHtml(footnotes.reference(&label).into()),
                event => as_on_github(event, markdown, range),
            })
        });
        html::write_html_fmt(&mut out, stretch).map_err(|_| Exceeded::MarkupBytes)?;
        match boundary {
            Some(Event::Start(Tag::FootnoteDefinition(label))) => open_footnotes.push((label, length.get())),
            Some(_) => {
                if let Some((label, start)) = open_footnotes.pop() {
                    footnotes.define(&label, out.html.split_off(start));
                    length.set(start);
                }
            }
            None => break,
        }
    }
    deadline.check()?;
    footnotes.push_section(&mut out.html);
    let parts = parts.finish(length.get(), out.html.len(), have_footnotes_raw_html);
    Ok(Rendered { html: out.html, parts })
}

/// A Content-Security-Policy refuses style attributes. Quotes in text are not escaped, `<` is.
pub fn with_align_attributes(html: &str) -> String {
    html.replace("<th style=\"text-align: ", "<th align=\"")
        .replace("<td style=\"text-align: ", "<td align=\"")
}

fn as_on_github<'a>(event: Event<'a>, markdown: &'a str, range: Range<usize>) -> Event<'a> {
    match event {
        Event::Html(markup) => Event::Html(with_tags_as_text(&markup).into()),
        Event::InlineHtml(markup) => Event::InlineHtml(with_tags_as_text(&markup).into()),
        Event::TaskListMarker(is_done) => {
            let class = if is_done { DONE_TASK } else { OPEN_TASK };
            Event::InlineHtml(format!("<span class=\"{class}\"></span> ").into())
        }
        Event::Start(Tag::BlockQuote(Some(kind))) => Event::Html(alert_start(kind).into()),
        Event::End(TagEnd::BlockQuote(Some(_))) => Event::Html("</div>\n".into()),
        Event::Start(Tag::Emphasis) | Event::End(TagEnd::Emphasis) if is_in_bare_url(markdown, &range) => {
            Event::Text(markdown[range][..1].into())
        }
        Event::Start(Tag::Strong) | Event::End(TagEnd::Strong) if is_in_bare_url(markdown, &range) => {
            Event::Text(markdown[range][..2].into())
        }
        other => other,
    }
}

fn with_tags_as_text(markup: &str) -> String {
    let mut pieces = markup.split('<');
    let mut out = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let tag = piece.strip_prefix('/').unwrap_or(piece);
        let name = tag.split(|c: char| c.is_ascii_whitespace() || c == '/' || c == '>').next().unwrap_or(tag);
        let is_text = SHOWN_AS_TEXT.iter().any(|shown| name.eq_ignore_ascii_case(shown));
        out.extend([if is_text { "&lt;" } else { "<" }, piece]);
    }
    out
}

fn alert_start(kind: BlockQuoteKind) -> String {
    let title = match kind {
        BlockQuoteKind::Note => "Note",
        BlockQuoteKind::Tip => "Tip",
        BlockQuoteKind::Important => "Important",
        BlockQuoteKind::Warning => "Warning",
        BlockQuoteKind::Caution => "Caution",
    };
    let name = title.to_ascii_lowercase();
    format!("<div class=\"markdown-alert-{name}\">\n<p class=\"markdown-alert-title\">{title}</p>\n")
}

/// The marks in `https://example.org/__init__.py` and `https://example.org/a*b*c` are no emphasis.
fn is_in_bare_url(markdown: &str, emphasis: &Range<usize>) -> bool {
    let is_part_of_url = |byte: &u8| byte.is_ascii_graphic() && !b"<>()[]`".contains(byte);
    let (before, inner) = (&markdown.as_bytes()[..emphasis.start], &markdown.as_bytes()[emphasis.clone()]);
    if inner.len() > LONGEST_WORD || !inner.iter().all(is_part_of_url) {
        return false;
    }
    let word = before.iter().rev().take(200).take_while(|byte| is_part_of_url(byte)).count();
    markdown[emphasis.start - word..emphasis.start].contains("://")
}

/// Refuses more than its room, since a few bytes of Markdown can stand for much HTML.
struct Bounded<'a> {
    html: String,
    /// That of `html`, for the events to read while it is written.
    length: &'a Cell<usize>,
    room: usize,
}

impl fmt::Write for Bounded<'_> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.room = self.room.checked_sub(piece.len()).ok_or(fmt::Error)?;
        self.html.push_str(piece);
        self.length.set(self.html.len());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn raw_parts(markdown: &str) -> Vec<String> {
        let rendered = render(markdown, Deadline::new()).unwrap();
        let whole: String = rendered.parts.iter().map(|part| &rendered.html[part.range.clone()]).collect();
        assert_eq!(whole, rendered.html);
        let raw = rendered.parts.iter().filter(|part| part.has_raw_html);
        raw.map(|part| rendered.html[part.range.clone()].replace('\n', "")).collect()
    }

    #[test]
    fn a_part_with_raw_html_ends_where_its_tags_are_closed() {
        assert_eq!(raw_parts("a\n\n- [x] b[^1]\n\n> [!TIP]\n> c\n\n[^1]: d"), [""; 0]);
        assert_eq!(raw_parts("a\n\nVec<T><br>\n\nb"), ["<p>Vec<T><br></p>"]);
        assert_eq!(raw_parts("a\n\n<DETAILS>\n\nb\n\n</details>\n\nc"), ["<DETAILS><p>b</p></details>"]);
        assert_eq!(raw_parts("a\n\n<div>\n\nb\n\nc"), ["<div><p>b</p><p>c</p>"]);
    }

    #[test]
    fn raw_html_in_a_footnote_moves_with_it() {
        let parts = raw_parts("[^1]: <b>a\n\nb[^1]");
        assert!(parts.len() == 1 && parts[0].starts_with("<div class=\"footnotes\">"), "{parts:?}");
    }
}
