//! The access check: which entries are listed, and who may be shown them. This layer reads httpd and acts;
//! `autoindex_decisions` decides.

mod check;
mod probe;
mod restriction;
mod stat_memo;
mod subrequests;
mod tally;
mod virtual_host;
mod watcher;

pub use check::{AccessCheck, Verdict};
pub use probe::Probe;
pub use restriction::{restriction, vary};
pub use subrequests::{Subrequests, share_stats_before_listing};
pub use virtual_host::VirtualHost;
pub use watcher::SubrequestWatcher;
