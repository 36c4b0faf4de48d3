//! A listing's bytes. Its headers need the hash of all of them, so they are written before anything
//! is sent: into memory if they are few enough, and else a second time.

use std::io;

use autoindex_listing::format::Document;
use autoindex_listing::format::validator::EntityTag;

use super::gzip::Gzip;

/// What a request may hold besides its entries.
const MAX_KEPT_BYTES: usize = 1 << 20;
/// With more entries than these, an ordinary page would not fit, and the attempt would be wasted.
const MAX_ENTRIES_KEPT_GZIPPED: usize = 16_000;
const MAX_ENTRIES_KEPT_PLAIN: usize = 1_500;
const ENTRIES_FOR_A_HELPER: usize = 300;
const USUAL_ROW_BYTES: usize = 700;
/// Few and large writes cost least, but httpd copies whatever the socket does not take at once.
const PLAIN_PIECE_BYTES: usize = 256 * 1024;
const GZIPPED_PIECE_BYTES: usize = 32 * 1024;

type Sink<'s> = &'s mut dyn FnMut(&[u8]) -> io::Result<()>;

pub struct Content<'d> {
    document: &'d Document<'d>,
    is_gzipped: bool,
    pub tag: EntityTag,
    /// Before any compression.
    pub plain_length: u64,
    kept: Option<Vec<u8>>,
}

impl<'d> Content<'d> {
    /// Without `is_likely_sent`, no time goes into compressing it yet.
    pub fn prepare(
        document: &'d Document<'d>,
        content_type: &str,
        is_gzipped: bool,
        is_likely_sent: bool,
    ) -> io::Result<Self> {
        let most_entries = if is_gzipped { MAX_ENTRIES_KEPT_GZIPPED } else { MAX_ENTRIES_KEPT_PLAIN };
        let may_keep = document.listing.entries.len() <= most_entries && (is_likely_sent || !is_gzipped);
        let mut kept = may_keep.then(Vec::new);
        if let Some(kept) = kept.as_mut().filter(|_| !is_gzipped) {
            // Growing would copy it. Failing here only means that it grows.
            let _ = kept.try_reserve((document.listing.entries.len() * USUAL_ROW_BYTES).min(MAX_KEPT_BYTES));
        }
        let mut keep = |bytes: &[u8]| {
            kept.take_if(|kept| {
                kept.len() + bytes.len() > MAX_KEPT_BYTES || kept.try_reserve(bytes.len()).is_err()
            });
            kept.iter_mut().for_each(|kept| kept.extend_from_slice(bytes));
            Ok(())
        };
        let (tag, plain_length) = encode(document, is_gzipped && may_keep, &mut keep, |sink| {
            document.write_and_hash(content_type, sink)
        })?;
        Ok(Self { document, is_gzipped, tag, plain_length, kept })
    }

    /// As it will be sent, if that is known.
    pub fn length(&self) -> Option<u64> {
        let kept = self.kept.as_ref().map(|kept| kept.len() as u64);
        kept.or((!self.is_gzipped).then_some(self.plain_length))
    }

    pub fn send(&self, sink: Sink<'_>) -> io::Result<()> {
        match &self.kept {
            Some(kept) => kept
                .chunks(if self.is_gzipped { GZIPPED_PIECE_BYTES } else { PLAIN_PIECE_BYTES })
                .try_for_each(sink),
            None => encode(self.document, self.is_gzipped, sink, |sink| self.document.write(sink)),
        }
    }
}

/// Passes what `write` writes to `sink`, compressed or as it is.
fn encode<T>(
    document: &Document<'_>,
    is_gzipped: bool,
    sink: Sink<'_>,
    write: impl FnOnce(Sink<'_>) -> io::Result<T>,
) -> io::Result<T> {
    if !is_gzipped {
        return write(sink);
    }
    let mut gzip = Gzip::new(sink, document.listing.entries.len() >= ENTRIES_FOR_A_HELPER)?;
    let result = write(&mut |bytes| gzip.push(bytes))?;
    gzip.finish().map(|()| result)
}
