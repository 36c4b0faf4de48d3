//! The output formats. Each is one file that writes a [`Document`] to an [`Output`].

/// Appends each piece to a string. Unlike `extend`, it lets the compiler see the lengths of literals.
macro_rules! push {
    ($out:expr, $($piece:expr),+ $(,)?) => {{ $($out.push_str($piece);)+ }};
}

mod eplf;
pub mod explorer;
mod http_index;
mod json;
mod number;
mod output;
mod page;

use std::io;

use xxhash_rust::xxh3::Xxh3Default;

use crate::html::Frame;
use crate::model::Listing;
use crate::validator::EntityTag;
use output::{Output, PIECE_BYTES, Piece};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Html,
    /// The same page, typed as XML.
    Xml,
    Json,
    HttpIndex,
    Eplf,
}

impl Format {
    pub const fn media_type(self) -> &'static str {
        match self {
            Self::Html => "text/html",
            Self::Xml => "application/xhtml+xml",
            Self::Json => "application/json",
            Self::HttpIndex => "application/http-index-format",
            Self::Eplf => "text/plain",
        }
    }

    pub fn is_page(self) -> bool {
        matches!(self, Self::Html | Self::Xml)
    }
}

pub struct Document<'a> {
    pub format: Format,
    pub listing: &'a Listing<'a>,
    /// Only pages use it.
    pub frame: &'a Frame,
    /// The server's signature, as well-formed markup.
    pub signature: &'a str,
    /// Scheme, host and port of the folder's URL.
    pub origin: &'a str,
}

/// What the headers say of a body.
pub struct Summary {
    pub tag: EntityTag,
    pub length: u64,
    /// A small body is kept, to save writing it again.
    pub body: Option<Vec<u8>>,
}

impl Document<'_> {
    /// Passes the body to `sink` in large pieces.
    pub fn write(&self, sink: &mut dyn FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        self.write_to(&mut Output::new(&mut |bytes, _| sink(bytes)))
    }

    /// Writes the body into a hash, so that the tag cannot miss anything that is shown. The
    /// server's own name is left out, for equal tags across servers; that makes the tag weak.
    pub fn summarize(&self, content_type: &str) -> io::Result<Summary> {
        let mut hasher = Xxh3Default::new();
        hasher.update(content_type.as_bytes());
        let (mut length, mut is_weak, mut kept) = (0, false, Vec::new());
        self.write_to(&mut Output::new(&mut |bytes, piece| {
            is_weak |= piece == Piece::ServerName;
            hasher.update(if piece == Piece::ServerName { b"\0" } else { bytes });
            length += bytes.len();
            if length < PIECE_BYTES {
                kept.extend_from_slice(bytes);
            }
            Ok(())
        }))?;
        let body = (length < PIECE_BYTES).then_some(kept);
        Ok(Summary { tag: EntityTag::new(hasher.digest128(), is_weak), length: length as u64, body })
    }

    fn write_to(&self, out: &mut Output<'_>) -> io::Result<()> {
        match self.format {
            Format::Html | Format::Xml => page::write(self, out),
            Format::Json => json::write(self.listing, out),
            Format::HttpIndex => http_index::write(self, out),
            Format::Eplf => eplf::write(self.listing, out),
        }?;
        out.flush()
    }
}
