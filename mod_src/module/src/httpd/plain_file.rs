//! Whether httpd would send a request's file just as it is on disk.

use super::{Request, bytes, sys};

impl<'r> Request<'r> {
    /// Whether it is a client's request for a regular file that no handler was configured for. The
    /// body of a subrequest would end up under another URL.
    pub fn is_for_plain_file(&self) -> bool {
        // SAFETY: the record is live, and the name is null or outlives its pool.
        let handler = unsafe { bytes(self.fields().handler) }.unwrap_or_default();
        // Where none was set, httpd puts the media type, or nothing.
        let is_default = [b"", &b"default-handler"[..], self.media_type().as_bytes()].contains(&handler);
        is_default && self.fields().main.is_null() && self.is_regular_file() && self.path_info().is_empty()
    }

    /// The names of the output filters that work on the content, rather than on the protocol.
    pub fn content_filters(&self) -> Vec<&'r [u8]> {
        // SAFETY: the chain belongs to the live request, and each filter has a record.
        unsafe {
            std::iter::successors(self.fields().output_filters.as_ref(), |filter| filter.next.as_ref())
                .map(|filter| &*filter.frec)
                .filter(|record| record.ftype < sys::AP_FTYPE_PROTOCOL)
                .map(|record| bytes(record.name).unwrap_or_default())
                .collect()
        }
    }
}
