//! A listing's bytes. Its headers need the hash of all of them, so they are written before anything
//! is sent: into memory if they are few enough, and else a second time.

use std::io;

use autoindex_listing::format::{Document, Summary};

use super::gzip::Gzip;

const ENTRIES_FOR_A_HELPER: usize = 300;

type Sink<'s> = &'s mut dyn FnMut(&[u8]) -> io::Result<()>;

pub enum Content<'d> {
    /// As it will be sent.
    Kept(Vec<u8>),
    Plain(&'d Document<'d>, u64),
    Gzipped(&'d Document<'d>),
}

impl<'d> Content<'d> {
    pub fn new(document: &'d Document<'d>, summary: Summary, is_gzipped: bool) -> io::Result<Self> {
        Ok(match (summary.body, is_gzipped) {
            (Some(body), false) => Self::Kept(body),
            (Some(body), true) => Self::Kept(Gzip::whole(&body)?),
            (None, false) => Self::Plain(document, summary.length),
            (None, true) => Self::Gzipped(document),
        })
    }

    /// As it will be sent, if that is known.
    pub fn length(&self) -> Option<u64> {
        match self {
            Self::Kept(body) => Some(body.len() as u64),
            Self::Plain(_, length) => Some(*length),
            Self::Gzipped(_) => None,
        }
    }

    pub fn send(&self, sink: Sink<'_>) -> io::Result<()> {
        match self {
            Self::Kept(body) => sink(body),
            Self::Plain(document, _) => document.write(sink),
            Self::Gzipped(document) => {
                let mut gzip = Gzip::new(sink, document.listing.entries.len() >= ENTRIES_FOR_A_HELPER)?;
                document.write(&mut |bytes| gzip.push(bytes))?;
                gzip.finish()
            }
        }
    }
}
