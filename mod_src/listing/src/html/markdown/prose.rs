//! What GitHub finds in running text: addresses and emoji codes.

use std::borrow::Cow;

use linkify::{LinkFinder, LinkKind};

use crate::text::escape::{push_attribute, push_text};
use crate::text::url;

pub const LINK_SCHEMES: [&str; 12] =
    ["ftp", "ftps", "git", "http", "https", "irc", "ircs", "magnet", "mailto", "rsync", "tel", "xmpp"];

/// A longer word is not searched for an address, which bounds the time that the search takes.
pub const LONGEST_WORD: usize = 2048;

/// Appends a link's `href`. As on GitHub, a link elsewhere earns its target no search rank.
pub fn push_target(out: &mut String, href: &str) {
    push_attribute(out, "href", href);
    if !url::is_local(href) {
        out.push_str(" rel=\"nofollow\"");
    }
}

pub fn push_with_links(out: &mut String, text: &str) {
    for word in text.split_inclusive(char::is_whitespace) {
        let mut done = 0;
        for (start, end, href) in addresses(word) {
            push_with_emoji(out, &word[done..start]);
            out.push_str("<a");
            push_target(out, &href);
            out.push('>');
            push_text(out, &word[start..end]);
            out.push_str("</a>");
            done = end;
        }
        push_with_emoji(out, &word[done..]);
    }
}

/// The start, the end and the target of each.
fn addresses(word: &str) -> Vec<(usize, usize, String)> {
    if word.len() > LONGEST_WORD || !word.contains([':', '@', '.']) {
        return Vec::new();
    }
    // The finder knows only schemes that `//` follows.
    if let Some(start) = word.find("magnet:?xt=") {
        let link = word[start..].trim_end().trim_end_matches(['.', ',', ';', '!', ')', '"', '\'']);
        return vec![(start, start + link.len(), link.to_owned())];
    }
    let mut finder = LinkFinder::new();
    finder.url_must_have_scheme(!word.contains("www."));
    // The finder ends a URL at `|`, and GitHub does not. The stand-in has the same length.
    let without_bars = if word.contains("://") { Cow::Owned(word.replace('|', "!")) } else { word.into() };
    let found =
        finder.links(&without_bars).map(|link| (link.start(), link.end(), *link.kind() == LinkKind::Email));
    found
        .filter_map(|(start, end, is_email)| Some((start, end, target(&word[start..end], is_email)?)))
        .collect()
}

fn target(address: &str, is_email: bool) -> Option<String> {
    let href = match address {
        address if is_email => format!("mailto:{address}"),
        address if address.starts_with("www.") => format!("http://{address}"),
        address => address.to_owned(),
    };
    (!url::is_local(&href) && url::keeps_to_schemes(&href, &LINK_SCHEMES)).then_some(href)
}

/// Writes `:tada:` as 🎉.
pub fn push_with_emoji(out: &mut String, text: &str) {
    let mut rest = text;
    while let Some((before, after)) = rest.split_once(':') {
        push_text(out, before);
        // Not the `:100:` in an address or a time.
        let stands_alone = !before.ends_with(|last: char| last.is_ascii_alphanumeric());
        let code = after.split_once(':').filter(|_| stands_alone);
        let emoji = code.and_then(|(name, tail)| Some((emojis::get_by_shortcode(name)?.as_str(), tail)));
        let (shown, tail) = emoji.unwrap_or((":", after));
        out.push_str(shown);
        rest = tail;
    }
    push_text(out, rest);
}
