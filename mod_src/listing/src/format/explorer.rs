//! The shell of Wrench, the explorer. Its script takes the listing's place, and fills it from index pages.

use crate::html::{Frame, Page, Parts};
use crate::view::View;

/// Without a header, readme or footer.
pub fn page(view: &View<'_>, url_path: &[u8]) -> String {
    page_in(view, &Frame::of(view, Page::Explorer { url_path }, Parts::default(), |_, _| {}))
}

/// `frame` is one for [`Page::Explorer`].
pub fn page_in(view: &View<'_>, frame: &Frame) -> String {
    let (Frame { before, after, .. }, classes) = (frame, view.settings.feature_classes());
    format!(
        "{before}<div id=\"indexlist\" class=\"listing{classes}\">\n\
         <noscript><p>The explorer needs JavaScript. The <a href=\"./\">plain listing</a> does not.</p></noscript>\n\
         </div>\n{after}"
    )
}
