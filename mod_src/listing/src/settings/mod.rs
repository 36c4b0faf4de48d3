//! What the directives say, and how sections inherit it.

mod column;
mod directives;
mod features;
mod options;
mod rules;
mod section;
mod setters;
mod value;

pub use column::{Column, Order};
pub use directives::{Arguments, Context, DIRECTIVES, Directive};
pub use features::{Feature, Features};
pub use options::{Flags, Options, Width};
pub(crate) use rules::Shortlist;
pub use rules::{DescriptionRule, LabelRule, Rules, Subject};
pub use section::{IndexCache, Markup, Settings, Xslt};
pub use value::Bytes;
