//! The one table of directives: name, arguments, help text and effect.

use std::ffi::CStr;

use super::rules::{DescriptionRule, IgnoreRule, LabelRule, MatchOn};
use super::{Bytes, Settings, Xslt, quoted};
use crate::limits::HIGHEST_MAX_ENTRIES;
use crate::sort::{Column, Order};

/// How httpd splits a line before it reaches us.
#[derive(Clone, Copy)]
pub enum Arguments {
    One,
    Two,
    /// One call for each word.
    Each,
    /// One call for each word after the first, together with the first.
    FirstWithEach,
    All,
    Unsplit,
}

#[derive(Clone, Copy)]
pub enum Context {
    /// Also in `.htaccess`, under `AllowOverride Indexes`.
    Anywhere,
    /// A limit that the authors of `.htaccess` files must not lift.
    NotInHtaccess,
}

#[derive(Clone, Copy)]
enum Effect {
    Icon(MatchOn),
    Alt(MatchOn),
    Text(fn(&mut Settings) -> &mut Option<Bytes>),
    Description,
    Ignore,
    IgnoreReset,
    Options,
    Order,
    Xslt,
    AssetsUrl,
    MaxEntries,
    Withdrawn,
}

pub struct Directive {
    pub name: &'static CStr,
    pub help: &'static CStr,
    effect: Effect,
}

const fn directive(name: &'static CStr, effect: Effect, help: &'static CStr) -> Directive {
    Directive { name, help, effect }
}

#[rustfmt::skip]
pub static DIRECTIVES: [Directive; 20] = [
    directive(c"AddAlt", Effect::Alt(MatchOn::Path), c"an alt text, then file name patterns"),
    directive(c"AddAltByEncoding", Effect::Alt(MatchOn::Encoding), c"an alt text, then content encodings"),
    directive(c"AddAltByType", Effect::Alt(MatchOn::Type), c"an alt text, then media types"),
    directive(c"AddDescription", Effect::Description, c"a description, then file name patterns"),
    directive(c"AddIcon", Effect::Icon(MatchOn::Path), c"URL or (alt,URL), then file name patterns"),
    directive(c"AddIconByEncoding", Effect::Icon(MatchOn::Encoding), c"URL or (alt,URL), then content encodings"),
    directive(c"AddIconByType", Effect::Icon(MatchOn::Type), c"URL or (alt,URL), then media types"),
    directive(c"DefaultIcon", Effect::Text(|s| &mut s.default_icon), c"the URL of the icon for all other entries"),
    directive(c"FancyIndexing", Effect::Withdrawn, c"withdrawn; use IndexOptions FancyIndexing"),
    directive(c"HeaderName", Effect::Text(|s| &mut s.header_name), c"the file to show above the listing"),
    directive(c"IndexAssetsURL", Effect::AssetsUrl, c"the URL of a shared copy of the assets, or none"),
    directive(c"IndexHeadInsert", Effect::Text(|s| &mut s.head_insert), c"markup for the head of the page"),
    directive(c"IndexIgnore", Effect::Ignore, c"patterns of the file names to hide"),
    directive(c"IndexIgnoreReset", Effect::IgnoreReset, c"On to drop the inherited IndexIgnore patterns, or Off"),
    directive(c"IndexMaxEntries", Effect::MaxEntries, c"the most entries that a listing may have"),
    directive(c"IndexOptions", Effect::Options, c"keywords, each with an optional + or -"),
    directive(c"IndexOrderDefault", Effect::Order, c"Ascending or Descending, then Name, Date, Size, Description or Type"),
    directive(c"IndexStyleSheet", Effect::Text(|s| &mut s.style_sheet), c"the URL of a CSS style sheet"),
    directive(c"IndexXSLT", Effect::Xslt, c"the URL of an XSLT stylesheet, builtin or none"),
    directive(c"ReadmeName", Effect::Text(|s| &mut s.readme_name), c"the file to show below the listing"),
];

