//! The page around the listing. A header may open what the readme closes, so both are parsed as
//! one document around a placeholder, and the result is split there.

use std::fmt;

use html5ever::tree_builder::QuirksMode;
use xxhash_rust::xxh3::xxh3_128;

use super::deadline::Deadline;
use super::parse::Reader;
use super::{Insert, Syntax, XHTML_NAMESPACE, XLINK_NAMESPACE, serialize};
use crate::html::assets::{self, Asset};
use crate::settings::{Flags, Xslt};
use crate::text;
use crate::text::escape::{self, push_attribute};
use crate::text::limits::Exceeded;
use crate::view::View;

const DOCTYPE: &str = "<!DOCTYPE html>\n";
const ENCODING: &str = "<meta http-equiv=\"Content-Type\" content=\"text/html; charset=UTF-8\" />\n";
const POSTAMBLE: &str = "</body>\n</html>\n";

#[derive(Default)]
pub struct Frame {
    pub before: String,
    pub after: String,
    /// The site styles the page itself, and expects the markup of mod_autoindex.
    pub is_themed: bool,
    pub has_readme: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Header,
    Readme,
    /// `IndexHeadInsert` and `IndexStyleSheet`.
    Head,
}

/// Why a part is not on the page.
#[derive(Debug, PartialEq, Eq)]
pub enum LeftOut {
    Exceeds(Exceeded),
    SwallowsListing,
}

impl From<Exceeded> for LeftOut {
    fn from(limit: Exceeded) -> Self {
        Self::Exceeds(limit)
    }
}

impl fmt::Display for LeftOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exceeds(limit) => limit.fmt(f),
            Self::SwallowsListing => write!(f, "its markup leaves no place for the listing"),
        }
    }
}

#[derive(Clone, Copy)]
struct Sources<'a> {
    view: &'a View<'a>,
    /// As markup.
    title: &'a str,
    header: Option<&'a Insert>,
    readme: Option<&'a Insert>,
    uses_configured_head: bool,
}

struct Composed {
    frame: Frame,
    /// No element of the header is open around the listing.
    is_in_body: bool,
}

impl Composed {
    /// Rendered Markdown is well-formed already, and closes nothing but its own elements.
    fn with_finished_readme(self, readme: &Insert) -> Frame {
        let Frame { after, .. } = &self.frame;
        let (line_end, rest) = after.split_at(usize::from(after.starts_with('\n')));
        Frame { after: [line_end, &readme.html, rest].concat(), has_readme: true, ..self.frame }
    }
}

impl Frame {
    /// Always succeeds: a part that cannot be used is left out, and passed to `report`.
    pub fn new(
        view: &View<'_>,
        url_path: &[u8],
        header: Option<&Insert>,
        readme: Option<&Insert>,
        report: impl FnMut(Part, LeftOut),
    ) -> Self {
        Self::with_title(view, &format!("Index of {}", readable_path(view, url_path)), header, readme, report)
    }

    /// `title` is plain text, and stands in place of `Index of /path`.
    pub fn with_title(
        view: &View<'_>,
        title: &str,
        header: Option<&Insert>,
        readme: Option<&Insert>,
        mut report: impl FnMut(Part, LeftOut),
    ) -> Self {
        let title = &escape::inline(title);
        let mut usable = Sources { view, title, header: None, readme: None, uses_configured_head: false };
        let mut composed = usable.plain();
        // One part after another, so that each has its own time, and a fault is laid to the right one.
        for (part, insert) in [(Part::Head, None), (Part::Header, header), (Part::Readme, readme)] {
            let attempt = match (part, insert) {
                (Part::Head, _)
                    if view.settings.style_sheet.is_some() || view.settings.head_insert.is_some() =>
                {
                    Sources { uses_configured_head: true, ..usable }
                }
                (Part::Header, Some(_)) => Sources { header, ..usable },
                (Part::Readme, Some(readme)) if readme.syntax == Syntax::Markdown && composed.is_in_body => {
                    return composed.with_finished_readme(readme);
                }
                (Part::Readme, Some(_)) => Sources { readme, ..usable },
                _ => continue,
            };
            match attempt
                .compose(insert.map_or_else(Deadline::new, |insert| Deadline::after(insert.time_left)))
            {
                Ok(with_part) => (usable, composed) = (attempt, with_part),
                Err(reason) => report(part, reason),
            }
        }
        composed.frame
    }

