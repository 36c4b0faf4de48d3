//! The icon cell.

use crate::html::decode_references;
use crate::model::Look;
use crate::settings::Flags;
use crate::text::escape::push_attribute;
use crate::view::View;

/// Stands over a built-in icon, for scrapers that tell folders from files by the alt text.
const CLEAR_PIXEL: &str = "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7";

/// `theme_attributes` is `Some` on a themed page, which has no built-in icons. A page for an XML parser needs
/// no [`CLEAR_PIXEL`], which is a sixth of a row.
pub fn push_cell(
    out: &mut String,
    view: &View<'_>,
    look: &Look<'_>,
    theme_attributes: Option<&str>,
    is_xml: bool,
    href: &str,
) {
    let is_link = view.has(Flags::ICONS_ARE_LINKS);
    let url = look.icon.or(view.settings.default_icon.as_deref());
    let alt = ["[", &look.alt.map_or("   ".into(), |alt| alt_text(view, alt)), "]"].concat();
    let as_given = || url.map(|url| image(view, &view.decode(url), &alt));
    let built_in = url.map_or(Some(look.kind), |url| look.kind.replacing(url));
    out.push_str("<td");
    let content = match (theme_attributes, built_in) {
        (Some(attributes), _) => {
            out.push_str(attributes);
            as_given().unwrap_or("&#160;".into())
        }
        (None, None) => as_given().unwrap_or_default(),
        (None, Some(kind)) => {
            push!(out, " class=\"", kind.class(), "\"");
            if is_link || (url.is_some() && !is_xml) { image(view, CLEAR_PIXEL, &alt) } else { String::new() }
        }
    };
    if is_link {
        push!(out, "><a href=\"", href, "\">", &content, "</a></td>");
    } else {
        push!(out, ">", &content, "</td>");
    }
}

/// The content of the column's heading.
pub fn heading(view: &View<'_>, is_themed: bool) -> String {
    match view.settings.icons.for_heading() {
        Some(rule) if !is_themed && crate::model::kind::Kind::File.replacing(&rule.label).is_some() => {
            image(view, CLEAR_PIXEL, "[ICO]")
        }
        Some(rule) => image(view, &view.decode(&rule.label), "[ICO]"),
        None if is_themed => "&#160;".into(),
        None => String::new(),
    }
}

/// mod_autoindex writes alt texts as markup, so they may hold references.
pub fn alt_text(view: &View<'_>, alt: &[u8]) -> String {
    decode_references(&view.decode(alt))
}

fn image(view: &View<'_>, url: &str, alt: &str) -> String {
    let options = &view.settings.options;
    let mut out = String::with_capacity(url.len() + alt.len() + 64);
    out.push_str("<img");
    push_attribute(&mut out, "src", url);
    push_attribute(&mut out, "alt", alt);
    for (name, size) in [("width", options.icon_width), ("height", options.icon_height)] {
        if let Some(size) = size {
            push_attribute(&mut out, name, &size.to_string());
        }
    }
    out + " />"
}
