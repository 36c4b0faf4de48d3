//! The names by which HTML and XML are known.

pub const XHTML_NAMESPACE: &str = "http://www.w3.org/1999/xhtml";
pub const XLINK_NAMESPACE: &str = "http://www.w3.org/1999/xlink";

pub fn is_html_type(media_type: &str) -> bool {
    ["text/html", "application/xhtml+xml"].iter().any(|html| media_type.eq_ignore_ascii_case(html))
}
