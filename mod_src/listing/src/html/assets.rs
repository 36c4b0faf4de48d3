//! The CSS, scripts and stylesheets that are compiled in.

use std::sync::OnceLock;

use xxhash_rust::xxh3::xxh3_64;

use crate::view::View;

pub struct Asset {
    pub name: &'static str,
    pub body: &'static str,
    hash: OnceLock<u64>,
}

macro_rules! web {
    ($($file:literal),+) => { concat!($(include_str!(concat!("../../../web/", $file))),+) };
}

/// Classic scripts, since browsers load no modules from `file://`. The block keeps their names
/// away from the scripts of a header.
macro_rules! script {
    ($($part:expr),+) => { concat!("'use strict';\n{\n", web!("dom.js", "entries.js", "order.js", "table.js"), $($part),+, "}\n") };
}

macro_rules! stylesheet {
    ($file:literal) => {
        asset($file, include_str!(concat!("../../../../xslt/", $file)))
    };
}

const fn asset(name: &'static str, body: &'static str) -> Asset {
    Asset { name, body, hash: OnceLock::new() }
}

pub static INDEX_CSS: Asset = asset("index.css", web!("page.css", "table.css", "icons.css"));
/// It holds `sort.xsl`, so that sorting needs no request and works from `file://`.
pub static INDEX_JS: Asset = asset(
    "index.js",
    script!(
        concat!("const SORT_XSL = String.raw`", include_str!("../../../../xslt/sort.xsl"), "`;\n"),
        web!("xslt.js", "links.js", "gallery.js", "toolbar.js", "index.js")
    ),
);
pub static EXPLORER_CSS: Asset = asset("explorer.css", web!("explorer/explorer.css"));
pub static EXPLORER_JS: Asset = asset(
    "explorer.js",
    script!(
        web!("explorer/folders.js", "explorer/tree.js", "explorer/pane.js"),
        web!("explorer/search.js", "explorer/main.js")
    ),
);
pub static SORT_XSL: Asset = stylesheet!("sort.xsl");
static ATOM_XSL: Asset = stylesheet!("atom.xsl");
static RDF_XSL: Asset = stylesheet!("rdf.xsl");
static CSV_XSL: Asset = stylesheet!("csv.xsl");

pub static ALL: [&Asset; 8] =
    [&INDEX_CSS, &INDEX_JS, &EXPLORER_CSS, &EXPLORER_JS, &SORT_XSL, &ATOM_XSL, &RDF_XSL, &CSV_XSL];

pub fn named(name: &[u8]) -> Option<&'static Asset> {
    ALL.into_iter().find(|asset| asset.name.as_bytes() == name)
}

impl Asset {
    pub fn media_type(&self) -> &'static str {
        match self.name.rsplit('.').next() {
            Some("css") => "text/css",
            Some("js") => "text/javascript",
            _ => "application/xml",
        }
    }

    /// The value of `v=` under which this content may be cached for good.
    pub fn version(&self) -> String {
        format!("{:08x}", *self.hash.get_or_init(|| xxh3_64(self.body.as_bytes())) as u32)
    }

    /// Relative to the listed folder, unless `IndexAssetsURL` says otherwise.
    pub fn url(&self, view: &View<'_>) -> String {
        match view.settings.assets_url.as_deref() {
            None | Some(b"") => format!("?asset={};v={}", self.name, self.version()),
            Some(base) => {
                format!("{}/{}?v={}", view.decode(base).trim_end_matches('/'), self.name, self.version())
            }
        }
    }
}
