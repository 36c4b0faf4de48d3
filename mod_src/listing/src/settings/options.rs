//! `IndexOptions`: its keywords, and the rules for `+` and `-`.

use super::value::{Bytes, inherit, quoted};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Flags: u32 {
        const ADD_ALT_CLASS = 1;
        const FANCY_INDEXING = 1 << 1;
        const FOLDERS_FIRST = 1 << 2;
        const HTML_TABLE = 1 << 3;
        const ICONS_ARE_LINKS = 1 << 4;
        const IGNORE_CASE = 1 << 5;
        const IGNORE_CLIENT = 1 << 6;
        const SCAN_HTML_TITLES = 1 << 7;
        const SHOW_FORBIDDEN = 1 << 8;
        const SUPPRESS_COLUMN_SORTING = 1 << 9;
        const SUPPRESS_DESCRIPTION = 1 << 10;
        const SUPPRESS_HTML_PREAMBLE = 1 << 11;
        const SUPPRESS_ICON = 1 << 12;
        const SUPPRESS_LAST_MODIFIED = 1 << 13;
        const SUPPRESS_RULES = 1 << 14;
        const SUPPRESS_SIZE = 1 << 15;
        const SUPPRESS_TYPE = 1 << 16;
        const TRACK_MODIFIED = 1 << 17;
        const VERSION_SORT = 1 << 18;
        /// Only the classic markup changes with it.
        const XHTML = 1 << 19;
    }
}

/// The size of the icons that come with httpd.
const STOCK_ICON_WIDTH: i32 = 20;
const STOCK_ICON_HEIGHT: i32 = 22;

/// Every row is padded to this column's width, so a `.htaccess` file could ask for gigabytes.
const WIDEST_NAME_COLUMN: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Absent,
    Plus,
    Minus,
}

/// What an empty set of flags means.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Origin {
    #[default]
    Inherits,
    SaysNone,
    InheritedNone,
}

/// Of a column in the classic markup.
#[derive(Clone, Copy)]
pub struct Width {
    pub bytes: usize,
    /// The value was `*`. Then `bytes` is the least width.
    pub fits_longest: bool,
}

impl Width {
    pub const DEFAULT_BYTES: usize = 23;
}

impl Default for Width {
    fn default() -> Self {
        Self { bytes: Self::DEFAULT_BYTES, fits_longest: false }
    }
}

#[derive(Clone, Default)]
pub struct Options {
    pub flags: Flags,
    added: Flags,
    removed: Flags,
    origin: Origin,
    /// `None` or `-FancyIndexing` stands here or further out, so the table is no longer the default.
    pub declines_table: bool,
    pub icon_width: Option<i32>,
    pub icon_height: Option<i32>,
    pub name_width: Option<Width>,
    pub description_width: Option<Width>,
    pub content_type: Option<Bytes>,
    pub charset: Option<Bytes>,
    pub uses_old_date_format: bool,
}

impl Options {
    pub(super) fn apply_line(&mut self, words: &[&[u8]]) -> Result<(), String> {
        let mut last_flag: &[u8] = b"";
        for &word in words {
            let before = self.flags;
            self.apply_word(word).map_err(|reason| format!("IndexOptions {}: {reason}", quoted(word)))?;
            if self.flags != before {
                last_flag = word;
            }
        }
        if self.origin == Origin::SaysNone && !self.flags.is_empty() {
            return Err(format!("IndexOptions {}: cannot be combined with 'None'", quoted(last_flag)));
        }
        Ok(())
    }

    fn apply_word(&mut self, word: &[u8]) -> Result<(), String> {
        let (sign, keyword) = match word {
            [b'+', keyword @ ..] => (Sign::Plus, keyword),
            [b'-', keyword @ ..] => (Sign::Minus, keyword),
            _ => (Sign::Absent, word),
        };
        let flag = match flag_named(keyword) {
            Some(flag) => flag,
            None => self.apply_setting(keyword, sign).map(|()| Flags::empty())?,
        };
        match sign {
            // Any unsigned word, even `Charset=`, cancels the signed ones before it.
            Sign::Absent => {
                self.flags |= flag;
                (self.added, self.removed) = (Flags::empty(), Flags::empty());
            }
            Sign::Plus => (self.added, self.removed) = (self.added | flag, self.removed - flag),
            Sign::Minus => (self.added, self.removed) = (self.added - flag, self.removed | flag),
        }
        self.declines_table |= sign == Sign::Minus && flag == Flags::FANCY_INDEXING;
        Ok(())
    }

