//! Tells caches what they may do with a response. The site has its say in output filters, so this is
//! settled last, by `autoindex_decisions`.

use autoindex_decisions::caching::{self, Answer, CacheControl, Sharing, is_for_shared_caches, items};
use autoindex_listing::settings::IndexCache;

use crate::access::Audience;
use crate::httpd::{Level, Request};

pub struct Policy {
    pub answer: Answer,
    pub audience: Audience,
    pub index_cache: Option<IndexCache>,
}

impl Policy {
    pub fn apply(self, request: &Request<'_>) {
        complete_vary(request, &self.audience.vary);
        if request.parent().is_some() {
            // A subrequest sends no headers, but mod_cache would store it as the folder's own page.
            return request.set_variable(c"no-cache");
        }
        if self.answer == Answer::Error {
            return request.finish_error_headers_with(|request| self.settle(request));
        }
        request.finish_headers_with(|request| self.settle(request));
        // A `CACHE` filter that the site has placed itself may come before any policy is known.
        let filters = request.content_filters();
        let mut earlier =
            filters.iter().map(|filter| filter.name).take_while(|&name| name != b"autoindex_finish");
        if earlier.any(|name| name.starts_with(b"cache_save")) {
            request.log(
                Level::Debug,
                None,
                b"mod_cache may not store this answer: its CACHE filter comes too early",
            );
            request.set_variable(c"no-cache");
        }
    }

    fn settle(self, request: &Request<'_>) {
        let site = caching::Policy {
            cache_control: cache_control(request),
            has_expires: request.response_headers(c"Expires").next().is_some(),
        };
        // `Header edit` and `unset` speak of our value, but `setifempty` must not have met it.
        let edit = |own: &str| CacheControl::parse(request.rehearse_header(c"Cache-Control", own));
        let decision = caching::decide(&self.answer, &self.audience.visitors, self.index_cache, site, edit);

        request.replace_cache_control(decision.cache_control.value().as_deref());
        if decision.replaces_expires {
            request.unset_header(c"Expires");
        }
        complete_vary(request, &self.audience.vary);
        if matches!(decision.sharing, Sharing::Private(_) | Sharing::Revalidated) {
            request.unset_headers(is_for_shared_caches);
        }
        if let Sharing::Private(_) = decision.sharing {
            complete_vary(request, &self.audience.vary_if_private);
            // Unlike `private`, it also holds under `CacheStorePrivate`.
            request.set_variable(c"no-cache");
        }
        if request.logs(Level::Debug) {
            request.log(Level::Debug, None, decision.sharing.to_string().as_bytes());
        }
    }
}

pub fn cache_control(request: &Request<'_>) -> CacheControl {
    CacheControl::parse(request.response_headers(c"Cache-Control"))
}

fn complete_vary(request: &Request<'_>, lines: &[Vec<u8>]) {
    let mut named: Vec<&[u8]> = request.response_headers(c"Vary").flat_map(items).collect();
    for name in lines.iter().flat_map(|line| items(line)) {
        if !named.iter().any(|known| known.eq_ignore_ascii_case(name)) {
            request.extend_header(c"Vary", name);
            named.push(name);
        }
    }
}
