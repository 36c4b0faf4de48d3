//! What the look-ups for a listing have met, the nested ones of mod_dir and mod_negotiation included.

use std::cell::{Cell, RefCell};

use super::modules::RuleOwners;
use crate::httpd::{Request, Status, Watcher};

/// Another handler than ours may make any number of look-ups, and nobody takes their traces.
const MAX_PLACES: usize = 256;

#[derive(Default)]
pub struct Trail {
    traces: RefCell<Traces>,
    /// Once the listing is private, no rule can change that, and reading them is wasted time.
    pub is_known_private: Cell<bool>,
}

#[derive(Default)]
pub struct Traces {
    /// The URL and path of each look-up whose configuration was not the folder's.
    pub places: Vec<(Vec<u8>, Vec<u8>)>,
    /// Some rule was met that the server's configuration does not show to be the same for all.
    pub has_met_unknown_rules: bool,
    pub has_met_authentication: bool,
    pub has_negotiated: bool,
    /// mod_dir reports only the last failure among the index names, so the status may not tell.
    has_met_unacceptable_file: bool,
    /// The lines of `Vary` that the look-ups ended with.
    pub vary: Vec<Vec<u8>>,
}

impl Trail {
    /// Those since the last call.
    pub fn take(&self) -> Traces {
        self.traces.take()
    }

    pub fn has_met_unacceptable_file(&self) -> bool {
        self.traces.borrow().has_met_unacceptable_file
    }
}

impl Traces {
    pub fn note_rules_of(&mut self, request: &Request<'_>) {
        let owners = RuleOwners::of(request);
        self.has_met_authentication |= request.may_ask_for_credentials();
        self.has_met_unknown_rules |= self.places.len() == MAX_PLACES
            || owners.have_free_rules_for(request)
            || owners.may_guard_in_access_files(request);
        if self.places.len() < MAX_PLACES {
            self.places.push((request.url_path().to_vec(), request.file_path().to_vec()));
        }
    }
}

impl Watcher for Trail {
    fn configured(&self, look_up: &Request<'_>, folder: &Request<'_>, is_for_file: bool) {
        let mut traces = self.traces.borrow_mut();
        // mod_negotiation looks up each variant of a file that is not there.
        traces.has_negotiated |= is_for_file && look_up.parent().is_some_and(|parent| parent.is_missing());
        let has_no_rules_yet = !is_for_file && look_up.has_only_server_configuration();
        if has_no_rules_yet || look_up.shares_configuration_with(folder) {
            return;
        }
        if self.is_known_private.get() {
            traces.has_met_unknown_rules = true;
            traces.has_met_authentication |= look_up.may_ask_for_credentials();
        } else {
            traces.note_rules_of(look_up);
        }
    }

    fn ended(&self, look_up: &Request<'_>) {
        let mut traces = self.traces.borrow_mut();
        traces.has_met_unacceptable_file |= look_up.status() == Status::NOT_ACCEPTABLE;
        let known = &mut traces.vary;
        for line in look_up.response_headers(c"Vary") {
            if !known.iter().any(|known| known == line) {
                known.push(line.to_vec());
            }
        }
    }
}
