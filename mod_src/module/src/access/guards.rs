//! The sections of the server's configuration that let some visitors in and keep others out.

use std::ffi::CStr;

use crate::httpd::{Node, Regex, Request, c_string, matches_wildcards};

/// For each guard, the sections that it stands in.
#[derive(Default)]
pub struct GuardSections(Vec<Vec<Node>>);

/// The same, as a request can match them.
pub struct Guards<'r>(Vec<Vec<Scope<'r>>>);

#[derive(Clone, Copy)]
enum Subject {
    Url,
    Path,
    FileName,
}

#[derive(Clone, Copy)]
enum Scope<'r> {
    Regex(Subject, Regex<'r>),
    Wildcards(Subject, &'r CStr),
    /// Of a `<Directory>`, the part before any wildcard.
    Prefix(Subject, &'r [u8]),
    Everything,
}

impl GuardSections {
    pub fn new(configuration: &[Node]) -> Self {
        let mut guards = Self::default();
        for &node in configuration.iter().filter(|node| node.starts_with("<")) {
            guards.search(node, &mut Vec::new());
        }
        guards
    }

    fn search(&mut self, node: Node, sections: &mut Vec<Node>) {
        if node.starts_with("<") {
            sections.push(node);
            node.children().for_each(|child| self.search(child, sections));
            sections.pop();
        } else if tells_visitors_apart(node) {
            self.0.push(sections.clone());
        }
    }
}

impl<'r> Guards<'r> {
    pub fn new(request: &Request<'r>, guards: &GuardSections) -> Self {
        let scopes =
            |sections: &Vec<Node>| sections.iter().map(|&section| Scope::of(request, section)).collect();
        Self(guards.0.iter().map(scopes).collect())
    }

    /// This may say yes where httpd says no, but never the reverse.
    pub fn may_apply_to(&self, url: &[u8], path: &[u8]) -> bool {
        self.0.iter().any(|scopes| scopes.iter().all(|scope| scope.may_hold(url, path)))
    }
}

fn tells_visitors_apart(node: Node) -> bool {
    let says_one_of = |phrases: &[&str]| {
        phrases.iter().any(|phrase| node.arguments().trim_ascii().eq_ignore_ascii_case(phrase.as_bytes()))
    };
    if node.is("Require") {
        !says_one_of(&["all granted", "all denied"])
    } else if node.is("Allow") || node.is("Deny") {
        !says_one_of(&["from all"])
    } else {
        ["SSLRequire", "SSLVerifyClient", "SSLCipherSuite"].into_iter().any(|name| node.starts_with(name))
    }
}

impl<'r> Scope<'r> {
    fn of(request: &Request<'r>, section: Node) -> Self {
        let kinds =
            [("<Location", Subject::Url), ("<Directory", Subject::Path), ("<Files", Subject::FileName)];
        let Some((kind, subject)) = kinds.into_iter().find(|(kind, _)| section.starts_with(kind)) else {
            return if section.starts_with("<Proxy") {
                Self::Prefix(Subject::Path, b"proxy:")
            } else {
                Self::Everything
            };
        };
        let regex = |pattern| request.compile(pattern).map(|regex| Self::Regex(subject, regex));
        let scope = match (subject, request.words(section).as_slice()) {
            (_, &[tilde, pattern, ..]) if tilde == c"~" => regex(pattern),
            (_, &[pattern, ..]) if !section.is(kind) => regex(pattern),
            (Subject::Path, &[path, ..]) => request.canonical_path(path).map(|path| {
                let wildcard = path.iter().position(|byte| b"*?[\\".contains(byte));
                Self::Prefix(subject, &path[..wildcard.unwrap_or(path.len())])
            }),
            // httpd would first resolve any dots and slashes in it.
            (Subject::FileName, &[name, ..]) if name.to_bytes().contains(&b'/') => None,
            (_, &[pattern, ..]) => Some(Self::Wildcards(subject, pattern)),
            (_, []) => None,
        };
        scope.unwrap_or(Self::Everything)
    }

    fn may_hold(self, url: &[u8], path: &[u8]) -> bool {
        let text = |subject| match subject {
            Subject::Url => url,
            Subject::Path => path,
            Subject::FileName => path.rsplit(|&byte| byte == b'/').next().unwrap_or(path),
        };
        match self {
            Self::Regex(subject, regex) => regex.matches(&c_string(text(subject))),
            Self::Wildcards(subject, pattern) => {
                let mut text = text(subject).to_vec();
                text.dedup_by(|second, first| *first == b'/' && *second == b'/');
                let is_literal_match = match subject {
                    Subject::Url => text.starts_with(pattern.to_bytes()),
                    _ => text == pattern.to_bytes(),
                };
                is_literal_match || matches_wildcards(pattern, &c_string(&text))
            }
            Self::Prefix(subject, prefix) => {
                text(subject).starts_with(prefix.strip_suffix(b"/").unwrap_or(prefix))
            }
            Self::Everything => true,
        }
    }
}
