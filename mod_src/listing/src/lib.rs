//! A directory listing without a web server: settings, entries, order and output formats.
//!
//! Data flows one way: [`settings::Settings`] and a [`query::Query`] make a [`view::View`];
//! a [`scan::Scanner`] finds entries; the caller adds those it may show to a
//! [`model::ListingBuilder`]; one of the [`format`]s writes the sorted [`model::Listing`].

#![forbid(unsafe_code)]

pub mod accept;
pub mod assets;
pub mod date;
pub mod escape;
pub mod format;
pub mod html;
pub mod kind;
pub mod limits;
pub mod model;
pub mod natural;
pub mod pattern;
pub mod query;
pub mod scan;
pub mod settings;
pub mod sort;
pub mod text;
pub mod validator;
pub mod view;
