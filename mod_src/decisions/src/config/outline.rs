//! What one virtual host's configuration and modules say on access, whichever folder is listed.

use std::sync::Arc;

use super::directive::Directive;
use super::extensions::Extensions;
use super::modules::UnknownHooks;
use super::rewrite::Compile;
use super::routes::Routes;
use super::rule::{Pairing, Rule, Scope};
use super::section::{Kind, Place, Section};
use super::security::ModSecurity;
use crate::reason::{Origin, Source};

/// What `SetEnvIf` can test that is no request header.
const NO_HEADERS: [&str; 6] =
    ["Remote_Addr", "Remote_Host", "Request_Method", "Request_Protocol", "Request_URI", "Server_Addr"];

/// The variables that work around faults of old clients. No rule of access reads them.
const WORKAROUNDS: [&str; 4] = ["downgrade-1.0", "force-response-1.0", "nokeepalive", "redirect-carefully"];

/// An expression with one of these reads the client's address, headers, variables or certificate.
const ABOUT_THE_VISITOR: [&str; 13] = [
    "-r ",
    "remote_",
    "http_cookie",
    "http_forwarded",
    "http_referer",
    "http_user_agent",
    "http:",
    "http(",
    "req:",
    "req(",
    "req_novary",
    "env",
    "ssl",
];

#[derive(Default)]
pub struct Outline<'a> {
    /// False if the virtual host's directives cannot be found. Only `hooks` is filled then.
    pub(crate) is_known: bool,
    pub(crate) hooks: UnknownHooks,
    pub(crate) routes: Routes<'a>,
    /// Those that mod_mime's directives name.
    pub(crate) extensions: Extensions,
    pub(super) mod_security: ModSecurity<'a>,
    /// `*` stands for a pattern.
    pub(crate) headers_that_set_variables: Vec<Vec<u8>>,
    /// Those that let some visitors in and keep others out.
    access_rules: Vec<Rule<'a>>,
    conditions: Vec<Rule<'a>>,
    /// `SetHandler` with a variable.
    computed_handlers: Vec<Rule<'a>>,
    /// `ProxyPass`, each with the start of the URLs that it may take.
    proxies: Vec<(Rule<'a>, Vec<u8>)>,
    shortcut_switches: Vec<Rule<'a>>,
    /// Each has itself as its last scope.
    sections: Vec<Rule<'a>>,
}

