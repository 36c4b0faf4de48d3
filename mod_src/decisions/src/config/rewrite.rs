//! Which URLs a server's `RewriteRule` can touch in a subrequest. mod_rewrite tries the pattern first, so a
//! rule whose pattern fails does nothing, whatever its conditions.

use super::section::Pattern;

/// httpd's own compiler of regular expressions, with the default options. The flag says to ignore case.
pub type Compile<'c> = &'c dyn Fn(&[u8], bool) -> Option<Box<dyn Pattern + Send>>;

pub enum Reach {
    /// mod_rewrite skips a rule with the flag `R` or `NS` in a subrequest.
    Nothing,
    Urls {
        pattern: Box<dyn Pattern + Send>,
        is_negated: bool,
    },
    Unknown,
}

impl Reach {
    /// `arguments` are the rule's, as written.
    pub fn of(arguments: &[u8], compile: Compile<'_>) -> Self {
        let (pattern, rest) = next_argument(arguments);
        let (flags, _) = next_argument(next_argument(rest).1);
        let flags = flags.strip_prefix(b"[").and_then(|flags| flags.strip_suffix(b"]")).unwrap_or_default();
        let has = |names: &[&str]| {
            flags.split(|&byte| byte == b',').any(|flag| {
                let key = flag.trim_ascii().split(|&byte| byte == b'=').next().unwrap_or_default();
                names.iter().any(|name| key.eq_ignore_ascii_case(name.as_bytes()))
            })
        };
        if has(&["R", "redirect", "NS", "nosubreq"]) {
            return Self::Nothing;
        }
        let plain = pattern.strip_prefix(b"!");
        compile(plain.unwrap_or(pattern), has(&["NC", "nocase"]))
            .map_or(Self::Unknown, |pattern| Self::Urls { pattern, is_negated: plain.is_some() })
    }

    /// `url` is decoded, and has no query.
    pub fn includes(&self, url: &[u8]) -> bool {
        match self {
            Self::Nothing => false,
            Self::Urls { pattern, is_negated } => pattern.matches(url) != *is_negated,
            Self::Unknown => true,
        }
    }
}

/// With the text after it. Unlike httpd's other modules, mod_rewrite keeps every backslash, and lets one
/// protect only white space.
fn next_argument(text: &[u8]) -> (&[u8], &[u8]) {
    let is_space = |byte: u8| byte.is_ascii_whitespace() || byte == 0x0B;
    let text = &text[text.iter().take_while(|&&byte| is_space(byte)).count()..];
    let quote = text.first().copied().filter(|byte| b"\"'".contains(byte));
    let text = &text[usize::from(quote.is_some())..];
    let ends_at = |&at: &usize| match quote {
        Some(quote) => text[at] == quote,
        None => is_space(text[at]) && !text[..at].ends_with(b"\\"),
    };
    (0..text.len()).find(ends_at).map_or((text, b""), |end| (&text[..end], &text[end + 1..]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::compile_regex;

    #[test]
    fn a_rule_reaches_the_urls_that_its_pattern_matches() {
        let cases = [
            ("^/old /new", false),
            ("^/pub/ /new [L]", true),
            ("!^/pub/ - [F]", false),
            ("!^/old - [F]", true),
            ("^/PUB - [F]", false),
            ("^/PUB - [F,nc]", true),
            ("^/PUB 'a b' \"[F, nocase]\"", true),
            ("^/PUB /a[NC]", false),
            (r"a\ b/index\.html$ -", true),
            ("\"a b/\" -", true),
            ("\"a c/\" -", false),
            (". https://example.org/ [L,R=301]", false),
            (". - [F,NS]", false),
            (". - [E=R:1]", true),
            (r". /a\ [R]", true),
            ("( -", true),
        ];
        for (arguments, expected) in cases {
            let reach = Reach::of(arguments.as_bytes(), &compile_regex);
            assert_eq!(reach.includes(b"/pub/a b/index.html"), expected, "{arguments}");
        }
    }
}
