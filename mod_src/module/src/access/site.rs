//! What the server's modules and configuration can do to the look-ups for one folder.

use super::guards::Guards;
use super::modules::Modules;
use super::outline::Outline;
use super::provenance::Provenance;
use super::stat_memo::StatMemo;
use super::trail::{Traces, Trail};
use crate::httpd::Request;

/// What mod_negotiation reads, besides `Accept`.
const NEGOTIATED: &[u8] = b"Accept-Charset,Accept-Encoding,Accept-Language,Negotiate";

pub struct Site<'r> {
    pub(super) request: &'r Request<'r>,
    pub(super) modules: Modules,
    pub(super) outline: &'r Outline,
    /// `None` where no shortcut is known to be safe.
    pub(super) memo: Option<StatMemo<'r>>,
    guards: Guards<'r>,
    /// `None` if anything that decides a look-up is hidden from us.
    pub(super) trail: Option<&'r Trail>,
}

impl<'r> Site<'r> {
    pub fn survey(request: &'r Request<'r>, allows_shortcuts: bool) -> Self {
        let (modules, outline) = (Modules::of(request), Outline::of(request));
        let trail = request.watcher().filter(|_| outline.is_known);
        let has_shortcuts = allows_shortcuts && modules.look_up_files_harmlessly && trail.is_some();
        Self {
            request,
            modules,
            outline,
            memo: has_shortcuts.then(|| StatMemo::new(request.file_path())),
            guards: Guards::new(request, &outline.guards),
            trail,
        }
    }

    /// While `work` runs, look-ups share what they learn from the file system.
    pub fn sharing_stats<T>(&self, work: impl FnOnce() -> T) -> T {
        match &self.memo {
            Some(memo) => self.request.with_stat_source(memo, work),
            None => work(),
        }
    }

    /// Who may see the folder, and what the look-ups so far say of that.
    pub fn provenance_of_folder(&self) -> Provenance {
        let mut traces = self.take_traces();
        traces.note_rules_of(self.request);
        traces.has_met_unknown_rules |= self.trail.is_none()
            || !self.modules.are_impartial
            || self.outline.routes.has_rewrite_rules
            || self.request.has_user()
            // The rules that led here are not those of this URL.
            || self.request.predecessor().is_some();
        Provenance { newest: self.request.file_modified(), ..self.provenance_of(traces) }
    }

    /// What the look-ups since the last call say.
    pub fn provenance_of_look_ups(&self) -> Provenance {
        self.provenance_of(self.take_traces())
    }

    pub(super) fn take_traces(&self) -> Traces {
        self.trail.map(Trail::take).unwrap_or_default()
    }

    pub(super) fn provenance_of(&self, traces: Traces) -> Provenance {
        let depends_on_visitor = traces.has_met_unknown_rules
            || traces.places.iter().any(|(url, path)| self.guards.may_apply_to(url, path))
            || (traces.has_negotiated && self.request.variable(c"prefer-language").is_some());
        let mut varies_by = traces.vary;
        varies_by.extend(traces.has_negotiated.then(|| NEGOTIATED.to_vec()));
        varies_by
            .extend((depends_on_visitor && traces.has_met_authentication).then(|| b"Authorization".to_vec()));
        Provenance { depends_on_visitor, varies_by, ..Provenance::NONE }
    }

    /// A rule that reads a variable says nothing in `Vary`, so any header that sets one may count.
    pub fn headers_that_set_variables(&self) -> Vec<Vec<u8>> {
        self.outline.headers_that_set_variables.clone()
    }
}