    /// Without the two lines that only an HTML parser needs. The doctype is the first line, or follows the
    /// instruction for a stylesheet.
    pub(crate) fn before_as_xml(&self) -> String {
        let instruction = self.before.split_inclusive('\n').next().filter(|line| line.starts_with("<?"));
        let (instruction, rest) = self.before.split_at(instruction.map_or(0, str::len));
        [instruction, &rest.strip_prefix(DOCTYPE).unwrap_or(rest).replacen(ENCODING, "", 1)].concat()
    }

    /// The start of a page in our own look, up to the end of its head's content.
    pub(crate) fn own_head(view: &View<'_>, title: &str, styles: &[&Asset], script: &Asset) -> String {
        let mut html = head_start(title);
        html.push_str("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\" />\n");
        if !view.has_assets() {
            return html;
        }
        for style in styles {
            html.push_str("<link rel=\"stylesheet\"");
            push_attribute(&mut html, "href", &style.url(view));
            html.push_str(" />\n");
        }
        html.push_str("<script type=\"text/javascript\"");
        push_attribute(&mut html, "src", &script.url(view));
        html + " defer=\"defer\"></script>\n"
    }

    /// The folder's path as markup, without the slash at its end.
    pub(crate) fn title_path(view: &View<'_>, url_path: &[u8]) -> String {
        escape::inline(&readable_path(view, url_path))
    }
}

