//! What caches may do with a response. The site has its say in output filters, so this is settled last.

use crate::httpd::Request;

/// With one of these, the site has said how long a response may be kept, or by whom.
const DECISIVE: [&str; 7] =
    ["max-age", "must-revalidate", "no-cache", "no-store", "private", "public", "s-maxage"];
/// These would let a shared cache keep a private response. `private="name"` is one of them.
const FOR_SHARED_CACHES: [&str; 3] = ["private", "public", "s-maxage"];

pub struct Policy {
    /// The value of `Cache-Control` where the site has none.
    pub default: &'static str,
    pub is_private: bool,
    /// Each item as in a line of `Vary`.
    pub varies_by: Vec<Vec<u8>>,
}

impl Policy {
    /// A cache that saw validators and no lifetime would make one up, and serve stale listings.
    pub const ALWAYS_ASK: Self = Self { default: "no-cache", is_private: false, varies_by: Vec::new() };

    pub fn apply(self, request: &Request<'_>) {
        self.complete_vary(request);
        if request.parent().is_some() {
            // A subrequest sends no headers, but mod_cache would store it as the folder's own page.
            return request.set_variable(c"no-cache");
        }
        let is_private = self.is_private;
        request.finish_headers_with(move |request| {
            self.complete_vary(request);
            self.settle_cache_control(request);
        });
        // A `CACHE` filter that the site has placed itself may come before any policy is known.
        let filters = request.content_filters();
        let is_cached_early = filters
            .iter()
            .map(|filter| filter.name)
            .take_while(|&name| name != b"autoindex_finish")
            .any(|name| name.starts_with(b"cache_save"));
        if is_private || is_cached_early {
            // Unlike `private`, it also holds under `CacheStorePrivate`.
            request.set_variable(c"no-cache");
        }
    }

    fn complete_vary(&self, request: &Request<'_>) {
        let mut named: Vec<&[u8]> = request.response_headers(c"Vary").flat_map(items).collect();
        for name in self.varies_by.iter().flat_map(|line| items(line)) {
            if !named.iter().any(|known| known.eq_ignore_ascii_case(name)) {
                request.extend_header(c"Vary", name);
                named.push(name);
            }
        }
    }

    fn settle_cache_control(&self, request: &Request<'_>) {
        let mut directives: Vec<&[u8]> = request.response_headers(c"Cache-Control").flat_map(items).collect();
        let site_has_policy = directives.iter().any(|directive| is_among(directive, &DECISIVE))
            || request.response_headers(c"Expires").next().is_some();
        if !site_has_policy && directives.is_empty() {
            // `Header edit` and `unset` speak of our value, but `setifempty` must not have met it.
            let own =
                if self.is_private { format!("private, {}", self.default) } else { self.default.into() };
            directives
                .extend(items(request.rehearse_header(c"Cache-Control", own.as_bytes()).unwrap_or_default()));
        } else if !site_has_policy {
            directives.push(self.default.as_bytes());
        }
        if self.is_private {
            directives.retain(|directive| !is_among(directive, &FOR_SHARED_CACHES));
            directives.insert(0, b"private");
        }
        let value = directives.join(&b", "[..]);
        request.replace_cache_control(Some(value.as_slice()).filter(|value| !value.is_empty()));
    }
}

/// The items of a header that is a list. A comma in quotes divides none.
fn items(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    let ends_item = move |byte: &u8| {
        is_quoted ^= *byte == b'"';
        *byte == b',' && !is_quoted
    };
    line.split(ends_item).map(<[u8]>::trim_ascii).filter(|item| !item.is_empty())
}

fn is_among(directive: &[u8], names: &[&str]) -> bool {
    let name = directive.split(|&byte| byte == b'=').next().unwrap_or_default().trim_ascii();
    names.iter().any(|known| name.eq_ignore_ascii_case(known.as_bytes()))
}
