//! Subfolders that httpd cannot tell apart.
//!
//! In a subfolder's look-up, mod_dir also looks up each `DirectoryIndex` name, and a refusal of any
//! hides the subfolder. One real look-up shows which files that examines. Another subfolder is like
//! it if it has none of them and no `.htaccess`, and if no section or route could single out
//! the subfolder or any of those files.

use std::fs;
use std::io::ErrorKind;

use super::modules;
use super::routes::Routes;
use crate::access::stat_memo::StatMemo;
use crate::httpd::{NameSections, Request};
use crate::system::as_path;

pub struct Subfolders<'r> {
    folder: &'r [u8],
    routes: Routes<'r>,
    can_be_alike: bool,
    access_file_names: Vec<&'r [u8]>,
    /// What was looked for in vain in the one that passed.
    index_names: Option<Vec<Vec<u8>>>,
}

impl<'r> Subfolders<'r> {
    pub fn new(request: &Request<'r>, sections: &NameSections<'_>) -> Self {
        let access_file_names = request.access_file_names();
        let has_quoted_names =
            access_file_names.iter().any(|name| name.iter().any(|byte| b"\"'\\".contains(byte)));
        Self {
            folder: request.file_path(),
            routes: Routes::new(request),
            // MultiViews reads each subfolder. Under a <Location>, each index look-up may check access anew.
            can_be_alike: modules::map_urls_predictably()
                && !request.allows_multi_views()
                && !sections.has_covering_location
                && !has_quoted_names,
            access_file_names,
            index_names: None,
        }
    }

    pub fn are_under_rewrite_rules(&self) -> bool {
        self.routes.has_rewrite_rules
    }

    pub fn is_like_one_that_passed(&self, name: &[u8], sections: &mut NameSections<'_>) -> bool {
        let lacks = |file: &[u8]| {
            let path = [self.folder, name, b"/", file].concat();
            fs::symlink_metadata(as_path(&path)).is_err_and(|error| error.kind() == ErrorKind::NotFound)
        };
        self.index_names.as_ref().is_some_and(|index_names| {
            !self.may_be_singled_out(name, index_names, sections)
                && self
                    .access_file_names
                    .iter()
                    .copied()
                    .chain(index_names.iter().map(Vec::as_slice))
                    .all(lacks)
        })
    }

    pub fn remember(&mut self, name: &[u8], memo: &StatMemo<'_>, sections: &mut NameSections<'_>) {
        if self.can_be_alike && self.index_names.is_none() {
            let missing = memo.names_missing_from(&[self.folder, name].concat());
            self.index_names =
                missing.filter(|index_names| !self.may_be_singled_out(name, index_names, sections));
        }
    }

    fn may_be_singled_out(
        &self,
        name: &[u8],
        index_names: &[Vec<u8>],
        sections: &mut NameSections<'_>,
    ) -> bool {
        let mut inside = index_names.iter().map(Vec::as_slice).chain([&b""[..]]);
        self.routes.may_single_out(name)
            || inside.any(|file| sections.may_apply_to(&[name, b"/", file].concat()))
    }
}
