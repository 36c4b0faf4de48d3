//! What is settled before the Markdown is parsed.

use crate::text::limits::{self, Exceeded};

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

    // Else it is a rule, and text follows.
    let first_field = lines.clone().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let has_fields = first_field.is_some_and(|line| line.contains(separator));
    let is_empty = lines.clone().next().is_some_and(is_closer);
    if !has_fields && !is_empty {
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
