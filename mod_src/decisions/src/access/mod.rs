//! What the subrequests for a listing have met, and which entries need none of their own.

mod configuration;
mod lookalikes;
mod subrequest_log;

pub use configuration::{Configuration, Handler};
pub use lookalikes::{Entry, Folder, Lookalikes, Shortcut, may_share_stats};
pub use subrequest_log::{Counts, SubrequestLog};
