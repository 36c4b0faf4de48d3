//! The access check and all its shortcuts: which entries are listed, and who may be shown them.

mod check;
mod guards;
mod lookalikes;
mod modules;
mod outline;
mod provenance;
mod routes;
mod site;
mod stat_memo;
mod trail;

pub use check::{AccessCheck, Verdict};
pub use lookalikes::Probe;
pub use provenance::Provenance;
pub use site::Site;
pub use trail::Trail;
