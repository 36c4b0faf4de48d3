//! Rules that match entries: icons, alt texts, descriptions and `IndexIgnore`.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::value::Bytes;
use crate::text::pattern::{Backslash, Pattern};

/// Rules in order of precedence. Each section's rules are shared, so a merge copies none.
#[derive(Clone)]
pub struct Rules<T>(Vec<Arc<Vec<T>>>);

impl<T> Default for Rules<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Clone> Rules<T> {
    pub(super) fn push(&mut self, rule: T) {
        match self.0.last_mut() {
            Some(section) => Arc::make_mut(section).push(rule),
            None => self.0.push(Arc::new(vec![rule])),
        }
    }

    pub(super) fn before(&self, outer: &Self) -> Self {
        Self(self.0.iter().chain(&outer.0).cloned().collect())
    }

    fn last(&self) -> Option<&T> {
        self.0.last()?.last()
    }

    fn find(&self, applies: impl Fn(&T) -> bool) -> Option<&T> {
        self.0.iter().find_map(|section| section.iter().find(|rule| applies(rule)))
    }
}

/// Compiled on first use. httpd reads a `.htaccess` file for every request, and most are for plain files.
#[derive(Clone)]
struct LazyPattern {
    source: SmallVec<[u8; 24]>,
    compile: fn(&[u8]) -> Pattern,
    compiled: OnceLock<Box<Pattern>>,
}

impl LazyPattern {
    fn new(source: &[u8], compile: fn(&[u8]) -> Pattern) -> Self {
        Self { source: SmallVec::from_slice(source), compile, compiled: OnceLock::new() }
    }
}

impl Deref for LazyPattern {
    type Target = Pattern;

    #[inline]
    fn deref(&self) -> &Pattern {
        self.compiled.get_or_init(|| Box::new((self.compile)(&self.source)))
    }
}

/// A rule reaches only files whose path starts with the argument of its section. For
/// `<Location>`, mod_autoindex compares that URL with the file's path all the same.
#[derive(Clone)]
struct Scope(Option<Arc<LazyPattern>>);

impl Scope {
    /// `earlier` is that of the rule before, which most often stands in the same section.
    fn new(section: &[u8], earlier: Option<&Self>) -> Self {
        if let Some(same) =
            earlier.filter(|earlier| earlier.0.as_ref().is_some_and(|own| *own.source == *section))
        {
            return same.clone();
        }
        let compile = |section: &[u8]| Pattern::wildcard(&[section, b"*"].concat());
        Self((!section.is_empty()).then(|| Arc::new(LazyPattern::new(section, compile))))
    }

    fn covers(&self, path: &[u8]) -> bool {
        self.0.as_ref().is_none_or(|pattern| pattern.matches(path))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MatchOn {
    Path,
    Type,
    Encoding,
}

/// What icon and alt rules see of an entry. Type and encoding are in lower case, or empty.
#[derive(Default)]
pub struct Subject<'a> {
    pub path: &'a [u8],
    pub content_type: &'a [u8],
    pub content_encoding: &'a [u8],
}

/// Gives entries an icon URL or an alt text.
#[derive(Clone)]
pub struct LabelRule {
    scope: Scope,
    match_on: MatchOn,
    pattern: LazyPattern,
    pub label: Bytes,
}

impl LabelRule {
    fn new(scope: Scope, match_on: MatchOn, target: &[u8], label: &[u8]) -> Self {
        let match_on = if target.is_empty() { MatchOn::Path } else { match_on };
        let compile: fn(&[u8]) -> Pattern = match (match_on, target) {
            (MatchOn::Path, b"**DIRECTORY**") => |_| Pattern::wildcard(b"*^^DIRECTORY^^"),
            (MatchOn::Path, _) if target.iter().any(|byte| b"*?".contains(byte)) => Pattern::wildcard,
            (MatchOn::Path, _) => |ending| Pattern::wildcard(&[b"*", ending].concat()),
            _ => |name| Pattern::wildcard(&name.to_ascii_lowercase()),
        };
        Self { scope, match_on, pattern: LazyPattern::new(target, compile), label: label.into() }
    }

