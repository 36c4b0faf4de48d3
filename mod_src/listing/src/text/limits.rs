//! Every limit on input, and the error that names it.

use std::fmt;
use std::time::Duration;

pub const DEFAULT_MAX_ENTRIES: u32 = 2_000_000;
/// Keeps the names of one folder addressable with 32 bits.
pub const HIGHEST_MAX_ENTRIES: u32 = 16_000_000;
pub const PATTERN_BYTES: usize = 512;
/// For a header, and again for a readme.
pub const INSERT_BYTES: usize = 1 << 20;
/// With the listing inside, the page stays within libxml2's default depth of 256.
pub const HTML_DEPTH: usize = 200;
/// Attributes count too. Misnested formatting tags multiply, so a small file can make a huge tree.
pub const HTML_NODES: usize = 200_000;
/// The copies of such a tag share their attributes' values only until they are written.
pub const MARKUP_BYTES: usize = 8 << 20;
/// Of the processor, for all the work on one header or readme. The parser is quadratic in the attributes of one tag, and only time shows that.
pub const HTML_PARSE_TIME: Duration = Duration::from_millis(500);
/// As much of a page as mod_autoindex searches for a title.
pub const TITLE_SCAN_BYTES: usize = 8191;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exceeded {
    Entries(u32),
    Memory,
    PatternBytes,
    InsertBytes,
    HtmlDepth,
    HtmlNodes,
    MarkupBytes,
    HtmlParseTime,
}

impl fmt::Display for Exceeded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Entries(limit) => {
                write!(f, "the folder has more entries than the IndexMaxEntries limit of {limit}")
            }
            Self::Memory => write!(f, "the folder's entries do not fit in the available memory"),
            Self::PatternBytes => {
                write!(f, "the P= pattern is longer than the limit of {PATTERN_BYTES} bytes")
            }
            Self::InsertBytes => write!(f, "it is larger than the limit of {INSERT_BYTES} bytes"),
            Self::HtmlDepth => {
                write!(f, "its elements nest deeper than the limit of {HTML_DEPTH} levels")
            }
            Self::HtmlNodes => write!(f, "it has more than the limit of {HTML_NODES} HTML nodes"),
            Self::MarkupBytes => write!(f, "as XML it is larger than the limit of {MARKUP_BYTES} bytes"),
            Self::HtmlParseTime => {
                write!(f, "parsing it takes longer than the limit of {} ms", HTML_PARSE_TIME.as_millis())
            }
        }
    }
}

impl std::error::Error for Exceeded {}
