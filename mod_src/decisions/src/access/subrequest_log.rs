//! What a request and all of its subrequests have met, the nested ones of mod_dir and mod_negotiation
//! included. It is only ever added to, so the order of calls does not change the outcome, and its size
//! does not grow with the folder.

use super::configuration::Configuration;
use super::visitors::Visitors;
use crate::config::{Outline, Place};
use crate::reason::Reason;

/// What mod_negotiation reads, besides `Accept`.
const NEGOTIATED: &[u8] = b"Accept-Charset,Accept-Encoding,Accept-Language,Negotiate";

/// To learn what one entry's subrequests met, compare these before and after them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts {
    /// Those with a configuration of their own, under which the outcome may depend on the folder.
    pub unpredictable: usize,
    /// Those that ended with 406. mod_dir reports only the last failure among the index names.
    pub unacceptable: usize,
}

#[derive(Default)]
pub struct SubrequestLog {
    visitors: Visitors,
    counts: Counts,
    has_met_auth_type: bool,
    /// Each as a line of `Vary`.
    vary: Vec<Vec<u8>>,
    last_unpredictable: Option<Reason>,
}

impl SubrequestLog {
    pub fn note(&mut self, visitors: Visitors) {
        self.visitors.add(visitors);
    }

    /// What holds for every request to this virtual host. Such a doubt replaces any other, as the admin
    /// would gain nothing by removing that one.
    pub fn note_server(&mut self, outline: &Outline<'_>) {
        let unknown_host = (!outline.is_known).then_some(Reason::UnknownVirtualHost);
        let rewrite_rule = outline.routes.first_rewrite_rule().map(Reason::Route);
        if let Some(reason) = unknown_host.or(outline.hooks.for_visitors.clone()).or(rewrite_rule) {
            let earlier = std::mem::replace(&mut self.visitors, Visitors::MayDiffer(reason));
            self.note(earlier);
        }
    }

    /// For each URL that is mapped to a file, whatever its configuration.
    pub fn note_url(&mut self, outline: &Outline<'_>, place: Place<'_>) {
        self.note_doubt(|| outline.proxy_at(place).map(Reason::Route));
    }

    /// For the request itself.
    pub fn note_rules(&mut self, outline: &Outline<'_>, configuration: &Configuration<'_>) {
        self.has_met_auth_type |= configuration.has_auth_type;
        if !matches!(self.visitors, Visitors::Differ(_)) {
            self.note(configuration.access_rule(outline).map_or(Visitors::Alike, Visitors::Differ));
        }
        self.note_doubt(|| configuration.unpredictable_rule(outline));
    }

    /// For a subrequest whose configuration is not the folder's.
    pub fn note_reconfigured(&mut self, outline: &Outline<'_>, configuration: &Configuration<'_>) {
        self.has_met_auth_type |= configuration.has_auth_type;
        // Each rule that tells visitors apart, or may do so, is such a rule too.
        if let Some(reason) = configuration.that_may_read_the_folder(outline) {
            self.counts.unpredictable += 1;
            self.last_unpredictable = Some(reason);
            self.note_rules(outline, configuration);
        }
    }

    /// For an entry, header or readme whose own subrequest ended under other sections than the folder.
    pub fn note_other_sections(&mut self, outline: &Outline<'_>, folder: Place<'_>, place: Place<'_>) {
        self.note_doubt(|| Some(Reason::Section(outline.section_between(folder, place))));
    }

    /// For a variant that mod_negotiation examines. A cache that ignores `Vary` would mix up languages.
    pub fn note_negotiation(&mut self) {
        self.note_doubt(|| Some(Reason::MultiViews));
        self.note_vary(NEGOTIATED);
    }

    pub fn note_unacceptable(&mut self) {
        self.counts.unacceptable += 1;
    }

    pub fn note_vary(&mut self, line: &[u8]) {
        if !self.vary.iter().any(|known| known == line) {
            self.vary.push(line.to_vec());
        }
    }

    /// Only the first doubt is kept, so the search for another is skipped.
    fn note_doubt(&mut self, find: impl FnOnce() -> Option<Reason>) {
        if self.visitors == Visitors::Alike {
            self.visitors = find().map_or(Visitors::Alike, Visitors::MayDiffer);
        }
    }

    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The reason for the last such subrequest, if there has been one since `earlier`.
    pub fn unpredictable_since(&self, earlier: Counts) -> Option<Reason> {
        self.last_unpredictable.clone().filter(|_| self.counts.unpredictable > earlier.unpredictable)
    }

    pub fn visitors(&self) -> &Visitors {
        &self.visitors
    }

    /// The headers that the subrequests read, each item as a line of `Vary`.
    pub fn vary(&self) -> &[Vec<u8>] {
        &self.vary
    }

