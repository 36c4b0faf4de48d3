//! The modules whose hooks we have read. Any other module with a hook turns the sharing off.

use std::ffi::CStr;

use crate::httpd::{Phases, Request, modules_in};

/// Their hooks neither refuse nor move an entry by its name, and type it by extensions only.
const HARMLESS: [&CStr; 13] = [
    c"core.c",
    c"http_core.c",
    c"mod_autoindex.c",
    c"mod_dir.c",
    c"mod_env.c",
    c"mod_headers.c",
    c"mod_http2.c",
    c"mod_include.c",
    c"mod_mime.c",
    c"mod_negotiation.c",
    c"mod_proxy.c",
    c"mod_speling.c",
    c"mod_ssl.c",
];

/// Harmless as long as no section or `.htaccess` file in force uses their directives.
const HARMLESS_IF_UNUSED: [&CStr; 4] = [c"mod_alias.c", c"mod_auth_basic.c", c"mod_dav.c", c"mod_rewrite.c"];

/// They map URLs only as the directives that [`super::routes`] reads say, or at a leading `~`.
const KNOWN_MAPPERS: [&CStr; 5] =
    [c"core.c", c"mod_alias.c", c"mod_proxy.c", c"mod_rewrite.c", c"mod_userdir.c"];

pub fn look_up_harmlessly(request: &Request<'_>) -> bool {
    modules_in(Phases::FileLookup).into_iter().all(|module| {
        HARMLESS.contains(&module)
            || (HARMLESS_IF_UNUSED.contains(&module) && !request.has_sections_for(module))
    })
}

pub fn map_urls_predictably() -> bool {
    modules_in(Phases::UrlMapping).iter().all(|module| KNOWN_MAPPERS.contains(module))
}
