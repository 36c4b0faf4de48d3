//! The values that directives take.

use std::sync::Arc;

pub type Bytes = Arc<[u8]>;

pub fn inherit<T: Clone>(own: &Option<T>, outer: &Option<T>) -> Option<T> {
    own.as_ref().or(outer.as_ref()).cloned()
}

pub fn quoted(word: &[u8]) -> String {
    format!("'{}'", word.escape_ascii())
}
