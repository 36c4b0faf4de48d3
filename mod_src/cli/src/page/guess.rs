//! Reads the listing of any other server by its links alone.
//!
//! A site's own page has links to files too, so the title or the first heading must say that this is a listing.

use std::collections::HashSet;

use percent_encoding::percent_decode_str;
use url::Url;

use super::Member;
use super::html::{self, Token};

const TITLE_STARTS: [&str; 3] = ["index of", "directory listing", "directory:"];
/// Caddy's title is only the folder's name.
const CADDY: &str = "https://caddyserver.com";
/// What a link to the same folder in another order or layout has in its query.
const VIEW_PARAMETERS: [&str; 8] = ["C", "O", "F", "N", "sort", "order", "layout", "limit"];

#[derive(Default)]
struct Reader {
    /// The title and the first heading.
    titles: Vec<String>,
    is_in_title: bool,
    base: Option<String>,
    links: Vec<Link>,
    /// Tables, lists and `<pre>`, where entries stand.
    open_blocks: usize,
    has_block: bool,
    has_script: bool,
    is_open: bool,
}

struct Link {
    href: String,
    is_in_block: bool,
}

/// `None` if the page does not call itself a listing. The error says why its entries cannot be read.
pub fn members(page: &str, url: &Url) -> Option<Result<Vec<Member>, String>> {
    let mut reader = Reader::default();
    html::for_each_token(page, |token| reader.take(token));
    let folder = url.join("./").ok()?;
    let path = percent_decode_str(folder.path()).decode_utf8_lossy().to_lowercase();
    // IIS writes `host - /path/`.
    let is_listing_title = |title: String| {
        TITLE_STARTS.iter().any(|start| title.starts_with(start))
            || title == path
            || title.ends_with(&format!(" - {path}"))
    };
    let is_listing = reader.titles.iter().map(|title| title.trim().to_lowercase()).any(is_listing_title)
        || reader.links.iter().any(|link| link.href.trim_end_matches('/') == CADDY);
    is_listing.then(|| reader.members(url, &folder))
}

impl Reader {
    fn take(&mut self, token: Token<'_>) {
        match token {
            Token::Start(tag) => match &*tag.name {
                "title" | "h1" if self.titles.len() < 2 => {
                    self.titles.push(String::new());
                    self.is_in_title = true;
                }
                "a" => self.links.extend(
                    html::attribute(tag, "href")
                        .map(|href| Link { href: href.into(), is_in_block: self.open_blocks > 0 }),
                ),
                "base" => self.base = self.base.take().or(html::attribute(tag, "href").map(String::from)),
                "table" | "ul" | "ol" | "pre" => {
                    self.has_block = true;
                    self.open_blocks += 1;
                }
                "script" => self.has_script = true,
                "body" => self.is_open = true,
                _ => {}
            },
            Token::End("title" | "h1") => self.is_in_title = false,
            Token::End("table" | "ul" | "ol" | "pre") => {
                self.open_blocks = self.open_blocks.saturating_sub(1)
            }
            Token::End("body" | "html") => self.is_open = false,
            Token::Text(text) if self.is_in_title => {
                self.titles.last_mut().into_iter().for_each(|title| title.push_str(text))
            }
            _ => {}
        }
    }

    fn members(&self, url: &Url, folder: &Url) -> Result<Vec<Member>, String> {
        if self.is_open {
            return Err("it ends early".into());
        }
        let base = self.base.as_ref().and_then(|base| url.join(base).ok()).unwrap_or_else(|| url.clone());
        let (mut members, mut known, mut unexplained) = (Vec::new(), HashSet::new(), None);
        for (link, target) in self.links.iter().filter_map(|link| Some((link, base.join(&link.href).ok()?))) {
            match child_href(&target, folder) {
                Some(href) if known.insert(href.clone()) => {
                    members.push(Member { href, ..Member::default() })
                }
                Some(_) => {}
                None if link.is_no_entry(&target, folder) => {}
                None => unexplained = unexplained.or(Some(&link.href)),
            }
        }
        let awaits_script = self.has_script && !self.links.iter().any(|link| link.is_in_block);
        match unexplained {
            _ if !members.is_empty() => Ok(members),
            Some(link) => Err(format!("its links, such as '{link}', lead to nothing inside its folder")),
            None if self.has_block && !awaits_script => Ok(members),
            None => Err("it has no entries, and may need a script to show them".into()),
        }
    }
}

