//! How a request came about: from the client, or from another request.

use super::{Request, bytes, sys};

impl<'r> Request<'r> {
    /// The request that this one is a subrequest of.
    pub fn parent(&self) -> Option<Self> {
        self.relative(self.fields().main)
    }

    /// The request that was internally redirected to this one.
    pub fn predecessor(&self) -> Option<Self> {
        self.relative(self.fields().prev)
    }

    /// The decoded path and the query that the client asked for, before any rewriting.
    pub fn client_target(&self) -> (&'r [u8], &'r [u8]) {
        if let Some(earlier) = self.parent().or_else(|| self.predecessor()) {
            return earlier.client_target();
        }
        let target = &self.fields().parsed_uri;
        // SAFETY: the strings are in the request's pool.
        unsafe { (bytes(target.path).unwrap_or_default(), bytes(target.query).unwrap_or_default()) }
    }

    fn relative(&self, record: *mut sys::request_rec) -> Option<Self> {
        // SAFETY: both kinds of relative outlive this request, on this thread.
        (!record.is_null()).then(|| unsafe { Self::new(record) })
    }
}
