//! Footnotes are numbered in the order of their first use, and gathered at the end.

use std::collections::HashMap;

use xxhash_rust::xxh3::xxh3_64;

pub struct Footnotes {
    /// Keeps the ids of a header apart from those of the readme.
    document: String,
    /// By label, from 1.
    numbers: HashMap<String, usize>,
    /// The label of each number, and how often it is used.
    used: Vec<(String, usize)>,
    definitions: HashMap<String, String>,
}

impl Footnotes {
    pub fn new(markdown: &str) -> Self {
        let document = format!("{:06x}", xxh3_64(markdown.as_bytes()) >> 40);
        Self { document, numbers: HashMap::new(), used: Vec::new(), definitions: HashMap::new() }
    }

    /// The HTML for one use.
    pub fn reference(&mut self, label: &str) -> String {
        let number = *self.numbers.entry(label.to_lowercase()).or_insert_with_key(|label| {
            self.used.push((label.clone(), 0));
            self.used.len()
        });
        let (_, uses) = &mut self.used[number - 1];
        *uses += 1;
        let id = format!("fn-{number}-{}", self.document);
        format!("<sup><a href=\"#{id}\" id=\"{id}-{uses}\" class=\"footnote-ref\">{number}</a></sup>")
    }

    pub fn define(&mut self, label: &str, html: String) {
        self.definitions.entry(label.to_lowercase()).or_insert(html);
    }

    /// A footnote that is never used is left out.
    pub fn push_section(&self, out: &mut String) {
        if self.used.is_empty() {
            return;
        }
        out.push_str("<div class=\"footnotes\">\n<ol>\n");
        for ((label, uses), number) in self.used.iter().zip(1..) {
            let id = format!("fn-{number}-{}", self.document);
            let html = self.definitions.get(label).map_or("", |html| html.trim_end());
            let (text, end) = html.strip_suffix("</p>").map_or((html, ""), |text| (text, "</p>"));
            out.push_str(&format!("<li id=\"{id}\">{text}"));
            for used in 1..=*uses {
                // U+FE0E keeps the arrow from becoming an emoji.
                out.push_str(&format!(" <a href=\"#{id}-{used}\" title=\"Back to the text\">↩\u{FE0E}</a>"));
            }
            out.extend([end, "</li>\n"]);
        }
        out.push_str("</ol>\n</div>\n");
    }
}