impl Directive {
    pub const fn arguments(&self) -> Arguments {
        match self.effect {
            Effect::Icon(_) | Effect::Alt(_) | Effect::Description => Arguments::FirstWithEach,
            Effect::Ignore => Arguments::Each,
            Effect::Options => Arguments::All,
            Effect::Order => Arguments::Two,
            // httpd reads the first word of an On/Off directive and ignores the rest.
            Effect::IgnoreReset | Effect::Withdrawn => Arguments::Unsplit,
            Effect::Text(_) | Effect::Xslt | Effect::AssetsUrl | Effect::MaxEntries => Arguments::One,
        }
    }

    pub const fn context(&self) -> Context {
        match self.effect {
            Effect::MaxEntries => Context::NotInHtaccess,
            _ => Context::Anywhere,
        }
    }

    /// `section` is the argument of the enclosing section, or the folder of the `.htaccess` file.
    pub fn apply(&self, settings: &mut Settings, section: &[u8], words: &[&[u8]]) -> Result<(), String> {
        let name = self.name.to_string_lossy();
        let reject = |word: &[u8], expected: &str| format!("{name} {}: expected {expected}", quoted(word));
        match (self.effect, words) {
            (Effect::Icon(match_on), &[icon, target]) => {
                let (alt, url) = split_icon(icon).ok_or_else(|| reject(icon, "a closing parenthesis"))?;
                if let Some(alt) = alt {
                    settings.alts.push(LabelRule::new(section, match_on, target, alt));
                }
                settings.icons.push(LabelRule::new(section, match_on, target, url));
            }
            (Effect::Alt(match_on), &[alt, target]) => {
                settings.alts.push(LabelRule::new(section, match_on, target, alt));
            }
            (Effect::Description, &[html, target]) => {
                settings.descriptions.push(DescriptionRule::new(target, html));
            }
            (Effect::Text(field), &[text]) => *field(settings) = Some(text.into()),
            (Effect::Ignore, &[target]) => settings.ignores.push(IgnoreRule::new(section, target)),
            (Effect::IgnoreReset, &[line]) => {
                let word = line.split(u8::is_ascii_whitespace).next().unwrap_or(line);
                let word = [b"\"", b"'"]
                    .iter()
                    .find_map(|quote| word.strip_prefix(*quote)?.strip_suffix(*quote))
                    .unwrap_or(word);
                settings.resets_ignores =
                    choice(word, "On", "Off").ok_or_else(|| reject(word, "On or Off"))?;
            }
            (Effect::Options, words) => settings.options.apply_line(words)?,
            (Effect::Order, &[direction, key]) => {
                let is_descending = choice(direction, "Descending", "Ascending")
                    .ok_or_else(|| reject(direction, "Ascending or Descending"))?;
                let column = Column::ALL
                    .into_iter()
                    .find(|column| is(key, column.keyword()))
                    .ok_or_else(|| reject(key, "Name, Date, Size, Description or Type"))?;
                settings.order = Some(Order { column, is_descending });
            }
            (Effect::Xslt, &[word]) => {
                settings.xslt = Some(match choice(word, "builtin", "none") {
                    Some(true) => Xslt::Builtin,
                    Some(false) => Xslt::None,
                    None => Xslt::Url(word.into()),
                });
            }
            (Effect::AssetsUrl, &[url]) => {
                settings.assets_url = Some(if is(url, "none") { Bytes::default() } else { url.into() });
            }
            (Effect::MaxEntries, &[word]) => {
                let limit = String::from_utf8_lossy(word).parse().ok();
                let limit = limit.filter(|limit| (1..=HIGHEST_MAX_ENTRIES).contains(limit));
                let expected = format!("a number from 1 to {HIGHEST_MAX_ENTRIES}");
                settings.max_entries = Some(limit.ok_or_else(|| reject(word, &expected))?);
            }
            _ => return Err(format!("{name}: {}", self.help.to_string_lossy())),
        }
        Ok(())
    }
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
