//! Safe wrappers over httpd and APR. They know nothing of listings: see [`Module`].

mod capture;
mod config;
mod contract;
mod file_info;
mod guard;
mod module;
mod pool;
mod raw;
mod request;
mod response;
mod sections;
mod server;
mod status;
mod subrequest;
mod sys;

pub use capture::Included;
pub use config::Commands;
pub use contract::{Arguments, Command, Module};
pub use file_info::{Stat, StatSource};
pub use module::Record;
pub(crate) use module::export_module;
use raw::{bytes, c_string, items};
pub use request::{Level, Request};
pub use response::parse_http_date;
pub use sections::NameSections;
pub use server::{Phases, modules_in};
pub use status::Status;
pub use subrequest::Subrequest;
