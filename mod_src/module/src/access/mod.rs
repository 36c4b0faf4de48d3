//! The access check and all its shortcuts.

mod check;
mod lookalikes;
mod provenance;
mod stat_memo;

pub use check::AccessCheck;
pub use provenance::Provenance;
pub use stat_memo::StatMemo;
