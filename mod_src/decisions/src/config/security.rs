//! Where mod_security reads response bodies, and of which media types.

use super::directive::Directive;
use super::rule::Rule;
use super::section::Place;
use crate::reason::Source;

/// What it reads unless `SecResponseBodyMimeType` says otherwise.
const DEFAULT_TYPES: [&str; 2] = ["text/html", "text/plain"];

#[derive(Default)]
pub struct ModSecurity<'a> {
    /// `SecResponseBodyAccess`, in the order of the configuration, with whether it is on.
    switches: Vec<(Rule<'a>, bool)>,
    /// Rules that may turn it on for one request, whatever the switches say.
    overrides: Vec<Rule<'a>>,
    /// All that any section names.
    types: Vec<Vec<u8>>,
}

impl<'a> ModSecurity<'a> {
    pub fn add(&mut self, directive: &Directive<'_>, rule: impl FnOnce() -> Rule<'a>) {
        if directive.is("SecResponseBodyAccess") {
            self.switches.push((rule(), !directive.says("Off")));
        } else if directive.is("SecResponseBodyMimeType") {
            self.types.extend(directive.words());
        } else if directive.is("SecRemoteRules")
            || (directive.starts_with("Sec") && turns_access_on(directive))
        {
            self.overrides.push(rule());
        }
    }

    /// The directive by which it may read bodies here. Where sections disagree, `On` wins.
    pub fn that_reads_bodies(&self, place: Place<'_>) -> Option<&Source> {
        let in_sections = |wanted: bool| {
            let switches =
                self.switches.iter().filter(move |(rule, is_on)| *is_on == wanted && !rule.scopes.is_empty());
            switches.map(|(rule, _)| rule)
        };
        let for_server = || {
            let (rule, is_on) = self.switches.iter().rfind(|(rule, _)| rule.scopes.is_empty())?;
            (*is_on && !in_sections(false).any(|rule| rule.surely_applies(place))).then_some(rule)
        };
        let here = self.overrides.iter().chain(in_sections(true)).find(|rule| rule.may_apply(place));
        here.or_else(for_server).map(|rule| &*rule.source)
    }

    pub fn media_types(&self) -> impl Iterator<Item = &[u8]> {
        self.types.iter().map(Vec::as_slice).chain(DEFAULT_TYPES.map(str::as_bytes))
    }
}

/// By the action `ctl:responseBodyAccess`.
fn turns_access_on(directive: &Directive<'_>) -> bool {
    ["on", "yes", "true", "1"].iter().any(|value| directive.mentions(&format!("responsebodyaccess={value}")))
}

#[cfg(test)]
mod tests {
    use crate::testing::{outline, place};

    #[test]
    fn the_directive_that_turns_body_access_on_is_found() {
        let cases = [
            ("SecRuleEngine On", None),
            ("SecResponseBodyAccess On", Some(1)),
            ("SecResponseBodyAccess On\nSecResponseBodyAccess off", None),
            ("SecResponseBodyAccess Off\n<Location /pub>\nSecResponseBodyAccess On\n</Location>", Some(3)),
            ("<Location /other>\nSecResponseBodyAccess On\n</Location>", None),
            ("SecResponseBodyAccess On\n<Directory /srv/pub>\nSecResponseBodyAccess Off\n</Directory>", None),
            (
                "SecResponseBodyAccess On\n<Directory /srv/other>\nSecResponseBodyAccess Off\n</Directory>",
                Some(1),
            ),
            ("SecResponseBodyAccess On\n<If true>\nSecResponseBodyAccess Off\n</If>", Some(1)),
            ("SecResponseBodyAccess Off\nSecAction \"id:1,ctl:responseBodyAccess=On\"", Some(2)),
            ("SecAction \"id:1,ctl:responseBodyAccess=Off\"", None),
            ("SecRemoteRules key https://rules.example/", Some(1)),
        ];
        for (text, line) in cases {
            let outline = outline(text);
            let source = outline.mod_security.that_reads_bodies(place("/pub/"));
            assert_eq!(source.map(|source| source.line), line, "{text}");
        }
    }
}
