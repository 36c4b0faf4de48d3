//! What all the subrequests for one folder share.

use std::cell::{Ref, RefMut};
use std::io;

use autoindex_decisions::access::{Folder, Shortcut, SubrequestLog, may_share_stats};
use autoindex_listing::model::scan::Fault;
use autoindex_listing::settings::Settings;

use super::stat_memo::StatMemo;
use super::virtual_host::{VirtualHost, resource};
use super::watcher::{MAX_URLS, SubrequestWatcher};
use crate::httpd::{Request, Watcher};

pub struct Subrequests<'r> {
    pub(super) request: &'r Request<'r>,
    pub(super) host: &'r VirtualHost,
    pub(super) folder: Folder<'r>,
    watcher: &'r SubrequestWatcher,
    /// The memo from before: mod_dir's, or that of an outer listing whose header includes this listing. They
    /// share one watcher, so the memo is put back on drop.
    outer_memo: Option<StatMemo>,
}

/// Lets mod_dir's subrequests for the folder's own index files share `lstat` results too. They take most of
/// the time of a short listing.
pub fn share_stats_before_listing(folder: &Request<'_>, settings: &Settings) {
    let watcher = watcher_of(folder);
    if !watcher.has_listing.get() && watcher.memo.borrow().is_none() {
        watcher.memo.replace(shares_stats(folder, settings).then(|| StatMemo::new(folder.file_path())));
    }
}

fn watcher_of<'r>(folder: &Request<'r>) -> &'r SubrequestWatcher {
    folder.watcher().expect("every GET of a folder is watched")
}

fn allows_shortcuts(settings: &Settings) -> bool {
    settings.access_shortcuts != Some(false)
}

fn shares_stats(folder: &Request<'_>, settings: &Settings) -> bool {
    may_share_stats(&VirtualHost::of(folder).config, allows_shortcuts(settings)) == Shortcut::On
}

impl<'r> Subrequests<'r> {
    /// `request` is a GET of a folder.
    pub fn new(request: &'r Request<'r>, settings: &Settings) -> Self {
        let host = VirtualHost::of(request);
        let folder = Folder {
            configuration: host.configuration(request, resource(request)),
            has_path_info: !request.path_info().is_empty(),
            typed_extensions: host.typed_extensions(request),
            allows_shortcuts: allows_shortcuts(settings),
            max_path: libc::PATH_MAX as usize,
        };
        let watcher = watcher_of(request);
        watcher.has_listing.set(true);
        let outer_memo = watcher.memo.take();
        let memo = || StatMemo::new(request.file_path()).knowing_folders_of(outer_memo.as_ref());
        watcher.memo.replace(shares_stats(request, settings).then(memo));
        Self { request, host, folder, watcher, outer_memo }
    }

    /// The value of one of the module's own reads, or `None` after an error. A fault of the disk or the
    /// machine is also kept for [`Self::take_fault`].
    pub fn unless_failed<T>(&self, path: &[u8], result: io::Result<T>) -> Option<T> {
        result.map_err(|error| self.watcher.failed(path, error)).ok()
    }

    /// A fault, such as a lack of descriptors, that has cost the listing an entry, a title, a header or a readme.
    pub fn take_fault(&self) -> Option<Fault> {
        self.watcher.fault.take()
    }

    /// The URLs of the subrequests by URL since the last call. `None` if there were too many to keep.
    pub(super) fn take_urls(&self) -> Option<Vec<Vec<u8>>> {
        Some(self.watcher.urls.take()).filter(|urls| urls.len() < MAX_URLS)
    }

    /// The `lstat` results that subrequests share. `None` where no shortcut is known to be safe.
    pub(super) fn memo(&self) -> Ref<'r, Option<StatMemo>> {
        self.watcher.memo.borrow()
    }

    pub(super) fn log(&self) -> RefMut<'r, SubrequestLog> {
        self.watcher.log()
    }
}

impl Drop for Subrequests<'_> {
    fn drop(&mut self) {
        self.watcher.memo.replace(self.outer_memo.take());
    }
}
