//! Lets one subrequest answer for all entries that httpd cannot tell apart.
//!
//! httpd skips access checks and authentication for a subrequest whose configuration is that of
//! its parent. The rest of such a look-up depends on a file's extensions alone, provided that no
//! section is chosen by the name and that every module with a hook in it is known to be harmless.
//! Subfolders need more: see [`subfolders`]. Anything else gets a subrequest of its own.

mod probe;
mod subfolders;

use std::sync::Arc;

use autoindex_listing::model::MediaId;
use foldhash::HashMap;

use super::modules::RuleOwners;
use super::site::Site;
use crate::httpd::NameSections;
use crate::system::Found;
pub use probe::Probe;
use subfolders::Subfolders;

/// Names such as `a.1`, `a.2`, … would otherwise make a class each.
const MAX_CLASSES: usize = 4096;

pub struct Lookalikes<'r> {
    sections: NameSections<'r>,
    /// By all the extensions of a name.
    passed_files: HashMap<Box<[u8]>, MediaId>,
    subfolders: Subfolders<'r>,
}

impl<'r> Lookalikes<'r> {
    /// `None` where every entry needs its own subrequest.
    pub fn new(site: &'r Site<'r>) -> Option<Self> {
        let request = site.request;
        // Then an entry's URL and path are the folder's with the name added.
        let applies = site.memo.is_some()
            && request.path_info().is_empty()
            && is_regular_folder_path(request.url_path())
            && is_regular_folder_path(request.file_path())
            && !RuleOwners::of(request).have_free_rules_for(request);
        applies.then(|| Self {
            sections: request.name_sections(),
            passed_files: HashMap::default(),
            subfolders: Subfolders::new(site),
        })
    }

    /// `Some` for a file that is like one that passed.
    pub fn recall(&mut self, found: Found<'_>) -> Option<MediaId> {
        let name = ordinary_name(found).filter(|_| !found.status.is_dir())?;
        self.passed_files.get(extensions(name)).copied().filter(|_| !self.sections.may_apply_to(name))
    }

    pub fn probe_for(&mut self, found: Found<'_>) -> Option<&Arc<Probe>> {
        let name = found.status.is_dir().then(|| ordinary_name(found))??;
        self.subfolders.probe_for(name, &mut self.sections)
    }

    /// For an entry whose look-ups have all just passed, unmoved and under the folder's own configuration.
    pub fn remember(&mut self, found: Found<'_>, media: MediaId, has_tried_access_file: bool) {
        let Some(name) = ordinary_name(found) else {
            return;
        };
        if found.status.is_dir() {
            self.subfolders.remember(name, has_tried_access_file, &mut self.sections);
        } else if self.passed_files.len() < MAX_CLASSES && !self.sections.may_apply_to(name) {
            self.passed_files.insert(extensions(name).into(), media);
        }
    }
}

fn ordinary_name(found: Found<'_>) -> Option<&[u8]> {
    let name = found.name;
    (!found.is_link && is_plain(name) && !name.starts_with(b".")).then_some(name)
}

fn extensions(name: &[u8]) -> &[u8] {
    &name[name.iter().position(|&byte| byte == b'.').unwrap_or(name.len())..]
}

fn is_regular_folder_path(path: &[u8]) -> bool {
    let is_odd_segment = |segment: &[u8]| matches!(segment, b"" | b"." | b"..");
    let inner = path.strip_prefix(b"/").and_then(|rest| rest.strip_suffix(b"/"));
    path == b"/"
        || inner
            .is_some_and(|inner| is_plain(inner) && !inner.split(|&byte| byte == b'/').any(is_odd_segment))
}

/// Free of the bytes that httpd's encoding and decoding of URLs gives special treatment.
fn is_plain(text: &[u8]) -> bool {
    !text
        .iter()
        .fold(false, |found, &byte| found | byte.is_ascii_control() | (byte == b'%') | (byte == b'\\'))
}
