//! The access check: which entries are listed, and who may be shown them. This layer reads httpd and acts;
//! `autoindex_decisions` decides.

mod audience;
mod check;
mod host;
mod probe;
mod site;
mod stat_memo;
mod tally;
mod watcher;

pub use audience::Audience;
pub use check::{AccessCheck, Verdict};
pub use host::Host;
pub use probe::Probe;
pub use site::Site;
pub use watcher::SubrequestWatcher;