impl<'a> Outline<'a> {
    /// `directives` are the outermost ones of the main server, and then those of the virtual host.
    /// `sections` are all that httpd compiled from them.
    pub fn new(
        directives: Option<&[Directive<'a>]>,
        sections: &[Section<'a>],
        hooks: UnknownHooks,
        compile: Compile<'_>,
    ) -> Self {
        let mut outline = Self { is_known: directives.is_some(), hooks, ..Self::default() };
        let top = Context {
            pairing: &Pairing::new(sections),
            compile,
            scopes: Vec::new(),
            is_per_dir: false,
            reads_visitor: false,
        };
        outline.read(directives.unwrap_or_default(), &top);
        outline
    }

    fn read(&mut self, directives: &[Directive<'a>], context: &Context<'_, 'a>) {
        // An `<ElseIf>` or `<Else>` also depends on the conditions before it.
        let mut chain_reads_visitor = false;
        for directive in directives {
            if !directive.is_section() {
                self.add(directive, context);
                continue;
            }
            let is_condition = directive.is("<If") || directive.starts_with("<Else");
            if is_condition {
                chain_reads_visitor &= !directive.is("<If");
                chain_reads_visitor |= ABOUT_THE_VISITOR.iter().any(|text| directive.mentions(text));
                self.conditions.push(context.rule(directive));
            }
            let inner = context.inside(directive, is_condition && chain_reads_visitor);
            if let Some(Scope::Sections(_)) = inner.scopes.last() {
                self.sections.push(inner.rule(directive));
            }
            self.read(&directive.children, &inner);
        }
    }

    fn add(&mut self, directive: &Directive<'a>, context: &Context<'_, 'a>) {
        let rule = || context.rule(directive);
        if !context.is_per_dir {
            self.routes.add(directive, context.compile);
        }
        self.extensions.add(directive);
        self.mod_security.add(directive, rule);
        self.headers_that_set_variables.extend(header_that_sets_variables(directive));
        if !context.scopes.is_empty() && tells_visitors_apart(directive, context.reads_visitor) {
            self.access_rules.push(rule());
        } else if directive.is("SetHandler") && ["%{", "$"].iter().any(|text| directive.mentions(text)) {
            self.computed_handlers.push(rule());
        } else if directive.is("ProxyPass") || directive.is("ProxyPassMatch") {
            self.proxies.extend(proxied_urls(directive, context.is_per_dir).map(|start| (rule(), start)));
        } else if directive.is("IndexAccessShortcuts") && directive.says("Off") {
            self.shortcut_switches.push(rule());
        }
    }

    pub(crate) fn access_rule_at(&self, place: Place<'_>) -> Option<Arc<Source>> {
        first_at(&self.access_rules, place)
    }

    pub(crate) fn condition_at(&self, place: Place<'_>) -> Origin {
        first_at(&self.conditions, place)
    }

    pub(crate) fn computed_handler_at(&self, place: Place<'_>) -> Option<Arc<Source>> {
        first_at(&self.computed_handlers, place)
    }

    /// mod_proxy skips it for a visitor who has the variable `no-proxy`, and may put variables into it.
    pub(crate) fn proxy_at(&self, place: Place<'_>) -> Option<Arc<Source>> {
        let proxies = self.proxies.iter().filter(|(_, start)| place.url.starts_with(start));
        first_at(proxies.map(|(rule, _)| rule), place)
    }

    pub(crate) fn shortcut_switch_at(&self, place: Place<'_>) -> Origin {
        first_at(self.shortcut_switches.iter().rev(), place)
    }

    pub(crate) fn source_of(&self, section: Section<'_>) -> Origin {
        let is_same = |own: &Section<'_>| (own.kind, own.argument) == (section.kind, section.argument);
        let found = self.sections.iter().find(|rule| own_section(rule).is_some_and(is_same));
        found.map(|rule| rule.source.clone())
    }

    /// The section that most likely gave a subrequest another configuration than its folder's.
    pub fn section_between(&self, folder: Place<'_>, place: Place<'_>) -> Origin {
        let only_for = |one, other| first_at(self.sections.iter().filter(|rule| !rule.may_apply(other)), one);
        // httpd merges a `<Location>` anew for each URL, also where it applies to both.
        let is_location = |rule: &&Rule<'_>| own_section(rule).is_some_and(|own| own.kind == Kind::Location);
        only_for(place, folder)
            .or_else(|| first_at(self.sections.iter().filter(is_location), place))
            .or_else(|| only_for(folder, place))
    }
}

/// Where a directive stands.
struct Context<'p, 'a> {
    pairing: &'p Pairing<'a>,
    compile: Compile<'p>,
    scopes: Vec<Scope<'a>>,
    /// In `<Directory>`, `<Location>` or `<Files>`.
    is_per_dir: bool,
    /// In an `<If>` that asks who the visitor is.
    reads_visitor: bool,
}

impl<'a> Context<'_, 'a> {
    fn inside(&self, section: &Directive<'_>, reads_visitor: bool) -> Self {
        let is_per_dir = ["<Directory", "<Location", "<Files"].iter().any(|name| section.starts_with(name));
        Self {
            pairing: self.pairing,
            compile: self.compile,
            scopes: [&self.scopes[..], &[self.pairing.scope_of(section)]].concat(),
            is_per_dir: self.is_per_dir || is_per_dir,
            reads_visitor: self.reads_visitor || reads_visitor,
        }
    }

    fn rule(&self, directive: &Directive<'_>) -> Rule<'a> {
        Rule { source: directive.source(), scopes: self.scopes.clone() }
    }
}

fn first_at<'r, 'a: 'r>(
    rules: impl IntoIterator<Item = &'r Rule<'a>>,
    place: Place<'_>,
) -> Option<Arc<Source>> {
    rules.into_iter().find(|rule| rule.may_apply(place)).map(|rule| rule.source.clone())
}

fn own_section<'r, 'a>(rule: &'r Rule<'a>) -> Option<&'r Section<'a>> {
    match rule.scopes.last()? {
        Scope::Sections(sections) => sections.first(),
        Scope::Proxy | Scope::Unknown => None,
    }
}

/// A rule for all visitors does so too, if a condition on the visitor decides whether it applies.
fn tells_visitors_apart(directive: &Directive<'_>, is_under_visitor_condition: bool) -> bool {
    if directive.is("Require") {
        is_under_visitor_condition || !(directive.says("all granted") || directive.says("all denied"))
    } else if directive.is("Allow") || directive.is("Deny") {
        is_under_visitor_condition || !directive.says("from all")
    } else {
        ["SSLRequire", "SSLVerifyClient", "SSLCipherSuite"].iter().any(|name| directive.starts_with(name))
    }
}

/// What the URLs that it takes start with. `None` for an exclusion, which takes none.
fn proxied_urls(directive: &Directive<'_>, is_per_dir: bool) -> Option<Vec<u8>> {
    let words = directive.words();
    if words.iter().any(|word| word == b"!") {
        return None;
    }
    let path =
        words.first().filter(|path| path.starts_with(b"/") && directive.is("ProxyPass") && !is_per_dir);
    // Only the first segment, since mod_proxy reads a run of slashes as one.
    let is_plain = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
    Some(path.map_or(Vec::new(), |path| {
        b"/".iter().chain(path[1..].iter().take_while(is_plain)).copied().collect()
    }))
}

fn header_that_sets_variables(directive: &Directive<'_>) -> Option<Vec<u8>> {
    let is_among =
        |word: &[u8], list: &[&str]| list.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()));
    let tests_browser = directive.starts_with("BrowserMatch");
    if !tests_browser && !directive.is("SetEnvIf") && !directive.is("SetEnvIfNoCase") {
        return None;
    }
    let mut words = directive.words().into_iter();
    let header = if tests_browser { b"User-Agent".to_vec() } else { words.next()? };
    if is_among(&header, &NO_HEADERS) || words.skip(1).all(|variable| is_among(&variable, &WORKAROUNDS)) {
        return None;
    }
    let is_pattern = !header.iter().all(|&byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    Some(if is_pattern { b"*".to_vec() } else { header })
}

#[cfg(test)]
mod tests {
    use crate::reason::Origin;
    use crate::testing::{outline, place};