    /// More for a private answer. Rules that read the user or a variable put nothing into `Vary`.
    pub fn vary_if_private(&self, outline: &Outline<'_>) -> Vec<Vec<u8>> {
        if self.visitors == Visitors::Alike {
            return Vec::new();
        }
        let authorization = self.has_met_auth_type.then(|| b"Authorization".to_vec());
        authorization.into_iter().chain(outline.headers_that_set_variables.iter().cloned()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::access::Handler;
    use crate::config::UnknownHooks;
    use crate::testing::{configuration, outline};

    fn said(log: &SubrequestLog) -> String {
        match log.visitors() {
            Visitors::Alike => "alike".into(),
            Visitors::MayDiffer(reason) => format!("may differ: {reason}"),
            Visitors::Differ(reason) => format!("differ: {reason}"),
        }
    }

    fn after(text: &'static str, configuration: Configuration<'_>) -> String {
        let (mut log, outline) = (SubrequestLog::default(), outline(text));
        log.note_server(outline);
        log.note_url(outline, configuration.place);
        log.note_reconfigured(outline, &configuration);
        said(&log)
    }

    #[test]
    fn each_kind_of_rule_is_named() {
        let plain = configuration("/pub/a.php");
        let cases = [
            ("", plain, "alike"),
            ("SetHandler php", Configuration { handler: Handler::FromServer, ..plain }, "alike"),
            (
                "SetHandler %{ENV:a}",
                Configuration { handler: Handler::FromServer, ..plain },
                "may differ: SetHandler at",
            ),
            (
                "",
                Configuration { handler: Handler::FromAccessFile, ..plain },
                "may differ: a .htaccess file has",
            ),
            (
                "<If a>\n</If>",
                Configuration { has_conditions: true, ..plain },
                "may differ: <If> at site.conf:1",
            ),
            ("", Configuration { module_with_rules: Some("mod_dav.c"), ..plain }, "may differ: a section or"),
            ("RewriteRule a b", plain, "may differ: RewriteRule at site.conf:1"),
            ("ProxyPass /pub http://b/", plain, "may differ: ProxyPass at site.conf:1"),
            (
                "RewriteRule a b\n<Files a.php>\nRequire local\n</Files>",
                plain,
                "differ: Require at site.conf:3",
            ),
            (
                "",
                Configuration { access_file_rule: Some(("mod_ssl.c", b"/srv/")), ..plain },
                "differ: the .htaccess file in /srv/ has a directive of mod_ssl.c",
            ),
        ];
        for (text, configuration, expected) in cases {
            let said = after(text, configuration);
            assert!(said.starts_with(expected), "{text}: {said}");
        }
    }

    #[test]
    fn a_virtual_host_that_cannot_be_read_is_a_doubt() {
        let mut log = SubrequestLog::default();
        log.note_server(&Outline::new(None, &[], UnknownHooks::default(), &|_, _| None));
        assert_eq!(log.visitors(), &Visitors::MayDiffer(Reason::UnknownVirtualHost));
    }

    #[test]
    fn an_access_rule_is_found_however_many_doubts_came_before() {
        let (mut log, outline) = (SubrequestLog::default(), outline("<Files z>\nRequire local\n</Files>"));
        for _ in 0..1000 {
            log.note_negotiation();
            log.note_reconfigured(outline, &configuration("/pub/a"));
        }
        log.note_reconfigured(outline, &configuration("/pub/z"));
        assert_eq!(said(&log), "differ: Require at site.conf:2 tells visitors apart");
        assert_eq!((log.counts().unpredictable, log.vary().len()), (1, 1));
    }

    #[test]
    fn only_rules_that_cannot_read_the_folder_leave_a_subrequest_predictable() {
        let plain = Configuration { handler: Handler::FromServer, ..configuration("/pub/a/index.php") };
        let cases = [
            ("<Files *.php>\nSetHandler php\nRequire all granted\n</Files>", plain, ""),
            ("<Files *.php>\nRequire expr %{REQUEST_URI} !~ /b/\n</Files>", plain, "Require at site.conf:2"),
            ("<Files *.php>\nSetHandler %{REQUEST_URI}\n</Files>", plain, "SetHandler at site.conf:2"),
            ("", Configuration { allows_multi_views: true, ..plain }, "Options MultiViews"),
            ("", Configuration { module_with_rules: Some("mod_alias.c"), ..plain }, "a section or"),
        ];
        for (text, configuration, expected) in cases {
            let mut log = SubrequestLog::default();
            log.note_reconfigured(outline(text), &configuration);
            let said = log.unpredictable_since(Counts::default()).map(|reason| reason.to_string());
            assert_eq!(said.is_some_and(|said| said.starts_with(expected)), !expected.is_empty(), "{text}");
            assert_eq!(log.unpredictable_since(log.counts()), None);
        }
    }

    #[test]
    fn hidden_inputs_join_vary_only_where_visitors_may_differ() {
        let (mut log, outline) = (SubrequestLog::default(), outline("SetEnvIf X-Staff 1 STAFF"));
        log.note_rules(outline, &Configuration { has_auth_type: true, ..configuration("/pub/") });
        assert!(log.vary_if_private(outline).is_empty());
        log.note(Visitors::Differ(Reason::SignedIn));
        assert_eq!(log.vary_if_private(outline), [&b"Authorization"[..], b"X-Staff"]);
    }
}
