//! The CSS, scripts, stylesheets and schemas that are compiled in.

use std::borrow::Cow;
use std::sync::OnceLock;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::view::View;

pub struct Asset {
    pub name: &'static str,
    pub body: &'static str,
}

macro_rules! built {
    ($name:literal) => {
        Asset { name: $name, body: include_str!(concat!(env!("OUT_DIR"), "/", $name)) }
    };
}

// A static such as `INDEX_JS` for each file in `web/assets`, `xslt` and `schema`, and `ALL`. See `build.rs`.
include!(concat!(env!("OUT_DIR"), "/assets.rs"));

/// The scripts and the CSS: all that a page may load.
pub fn for_pages() -> impl Iterator<Item = &'static Asset> {
    ALL.into_iter().filter(|asset| asset.name.ends_with(".css") || asset.name.ends_with(".js"))
}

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

    /// The body as a folder serves it. There, a schema finds the one that it imports by a query.
    pub fn body_at_folder_url(&self) -> Cow<'static, str> {
        match self.name.ends_with(".xsd") {
            true => self.body.replace("schemaLocation=\"", "schemaLocation=\"?asset=").into(),
            false => self.body.into(),
        }
    }

    /// The value of `v=` under which this content may be cached for good. All assets share it, so
    /// that a script can make another asset's URL from its own.
    pub fn version(&self) -> String {
        static HASH: OnceLock<u64> = OnceLock::new();
        let hash_all = || ALL.iter().fold(0, |hash, asset| xxh3_64_with_seed(asset.body.as_bytes(), hash));
        format!("{:08x}", *HASH.get_or_init(hash_all) as u32)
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