    /// Of the path, this looks only at the last byte.
    fn may_label(&self, subject: &Subject<'_>) -> bool {
        // The type of an encoded file is never looked at.
        let (fact, value) = match subject.content_encoding {
            b"" => (MatchOn::Type, subject.content_type),
            encoding => (MatchOn::Encoding, encoding),
        };
        match self.match_on {
            MatchOn::Path => self.pattern.may_end_in(subject.path.last()),
            other => other == fact && !value.is_empty() && self.pattern.matches(value),
        }
    }

    /// For a rule that may label the entry.
    fn labels(&self, path: &[u8]) -> bool {
        (self.match_on != MatchOn::Path || self.pattern.matches(path)) && self.scope.covers(path)
    }
}

pub(crate) struct Shortlist<'a>(Vec<&'a LabelRule>);

impl<'a> Shortlist<'a> {
    pub fn for_path(&self, path: &[u8]) -> Option<&'a LabelRule> {
        self.0.iter().copied().find(|rule| rule.labels(path))
    }
}

impl Rules<LabelRule> {
    pub(super) fn add(&mut self, section: &[u8], match_on: MatchOn, target: &[u8], label: &[u8]) {
        let scope = Scope::new(section, self.last().map(|rule| &rule.scope));
        self.push(LabelRule::new(scope, match_on, target, label));
    }

    pub fn for_entry(&self, subject: &Subject<'_>) -> Option<&LabelRule> {
        self.find(|rule| rule.may_label(subject) && rule.labels(subject.path))
    }

    /// The rules that are left for entries with this subject's facts, and the last byte of its path.
    pub(crate) fn shortlist(&self, subject: &Subject<'_>) -> Shortlist<'_> {
        Shortlist(
            self.0.iter().flat_map(|section| section.iter()).filter(|rule| rule.may_label(subject)).collect(),
        )
    }

    pub fn for_any_folder(&self) -> Option<&LabelRule> {
        self.find(|rule| rule.pattern.matches(b"^^DIRECTORY^^"))
    }

    pub fn for_heading(&self) -> Option<&LabelRule> {
        self.find(|rule| rule.pattern.matches(b"^^BLANKICON^^"))
    }
}

#[derive(Clone)]
pub struct DescriptionRule {
    pattern: LazyPattern,
    matches_whole_path: bool,
    pub html: Bytes,
}

impl DescriptionRule {
    pub(super) fn new(target: &[u8], html: &[u8]) -> Self {
        let pattern = LazyPattern::new(target, Self::compile);
        Self { pattern, matches_whole_path: target.contains(&b'/'), html: html.into() }
    }

    fn compile(target: &[u8]) -> Pattern {
        let glob = |source: &[u8]| Pattern::glob(source, Backslash::Escapes);
        if target.contains(&b'/') {
            glob(&[b"*/", target, b"*"].concat())
        } else if glob(target).has_wildcards() {
            glob(&[b"*", target, b"*"].concat())
        } else {
            Pattern::containing(target)
        }
    }
}

impl Rules<DescriptionRule> {
    pub fn for_path(&self, path: &[u8]) -> Option<&DescriptionRule> {
        if self.0.is_empty() {
            return None;
        }
        let name = last_segment(path);
        self.find(|rule| rule.pattern.matches(if rule.matches_whole_path { path } else { name }))
    }
}

#[derive(Clone)]
pub struct IgnoreRule {
    scope: Scope,
    name: LazyPattern,
}

impl Rules<IgnoreRule> {
    pub(super) fn add(&mut self, section: &[u8], target: &[u8]) {
        let scope = Scope::new(section, self.last().map(|rule| &rule.scope));
        self.push(IgnoreRule { scope, name: LazyPattern::new(last_segment(target), Pattern::wildcard) });
    }

    /// `folder` ends in a slash.
    pub fn hide(&self, folder: &[u8], name: &[u8]) -> bool {
        self.find(|rule| rule.name.matches(name) && rule.scope.covers(&[folder, name].concat())).is_some()
    }
}

fn last_segment(path: &[u8]) -> &[u8] {
    path.rsplit(|&byte| byte == b'/').next().unwrap_or(path)
}
