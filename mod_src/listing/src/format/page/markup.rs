//! The markup that the table and the list share.

use crate::model::{Entry, Listing};
use crate::settings::Flags;
use crate::text::escape;

pub const RESOURCE: &str = r#"xlink:type="resource" xlink:label="collection""#;
const ARCS: [&str; 2] = [
    r#"xlink:type="arc" xlink:from="collection" xlink:to="member" xlink:arcrole="http://www.iana.org/assignments/relation/item""#,
    r#"xlink:type="arc" xlink:from="collection" xlink:to="parent" xlink:arcrole="http://www.iana.org/assignments/relation/up""#,
];
/// The attributes of a locator, up to the opening quote of `xlink:href`. The quotes are single so that
/// scripts that search for `href="` do not find each entry twice.
pub const MEMBER_LOCATOR: &str = r#" xlink:type="locator" xlink:label="member" xlink:href='"#;
pub const PARENT_LOCATOR: &str = r#" xlink:type="locator" xlink:label="parent" xlink:href='"#;
pub const OWN_PAGE: &str = r#" ownPage="true""#;
/// Marks a forbidden entry, which is listed only because of `ShowForbidden`.
pub const REFUSED: &str = r#" refused="true""#;
/// Past this many entries, the browser is told to lay out only the rows in view.
const LONG_LISTING: usize = 500;
pub const PARENT_TEXT: &str = "Parent Directory";

/// The attributes of the listing's XLink arcs. XLink forbids an arc to a label that nothing has, so the arc
/// to the parent needs a parent. An empty folder still keeps the arc to its members, since clients recognise
/// a listing by it.
pub fn arcs(listing: &Listing<'_>) -> &'static [&'static str] {
    &ARCS[..1 + usize::from(listing.parent.is_some())]
}

/// The attributes by which our CSS and script know the listing, and how to treat it.
pub fn own_look(listing: &Listing<'_>) -> String {
    let has_thumbnails = listing.view.settings.thumbnails == Some(true);
    let traits = [
        (" explorable", listing.view.answers_queries()),
        (" unsortable", listing.view.has(Flags::SUPPRESS_COLUMN_SORTING)),
        (" described", listing.descriptions.len() > 1),
        (" long", listing.entries.len() > LONG_LISTING),
        (" thumbnails", has_thumbnails && !listing.view.is_static),
        (" static-thumbnails", has_thumbnails && listing.view.is_static),
    ];
    let mut classes: String =
        traits.iter().filter(|(_, applies)| *applies).map(|(class, _)| *class).collect();
    // The viewer needs `Charset=` to decode a text file in the same way as a readme.
    if let Some(legacy) = listing.view.legacy_encoding {
        classes.extend([" charset-", legacy.name()]);
    }
    format!(" id=\"indexlist\" class=\"listing{classes}{}\"", listing.view.settings.feature_classes())
}

/// The `class` attribute of a themed listing, with its `IndexFeatures`. Such a page has no script of ours,
/// but the explorer or a download may reach it from another folder.
pub fn themed_look(listing: &Listing<'_>) -> String {
    let classes = listing.view.settings.feature_classes();
    classes.strip_prefix(' ').map_or_else(String::new, |classes| format!(" class=\"{classes}\""))
}

/// Buffers for the escaped forms of a name, reused from entry to entry.
#[derive(Default)]
pub struct LinkBuffer {
    locator: String,
    href: String,
    text: String,
}

/// One name as markup.
pub struct Link<'a> {
    /// The value of `xlink:href`.
    pub locator: &'a [u8],
    /// The value of the anchor's `href`.
    pub href: &'a [u8],
    pub text: &'a [u8],
}

impl LinkBuffer {
    #[inline]
    pub fn link<'a>(&'a mut self, listing: &'a Listing<'_>, entry: &Entry) -> Link<'a> {
        let name = listing.name(entry);
        if escape::is_plain(name) {
            return Link { locator: name, href: name, text: name };
        }
        [&mut self.locator, &mut self.href, &mut self.text].into_iter().for_each(String::clear);
        listing.view.push_href(&mut self.locator, name);
        escape::push_text(&mut self.text, &listing.readable(name));
        self.href.push_str(&self.locator);
        // Some clients use the link as the file name without decoding it, so escape no more than
        // mod_autoindex does. Static pages keep the escapes, which their host may need.
        if name.iter().any(|byte| b"&';".contains(byte)) && !listing.view.is_static {
            self.href = self.href.replace("%27", "'").replace("%3B", ";").replace("%26", "&amp;");
        }
        Link { locator: self.locator.as_bytes(), href: self.href.as_bytes(), text: self.text.as_bytes() }
    }
}

/// The listing's counts as text, such as `1 folder, 3 files`.
pub fn counts(listing: &Listing<'_>) -> String {
    let folders = listing.entries.iter().filter(|entry| entry.is_folder).count();
    let count = |number: usize, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
    format!("{}, {}", count(folders, "folder"), count(listing.entries.len() - folders, "file"))
}
