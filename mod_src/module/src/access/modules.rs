//! The modules whose hooks we have read. A hook of any other may do anything.

use std::ffi::CStr;

use crate::httpd::{LoadedModule, Phase, Request, hook_owners};

/// Built into httpd's own program, where a hook cannot be laid to one of them.
const BUILT_IN: [&CStr; 12] = [
    c"core.c",
    c"event.c",
    c"http_core.c",
    c"mod_log_config.c",
    c"mod_logio.c",
    c"mod_so.c",
    c"mod_systemd.c",
    c"mod_unixd.c",
    c"mod_version.c",
    c"mod_watchdog.c",
    c"prefork.c",
    c"worker.c",
];

/// Their hooks neither refuse nor move an entry by its name, and type it by extensions only.
const HARMLESS: [&CStr; 10] = [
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

/// They map URLs only as the directives that `routes` reads say, or at a leading `~`.
const PREDICTABLE_MAPPERS: [&CStr; 4] = [c"mod_alias.c", c"mod_proxy.c", c"mod_rewrite.c", c"mod_userdir.c"];

/// We cannot predict how they map a URL, but it is the same for every visitor.
const IMPARTIAL_MAPPERS: [&CStr; 3] = [c"mod_cache.c", c"mod_file_cache.c", c"mod_vhost_alias.c"];

/// They tell visitors apart only by the directives that `guards` reads.
const GUARDIANS: [&CStr; 3] = [c"mod_access_compat.c", c"mod_authz_core.c", c"mod_ssl.c"];

/// They refuse nobody whom the guardians let in.
const GUARDIANS_AIDES: [&CStr; 6] = [
    c"mod_allowmethods.c",
    c"mod_auth_basic.c",
    c"mod_auth_digest.c",
    c"mod_auth_form.c",
    c"mod_authn_core.c",
    c"mod_setenvif.c",
];

/// What holds for all hooks of this server.
#[derive(Clone, Copy)]
pub struct Modules {
    pub look_up_files_harmlessly: bool,
    pub map_urls_predictably: bool,
    /// Only the configuration that we can read makes them treat one visitor unlike another.
    pub are_impartial: bool,
}

impl Modules {
    pub fn of(request: &Request<'_>) -> Self {
        *request.finding(Self::survey)
    }

    fn survey() -> Self {
        let owners = hook_owners();
        let all_among = |phase: Phase, lists: &[&[&CStr]]| {
            let is_known = |name: &CStr| {
                name == c"mod_autoindex.c"
                    || lists.iter().any(|list| list.contains(&name))
                    || BUILT_IN.contains(&name)
            };
            owners.iter().all(|&(own_phase, owner)| own_phase != phase || owner.is_some_and(is_known))
        };
        let look_up_files_harmlessly = all_among(Phase::FileLookup, &[&HARMLESS, &HARMLESS_IF_UNUSED]);
        Self {
            look_up_files_harmlessly,
            map_urls_predictably: all_among(Phase::UrlMapping, &[&PREDICTABLE_MAPPERS]),
            are_impartial: look_up_files_harmlessly
                && all_among(Phase::UrlMapping, &[&PREDICTABLE_MAPPERS, &IMPARTIAL_MAPPERS])
                && all_among(Phase::Access, &[&GUARDIANS, &GUARDIANS_AIDES]),
        }
    }
}

/// The loaded modules whose directives can single out an entry or a visitor.
pub struct RuleOwners {
    free: Vec<LoadedModule>,
    guardians: Vec<LoadedModule>,
}

impl RuleOwners {
    pub fn of<'r>(request: &Request<'r>) -> &'r Self {
        request.finding(|| Self {
            free: LoadedModule::among(&HARMLESS_IF_UNUSED),
            guardians: LoadedModule::among(&GUARDIANS),
        })
    }

    /// Whether the request is under rules that may read anything: its name, or who the visitor is.
    pub fn have_free_rules_for(&self, request: &Request<'_>) -> bool {
        request.is_under_expression() || self.free.iter().any(|&module| request.has_sections_for(module))
    }

    /// We can read the guards of the server's configuration, but not those of a `.htaccess` file.
    pub fn may_guard_in_access_files(&self, request: &Request<'_>) -> bool {
        self.guardians.iter().any(|&module| request.access_files_use(module))
    }
}
