//! Renders Markdown that anyone may have uploaded: no raw HTML, no script links, and no request
//! to another origin.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};

const LINK_SCHEMES: [&str; 5] = ["http", "https", "mailto", "ftp", "tel"];

pub fn to_html(markdown: &str) -> String {
    // The end tag for each open link or image. `None` if its start was dropped.
    let mut open_ends: Vec<Option<TagEnd>> = Vec::new();
    let mut is_in_link = false;
    let events = Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH);
    let harmless = events.filter_map(|event| match event {
        Event::Start(Tag::HtmlBlock) => Some(Event::Start(Tag::Paragraph)),
        Event::End(TagEnd::HtmlBlock) => Some(Event::End(TagEnd::Paragraph)),
        Event::Html(markup) | Event::InlineHtml(markup) => Some(Event::Text(markup)),
        Event::Start(tag @ (Tag::Link { .. } | Tag::Image { .. })) => {
            let tag = harmless_link(tag).filter(|tag| !(is_in_link && tag.to_end() == TagEnd::Link));
            let end = tag.as_ref().map(Tag::to_end);
            is_in_link |= end == Some(TagEnd::Link);
            open_ends.push(end);
            tag.map(Event::Start)
        }
        Event::End(TagEnd::Link | TagEnd::Image) => {
            let end = open_ends.pop().flatten();
            is_in_link &= end != Some(TagEnd::Link);
            end.map(Event::End)
        }
        other => Some(other),
    });
    let mut out = String::new();
    html::push_html(&mut out, harmless);
    // A Content-Security-Policy refuses style attributes. Quotes in text are not escaped, `<` is.
    out.replace("<th style=\"text-align: ", "<th align=\"")
        .replace("<td style=\"text-align: ", "<td align=\"")
}

/// An image from elsewhere becomes a link to it.
fn harmless_link(tag: Tag<'_>) -> Option<Tag<'_>> {
    match tag {
        Tag::Image { ref dest_url, .. } if is_local(dest_url) => Some(tag),
        Tag::Image { link_type, dest_url, title, id } | Tag::Link { link_type, dest_url, title, id } => {
            let is_safe = scheme(&dest_url).is_none_or(|scheme| LINK_SCHEMES.contains(&scheme.as_str()));
            is_safe.then_some(Tag::Link { link_type, dest_url, title, id })
        }
        _ => None,
    }
}

/// The renderer percent-encodes white space and backslashes, so they hide nothing.
fn is_local(url: &str) -> bool {
    scheme(url).is_none() && !url.starts_with("//")
}

fn scheme(url: &str) -> Option<String> {
    let (scheme, _) = url.split_once(':')?;
    (!scheme.contains(['/', '?', '#'])).then(|| scheme.to_ascii_lowercase())
}
