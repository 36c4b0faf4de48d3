//! Records each subrequest for a folder in a `SubrequestLog`, starting with mod_dir's, and notices I/O
//! faults. httpd treats a fault as a refusal, so the entry would otherwise be missing without any error.

use std::cell::{Cell, RefCell, RefMut};
use std::{fs, io};

use autoindex_decisions::access::SubrequestLog;
use autoindex_listing::model::scan::{Fault, is_fault};

use super::stat_memo::StatMemo;
use super::virtual_host::{VirtualHost, resource};
use crate::httpd::{Request, Stat, Status, Watcher};
use crate::system::{as_path, parent_path};

pub(super) const MAX_URLS: usize = 32;

#[derive(Default)]
pub struct SubrequestWatcher {
    log: RefCell<SubrequestLog>,
    /// The URLs of the latest subrequests by URL, such as those for index files.
    pub(super) urls: RefCell<Vec<Vec<u8>>>,
    pub(super) memo: RefCell<Option<StatMemo>>,
    /// False while only other modules have made subrequests for the folder.
    pub(super) has_listing: Cell<bool>,
    /// The first fault of the disk or the machine.
    pub(super) fault: Cell<Option<Fault>>,
}

impl SubrequestWatcher {
    /// Borrows the log. The borrow must end before another subrequest runs.
    pub(super) fn log(&self) -> RefMut<'_, SubrequestLog> {
        self.log.borrow_mut()
    }
}

impl Watcher for SubrequestWatcher {
    fn configured(&self, look_up: &Request<'_>, folder: &Request<'_>, is_for_file: bool) {
        let (host, mut log) = (VirtualHost::of(look_up), self.log());
        if !is_for_file {
            let mut urls = self.urls.borrow_mut();
            if urls.len() < MAX_URLS {
                urls.push(look_up.url_path().to_vec());
            }
        } else if look_up.parent().is_some_and(|parent| parent.is_missing()) {
            // mod_negotiation looks up each variant of a file that is not there.
            log.note_negotiation();
        }
        let has_no_rules_yet = !is_for_file && look_up.has_only_server_configuration();
        if !has_no_rules_yet && !look_up.shares_configuration_with(folder) {
            log.note_reconfigured(&host.config, &host.configuration(look_up, resource(look_up)));
        }
    }

    fn ended(&self, look_up: &Request<'_>) {
        // Another module's handler may create a file between two of its subrequests.
        if !self.has_listing.get() {
            self.memo.borrow().iter().for_each(StatMemo::forget_below);
        }
        let mut log = self.log();
        if look_up.status() == Status::NOT_ACCEPTABLE {
            log.note_unacceptable();
        }
        look_up.response_headers(c"Vary").for_each(|line| log.note_vary(line));
        // No hook reports that mod_negotiation failed to read a folder, or that another module ran out of
        // descriptors. Reading the folder here reveals such a fault.
        let may_be_negotiated = look_up.status() == Status::FORBIDDEN && look_up.allows_multi_views();
        if (may_be_negotiated && look_up.is_missing()) || look_up.status() == Status::INTERNAL_SERVER_ERROR {
            let folder = parent_path(look_up.file_path());
            let read = fs::read_dir(as_path(folder)).and_then(|mut entries| entries.next().transpose());
            read.err().into_iter().for_each(|error| self.failed(folder, error));
        }
    }

    fn stat(&self, path: &[u8]) -> Option<Stat> {
        self.memo.borrow().as_ref()?.stat(path)
    }

    fn tried_access_file(&self, path: &[u8], outcome: io::Result<()>) {
        // httpd reports a read error as if it were bad syntax, so read the file again to tell them apart.
        if let Err(error) = outcome.and_then(|()| fs::read(as_path(path))) {
            // A `.htaccess` that is a folder or a socket makes httpd deny access. That is not an I/O fault.
            if is_fault(&error) && !fs::metadata(as_path(path)).is_ok_and(|other| !other.is_file()) {
                self.failed(path, error);
            }
        }
    }

    fn failed(&self, path: &[u8], error: io::Error) {
        let fault = is_fault(&error).then(|| Fault { name: as_path(path).into(), error });
        self.fault.set(self.fault.take().or(fault));
    }
}
