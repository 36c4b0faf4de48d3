//! The access check: an entry is listed only if httpd's look-up of it passes.

use std::collections::HashMap;
use std::sync::Arc;

use autoindex_listing::model::{ListingBuilder, Media, MediaId};
use autoindex_listing::settings::Flags;
use autoindex_listing::text;
use autoindex_listing::view::View;

use super::lookalikes::{Lookalikes, Probe};
use super::provenance::Provenance;
use super::site::Site;
use super::trail::Trail;
use crate::httpd::{Request, Status, Subrequest};
use crate::system::Found;

/// What the look-up says of an entry that may be listed.
pub struct Verdict {
    /// False for what only `ShowForbidden` lets through.
    pub is_granted: bool,
    /// Granted and not redirected. Only then may its content be read for a title.
    pub is_served: bool,
    pub media: MediaId,
    /// Where the look-up ended, if not at the entry. Icons and descriptions go by that.
    pub mapped_path: Option<Vec<u8>>,
    /// Of the file at which a look-up ended, which for a folder may be its index file.
    pub modified_micros: Option<i64>,
}

impl Verdict {
    /// For an entry that is like one that passed.
    pub fn alike(media: MediaId) -> Self {
        Self { is_granted: true, is_served: true, media, mapped_path: None, modified_micros: None }
    }
}

pub struct AccessCheck<'a> {
    site: &'a Site<'a>,
    view: &'a View<'a>,
    /// The visitor's `Accept` chose the format, and says nothing on which index files will do.
    accepts_any_index: bool,
    lookalikes: Option<Lookalikes<'a>>,
    /// By type, encoding and languages as httpd gives them.
    media_ids: HashMap<Vec<u8>, MediaId>,
    provenance: Provenance,
    pub subrequests: usize,
}

impl<'a> AccessCheck<'a> {
    pub fn new(site: &'a Site<'a>, view: &'a View<'a>, accepts_any_index: bool) -> Self {
        Self {
            site,
            view,
            accepts_any_index,
            lookalikes: Lookalikes::new(site),
            media_ids: HashMap::new(),
            provenance: site.provenance_of_folder(),
            subrequests: 0,
        }
    }

    /// Who may be shown the entries that passed.
    pub fn finish(self) -> Provenance {
        self.provenance
    }

    /// `Some` for a subfolder that is [`Verdict::alike`] if the probe finds nothing in it.
    pub fn probe_for(&mut self, found: Found<'_>) -> Option<&Arc<Probe>> {
        self.lookalikes.as_mut()?.probe_for(found)
    }

    /// `None` for an entry that stays hidden.
    pub fn examine(
        &mut self,
        found: Found<'_>,
        path: &[u8],
        builder: &mut ListingBuilder<'_>,
    ) -> Option<Verdict> {
        if let Some(media) = self.lookalikes.as_mut().and_then(|lookalikes| lookalikes.recall(found)) {
            return Some(Verdict::alike(media));
        }

        let subrequest = self.look_up(found, path)?;
        let outcome = subrequest.request();
        let verdict = self.verdict(found, path, &outcome, builder);
        let has_tried_access_file = outcome.has_tried_access_file_in(path);
        let is_ordinary = outcome.shares_configuration_with(self.site.request);
        self.provenance.depends_on_visitor |= !is_ordinary || !outcome.status().is_success_or_redirect();
        drop(subrequest);

        let traces = self.site.take_traces();
        if let (Some(lookalikes), Some(verdict)) = (&mut self.lookalikes, &verdict)
            && verdict.is_served
            && verdict.mapped_path.is_none()
            && is_ordinary
            && traces.places.is_empty()
            && !traces.has_met_unknown_rules
        {
            lookalikes.remember(found, verdict.media, has_tried_access_file);
        }
        self.provenance.add(self.site.provenance_of(traces));
        self.site.trail.inspect(|trail| trail.is_known_private.set(self.provenance.depends_on_visitor));
        verdict
    }

    fn look_up(&mut self, found: Found<'_>, path: &[u8]) -> Option<Subrequest<'a>> {
        let request = self.site.request;
        self.site.memo.as_ref().inspect(|memo| memo.begin_entry(found, path));
        let mut look_up = || {
            self.subrequests += 1;
            request.look_up_entry(found.name, found.status)
        };
        let first = look_up()?;
        let was_unacceptable = first.request().status() == Status::NOT_ACCEPTABLE
            || self.site.trail.is_some_and(Trail::has_met_unacceptable_file);
        if !self.accepts_any_index || !was_unacceptable {
            return Some(first);
        }
        drop(first);
        request.with_headers(&[(c"Accept", Some(b"*/*"))], look_up)
    }

    fn verdict(
        &mut self,
        found: Found<'_>,
        path: &[u8],
        outcome: &Request<'_>,
        builder: &mut ListingBuilder<'_>,
    ) -> Option<Verdict> {
        let is_granted = outcome.status().is_success_or_redirect();
        let is_refused = matches!(outcome.status(), Status::UNAUTHORIZED | Status::FORBIDDEN);
        let is_listed = is_granted || (is_refused && self.view.has(Flags::SHOW_FORBIDDEN));
        if !is_listed || !(outcome.is_folder() || outcome.is_regular_file()) {
            return None;
        }
        let (media, end_path) = match found.status.is_dir() {
            // A folder's look-up ends at its index file, or at its own path and a slash.
            true => (MediaId::default(), parent_path(outcome.file_path())),
            false => (self.media_of(outcome, builder), outcome.file_path()),
        };
        let mapped_path = (end_path != path).then(|| end_path.to_vec());
        let modified_micros = Some(outcome.file_modified_micros());
        Some(Verdict {
            is_granted,
            is_served: outcome.status() == Status::OK,
            media,
            mapped_path,
            modified_micros,
        })
    }

    fn media_of(&mut self, outcome: &Request<'_>, builder: &mut ListingBuilder<'_>) -> MediaId {
        let (encoding, language) = (outcome.content_encoding(), outcome.content_languages().join(&b", "[..]));
        let readable = |bytes: &[u8]| text::readable(self.view.decode(bytes)).into_owned();
        *self.media_ids.entry([outcome.content_type(), encoding, &language].join(&0)).or_insert_with(|| {
            let media = Media {
                content_type: text::readable(outcome.media_type()).into_owned(),
                content_encoding: readable(encoding),
                content_language: readable(&language),
            };
            builder.add_typed_media(media, outcome.content_type())
        })
    }
}

fn parent_path(path: &[u8]) -> &[u8] {
    &path[..path.iter().rposition(|&byte| byte == b'/').unwrap_or(0)]
}
