//! The ids in rendered Markdown, and the links to them.

use std::collections::{HashMap, HashSet};

use percent_encoding::percent_decode_str;

use crate::text;

/// Keeps an id apart from the page's own ids, and from the names that its scripts use.
const PREFIX: &str = "user-content-";
/// Headings can nest, and each would repeat all the text inside it.
const LONGEST_NAME: usize = 256;

#[derive(Default)]
pub struct Anchors {
    ids: HashSet<String>,
    /// How many headings have had each name.
    headings: HashMap<String, usize>,
}

impl Anchors {
    /// The id for an `id` or `name` of the source, unless it is taken.
    pub fn named(&mut self, name: &str) -> Option<String> {
        self.claim(slug(name.strip_prefix(PREFIX).unwrap_or(name).chars()))
    }

    /// As on GitHub, a second `Usage` is `usage-1`.
    pub fn for_heading(&mut self, text: impl Iterator<Item = char>) -> Option<String> {
        let name = slug(text);
        let count = self.headings.entry(name.clone()).or_default();
        *count += 1;
        let numbered = if *count == 1 { name } else { format!("{name}-{}", *count - 1) };
        self.claim(numbered)
    }

    fn claim(&mut self, name: String) -> Option<String> {
        let id = format!("{PREFIX}{name}");
        (!name.is_empty() && self.ids.insert(name)).then_some(id)
    }
}

/// The `href` for a link to `#fragment`.
pub fn link_to(fragment: &str) -> String {
    let name = percent_decode_str(fragment).decode_utf8_lossy();
    match slug(name.strip_prefix(PREFIX).unwrap_or(&name).chars()) {
        name if name.is_empty() => "#".into(),
        // HTML's name for the top of a page. The script prefers a heading of that name.
        name if name == "top" => "#top".into(),
        name => format!("#{PREFIX}{name}"),
    }
}

/// GitHub's rule for headings. Links go through it too, so case and Unicode form do not matter.
fn slug(text: impl Iterator<Item = char>) -> String {
    let lower = text.take(LONGEST_NAME).collect::<String>().to_lowercase();
    let composed = text::composed(&lower);
    let kept = composed.chars().filter(|&character| character.is_alphanumeric() || " -_".contains(character));
    kept.map(|character| if character == ' ' { '-' } else { character }).collect()
}
