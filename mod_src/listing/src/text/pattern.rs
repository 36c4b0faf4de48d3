//! Compiled wildcard patterns, in httpd's two dialects. Matching takes at most
//! pattern length × text length steps.

use std::ffi::c_char;

#[derive(Clone, Debug)]
enum Token {
    Byte(u8),
    Any,
    Set(Box<[bool; 256]>),
}

impl Token {
    fn accepts(&self, byte: u8) -> bool {
        match self {
            Self::Byte(own) => *own == byte,
            Self::Any => true,
            Self::Set(members) => members[usize::from(byte)],
        }
    }
}

/// Runs of single-byte tokens, with a `*` between each two.
#[derive(Clone, Debug)]
pub struct Pattern {
    head: Vec<Token>,
    after_stars: Vec<Vec<Token>>,
    /// Set if the pattern ends in a literal.
    last_byte: Option<u8>,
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
        let mut pattern = Self::empty();
        let mut rest = source;
        while let [byte, tail @ ..] = rest {
            rest = tail;
            match (byte, tail) {
                (b'\\', [escaped, tail @ ..]) if backslash == Backslash::Escapes => {
                    pattern.push(Token::Byte(*escaped));
                    rest = tail;
                }
                (b'[', _) => match parse_set(tail, backslash) {
                    Some((set, tail)) => {
                        pattern.push(set);
                        rest = tail;
                    }
                    None => pattern.push(Token::Byte(b'[')),
                },
                _ => pattern.push_wildcard(*byte),
            }
        }
        pattern
    }

    /// Matches any text that holds `literal`.
    pub fn containing(literal: &[u8]) -> Self {
        let run = literal.iter().copied().map(Token::Byte).collect();
        Self { head: Vec::new(), after_stars: vec![run, Vec::new()], last_byte: None }
    }

    #[inline]
    pub fn matches(&self, text: &[u8]) -> bool {
        // Each name meets dozens of patterns such as `*.gz`, and this settles most.
        self.last_byte.is_none_or(|last| text.last() == Some(&last)) && self.matches_in_full(text)
    }

    fn matches_in_full(&self, text: &[u8]) -> bool {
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
    pub fn matches_file_name(&self, name: &[u8]) -> bool {
        let asks_for_dot = matches!(self.head.first(), Some(Token::Byte(b'.')));
        (asks_for_dot || !name.starts_with(b".")) && self.matches(name)
    }

    pub fn has_wildcards(&self) -> bool {
        !self.after_stars.is_empty() || self.head.iter().any(|token| !matches!(token, Token::Byte(_)))
    }

    fn empty() -> Self {
        Self { head: Vec::new(), after_stars: Vec::new(), last_byte: None }
    }

    fn push(&mut self, token: Token) {
        self.last_byte = if let Token::Byte(byte) = token { Some(byte) } else { None };
        self.after_stars.last_mut().unwrap_or(&mut self.head).push(token);
    }

    fn push_wildcard(&mut self, byte: u8) {
        match byte {
            b'*' => {
                self.after_stars.push(Vec::new());
                self.last_byte = None;
            }
            b'?' => self.push(Token::Any),
            _ => self.push(Token::Byte(byte)),
        }
    }
}

/// Compares from the end, where file names differ soonest from most patterns.
fn run_matches(run: &[Token], text: &[u8]) -> bool {
    run.iter().zip(text).rev().all(|(token, &byte)| token.accepts(byte))
}

/// Reads what follows a `[`. Returns `None` if the set is never closed.
fn parse_set(source: &[u8], backslash: Backslash) -> Option<(Token, &[u8])> {
    let take_member = |rest: &mut &[u8]| {
        if backslash == Backslash::Escapes && rest.starts_with(b"\\") {
            *rest = &rest[1..];
        }
        rest.split_off_first().copied()
    };
    let is_negated = matches!(source.first(), Some(b'!' | b'^'));
    let mut rest = &source[usize::from(is_negated)..];
    let mut members = Box::new([is_negated; 256]);
    loop {
        let low = take_member(&mut rest)?;
        let mut high = low;
        if rest.starts_with(b"-") && !rest.starts_with(b"-]") {
            rest = &rest[1..];
            high = take_member(&mut rest)?;
        }
        // APR compares C chars, which are signed on some platforms.
        for member in low as c_char..=high as c_char {
            members[usize::from(member.to_ne_bytes()[0])] = !is_negated;
        }
        if let Some(tail) = rest.strip_prefix(b"]") {
            return Some((Token::Set(members), tail));
        }
    }
}
