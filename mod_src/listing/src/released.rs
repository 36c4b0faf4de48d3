//! The paths under which version 0.1 offered what now lies in the layers. They stay valid.

pub use crate::format::validator;
pub use crate::html::assets;
pub use crate::model::{kind, scan};
pub use crate::negotiation::accept;
pub use crate::text::{date, escape, limits, natural, pattern};
pub use crate::view::query;

pub mod sort {
    pub use crate::settings::{Column, Order};
}
