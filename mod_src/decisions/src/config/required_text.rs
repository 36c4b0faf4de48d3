//! Text that every match of a regular expression contains. Few names have it, and the others then need no
//! call of PCRE. Under Debian's sections for PHP, those calls would be most of a listing's time.

/// The default is empty, which every subject has.
#[derive(Default)]
pub(crate) struct RequiredText {
    text: Vec<u8>,
    is_at_start: bool,
}

impl RequiredText {
    /// It is empty for a pattern with any syntax but groups, `.`, `\.`, anchors and the one-letter quantifiers.
    pub fn of(pattern: &[u8]) -> Self {
        let body = pattern.strip_prefix(b"^");
        let runs = literal_runs(body.unwrap_or(pattern)).unwrap_or_default();
        let is_at_start = body.is_some() && runs.first().is_some_and(|first| !first.is_empty());
        let text = if is_at_start { runs.into_iter().next() } else { runs.into_iter().max_by_key(Vec::len) };
        Self { text: text.unwrap_or_default(), is_at_start }
    }

    /// Case is ignored, since `RegexDefaultOptions` may say so.
    #[inline]
    pub fn is_in(&self, subject: &[u8]) -> bool {
        let starts = |rest: &[u8]| {
            rest.get(..self.text.len()).is_some_and(|start| start.eq_ignore_ascii_case(&self.text))
        };
        let last_start = if self.is_at_start { 0 } else { subject.len() };
        (0..=last_start).any(|at| starts(&subject[at..]))
    }
}

/// The runs of characters that stand for themselves, once, outside any group. The first is the one at the
/// pattern's start, and may be empty. `None` for other syntax, and for a `|` outside any group.
fn literal_runs(mut pattern: &[u8]) -> Option<Vec<Vec<u8>>> {
    let (mut runs, mut depth) = (vec![Vec::new()], 0_usize);
    loop {
        let (literal, rest) = match pattern {
            [] => return Some(runs),
            [b'\\', b'.', rest @ ..] => (Some(b'.'), rest),
            [byte, rest @ ..] if byte.is_ascii_alphanumeric() || b"-_/~".contains(byte) => {
                (Some(*byte), rest)
            }
            // These start an option, an assertion or a verb such as `(*ACCEPT)`.
            [b'(', b'?' | b'*', ..] if !pattern.starts_with(b"(?:") => return None,
            [b'(', rest @ ..] => {
                depth += 1;
                (None, rest.strip_prefix(b"?:").unwrap_or(rest))
            }
            [b')', rest @ ..] => {
                depth = depth.checked_sub(1)?;
                (None, rest)
            }
            [b'?' | b'*' | b'+', rest @ ..] => {
                runs.last_mut()?.pop();
                (None, rest)
            }
            [b'.' | b'^' | b'$', rest @ ..] => (None, rest),
            [b'|', rest @ ..] if depth > 0 => (None, rest),
            _ => return None,
        };
        match literal.filter(|_| depth == 0) {
            Some(byte) => runs.last_mut()?.push(byte),
            None => runs.push(Vec::new()),
        }
        pattern = rest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::compile_regex;

    #[test]
    fn only_plain_patterns_have_it() {
        let cases = [
            (r"^\.ht", "^.ht"),
            (r"^\.ph(?:ar|p|ps|tml)$", "^.ph"),
            (r".+\.ph(?:ar|p|tml)$", ".ph"),
            (r"^.*/\.git(/|$)", "/.git"),
            (r"^a?\.baks?$", ".bak"),
            (r"^\.?ht", "ht"),
            (r"^\.ht|a", ""),
            (r"^\.h(t)|a", ""),
            (r"^\.h[(]|a", ""),
            (r"ab{0}", ""),
            (r"(?x)a b", ""),
            (r"(*ACCEPT)ab", ""),
            (r"\x61b", ""),
        ];
        for (pattern, expected) in cases {
            let RequiredText { text, is_at_start } = RequiredText::of(pattern.as_bytes());
            assert_eq!(["^".repeat(is_at_start.into()), String::from_utf8(text).unwrap()].concat(), expected);
        }
    }

    /// Every text of up to that many pieces.
    fn texts(pieces: &[&str], most: usize) -> Vec<String> {
        let longer = |texts: &Vec<String>| {
            Some(
                texts
                    .iter()
                    .flat_map(|text| pieces.iter().map(move |piece| format!("{text}{piece}")))
                    .collect(),
            )
        };
        std::iter::successors(Some(vec![String::new()]), longer).take(most + 1).flatten().collect()
    }

    #[test]
    fn no_match_lacks_it() {
        let (subjects, mut ruled_out) = (texts(&["a", "B", "."], 4), 0);
        for pattern in texts(&["a", "b", r"\.", ".", "^", "?", "*", "+", "|", "(a|b)"], 4) {
            let required = RequiredText::of(pattern.as_bytes());
            let Some(regex) = compile_regex(pattern.as_bytes(), true) else { continue };
            for subject in subjects.iter().filter(|subject| !required.is_in(subject.as_bytes())) {
                assert!(!regex.matches(subject.as_bytes()), "{pattern} matches {subject}");
                ruled_out += 1;
            }
        }
        assert!(ruled_out > 10_000);
    }
}