    fn line(origin: Origin) -> Option<u32> {
        origin.map(|source| source.line)
    }

    #[test]
    fn access_rules_are_those_that_tell_visitors_apart() {
        let cases = [
            ("<Location /pub>\nRequire ip ::1\n</Location>", Some(2)),
            ("<Location /other>\nRequire ip ::1\n</Location>", None),
            ("<Location /pub>\nrequire  All\tdenied\nAllow from all\n</Location>", None),
            ("<Directory /srv>\n<Limit GET>\nDeny from ::1\n</Limit>\n</Directory>", Some(3)),
            ("<Directory /srv>\n<Files b>\nRequire valid-user\n</Files>\n</Directory>", None),
            ("<Directory /other>\n<Files a>\nRequire valid-user\n</Files>\n</Directory>", None),
            ("<Directory /srv>\n<Files a>\nSSLVerifyClient require\n</Files>\n</Directory>", Some(3)),
            ("SSLCipherSuite HIGH", None),
            ("<If \"%{REQUEST_URI} =~ /a/\">\nRequire all denied\n</If>", None),
            ("<If \"! -R '::1'\">\nRequire all denied\n</If>", Some(2)),
            ("<If \"%{HTTP:X} == 'a'\">\n</If>\n<Else>\nDeny from all\n</Else>", Some(4)),
            ("<If \"-R '::1'\">\n</If>\n<If false>\nRequire all denied\n</If>", None),
        ];
        for (text, expected) in cases {
            assert_eq!(line(outline(text).access_rule_at(place("/pub/a"))), expected, "{text}");
        }
    }

    #[test]
    fn a_handler_is_computed_only_if_it_has_a_variable() {
        let cases =
            [("application/x-httpd-php", None), ("\"proxy:unix:/a|fcgi://b\"", None), ("%{ENV:a}", Some(1))];
        for (handler, expected) in cases {
            let outline = outline(format!("SetHandler {handler}").leak());
            assert_eq!(line(outline.computed_handler_at(place("/pub/a"))), expected, "{handler}");
        }
    }

    #[test]
    fn a_proxy_counts_for_the_urls_that_it_may_take() {
        let cases = [
            ("ProxyPass /pub//team/ http://backend/", Some(1)),
            ("ProxyPass / http://backend/", Some(1)),
            ("ProxyPass /${a} http://backend/ interpolate", Some(1)),
            ("ProxyPassMatch /api http://backend/", Some(1)),
            ("ProxyPass /api http://backend/", None),
            ("ProxyPass /pub !\nProxyPassReverse / http://backend/", None),
            ("<Location /pub/team>\nProxyPass http://backend/\n</Location>", Some(2)),
            ("<Location /api>\nProxyPass http://backend/\n</Location>", None),
        ];
        for (text, expected) in cases {
            assert_eq!(line(outline(text).proxy_at(place("/pub/team/index.html"))), expected, "{text}");
        }
    }

    #[test]
    fn the_section_between_a_folder_and_an_entry() {
        let outline =
            outline("<Directory /srv>\n</Directory>\n<Location /pub>\n</Location>\n<Files a>\n</Files>");
        let between = |folder, entry| line(outline.section_between(place(folder), place(entry)));
        assert_eq!(
            [between("/pub/", "/pub/a"), between("/pub/", "/pub/b"), between("/", "/b")],
            [Some(5), Some(3), None]
        );
    }

    #[test]
    fn headers_that_set_variables() {
        let outline = outline(
            "SetEnvIf X-Staff 1 STAFF\nSetEnvIf Remote_Addr 1 A\nBrowserMatch old nokeepalive\n\
             <Location />\nBrowserMatchNoCase bot BOT\nSetEnvIfNoCase ^X- 1 B\n</Location>",
        );
        assert_eq!(outline.headers_that_set_variables, [&b"X-Staff"[..], b"User-Agent", b"*"]);
    }
}
