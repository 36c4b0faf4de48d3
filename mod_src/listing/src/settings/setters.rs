//! What each directive does to the settings of its section.

use std::ffi::CStr;

use super::column::{Column, Order};
use super::features::KEYWORDS;
use super::rules::{DescriptionRule, MatchOn};
use super::section::{IndexCache, Markup, Settings, Xslt};
use super::value::{Bytes, quoted};
use crate::text::limits::HIGHEST_MAX_ENTRIES;

/// Caches need not count any further (RFC 9111, section 1.2.2).
const MAX_CACHE_SECONDS: u32 = i32::MAX as u32;

/// The error is the message for the admin.
pub type Outcome = Result<(), String>;

/// One use of a directive.
pub struct Line<'a> {
    pub name: &'a CStr,
    pub help: &'a CStr,
    pub section: &'a [u8],
    pub words: &'a [&'a [u8]],
}

impl<'a> Line<'a> {
    pub fn usage(&self) -> String {
        format!("{}: {}", self.name.to_string_lossy(), self.help.to_string_lossy())
    }

    fn words<const COUNT: usize>(&self) -> Result<[&'a [u8]; COUNT], String> {
        self.words.try_into().map_err(|_| self.usage())
    }

    fn reject(&self, word: &[u8], expected: &str) -> String {
        format!("{} {}: expected {expected}", self.name.to_string_lossy(), quoted(word))
    }
}

pub fn text(field: &mut Option<Bytes>, line: &Line<'_>) -> Outcome {
    let [text] = line.words()?;
    *field = Some(text.into());
    Ok(())
}

pub fn switch(field: &mut Option<bool>, line: &Line<'_>) -> Outcome {
    let [word] = line.words()?;
    *field = Some(choice(word, "On", "Off").ok_or_else(|| line.reject(word, "On or Off"))?);
    Ok(())
}

pub fn alt_by_path(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    alt(settings, line, MatchOn::Path)
}

pub fn alt_by_type(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    alt(settings, line, MatchOn::Type)
}

pub fn alt_by_encoding(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    alt(settings, line, MatchOn::Encoding)
}

fn alt(settings: &mut Settings, line: &Line<'_>, match_on: MatchOn) -> Outcome {
    let [alt, target] = line.words()?;
    settings.alts.add(line.section, match_on, target, alt);
    Ok(())
}

pub fn icon_by_path(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    icon(settings, line, MatchOn::Path)
}

pub fn icon_by_type(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    icon(settings, line, MatchOn::Type)
}

pub fn icon_by_encoding(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    icon(settings, line, MatchOn::Encoding)
}

fn icon(settings: &mut Settings, line: &Line<'_>, match_on: MatchOn) -> Outcome {
    let [icon, target] = line.words()?;
    let (alt, url) = split_icon(icon).ok_or_else(|| line.reject(icon, "a closing parenthesis"))?;
    if let Some(alt) = alt {
        settings.alts.add(line.section, match_on, target, alt);
    }
    settings.icons.add(line.section, match_on, target, url);
    Ok(())
}

pub fn description(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    let [html, target] = line.words()?;
    settings.descriptions.push(DescriptionRule::new(target, html));
    Ok(())
}

pub fn ignore(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    let [target] = line.words()?;
    settings.ignores.add(line.section, target);
    Ok(())
}

/// httpd reads the first word of an On/Off directive and ignores the rest.
pub fn ignore_reset(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    let [rest] = line.words()?;
    let word = rest.split(u8::is_ascii_whitespace).next().unwrap_or(rest);
    let word = [b"\"", b"'"]
        .iter()
        .find_map(|quote| word.strip_prefix(*quote)?.strip_suffix(*quote))
        .unwrap_or(word);
    settings.resets_ignores = choice(word, "On", "Off").ok_or_else(|| line.reject(word, "On or Off"))?;
    Ok(())
}

pub fn markup(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    let [word] = line.words()?;
    settings.markup = Some(match word.to_ascii_lowercase().as_slice() {
        b"xhtml" => Markup::Xhtml,
        b"auto" => Markup::Auto,
        b"classic" => Markup::Classic,
        _ => return Err(line.reject(word, "xhtml, auto or classic")),
    });
    Ok(())
}

