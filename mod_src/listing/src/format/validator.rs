//! Entity tags, and the lists of them in `If-None-Match` and `If-Match`.

/// What mod_deflate and mod_brotli append to a tag, if anything.
const ENCODING_SUFFIXES: [&str; 3] = ["", "-gzip", "-br"];

pub struct EntityTag {
    opaque: String,
    is_weak: bool,
}

impl EntityTag {
    pub fn new(hash: u128, is_weak: bool) -> Self {
        Self { opaque: format!("{hash:032x}"), is_weak }
    }

    pub fn of(body: &str) -> Self {
        Self::new(xxhash_rust::xxh3::xxh3_128(body.as_bytes()), false)
    }

    pub fn header_value(&self) -> String {
        format!("{}\"{}\"", if self.is_weak { "W/" } else { "" }, self.opaque)
    }

    pub fn is_weak(&self) -> bool {
        self.is_weak
    }

    /// Whether a header's list has this tag, in its weak or its compressed form too.
    pub fn is_in(&self, list: &[u8]) -> bool {
        self.is_among(list, |item| Some(item.trim_start_matches("W/")))
    }

    /// The comparison for `If-Match`, in which a weak tag equals nothing.
    pub fn is_strongly_in(&self, list: &[u8]) -> bool {
        self.is_among(list, |item| (!self.is_weak && !item.starts_with("W/")).then_some(item))
    }

    fn is_among(&self, list: &[u8], comparable: impl Fn(&str) -> Option<&str>) -> bool {
        String::from_utf8_lossy(list).split(',').map(str::trim).any(|item| {
            let suffix = comparable(item).and_then(|item| item.trim_matches('"').strip_prefix(&self.opaque));
            item == "*" || suffix.is_some_and(|suffix| ENCODING_SUFFIXES.contains(&suffix))
        })
    }
}
