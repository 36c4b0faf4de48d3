//! Media types by the rules of httpd's mod_mime, from the table that httpd reads.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

const SYSTEM_TABLES: [&str; 2] = ["/etc/mime.types", "/etc/apache2/mime.types"];
/// Where the built-in table is wrong or silent about what mirrors carry.
const CORRECTIONS: &str = "
    application/vnd.debian.binary-package deb ddeb udeb
    application/x-iso9660-image iso
    application/x-redhat-package-manager rpm
    application/zstd zst
";

pub struct MediaTypes {
    by_extension: HashMap<Vec<u8>, String>,
    uses_built_in_table: bool,
}

impl MediaTypes {
    /// Without `table`, the system's; without that, a built-in one.
    pub fn load(table: Option<&Path>) -> Result<Self, String> {
        let text = match table {
            Some(path) => Some(fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?),
            None => SYSTEM_TABLES.iter().find_map(|path| fs::read(path).ok()),
        };
        let mut by_extension = HashMap::new();
        let lines = text.as_deref().map_or(CORRECTIONS.into(), String::from_utf8_lossy).to_ascii_lowercase();
        for line in lines.trim_start_matches('\u{FEFF}').lines() {
            let mut words = line.split_whitespace();
            if let Some(media_type) = words.next().filter(|word| !word.starts_with('#')) {
                by_extension.extend(words.map(|extension| (extension.into(), media_type.into())));
            }
        }
        Ok(Self { by_extension, uses_built_in_table: text.is_none() })
    }

    /// Of the last extension that has one, so `a.txt.1` is text. Empty if none has.
    pub fn of(&self, name: &[u8]) -> &str {
        let name = name.to_ascii_lowercase();
        let parts = name.split(|&byte| byte == b'.').filter(|part| !part.is_empty());
        parts.skip(1).filter_map(|extension| self.of_extension(extension)).last().unwrap_or_default()
    }

    fn of_extension(&self, extension: &[u8]) -> Option<&str> {
        let built_in = || mime_guess::from_ext(str::from_utf8(extension).ok()?).first_raw();
        let listed = self.by_extension.get(extension).map(String::as_str);
        listed.or_else(|| self.uses_built_in_table.then(built_in).flatten())
    }
}