pub fn options(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    settings.options.apply_line(line.words)
}

pub fn order(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    let [direction, key] = line.words()?;
    let is_descending = choice(direction, "Descending", "Ascending")
        .ok_or_else(|| line.reject(direction, "Ascending or Descending"))?;
    let column = Column::ALL
        .into_iter()
        .find(|column| is(key, column.keyword()))
        .ok_or_else(|| line.reject(key, "Name, Date, Size, Description or Type"))?;
    settings.order = Some(Order { column, is_descending });
    Ok(())
}

pub fn xslt(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    let [word] = line.words()?;
    settings.xslt = Some(match choice(word, "builtin", "none") {
        Some(true) => Xslt::Builtin,
        Some(false) => Xslt::None,
        None => Xslt::Url(word.into()),
    });
    Ok(())
}

pub fn url_or_none(field: &mut Option<Bytes>, line: &Line<'_>) -> Outcome {
    let [url] = line.words()?;
    *field = Some(if is(url, "none") { Bytes::default() } else { url.into() });
    Ok(())
}

pub fn max_entries(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    let [word] = line.words()?;
    let limit = String::from_utf8_lossy(word).parse().ok();
    let limit = limit.filter(|limit| (1..=HIGHEST_MAX_ENTRIES).contains(limit));
    let expected = format!("a number from 1 to {HIGHEST_MAX_ENTRIES}");
    settings.max_entries = Some(limit.ok_or_else(|| line.reject(word, &expected))?);
    Ok(())
}

pub fn cache(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    let (word, has_variants) = match *line.words {
        [word] if is(word, "Off") => {
            settings.cache = Some(None);
            return Ok(());
        }
        [word] => (word, false),
        [word, second] if !is(word, "Off") && is(second, "Variants") => (word, true),
        [word, second] if !is(word, "Off") => {
            return Err(line.reject(second, "Variants or nothing after the seconds"));
        }
        _ => return Err(line.usage()),
    };
    let seconds = String::from_utf8_lossy(word).parse().ok().filter(|&seconds| seconds <= MAX_CACHE_SECONDS);
    let expected =
        format!("Off, or a number of seconds from 0 to {MAX_CACHE_SECONDS} and optionally Variants");
    let seconds = seconds.ok_or_else(|| line.reject(word, &expected))?;
    settings.cache = Some(Some(IndexCache { seconds, has_variants }));
    Ok(())
}

pub fn feature(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    let [word] = line.words()?;
    let unknown = || {
        line.reject(word, &format!("{}, with an optional + or -", KEYWORDS.map(|(name, _)| name).join(", ")))
    };
    settings.features = settings.features.with_word(word).ok_or_else(unknown)?;
    Ok(())
}

pub fn view_default(settings: &mut Settings, line: &Line<'_>) -> Outcome {
    let [word] = line.words()?;
    let is_grid = choice(word, "Grid", "Table").ok_or_else(|| line.reject(word, "Table or Grid"))?;
    settings.starts_as_grid = Some(is_grid);
    Ok(())
}

fn is(word: &[u8], keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword.as_bytes())
}

fn choice(word: &[u8], yes: &str, no: &str) -> Option<bool> {
    (is(word, yes) || is(word, no)).then(|| is(word, yes))
}

/// Splits `(alt,URL)`. A plain URL has no alt text.
fn split_icon(icon: &[u8]) -> Option<(Option<&[u8]>, &[u8])> {
    let Some(inner) = icon.strip_prefix(b"(") else {
        return Some((None, icon));
    };
    let closing = inner.iter().position(|&byte| byte == b')')?;
    Some(match inner.iter().position(|&byte| byte == b',') {
        Some(comma) if comma < closing => (Some(&inner[..comma]), &inner[comma + 1..closing]),
        Some(comma) => (Some(&inner[..comma]), &inner[comma + 1..]),
        None => (Some(inner), b""),
    })
}
