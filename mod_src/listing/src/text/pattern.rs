//! Compiled wildcard patterns, in httpd's two dialects. Matching takes at most
//! pattern length × text length steps.

use std::ffi::c_char;
use std::ops::RangeInclusive;

/// What patterns and texts are made of: bytes, as in httpd, or characters.
pub trait Unit: Copy + Eq + From<u8> {
    /// Its place in a range such as `a-z`.
    fn order(self) -> i32;
}

impl Unit for u8 {
    /// APR compares C chars, which are signed on some platforms.
    fn order(self) -> i32 {
        (self as c_char).into()
    }
}

impl Unit for char {
    fn order(self) -> i32 {
        self as i32
    }
}

#[derive(Clone, Debug)]
enum Token<U> {
    Literal(U),
    Any,
    Set(Box<Set>),
}

#[derive(Clone, Debug)]
struct Set {
    ranges: Vec<RangeInclusive<i32>>,
    is_negated: bool,
}

impl<U: Unit> Token<U> {
    fn accepts(&self, unit: U) -> bool {
        match self {
            Self::Literal(own) => *own == unit,
            Self::Any => true,
            Self::Set(set) => set.ranges.iter().any(|range| range.contains(&unit.order())) != set.is_negated,
        }
    }
}

/// Runs of tokens that take one unit each, with a `*` between each two.
#[derive(Clone, Debug)]
pub struct Pattern<U = u8> {
    head: Vec<Token<U>>,
    after_stars: Vec<Vec<Token<U>>>,
    /// Set if the pattern ends in a literal.
    last_unit: Option<U>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Backslash {
    Escapes,
    IsLiteral,
}

impl Pattern {
    /// The dialect of `IndexIgnore` and `AddIcon`: only `*` and `?` are special.
    pub fn wildcard(source: &[u8]) -> Self {
        let mut pattern = Self::empty();
        for &byte in source {
            pattern.push_wildcard(byte);
        }
        pattern
    }

    /// The dialect of `P=` and `AddDescription`, which adds `[…]`.
    pub fn glob(source: &[u8], backslash: Backslash) -> Self {
        Self::glob_of_units(source, backslash)
    }

    /// Matches any text that holds `literal`.
    pub fn containing(literal: &[u8]) -> Self {
        let run = literal.iter().copied().map(Token::Literal).collect();
        Self { head: Vec::new(), after_stars: vec![run, Vec::new()], last_unit: None }
    }
}

impl<U: Unit> Pattern<U> {
    pub(super) fn glob_of_units(mut source: &[U], backslash: Backslash) -> Self {
        let mut pattern = Self::empty();
        while let Some(&unit) = source.split_off_first() {
            if unit == U::from(b'\\')
                && backslash == Backslash::Escapes
                && let Some(&escaped) = source.split_off_first()
            {
                pattern.push(Token::Literal(escaped));
            } else if unit == U::from(b'[')
                && let Some((set, rest)) = parse_set(source, backslash)
            {
                pattern.push(Token::Set(Box::new(set)));
                source = rest;
            } else {
                pattern.push_wildcard(unit);
            }
        }
        pattern
    }

    #[inline(always)]
    pub fn matches(&self, text: &[U]) -> bool {
        // Each name meets dozens of patterns such as `*.gz`, and this settles most.
        self.may_end_in(text.last()) && self.may_start_with(text.first()) && self.matches_in_full(text)
    }

    #[inline(always)]
    pub(crate) fn may_end_in(&self, unit: Option<&U>) -> bool {
        self.last_unit.is_none_or(|last| unit == Some(&last))
    }

    #[inline(always)]
    fn may_start_with(&self, unit: Option<&U>) -> bool {
        !matches!(self.head.first(), Some(Token::Literal(first)) if unit != Some(first))
    }

    #[inline(never)]
    fn matches_in_full(&self, text: &[U]) -> bool {
        let Some((tail, middles)) = self.after_stars.split_last() else {
            return text.len() == self.head.len() && run_matches(&self.head, text);
        };
        if text.len() < self.head.len() + tail.len() {
            return false;
        }
        let (rest, end) = text.split_at(text.len() - tail.len());
        let (start, mut rest) = rest.split_at(self.head.len());
        if !run_matches(tail, end) || !run_matches(&self.head, start) {
            return false;
        }
        // The leftmost place for each run leaves the most room for the next: no backtracking.
        for run in middles.iter().filter(|run| !run.is_empty()) {
            match rest.windows(run.len()).position(|window| run_matches(run, window)) {
                Some(at) => rest = &rest[at + run.len()..],
                None => return false,
            }
        }
        true
    }

    /// As in a shell, only a literal dot matches the dot that starts a name.
    pub fn matches_file_name(&self, name: &[U]) -> bool {
        let asks_for_dot =
            matches!(self.head.first(), Some(&Token::Literal(first)) if first == U::from(b'.'));
        (asks_for_dot || !starts_with(name, b'.')) && self.matches(name)
    }

    pub fn has_wildcards(&self) -> bool {
        !self.after_stars.is_empty() || self.head.iter().any(|token| !matches!(token, Token::Literal(_)))
    }

    fn empty() -> Self {
        Self { head: Vec::new(), after_stars: Vec::new(), last_unit: None }
    }

    fn push(&mut self, token: Token<U>) {
        self.last_unit = if let Token::Literal(unit) = token { Some(unit) } else { None };
        self.after_stars.last_mut().unwrap_or(&mut self.head).push(token);
    }

    fn push_wildcard(&mut self, unit: U) {
        if unit == U::from(b'*') {
            self.after_stars.push(Vec::new());
            self.last_unit = None;
        } else {
            self.push(if unit == U::from(b'?') { Token::Any } else { Token::Literal(unit) });
        }
    }
}

/// Compares from the end, where file names differ soonest from most patterns.
fn run_matches<U: Unit>(run: &[Token<U>], text: &[U]) -> bool {
    run.iter().zip(text).rev().all(|(token, &unit)| token.accepts(unit))
}

fn starts_with<U: Unit>(text: &[U], sign: u8) -> bool {
    text.first() == Some(&U::from(sign))
}

/// Reads what follows a `[`. Returns `None` if the set is never closed.
fn parse_set<U: Unit>(source: &[U], backslash: Backslash) -> Option<(Set, &[U])> {
    let take_member = |rest: &mut &[U]| {
        if backslash == Backslash::Escapes && starts_with(rest, b'\\') {
            *rest = &rest[1..];
        }
        rest.split_off_first().map(|member| member.order())
    };
    let is_negated = starts_with(source, b'!') || starts_with(source, b'^');
    let mut rest = &source[usize::from(is_negated)..];
    let mut ranges = Vec::new();
    loop {
        let low = take_member(&mut rest)?;
        let mut high = low;
        if starts_with(rest, b'-') && !starts_with(&rest[1..], b']') {
            rest = &rest[1..];
            high = take_member(&mut rest)?;
        }
        ranges.push(low..=high);
        if starts_with(rest, b']') {
            return Some((Set { ranges, is_negated }, &rest[1..]));
        }
    }
}
