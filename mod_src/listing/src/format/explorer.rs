//! The shell of Wrench, the explorer. Its script fills it from index pages.

use crate::html::Frame;
use crate::html::assets::{EXPLORER_CSS, EXPLORER_JS, INDEX_CSS};
use crate::view::View;

pub fn page(view: &View<'_>, url_path: &[u8]) -> String {
    let title = format!("Explore {}", Frame::title_path(view, url_path));
    let head = Frame::own_head(view, &title, &[&INDEX_CSS, &EXPLORER_CSS], &EXPLORER_JS);
    format!(
        "{head}</head>\n<body class=\"wrench\">\n<h1>{title}</h1>\n\
         <noscript><p>The explorer needs JavaScript. The <a href=\"./\">plain listing</a> does not.</p></noscript>\n\
         </body>\n</html>\n"
    )
}
