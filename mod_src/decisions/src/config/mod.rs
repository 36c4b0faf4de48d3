//! What the server's configuration and its modules can do to a request.

mod directive;
mod extensions;
mod filters;
mod modules;
mod outline;
mod rewrite;
mod routes;
mod rule;
mod section;
mod security;

pub use directive::Directive;
pub use extensions::Extensions;
pub(crate) use extensions::write_key;
pub use filters::OutputFilter;
pub use modules::{AUTHZ_MODULES, HARMLESS_IF_UNUSED, Hook, Phase, UnknownHooks};
pub use outline::Outline;
pub(crate) use routes::RoutesInFolder;
pub use section::{Kind, Pattern, Place, Section, Syntax};
