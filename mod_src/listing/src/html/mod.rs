//! Brings in HTML from outside (headers, readmes, descriptions) and writes it as markup that
//! means the same to an XML parser and to an HTML parser.

pub mod assets;
mod deadline;
mod description;
mod frame;
mod insert;
#[cfg(feature = "markdown")]
mod markdown;
mod names;
mod parse;
mod preamble;
mod raw_text;
mod serialize;
mod snippet;

pub use description::Description;
pub use frame::{Frame, LeftOut, Page, Part, Parts};
pub use insert::{Insert, Syntax};
pub use names::{XHTML_NAMESPACE, XLINK_NAMESPACE, is_html_type};
pub use snippet::{decode_references, signature_to_xml};

/// Without the Cargo feature `markdown`, such files are shown as plain text.
pub const RENDERS_MARKDOWN: bool = cfg!(feature = "markdown");