impl Link {
    /// Where entries stand, a link to a fragment or into another site may be one that we cannot follow.
    fn is_no_entry(&self, target: &Url, folder: &Url) -> bool {
        match target.origin() == folder.origin() {
            true => {
                is_view_of(target, folder)
                    && (!self.is_in_block || target.fragment().is_none_or(str::is_empty))
            }
            false => !self.is_in_block || target.path() == "/",
        }
    }
}

/// The link to a direct child without a query, as one relative segment.
fn child_href(target: &Url, folder: &Url) -> Option<String> {
    let is_plain = target.origin() == folder.origin() && target.query().is_none();
    let segments = |url: &Url| {
        Vec::from_iter(url.path().split('/').map(|name| Vec::from_iter(percent_decode_str(name))))
    };
    // Servers do not agree on which characters to encode.
    let (mut above, all) = (segments(folder), segments(target));
    above.pop();
    let rest = target
        .path()
        .splitn(above.len() + 1, '/')
        .nth(above.len())
        .filter(|_| is_plain && all.starts_with(&above))?;
    let href = rest.strip_suffix("index.html").filter(|folder| folder.ends_with('/')).unwrap_or(rest);
    let name = href.strip_suffix('/').unwrap_or(href);
    (!name.is_empty() && !name.contains('/'))
        .then(|| format!("{}{href}", if name.contains(':') { "./" } else { "" }))
}

/// Whether it leads to this folder or to one above, at most in another order.
fn is_view_of(target: &Url, folder: &Url) -> bool {
    let keys = target
        .query()
        .into_iter()
        .flat_map(|query| query.split([';', '&']))
        .map(|pair| pair.split('=').next());
    folder.path().starts_with(target.path().trim_end_matches("index.html"))
        && keys.flatten().all(|key| VIEW_PARAMETERS.contains(&key))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guess(title: &str, body: &str) -> Option<Result<String, String>> {
        let page = format!("<html><title>{title}</title><body>{body}</body></html>");
        let found = members(&page, &Url::parse("http://h/pub/a%20b/").unwrap())?;
        Some(found.map(|members| Vec::from_iter(members.into_iter().map(|member| member.href)).join(" ")))
    }

    #[test]
    fn only_links_to_direct_children_count() {
        let links = [
            "x",
            "./x",
            "/pub/a%20%62/y/",
            "http://h/pub/a b/z:1",
            "w/index.html",
            "../",
            "v?a=1",
            "u/t",
            "//i/x",
        ];
        let body = links.map(|href| format!("<a href='{href}'>text</a>")).concat();
        for title in ["Index of /pub", "Directory Listing For [/pub]", "h - /pub/a b/", "/pub/a b/"] {
            assert_eq!(guess(title, &body), Some(Ok("x y/ ./z:1 w/".into())));
        }
        assert_eq!(guess("Welcome", &body), None);
    }

    #[test]
    fn a_folder_is_empty_only_if_every_link_is_explained() {
        let empty =
            "<pre><a href='/pub/'>Up</a><a href='?C=N&O=A'>Name</a><a href='http://other/'>Server</a></pre>";
        assert_eq!(guess("Index of", empty), Some(Ok(String::new())));
        for body in [
            "<ul><a href='?dir=sub'>sub</a></ul>",
            "<ul><a href='/get/x'>x</a></ul>",
            "<script>list()</script>",
        ] {
            assert!(matches!(guess("Index of", body), Some(Err(_))), "{body}");
        }
    }
}