impl Sources<'_> {
    fn header_replaces_preamble(&self) -> bool {
        self.view.has(Flags::SUPPRESS_HTML_PREAMBLE)
            && self.header.is_some_and(|header| header.syntax == Syntax::Html)
    }

    fn is_themed(&self) -> bool {
        self.view.settings.style_sheet.is_some() || self.header_replaces_preamble()
    }

    /// The frame when all markup is our own, and needs no parsing.
    fn plain(&self) -> Composed {
        Composed { frame: self.frame(true, &self.html_before_listing(), POSTAMBLE.into()), is_in_body: true }
    }

    fn compose(&self, deadline: Deadline) -> Result<Composed, LeftOut> {
        let before = self.html_before_listing();
        self.split_at_listing(&before, deadline).or_else(|reason| {
            if reason != LeftOut::SwallowsListing {
                return Err(reason);
            }
            // It ends inside a comment, a script or the like. Parsing it alone closes that.
            let mut reader = Reader::until(deadline);
            let alone = reader.document(&before)?;
            let doctype = if alone.quirks_mode == QuirksMode::Quirks { "" } else { DOCTYPE };
            self.split_at_listing(&format!("{doctype}{}", serialize::document(&alone, reader)?), deadline)
        })
    }

    fn split_at_listing(&self, before: &str, deadline: Deadline) -> Result<Composed, LeftOut> {
        let readme = self.readme.map_or("", |readme| &readme.html);
        // No file can hold its own hash, so nothing else has this id.
        let id = format!("listing-{:x}", xxh3_128([before, readme].concat().as_bytes()));
        let tag = if self.view.is_names_only { "ul" } else { "table" };
        let mut reader = Reader::until(deadline);
        let html = reader.document(&format!("{before}<{tag} id={id}></{tag}>\n{readme}"))?;

        let mut nodes = html.tree.root().descendants();
        let placeholder = nodes
            .find(|node| node.value().as_element().is_some_and(|element| element.attr("id") == Some(&id)))
            .filter(|node| {
                let is_table = node.value().as_element().is_some_and(|element| element.name() == tag);
                let mut outer = node.ancestors().filter_map(|ancestor| ancestor.value().as_element());
                is_table
                    && outer.all(|outer| &*outer.name.ns == XHTML_NAMESPACE && !hides_content(outer.name()))
            })
            .ok_or(LeftOut::SwallowsListing)?;
        let (before, after) = serialize::document_around(&html, placeholder.id(), reader)?;
        // A theme that was made without a doctype needs the browser's quirks mode.
        let frame = self.frame(html.quirks_mode != QuirksMode::Quirks, &before, after + "\n");
        let parent = placeholder.parent().and_then(|parent| parent.value().as_element());
        let is_last = placeholder.next_siblings().all(|next| next.value().is_text());
        Ok(Composed { frame, is_in_body: is_last && parent.is_some_and(|parent| parent.name() == "body") })
    }

    fn frame(&self, has_doctype: bool, before: &str, after: String) -> Frame {
        let mut start = self.stylesheet_instruction().unwrap_or_default();
        start.push_str(if has_doctype { DOCTYPE } else { "" });
        start.push_str(before.strip_prefix(DOCTYPE).unwrap_or(before));
        // Every row starts a line.
        if !start.ends_with('\n') {
            start.push('\n');
        }
        Frame { before: start, after, is_themed: self.is_themed(), has_readme: self.readme.is_some() }
    }

    fn stylesheet_instruction(&self) -> Option<String> {
        let url = match self.view.settings.xslt.as_ref()? {
            Xslt::None => return None,
            Xslt::Builtin if !self.view.has_assets() => return None,
            Xslt::Builtin => assets::SORT_XSL.url(self.view),
            Xslt::Url(url) => self.view.decode(url),
        };
        let url = self.view.reachable(&url)?;
        Some(format!("<?xml-stylesheet type=\"text/xsl\" href=\"{}\"?>\n", escape::inline(&url)))
    }

    fn html_before_listing(&self) -> String {
        let (view, settings, title) = (self.view, self.view.settings, self.title);
        let mut html = String::new();
        if !self.header_replaces_preamble() {
            html = match self.is_themed() {
                true => head_start(title),
                false => Frame::own_head(view, title, &[&assets::INDEX_CSS], &assets::INDEX_JS),
            };
            if self.uses_configured_head {
                // Both are markup to mod_autoindex, so `&amp;` in the URL is one ampersand.
                if let Some(url) = &settings.style_sheet {
                    html.push_str("<link rel=\"stylesheet\"");
                    push_attribute(&mut html, "href", &view.decode(url).replace("&amp;", "&"));
                    html.push_str(" type=\"text/css\" />\n");
                }
                html.extend(settings.head_insert.as_deref().map(|markup| view.decode(markup)));
            }
            html.push_str("</head>\n<body>\n");
        }
        match self.header {
            Some(header) => html + &header.html,
            None if settings.style_sheet.is_some() => html + &format!("<h1 id=\"indextitle\">{title}</h1>\n"),
            None => html + &format!("<h1>{title}</h1>\n"),
        }
    }
}

/// Each folder of the path may have an encoding of its own.
fn readable_path(view: &View<'_>, url_path: &[u8]) -> String {
    let folders: Vec<_> = url_path.split(|&byte| byte == b'/').map(|name| view.decode(name)).collect();
    match text::readable(folders.join("/")).trim_end_matches('/') {
        "" => "/".into(),
        path => path.into(),
    }
}

fn hides_content(element: &str) -> bool {
    matches!(element, "template" | "select")
}

fn head_start(title: &str) -> String {
    format!(
        "{DOCTYPE}<html xmlns=\"{XHTML_NAMESPACE}\" xmlns:xlink=\"{XLINK_NAMESPACE}\" xml:lang=\"en\" lang=\"en\">\n\
         <head>\n\
         {ENCODING}\
         <title>{title}</title>\n"
    )
}
