//! Whether anybody still waits for the answer.

use super::{Request, sys};

impl Request<'_> {
    /// httpd itself learns of that only when it writes. A client that has closed just its sending side
    /// cannot be told from one that has gone.
    pub fn has_client_gone(&self) -> bool {
        // SAFETY: a live request has a live connection.
        unsafe { sys::aix_has_client_gone(self.fields().connection) != 0 }
    }
}
