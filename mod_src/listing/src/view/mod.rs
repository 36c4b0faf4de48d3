//! How one request sees a folder: the settings, as changed by its query.

pub mod query;

use encoding_rs::Encoding;

use self::query::{Presentation, Query};
use crate::settings::{Column, Flags, Order, Settings, Xslt};
use crate::text;
use crate::text::pattern::{Backslash, Pattern};

pub struct View<'a> {
    pub settings: &'a Settings,
    pub query: Query,
    /// Under the `<ul>` layout, these suppress every fact but the name.
    pub flags: Flags,
    pub order: Order,
    /// The `<ul>` layout.
    pub is_names_only: bool,
    /// For names and files that are not UTF-8.
    pub legacy_encoding: &'static Encoding,
    /// The pages are files: no server answers their queries.
    pub is_static: bool,
    /// False where the client has the page under a URL at which `?asset=` leads elsewhere.
    pub can_ask_for_assets: bool,
    pattern: Option<Pattern>,
}

impl<'a> View<'a> {
    pub fn new(settings: &'a Settings, query: Query) -> Self {
        let options = &settings.options;
        let layouts = Flags::FANCY_INDEXING | Flags::HTML_TABLE;
        let mut flags = options.flags;
        match query.presentation {
            Some(Presentation::Names) => flags -= layouts,
            Some(Presentation::Fancy | Presentation::Table) => flags |= layouts,
            _ if !options.declines_table && !flags.intersects(layouts) => flags |= layouts,
            _ => {}
        }
        if let Some(is_on) = query.version_sort {
            flags.set(Flags::VERSION_SORT, is_on);
        }
        if flags.contains(Flags::IGNORE_CLIENT) {
            flags |= Flags::SUPPRESS_COLUMN_SORTING;
        }

        let default_order = settings.order.unwrap_or_default();
        let mut order = Order {
            column: query.column.unwrap_or(default_order.column),
            is_descending: query.is_descending.unwrap_or(default_order.is_descending),
        };
        let is_names_only = !flags.intersects(layouts);
        if is_names_only {
            order.column = Column::Name;
            flags -= Flags::FOLDERS_FIRST | Flags::SCAN_HTML_TITLES;
            flags |= Column::ALL.into_iter().map(suppressor).collect::<Flags>() | Flags::SUPPRESS_ICON;
        }
        Self {
            settings,
            flags,
            order,
            is_names_only,
            legacy_encoding: text::legacy_encoding(options.charset.as_deref()),
            is_static: false,
            can_ask_for_assets: true,
            pattern: query.pattern.as_deref().map(|source| Pattern::glob(source, Backslash::IsLiteral)),
            query,
        }
    }

    pub fn has(&self, flag: Flags) -> bool {
        self.flags.contains(flag)
    }

    /// Whether the column's fact may appear, in any format.
    pub fn shows(&self, column: Column) -> bool {
        !self.flags.intersects(suppressor(column))
    }

    /// Whether `P=` and `IndexIgnore` let the name through. `folder` ends in a slash.
    pub fn admits(&self, folder: &[u8], name: &[u8]) -> bool {
        self.pattern.as_ref().is_none_or(|pattern| pattern.matches_file_name(name))
            && !self.settings.ignores.hide(folder, name)
    }

    pub fn has_xslt(&self) -> bool {
        !matches!(self.settings.xslt, None | Some(Xslt::None))
    }

    /// Whether links to the CSS and scripts would load.
    pub fn has_assets(&self) -> bool {
        self.can_ask_for_assets || self.settings.assets_url.as_deref().is_some_and(|url| !url.is_empty())
    }

    /// Whether links with a query lead anywhere.
    pub fn answers_queries(&self) -> bool {
        !self.is_static && !self.has(Flags::IGNORE_CLIENT)
    }

    /// Reads configuration text, which may be in the legacy encoding too.
    pub fn decode(&self, bytes: &[u8]) -> String {
        text::decode(bytes, self.legacy_encoding).into_owned()
    }
}

fn suppressor(column: Column) -> Flags {
    match column {
        Column::Name => Flags::empty(),
        Column::Modified => Flags::SUPPRESS_LAST_MODIFIED,
        Column::Size => Flags::SUPPRESS_SIZE,
        Column::Description => Flags::SUPPRESS_DESCRIPTION,
        Column::Type => Flags::SUPPRESS_TYPE,
    }
}
