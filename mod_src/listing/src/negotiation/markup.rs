//! Chooses between our page and that of mod_autoindex, by `IndexMarkup`.

use super::accept::{self, Offer};
use crate::format::Format;
use crate::settings::{Flags, Markup};
use crate::view::View;

pub const CLASSIC: Offer = Offer { format: Format::Classic, media_type: Format::Classic.media_type() };

/// What the request gets, once [`gets_classic`] has settled the view.
pub fn offer(view: &View<'_>, accept: &[u8]) -> Offer {
    match (view.is_classic, view.has_formats) {
        (true, _) => CLASSIC,
        (false, true) => accept::choose(view.query.presentation, accept, view.has_xslt()),
        (false, false) => Offer { format: Format::Html, media_type: Format::Html.media_type() },
    }
}

/// `has_html_header` takes a subrequest, so it is called only where it decides.
pub fn gets_classic(view: &View<'_>, accept: &[u8], has_html_header: impl FnOnce() -> bool) -> bool {
    // `IndexXSLT` has no say: it turns our page into XML, and not the classic one.
    let gets_html =
        || !view.has_formats || accept::choose(view.query.presentation, accept, false).format == Format::Html;
    let is_themed = || {
        view.settings.style_sheet.is_some() || (view.has(Flags::SUPPRESS_HTML_PREAMBLE) && has_html_header())
    };
    match view.settings.markup.unwrap_or_default() {
        Markup::Xhtml => false,
        Markup::Auto => gets_html() && (!accept::names_xml(accept) || is_themed()),
        Markup::Classic => gets_html(),
    }
}

/// As mod_autoindex joins `Type=` and `Charset=`.
pub fn classic_content_type(view: &View<'_>) -> String {
    let options = &view.settings.options;
    let media_type = options.content_type.as_deref().unwrap_or(CLASSIC.media_type.as_bytes());
    match options.charset.as_deref().unwrap_or(b"ISO-8859-1") {
        b"" => view.decode(media_type),
        charset => view.decode(&[media_type, b";charset=", charset].concat()),
    }
}
