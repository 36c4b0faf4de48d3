//! The kinds of entry that have a built-in icon.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    File,
    Parent,
    Folder,
    Text,
    Code,
    Document,
    Sheet,
    Image,
    Audio,
    Video,
    Archive,
    Program,
}

/// Parts of a media type, tried in order.
const TYPE_PARTS: [(Kind, &[&str]); 9] = [
    (Kind::Image, &["image/"]),
    (Kind::Audio, &["audio/"]),
    (Kind::Video, &["video/"]),
    (Kind::Sheet, &["spreadsheet", "excel", "/csv", "tab-separated"]),
    (Kind::Document, &["/pdf", "document", "msword", "powerpoint", "epub", "postscript", "/rtf", "/x-dvi"]),
    (
        Kind::Archive,
        &["zip", "compress", "archive", "-tar", "-gtar", "x-xz", "zstd", ".rar", "package", "iso9660"],
    ),
    (Kind::Program, &["x-msdos", "executable", "x-msi", "/wasm", "sharedlib", "diskimage"]),
    (Kind::Code, &["html", "xml", "json", "script", "/css", "yaml", "toml", "/x-sh", "/sql", "text/x-"]),
    (Kind::Text, &["text/", "/pgp-"]),
];

/// The icons that come with httpd, without the digits that number their variants.
const STOCK_ICONS: [(Kind, &str); 10] = [
    (Kind::Parent, "back up"),
    (Kind::Folder, "dir folder"),
    (Kind::Text, "text quill"),
    (Kind::Code, "c f p script patch"),
    (Kind::Document, "a dvi pdf ps tex"),
    (Kind::Image, "image"),
    (Kind::Audio, "sound"),
    (Kind::Video, "movie"),
    (Kind::Archive, "binhex box compressed diskimg tar uu uuencoded"),
    (
        Kind::File,
        "alert ball binary blank bomb broken burst comp continued down forward generic hand index \
         layout left link pie portal right screw sphere transfer unknown world",
    ),
];

impl Kind {
    /// The class of the icon cell.
    pub fn class(self) -> &'static str {
        match self {
            Self::File => "icon-file",
            Self::Parent => "icon-parent",
            Self::Folder => "icon-folder",
            Self::Text => "icon-text",
            Self::Code => "icon-code",
            Self::Document => "icon-document",
            Self::Sheet => "icon-sheet",
            Self::Image => "icon-image",
            Self::Audio => "icon-audio",
            Self::Video => "icon-video",
            Self::Archive => "icon-archive",
            Self::Program => "icon-program",
        }
    }

    /// `content_type` is in lower case.
    pub fn of_media(content_type: &str, is_encoded: bool) -> Self {
        let known = TYPE_PARTS.iter().find(|(_, parts)| parts.iter().any(|part| content_type.contains(part)));
        if is_encoded { Self::Archive } else { known.map_or(Self::File, |(kind, _)| *kind) }
    }

    /// What stands in for the icon at `url` on an entry of this kind, if the icon is httpd's own.
    pub fn replacing(self, url: &[u8]) -> Option<Self> {
        let file = str::from_utf8(url).ok()?.strip_prefix("/icons/")?;
        let file = file.strip_prefix("small/").unwrap_or(file);
        let stem = file.strip_suffix(".gif").or_else(|| file.strip_suffix(".png"))?;
        let family = stem.split('.').next()?.trim_end_matches(|c: char| c.is_ascii_digit());
        let pictured = match family.starts_with("odf6") {
            true => Self::Document,
            false => STOCK_ICONS.iter().find(|(_, names)| names.split(' ').any(|name| name == family))?.0,
        };
        // The media type tells more than the stock rules do, wherever it tells anything.
        Some(if self == Self::File { pictured } else { self })
    }
}
