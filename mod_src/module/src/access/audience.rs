//! Who gets the same answer as this visitor.

use autoindex_decisions::access::Visitors;
use autoindex_decisions::config::Place;
use autoindex_decisions::reason::Reason;

use super::host::{Host, place};
use super::watcher::SubrequestWatcher;
use crate::httpd::{Request, Status};

#[derive(Default)]
pub struct Audience {
    pub visitors: Visitors,
    /// The request headers that can change the answer, each item as in a line of `Vary`.
    pub vary: Vec<Vec<u8>>,
    /// More of them, for a private answer.
    pub vary_if_private: Vec<Vec<u8>>,
}

impl Audience {
    /// By the request's own rules, those that its subrequests have met so far, and the caller's `doubt`.
    pub fn of(request: &Request<'_>, doubt: Option<Reason>) -> Self {
        let (host, for_a_file) = (Host::of(request), SubrequestWatcher::default());
        let mut log = request.watcher().unwrap_or(&for_a_file).log();
        log.note(doubt.map_or(Visitors::Alike, Visitors::MayDiffer));
        log.note_server(&host.outline);
        if request.has_user() {
            log.note(Visitors::Differ(Reason::SignedIn));
        }
        if request.status() != Status::OK {
            log.note(Visitors::Differ(Reason::ErrorDocument));
        }
        // A cache keeps the answer under the first URL, so the rules on the way from there count too.
        let earlier: Vec<_> = std::iter::successors(request.predecessor(), Request::predecessor).collect();
        for step in std::iter::once(request).chain(&earlier) {
            log.note_url(&host.outline, place(step));
            // Since its sections were matched, the path may have got a slash or been rewritten.
            let walked = Some(step.walked_path()).filter(|&walked| walked != step.file_path());
            for path in walked.into_iter().chain([step.file_path()]) {
                log.note_rules(&host.outline, &host.configuration(step, Place { path, ..place(step) }));
            }
        }
        if !earlier.is_empty() {
            log.note(Visitors::MayDiffer(Reason::InternalRedirect));
        }
        Self {
            visitors: log.visitors().clone(),
            vary: log.vary().to_vec(),
            vary_if_private: log.vary_if_private(&host.outline),
        }
    }
}
