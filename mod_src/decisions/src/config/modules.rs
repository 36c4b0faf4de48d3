//! The modules whose hooks we have read, in the source of httpd 2.4.63. A hook of any other may do anything.

use crate::reason::Reason;

/// Built into httpd's own program, where a hook cannot be traced to one of them; and this module.
const CORE: [&str; 13] = [
    "core.c",
    "event.c",
    "http_core.c",
    "mod_autoindex.c",
    "mod_log_config.c",
    "mod_logio.c",
    "mod_so.c",
    "mod_systemd.c",
    "mod_unixd.c",
    "mod_version.c",
    "mod_watchdog.c",
    "prefork.c",
    "worker.c",
];

/// Their hooks neither refuse nor move an entry by its name, and type it by extensions only.
const HARMLESS: [&str; 10] = [
    "mod_dir.c",
    "mod_env.c",
    "mod_headers.c",
    "mod_http2.c",
    "mod_include.c",
    "mod_mime.c",
    "mod_negotiation.c",
    "mod_proxy.c",
    "mod_speling.c",
    "mod_ssl.c",
];

/// Harmless as long as no section or `.htaccess` file in force uses their directives.
pub const HARMLESS_IF_UNUSED: [&str; 4] = ["mod_alias.c", "mod_auth_basic.c", "mod_dav.c", "mod_rewrite.c"];

/// They map URLs only as the directives that `routes` reads say, or at a leading `~`.
const PREDICTABLE_MAPPERS: [&str; 4] = ["mod_alias.c", "mod_proxy.c", "mod_rewrite.c", "mod_userdir.c"];

/// We cannot predict how they map a URL, but it is the same for every visitor.
const IMPARTIAL_MAPPERS: [&str; 3] = ["mod_cache.c", "mod_file_cache.c", "mod_vhost_alias.c"];

/// They tell visitors apart, but only by the access rules that `outline` reads.
pub const AUTHZ_MODULES: [&str; 3] = ["mod_access_compat.c", "mod_authz_core.c", "mod_ssl.c"];

/// They have hooks in the access phase, but refuse a GET only where an access rule asks them to.
const AUTHN_MODULES: [&str; 6] = [
    "mod_allowmethods.c",
    "mod_auth_basic.c",
    "mod_auth_digest.c",
    "mod_auth_form.c",
    "mod_authn_core.c",
    "mod_setenvif.c",
];

/// The groups of `c_shim/hooks.h`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    FileLookup,
    UrlMapping,
    Access,
}

pub struct Hook {
    pub phase: Phase,
    /// `None` for code that belongs to no module.
    pub module: Option<&'static str>,
}

/// For each thing that we want to rely on, a hook that keeps us from it.
#[derive(Default)]
pub struct UnknownHooks {
    /// That a file's subrequest depends only on its extensions and its configuration.
    pub(crate) for_files: Option<Reason>,
    /// That only the routes that we can read send a URL elsewhere.
    pub(crate) for_urls: Option<Reason>,
    /// That only the rules that we can read treat one visitor unlike another.
    pub(crate) for_visitors: Option<Reason>,
}

impl UnknownHooks {
    pub fn among(hooks: &[Hook]) -> Self {
        let first_unknown = |phase: Phase, lists: &[&[&str]]| {
            let is_known = |name| CORE.contains(&name) || lists.iter().any(|list| list.contains(&name));
            let hook = hooks.iter().find(|hook| hook.phase == phase && !hook.module.is_some_and(is_known))?;
            Some(Reason::UnknownHook { module: hook.module })
        };
        let for_files = first_unknown(Phase::FileLookup, &[&HARMLESS, &HARMLESS_IF_UNUSED]);
        let for_visitors = (for_files.clone())
            .or_else(|| first_unknown(Phase::UrlMapping, &[&PREDICTABLE_MAPPERS, &IMPARTIAL_MAPPERS]))
            .or_else(|| first_unknown(Phase::Access, &[&AUTHZ_MODULES, &AUTHN_MODULES]));
        Self { for_files, for_urls: first_unknown(Phase::UrlMapping, &[&PREDICTABLE_MAPPERS]), for_visitors }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_module_is_trusted_only_in_the_phase_that_was_read() {
        let cases = [
            (Phase::FileLookup, Some("mod_mime.c"), [false, false, false]),
            (Phase::FileLookup, Some("mod_lua.c"), [true, false, true]),
            (Phase::FileLookup, Some("mod_cache.c"), [true, false, true]),
            (Phase::FileLookup, None, [true, false, true]),
            (Phase::UrlMapping, Some("mod_cache.c"), [false, true, false]),
            (Phase::UrlMapping, Some("mod_mime.c"), [false, true, true]),
            (Phase::Access, Some("mod_authz_core.c"), [false, false, false]),
            (Phase::Access, Some("mod_evasive.c"), [false, false, true]),
        ];
        for (phase, module, expected) in cases {
            let unknown =
                UnknownHooks::among(&[Hook { phase, module: Some("core.c") }, Hook { phase, module }]);
            let reasons = expected.map(|is_unknown| is_unknown.then_some(Reason::UnknownHook { module }));
            assert_eq!([unknown.for_files, unknown.for_urls, unknown.for_visitors], reasons, "{module:?}");
        }
    }
}
