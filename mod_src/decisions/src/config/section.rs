//! Which `<Directory>`, `<Location>` and `<Files>` sections apply to a request. Both the shortcuts and the
//! decision on caches match sections here, and patterns go to the very functions that httpd uses.

use std::borrow::Cow;

use super::RequiredText;

/// A section's pattern as httpd compiled it, with the options that were in force on that line.
pub trait Pattern: Sync {
    fn matches(&self, subject: &[u8]) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Directory,
    Location,
    Files,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Literal,
    Wildcards,
    Regex,
}

#[derive(Clone, Copy)]
pub struct Section<'a> {
    pub kind: Kind,
    pub syntax: Syntax,
    /// The argument as httpd keeps it. The path of a `<Directory>` is absolute, and ends in a slash.
    pub argument: &'a [u8],
    /// The compiled pattern. It is not used if the argument is literal.
    pub pattern: &'a dyn Pattern,
}

/// What sections are matched against: a request's `uri` and `filename`.
#[derive(Clone, Copy)]
pub struct Resource<'a> {
    /// Decoded, and without the query.
    pub url: &'a [u8],
    /// Empty until the URL has been mapped to a file.
    pub path: &'a [u8],
}

impl<'a> Resource<'a> {
    /// The path up to its last slash.
    fn folder(self) -> &'a [u8] {
        &self.path[..self.path.iter().rposition(|&byte| byte == b'/').map_or(0, |at| at + 1)]
    }
}

impl Section<'_> {
    /// Whether the section may apply to the resource. This may say yes where httpd says no, but never the
    /// reverse: httpd does not always try the path of a file against `<Directory>`.
    pub fn may_apply(&self, resource: Resource<'_>) -> bool {
        let fits = |subject: &[u8]| match self.syntax {
            Syntax::Literal => subject == self.argument,
            Syntax::Wildcards | Syntax::Regex => self.pattern.matches(subject),
        };
        match (self.kind, self.syntax) {
            (Kind::Files, _) => fits(resource.path.rsplit(|&byte| byte == b'/').next().unwrap_or_default()),
            (Kind::Location, Syntax::Literal) => {
                let mut url = without_slash_runs(resource.url);
                self.argument.iter().all(|&byte| url.next() == Some(byte))
                    && (matches!(self.argument, [] | [.., b'/']) || matches!(url.next(), None | Some(b'/')))
            }
            (Kind::Location, Syntax::Wildcards) => fits(&Vec::from_iter(without_slash_runs(resource.url))),
            (Kind::Location, Syntax::Regex) => fits(resource.url),
            // A subrequest for a file may take over the sections that httpd found for its folder.
            (Kind::Directory, Syntax::Regex) => fits(resource.path) || fits(resource.folder()),
            (Kind::Directory, _) => fits(&ancestor(resource.path, depth(self.argument))),
        }
    }

    /// Whether the section could apply to some entries of the folder and not to others. The URL and the path
    /// of `folder` end in a slash.
    pub(crate) fn may_divide(&self, folder: Resource<'_>) -> bool {
        let reaches_into =
            |parent: &[u8]| self.argument.len() > parent.len() && self.argument.starts_with(parent);
        match (self.kind, self.syntax) {
            (Kind::Directory, Syntax::Literal) => reaches_into(folder.path),
            (Kind::Directory, Syntax::Wildcards) => depth(self.argument) > depth(folder.path),
            (Kind::Location, Syntax::Literal) => reaches_into(folder.url),
            _ => true,
        }
    }

    /// What the name, URL or path has wherever the section applies.
    pub(crate) fn required_text(&self) -> RequiredText {
        if self.syntax == Syntax::Regex { RequiredText::of(self.argument) } else { RequiredText::default() }
    }
}

fn depth(path: &[u8]) -> usize {
    path.iter().filter(|&&byte| byte == b'/').count()
}

/// The start of the path up to that many slashes. A path that has fewer gets one more at its end.
fn ancestor(path: &[u8], depth: usize) -> Cow<'_, [u8]> {
    let mut slashes = (0..path.len()).filter(|&at| path[at] == b'/');
    match slashes.nth(depth.saturating_sub(1)) {
        Some(end) => path[..=end].into(),
        None if path.ends_with(b"/") => path.into(),
        None => [path, b"/"].concat().into(),
    }
}

fn without_slash_runs(url: &[u8]) -> impl Iterator<Item = u8> {
    (0..url.len()).filter(|&at| !url[..=at].ends_with(b"//")).map(|at| url[at])
}

#[cfg(test)]
mod tests {
    use crate::testing::{resource, section};

    #[test]
    fn sections_match_as_in_httpd() {
        let cases = [
            ("<Directory />", "/pub/a", true),
            ("<Directory /srv/pub>", "/pub/", true),
            ("<Directory /srv/pub>", "/pub", true),
            ("<Directory /srv/pub>", "/pub/a/b", true),
            ("<Directory /srv/pub>", "/public/", false),
            ("<Directory /srv/pub/a>", "/pub/", false),
            ("<Directory /srv/*/a>", "/pub/a/b/c", true),
            ("<Directory /srv/*/a>", "/pub/b/a/", false),
            ("<Directory /srv/pub/*>", "/pub/", false),
            ("<DirectoryMatch b/$>", "/pub/", true),
            ("<DirectoryMatch b/$>", "/pub/a", true),
            ("<DirectoryMatch b/$>", "/pub/a/c", false),
            ("<Location /pub>", "/pub", true),
            ("<Location /pub>", "//pub//a", true),
            ("<Location /pub>", "/public/", false),
            ("<Location /pub/>", "/pub", false),
            ("<Location /*/a>", "/pub//a", true),
            ("<Location /*/a>", "/pub/a/b", false),
            ("<LocationMatch //a>", "/pub//a", true),
            ("<Files a>", "/pub/a", true),
            ("<Files a>", "/pub/ab", false),
            ("<Files *.txt>", "/pub/a.txt", true),
            ("<FilesMatch .>", "/pub", true),
            ("<FilesMatch .>", "/pub/", false),
        ];
        for (line, url, applies) in cases {
            assert_eq!(section(line).may_apply(resource(url)), applies, "{line} for {url}");
        }
    }

    #[test]
    fn only_what_reaches_below_a_folder_can_divide_it() {
        let cases = [
            ("<Directory /srv/pub>", false),
            ("<Directory /srv/other/a>", false),
            ("<Directory /srv/*>", false),
            ("<Directory /srv/pub/a>", true),
            ("<Directory /*/*/a>", true),
            ("<DirectoryMatch other>", true),
            ("<Location /pub/>", false),
            ("<Location /pub/a>", true),
            ("<Location /*>", true),
            ("<Files a>", true),
        ];
        for (line, divides) in cases {
            assert_eq!(section(line).may_divide(resource("/pub/")), divides, "{line}");
        }
    }
}
