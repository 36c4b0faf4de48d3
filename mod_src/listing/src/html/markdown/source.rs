//! What is settled before the Markdown is parsed.

use crate::text::limits::{self, Exceeded};

/// One takes the parser about 4 ns.
const MAX_NESTING_STEPS: usize = 50_000_000;

/// Front matter is YAML between `---` lines or TOML between `+++` lines, at the very start.
pub fn without_front_matter(markdown: &str) -> &str {
    let mut lines = markdown.split_inclusive('\n');
    let opener = lines.next().unwrap_or_default();
    let (closers, separator) = match opener.trim_end() {
        "---" => (["---", "..."], ':'),
        "+++" => (["+++", "+++"], '='),
        _ => return markdown,
    };
    let is_closer = |line: &str| closers.contains(&line.trim_end());

    let content = lines.clone().take_while(|line| !is_closer(line));
    let is_empty = content.clone().next().is_none();
    // Else it is a rule, and text follows.
    if !is_empty && !are_fields(content, separator) {
        return markdown;
    }
    let mut length = opener.len();
    for line in lines {
        length += line.len();
        if is_closer(line) {
            return &markdown[length..];
        }
    }
    markdown
}

/// `Note: a sentence` is YAML too, so one field alone counts only if its name is ASCII and not capitalised.
fn are_fields<'a>(lines: impl Iterator<Item = &'a str>, separator: char) -> bool {
    let mut lines =
        lines.filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#')).peekable();
    let Some(first) = lines.next().filter(|line| line.contains(separator)) else { return false };
    if lines.peek().is_none() {
        return separator == '='
            || first.starts_with(|start: char| start.is_ascii() && !start.is_uppercase());
    }
    // A value of TOML may go on at the start of a line.
    separator == '='
        || lines.all(|line| line.contains(separator) || line.starts_with([' ', '\t', '-', ']', '}']))
}

/// The parser fills short rows with empty cells before it reports anything, so a small file could
/// take gigabytes. This counts no fewer cells than it would make.
pub fn check_table_cells(markdown: &str) -> Result<(), Exceeded> {
    let (mut columns, mut cells) = (0, 0);
    for line in markdown.lines() {
        if line.bytes().all(|byte| b" \t".contains(&byte)) {
            columns = 0;
        } else if line.contains('|') && line.bytes().all(|byte| byte <= b' ' || b"|-:>".contains(&byte)) {
            columns = columns.max(line.split('|').filter(|cell| !cell.trim().is_empty()).count());
        }
        cells += columns;
        if cells > limits::HTML_NODES {
            return Err(Exceeded::HtmlNodes);
        }
    }
    Ok(())
}

/// For each line, the parser goes through all the quotes, lists and footnotes that are open, and it cannot be
/// stopped before the last line. This counts no fewer steps than it would take.
pub fn check_nesting(markdown: &str) -> Result<(), Exceeded> {
    let (mut depth, mut steps, mut follows_blank_line) = (0, 0, false);
    for line in markdown.lines() {
        let is_blank = line.bytes().all(|byte| b" \t".contains(&byte));
        if !is_blank {
            let (opened, indentation) = line_prefix(line);
            // A line goes on with a list or footnote by its indentation, and with a paragraph by nothing at all.
            let continued = if follows_blank_line { depth.min(indentation) } else { depth };
            depth = continued.max(depth.min(indentation) + opened);
        }
        follows_blank_line = is_blank;
        steps += depth;
        if steps > MAX_NESTING_STEPS {
            return Err(if depth > limits::HTML_DEPTH {
                Exceeded::HtmlDepth
            } else {
                Exceeded::HtmlParseTime
            });
        }
    }
    Ok(())
}

/// How many containers the marks at the start of a line can stand for, and the columns of white space among them.
fn line_prefix(line: &str) -> (usize, usize) {
    let (mut rest, mut containers, mut columns) = (line.as_bytes(), 0, 0);
    loop {
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        // A list and its item are two. The space after a mark is no indentation.
        let (length, more_containers, more_columns) = match &rest[digits..] {
            [b'.' | b')', b' ' | b'\t', ..] | [b'.' | b')'] if digits > 0 => (digits + 2, 2, 0),
            _ if digits > 0 => break,
            [b'-' | b'+' | b'*', b' ' | b'\t', ..] | [b'-' | b'+' | b'*'] => (2, 2, 0),
            [b'>', b' ', ..] => (2, 1, 0),
            [b'>', ..] => (1, 1, 0),
            [b' ', ..] => (1, 0, 1),
            [b'\t', ..] => (1, 0, 4),
            [b'[', b'^', ..] => match rest.windows(2).position(|pair| pair == b"]:") {
                Some(at) => (at + 2, 1, 0),
                None => break,
            },
            _ => break,
        };
        (rest, containers, columns) =
            (&rest[length.min(rest.len())..], containers + more_containers, columns + more_columns);
    }
    (containers, columns)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn deep_nesting_before_many_lines_is_refused() {
        for (mark, line) in [(">", "b\n"), ("- ", "\n"), ("10) ", "b\n"), ("> *\t", "b\n"), ("[^a]: ", "\n")]
        {
            let markdown = format!("{}a\n{}", mark.repeat(10_000), line.repeat(50_000));
            assert_eq!(check_nesting(&markdown), Err(Exceeded::HtmlDepth), "{mark}");
        }
    }

    #[test]
    fn nesting_that_grows_line_by_line_is_counted_too() {
        let stairs: String = (0..500).map(|depth| format!("{}- a\n", "\t".repeat(depth))).collect();
        assert_eq!(check_nesting(&(stairs + &"b\n".repeat(100_000))), Err(Exceeded::HtmlDepth));
    }

    #[test]
    fn long_lists_and_banners_pass() {
        for line in ["- a\n", "  - a\n", "> - a\n", "1. a\n   - b\n", "        * a\n"] {
            assert_eq!(check_nesting(&line.repeat(100_000)), Ok(()), "{line}");
        }
        assert_eq!(check_nesting(&format!("{}\n\n{}", ">".repeat(1000), "a\n".repeat(400_000))), Ok(()));
    }
}
