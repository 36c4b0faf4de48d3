//! Subfolders that httpd cannot tell apart.
//!
//! In a subfolder's look-up, mod_dir also looks up each `DirectoryIndex` name, and a refusal of any
//! hides the subfolder. One real look-up shows which files that examines. Another subfolder is like
//! it if it has none of them, nor a `.htaccess` where httpd looks for one, and if no section or route
//! could single out the subfolder or any of those files.

use std::sync::Arc;

use super::probe::Probe;
use crate::access::routes::RoutesInFolder;
use crate::access::site::Site;
use crate::httpd::NameSections;

pub struct Subfolders<'r> {
    site: &'r Site<'r>,
    can_be_alike: bool,
    routes: RoutesInFolder,
    /// What was looked for in vain in the one that passed.
    index_names: Vec<Vec<u8>>,
    probe: Option<Arc<Probe>>,
}

impl<'r> Subfolders<'r> {
    pub fn new(site: &'r Site<'r>) -> Self {
        // MultiViews reads each subfolder.
        let can_be_alike = site.modules.map_urls_predictably && !site.request.allows_multi_views();
        let routes = site.outline.routes.in_folder(site.request.url_path());
        Self { site, can_be_alike, routes, index_names: Vec::new(), probe: None }
    }

    /// `Some` if the subfolder is like one that passed, provided that the probe finds nothing in it.
    pub fn probe_for(&self, name: &[u8], sections: &mut NameSections<'_>) -> Option<&Arc<Probe>> {
        self.probe.as_ref().filter(|_| !self.may_be_singled_out(name, sections))
    }

    pub fn remember(&mut self, name: &[u8], has_tried_access_file: bool, sections: &mut NameSections<'_>) {
        if self.can_be_alike && self.probe.is_none() {
            self.probe = self.new_probe(name, has_tried_access_file, sections).map(Arc::new);
        }
    }

    fn new_probe(
        &mut self,
        name: &[u8],
        has_tried_access_file: bool,
        sections: &mut NameSections<'_>,
    ) -> Option<Probe> {
        let (request, folder) = (self.site.request, self.site.request.file_path());
        self.index_names = self.site.memo.as_ref()?.names_missing_from(&[folder, name].concat())?;
        let access_files = if has_tried_access_file { request.access_file_names() } else { Vec::new() };
        let has_quoted_names =
            access_files.iter().any(|name| name.iter().any(|byte| b"\"'\\".contains(byte)));
        if has_quoted_names || self.may_be_singled_out(name, sections) {
            return None;
        }
        Some(Probe {
            names: access_files.into_iter().map(<[u8]>::to_vec).chain(self.index_names.clone()).collect(),
        })
    }

    fn may_be_singled_out(&self, name: &[u8], sections: &mut NameSections<'_>) -> bool {
        let mut inside = self.index_names.iter().map(Vec::as_slice).chain([&b""[..]]);
        self.routes.may_single_out(name)
            || inside.any(|file| sections.may_apply_to(&[name, b"/", file].concat()))
    }
}
