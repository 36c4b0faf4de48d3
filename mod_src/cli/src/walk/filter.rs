//! `--include` and `--exclude`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use autoindex_listing::settings::Settings;
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

pub struct Filter {
    include: Globs,
    exclude: Globs,
    /// For `pack --ignore`, whose patterns are those of `IndexIgnore`.
    pub ignored: Settings,
}

impl Filter {
    pub fn new(include: &[String], exclude: &[String]) -> Result<Self, String> {
        let (include, exclude) = (Globs::new("--include", include)?, Globs::new("--exclude", exclude)?);
        Ok(Self { include, exclude, ignored: Settings::default() })
    }

    /// Whether `--include` is given.
    pub fn picks_files(&self) -> bool {
        !self.include.folders.is_empty()
    }

    /// `path` is relative to the top, and a folder's ends in a slash. The folders above it have been admitted.
    pub fn admits(&self, path: &[u8]) -> bool {
        let mut folders_above = (1..path.len()).filter(|&end| path[end - 1] == b'/').map(|end| &path[..end]);
        // Any folder may hold a file that is included.
        let mut is_included = || {
            path.ends_with(b"/")
                || self.include.matches(path)
                || folders_above.any(|above| self.include.matches(above))
        };
        !self.excludes(path) && (!self.picks_files() || is_included())
    }

    /// Whatever `--include` says.
    pub fn excludes(&self, path: &[u8]) -> bool {
        let name =
            path.strip_suffix(b"/").unwrap_or(path).rsplit(|&byte| byte == b'/').next().unwrap_or(path);
        self.exclude.matches(path) || self.ignored.ignores.hide(b"/", name)
    }
}

struct Globs {
    files: GlobSet,
    folders: GlobSet,
}

impl Globs {
    /// As in `.gitignore`, a slash at the end means a folder, and any other slash ties the glob to the top.
    fn new(option: &str, patterns: &[String]) -> Result<Self, String> {
        let failure = |error: globset::Error| format!("{option}: {error}");
        let (mut files, mut folders) = (GlobSetBuilder::new(), GlobSetBuilder::new());
        for pattern in patterns {
            let bare = pattern.trim_end_matches('/');
            let anchored = match bare.contains('/') {
                true => bare.trim_start_matches("./").trim_start_matches('/').into(),
                false => format!("**/{bare}"),
            };
            let glob = GlobBuilder::new(&anchored).literal_separator(true).build().map_err(failure)?;
            if !pattern.ends_with('/') {
                files.add(glob.clone());
            }
            folders.add(glob);
        }
        Ok(Self { files: files.build().map_err(failure)?, folders: folders.build().map_err(failure)? })
    }

    fn matches(&self, path: &[u8]) -> bool {
        match path.strip_suffix(b"/") {
            Some(folder) => self.folders.is_match(OsStr::from_bytes(folder)),
            None => self.files.is_match(OsStr::from_bytes(path)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PATHS: [&str; 7] = ["a.nc", "b.txt", "old", "old/", "old/c.txt", "sub/old/", "sub/d.nc"];

    fn admitted(include: &[&str], exclude: &[&str]) -> String {
        let [include, exclude] =
            [include, exclude].map(|list| Vec::from_iter(list.iter().map(|&glob| glob.into())));
        let filter = Filter::new(&include, &exclude).unwrap();
        Vec::from_iter(PATHS.into_iter().filter(|path| filter.admits(path.as_bytes()))).join(" ")
    }

    #[test]
    fn a_glob_matches_names_unless_it_has_a_slash() {
        assert_eq!(admitted(&[], &["*.nc", "old/"]), "b.txt old old/c.txt");
        assert_eq!(admitted(&[], &["/*.nc", "/old", "*/*.txt"]), "b.txt sub/old/ sub/d.nc");
    }

    #[test]
    fn including_picks_files_and_excluding_wins() {
        assert_eq!(admitted(&["*.nc"], &[]), "a.nc old/ sub/old/ sub/d.nc");
        assert_eq!(admitted(&["old/", "*.nc"], &["d.*", "sub/old"]), "a.nc old/ old/c.txt");
    }

    #[test]
    fn a_wrong_glob_is_named() {
        assert!(Filter::new(&["[a".into()], &[]).err().unwrap().starts_with("--include: "));
    }
}
