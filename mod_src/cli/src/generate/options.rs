//! The command line of `generate`.

use std::ffi::OsString;
use std::path::PathBuf;

use autoindex_listing::format::Format;
use autoindex_listing::settings::Settings;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

/// Write index.html into every folder of a tree
///
/// It applies no httpd access rules: .htaccess files, Require and IndexIgnore mean nothing here.
/// Every name is listed unless it starts with a dot or matches --ignore.
///
/// It replaces or removes only files that it wrote and nobody has changed since. Links that leave
/// the tree are not listed, and no link is entered.
#[derive(Args)]
pub struct Options {
    /// The top of the tree
    pub dir: PathBuf,
    /// Leave out the names that match PATTERN, in which * and ? are wildcards. May be repeated
    #[arg(short, long, value_name = "PATTERN")]
    ignore: Vec<OsString>,
    /// List names that start with a dot too
    #[arg(short, long)]
    pub all: bool,
    /// The column to sort by
    #[arg(long, value_enum, default_value = "name", value_name = "COLUMN")]
    sort: SortColumn,
    /// Sort in descending order
    #[arg(short, long)]
    reverse: bool,
    /// Put folders before files
    #[arg(long)]
    folders_first: bool,
    /// Sort v2 before v10
    #[arg(long)]
    version_sort: bool,
    /// Sort without regard to letter case
    #[arg(long)]
    ignore_case: bool,
    /// Write these formats beside each page, separated by commas
    #[arg(long, value_parser = companion_parser(), value_delimiter = ',')]
    pub format: Vec<Format>,
    /// Where the tree will be published, for titles and the index format
    #[arg(long, value_name = "URL")]
    pub base_url: Option<url::Url>,
    /// Use the assets at URL (see `autoindex-xml assets`), and write none into the tree
    #[arg(long, value_name = "URL")]
    pub assets_url: Option<String>,
    /// Print what would change, and change nothing
    #[arg(short = 'n', long)]
    pub dry_run: bool,
    /// Remove what earlier runs wrote, and write nothing
    #[arg(long)]
    pub clean: bool,
    /// Print no progress and no summary
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum SortColumn {
    Name,
    Date,
    Size,
    Type,
}

/// The formats whose files may stand beside the page.
pub fn companion_formats() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|format| format.word.is_some())
}

fn companion_parser() -> impl TypedValueParser<Value = Format> {
    let values = companion_formats()
        .filter_map(|format| Some(PossibleValue::new(format.word?).help(format.row().file_name)));
    PossibleValuesParser::new(values)
        .try_map(|word| companion_formats().find(|format| format.word == Some(&word)).ok_or("no such format"))
}

impl Options {
    /// As the directives that say the same.
    pub fn settings(&self) -> Result<Settings, String> {
        let mut settings = Settings::default();
        for pattern in &self.ignore {
            let pattern = pattern.as_encoded_bytes();
            // `build/` is a common way to name a folder.
            let name = pattern.strip_suffix(b"/").unwrap_or(pattern);
            if name.contains(&b'/') {
                return Err(format!(
                    "--ignore {}: a pattern matches names, so it has no /",
                    pattern.escape_ascii()
                ));
            }
            settings.set("IndexIgnore", &[name])?;
        }
        let keywords = [
            (self.folders_first, "FoldersFirst"),
            (self.version_sort, "VersionSort"),
            (self.ignore_case, "IgnoreCase"),
        ];
        let chosen: Vec<_> =
            keywords.iter().filter(|(is_on, _)| *is_on).map(|(_, word)| word.as_bytes()).collect();
        settings.set("IndexOptions", &chosen)?;
        let direction = if self.reverse { "Descending" } else { "Ascending" };
        let column = ["Name", "Date", "Size", "Type"][self.sort as usize];
        settings.set("IndexOrderDefault", &[direction.as_bytes(), column.as_bytes()])?;
        Ok(settings)
    }
}
