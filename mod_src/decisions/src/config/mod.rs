//! What the server's configuration and its modules can do to a request.

mod directive;
mod extensions;
mod filters;
mod modules;
mod required_text;
mod rewrite;
mod routes;
mod rule;
mod section;
mod server_config;

pub use directive::Directive;
pub use extensions::Extensions;
pub(crate) use extensions::write_key;
pub use filters::MOD_SECURITY_FILTER;
pub use modules::{AUTHZ_MODULES, HARMLESS_IF_UNUSED, Hook, Phase, UnknownHooks};
pub(crate) use required_text::RequiredText;
pub(crate) use routes::RoutesInFolder;
pub use section::{Kind, Pattern, Resource, Section, Syntax};
pub use server_config::ServerConfig;
