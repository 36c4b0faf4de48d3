//! Entity tags, and the lists of them in `If-None-Match` and `If-Match`.

/// What mod_deflate and mod_brotli append to a tag.
const ENCODING_SUFFIXES: [&str; 2] = ["-gzip", "-br"];

pub struct EntityTag {
    opaque: String,
    is_weak: bool,
}

/// The form in which a client holds a tag.
pub struct HeldTag {
    pub header_value: String,
    pub is_of_compressed_body: bool,
}

impl EntityTag {
    pub fn new(hash: u128, is_weak: bool) -> Self {
        Self { opaque: format!("{hash:032x}"), is_weak }
    }

    pub fn of(body: &str) -> Self {
        Self::new(xxhash_rust::xxh3::xxh3_128(body.as_bytes()), false)
    }

    pub fn header_value(&self) -> String {
        self.with_suffix("")
    }

    pub fn is_weak(&self) -> bool {
        self.is_weak
    }

    /// Finds this tag in a header's list, comparing weakly.
    pub fn find_in(&self, list: &[u8]) -> Option<HeldTag> {
        String::from_utf8_lossy(list).split(',').map(str::trim).find_map(|item| {
            let suffix = match item {
                "*" => "",
                _ => item
                    .trim_start_matches("W/")
                    .strip_prefix('"')?
                    .strip_suffix('"')?
                    .strip_prefix(&self.opaque)?,
            };
            (suffix.is_empty() || ENCODING_SUFFIXES.contains(&suffix)).then(|| HeldTag {
                header_value: self.with_suffix(suffix),
                is_of_compressed_body: !suffix.is_empty(),
            })
        })
    }

    fn with_suffix(&self, suffix: &str) -> String {
        format!("{}\"{}{suffix}\"", if self.is_weak { "W/" } else { "" }, self.opaque)
    }
}