    /// The keywords that are not flags.
    fn apply_setting(&mut self, keyword: &[u8], sign: Sign) -> Result<(), String> {
        let mut parts = keyword.splitn(2, |&byte| byte == b'=');
        let name = parts.next().unwrap_or_default().to_ascii_lowercase();
        match (name.as_slice(), parts.next()) {
            (b"none", None) if sign != Sign::Absent => return Err("'None' takes no '+' or '-'".into()),
            (b"none", None) => {
                (self.flags, self.origin, self.declines_table) = (Flags::empty(), Origin::SaysNone, true);
            }
            (b"iconwidth" | b"iconheight" | b"namewidth" | b"descriptionwidth", Some(_))
                if sign == Sign::Minus =>
            {
                return Err("'-' cannot be combined with a value".into());
            }
            (b"iconwidth", value) => self.icon_width = icon_size(value, sign, STOCK_ICON_WIDTH),
            (b"iconheight", value) => self.icon_height = icon_size(value, sign, STOCK_ICON_HEIGHT),
            (b"namewidth", value) => {
                let width = width(self.name_width, value, sign, 5)?;
                self.name_width = Some(Width { bytes: width.bytes.min(WIDEST_NAME_COLUMN), ..width });
            }
            (b"descriptionwidth", Some(value)) if !value.starts_with(b"*") && leading_integer(value) == 0 => {
                self.description_width = Some(Width { bytes: 0, fits_longest: false });
            }
            (b"descriptionwidth", value) => {
                self.description_width = Some(width(self.description_width, value, sign, 12)?)
            }
            (b"type", Some(value)) => self.content_type = Some(value.into()),
            (b"charset", Some(value)) => self.charset = Some(value.into()),
            (b"useolddateformat", None) => self.uses_old_date_format = true,
            _ => return Err("invalid directory indexing option".into()),
        }
        Ok(())
    }

    pub(super) fn within(&self, outer: &Self) -> Self {
        let mut merged = Self {
            flags: self.flags,
            added: Flags::empty(),
            removed: Flags::empty(),
            origin: self.origin,
            declines_table: self.declines_table || outer.declines_table,
            icon_width: self.icon_width.or(outer.icon_width),
            icon_height: self.icon_height.or(outer.icon_height),
            name_width: self.name_width.or(outer.name_width),
            description_width: self.description_width.or(outer.description_width),
            content_type: inherit(&self.content_type, &outer.content_type),
            charset: inherit(&self.charset, &outer.charset),
            uses_old_date_format: self.uses_old_date_format || outer.uses_old_date_format,
        };
        // Signed keywords count only in a section that has no unsigned flag, and only once merged.
        if self.origin == Origin::Inherits && self.flags.is_empty() {
            merged.added = (outer.added | self.added) - self.removed;
            merged.removed = outer.removed | self.removed;
            merged.flags = (outer.flags | merged.added) - merged.removed;
            if outer.origin != Origin::Inherits {
                merged.origin = Origin::InheritedNone;
            }
        }
        merged
    }
}

/// A keyword is its flag's name without the underscores, in any letter case.
fn flag_named(keyword: &[u8]) -> Option<Flags> {
    let spells =
        |name: &str| name.bytes().filter(|&byte| byte != b'_').eq(keyword.iter().map(u8::to_ascii_uppercase));
    Flags::all().iter_names().find(|(name, _)| spells(name)).map(|(_, flag)| flag)
}

fn icon_size(value: Option<&[u8]>, sign: Sign, stock_size: i32) -> Option<i32> {
    let size = value.map_or(stock_size, leading_integer);
    (sign != Sign::Minus && size != 0).then_some(size)
}

/// `earlier` is what the same section has said so far.
fn width(earlier: Option<Width>, value: Option<&[u8]>, sign: Sign, smallest: usize) -> Result<Width, String> {
    match value {
        None if sign == Sign::Minus => Ok(Width::default()),
        None => Err("needs a value, or a '-' before it".into()),
        Some([b'*', ..]) => Ok(Width { fits_longest: true, ..earlier.unwrap_or_default() }),
        Some(number) => match usize::try_from(leading_integer(number)) {
            Ok(bytes) if bytes >= smallest => Ok(Width { bytes, fits_longest: false }),
            _ => Err(format!("the width must be * or at least {smallest}")),
        },
    }
}

/// As lenient as C's `atoi`, since configurations rely on `IconWidth=16px`.
fn leading_integer(text: &[u8]) -> i32 {
    let text = text.trim_ascii_start();
    let sign = usize::from(matches!(text.first(), Some(b'+' | b'-')));
    let digits = text[sign..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    String::from_utf8_lossy(&text[..sign + digits]).parse().unwrap_or(0)
}
