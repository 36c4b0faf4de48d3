//! Which output filters may change an answer, or refuse it for its content.

use super::outline::Outline;
use super::section::Place;

/// These leave the content as it is. Any other may run it, censor it or put a watermark on it.
const HARMLESS: [&str; 8] = [
    "brotli_compress",
    "buffer",
    "cache",
    "cache_save",
    "deflate",
    "fixup_headers_out",
    "mod_expires",
    "mod_session_out",
];
const MOD_SECURITY: &str = "modsecurity_out";

pub struct OutputFilter<'a> {
    pub name: &'a [u8],
    /// `Some` under `AddOutputFilterByType`, where it runs only for these media types.
    pub media_types: Option<Vec<&'a [u8]>>,
}

impl OutputFilter<'_> {
    fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name.as_bytes())
    }
}

impl Outline<'_> {
    /// The name of the first filter that may change or judge a body of that media type.
    pub fn filter_for(
        &self,
        filters: &[OutputFilter<'_>],
        place: Place<'_>,
        media_type: &str,
    ) -> Option<String> {
        let is_same_type = |other: &[u8]| other.eq_ignore_ascii_case(media_type.as_bytes());
        let may_change = |filter: &&OutputFilter<'_>| {
            if filter.is(MOD_SECURITY) {
                // mod_security's name for a missing type.
                let is_read =
                    |other: &[u8]| is_same_type(other) || (other == b"null" && media_type.is_empty());
                return self.mod_security_reads(filters, place).is_some()
                    && (!self.is_known || self.mod_security.media_types().any(is_read));
            }
            !HARMLESS.iter().any(|name| filter.is(name))
                && filter.media_types.as_ref().is_none_or(|types| types.iter().copied().any(is_same_type))
        };
        filters.iter().find(may_change).map(|filter| String::from_utf8_lossy(filter.name).into_owned())
    }

    /// Why mod_security is taken to read response bodies here, if it is.
    pub fn mod_security_reads(&self, filters: &[OutputFilter<'_>], place: Place<'_>) -> Option<String> {
        // Under `SecRuleEngine Off` it adds no filter.
        filters.iter().find(|filter| filter.is(MOD_SECURITY))?;
        match self.is_known {
            true => self.mod_security.that_reads_bodies(place).map(ToString::to_string),
            false => Some("its settings for this virtual host are not in the configuration files".into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::UnknownHooks;
    use crate::testing::{outline, place};

    fn filter(name: &'static str, media_types: Option<&[&'static str]>) -> OutputFilter<'static> {
        let media_types = media_types.map(|types| types.iter().map(|name| name.as_bytes()).collect());
        OutputFilter { name: name.as_bytes(), media_types }
    }

    #[test]
    fn a_filter_counts_unless_it_is_known_or_for_other_types() {
        let chain = [filter("DEFLATE", Some(&["text/html"])), filter("substitute", Some(&["text/HTML"]))];
        let found = |chain: &[_], media_type| outline("").filter_for(chain, place("/pub/"), media_type);
        assert_eq!(found(&chain, "text/html").as_deref(), Some("substitute"));
        assert_eq!(found(&chain, "image/png"), None);
        assert_eq!(found(&[filter("censor", None)], "image/png").as_deref(), Some("censor"));
    }

    #[test]
    fn mod_security_counts_for_the_types_that_it_reads() {
        let chain = [filter("modsecurity_out", None)];
        let counts =
            |text, media_type| outline(text).filter_for(&chain, place("/pub/"), media_type).is_some();
        assert!(!counts("", "text/html"));
        assert!(counts("SecResponseBodyAccess On", "text/html"));
        assert!(!counts("SecResponseBodyAccess On", "image/png"));
        assert!(counts("SecResponseBodyAccess On\nSecResponseBodyMimeType image/png", "image/png"));
        assert!(counts("SecResponseBodyAccess On\nSecResponseBodyMimeType null", ""));
    }

    #[test]
    fn mod_security_reads_nothing_without_its_filter_and_anything_on_an_unknown_host() {
        assert_eq!(outline("SecResponseBodyAccess On").mod_security_reads(&[], place("/pub/")), None);
        let unknown = Outline::new(None, &[], UnknownHooks::default(), &|_, _| None);
        assert!(unknown.filter_for(&[filter("modsecurity_out", None)], place("/a"), "image/png").is_some());
    }
}
