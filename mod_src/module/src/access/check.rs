//! The access check: an entry is listed only if httpd's look-up of it passes.

use std::collections::HashMap;
use std::os::unix::ffi::OsStrExt;

use autoindex_listing::model::scan::Found;
use autoindex_listing::model::{ListingBuilder, Media, MediaId};
use autoindex_listing::settings::Flags;
use autoindex_listing::text;
use autoindex_listing::view::View;

use super::lookalikes::Lookalikes;
use crate::access::stat_memo::StatMemo;
use crate::httpd::{Request, Status};

/// What the look-up says of an entry that may be listed.
pub struct Verdict {
    /// False for what only `ShowForbidden` lets through.
    pub is_granted: bool,
    /// Granted and not redirected. Only then may its content be read for a title.
    pub is_served: bool,
    pub media: MediaId,
    /// Where the look-up ended, if not at the entry. Icons and descriptions go by that.
    pub mapped_path: Option<Vec<u8>>,
}

pub struct AccessCheck<'a> {
    request: &'a Request<'a>,
    view: &'a View<'a>,
    memo: &'a StatMemo<'a>,
    lookalikes: Option<Lookalikes<'a>>,
    /// By type, encoding and languages as httpd gives them.
    media_ids: HashMap<Vec<u8>, MediaId>,
    has_met_special_rules: bool,
    pub subrequests: usize,
}

impl<'a> AccessCheck<'a> {
    pub fn new(request: &'a Request<'a>, view: &'a View<'a>, memo: &'a StatMemo<'a>) -> Self {
        Self {
            request,
            view,
            memo,
            lookalikes: (view.settings.access_shortcuts != Some(false))
                .then(|| Lookalikes::new(request))
                .flatten(),
            media_ids: HashMap::new(),
            has_met_special_rules: false,
            subrequests: 0,
        }
    }

    /// Some entry has rules of its own, or may have, so another visitor may get another listing.
    pub fn depends_on_visitor(&self) -> bool {
        self.has_met_special_rules || self.lookalikes.as_ref().is_none_or(Lookalikes::has_rewrite_rules)
    }

    /// `None` for an entry that stays hidden.
    pub fn examine(
        &mut self,
        found: &Found,
        path: &[u8],
        builder: &mut ListingBuilder<'_>,
    ) -> Option<Verdict> {
        if let Some(media) = self.lookalikes.as_mut().and_then(|lookalikes| lookalikes.recall(found)) {
            return Some(Verdict { is_granted: true, is_served: true, media, mapped_path: None });
        }

        self.subrequests += 1;
        self.memo.begin_entry(found, path);
        let subrequest = self.request.look_up_entry(found.name.as_bytes(), &found.metadata)?;
        let outcome = subrequest.request();
        let has_own_rules = !outcome.shares_configuration_with(self.request);
        let is_granted = outcome.status().is_success_or_redirect();
        let is_served = outcome.status() == Status::OK;
        self.has_met_special_rules |= has_own_rules || !is_granted;

        let is_refused = matches!(outcome.status(), Status::UNAUTHORIZED | Status::FORBIDDEN);
        let is_listed = is_granted || (is_refused && self.view.has(Flags::SHOW_FORBIDDEN));
        if !is_listed || !(outcome.is_folder() || outcome.is_regular_file()) {
            return None;
        }
        let (media, end_path) = match found.metadata.is_dir() {
            // A folder's look-up ends at its index file, or at its own path and a slash.
            true => (MediaId::default(), parent_path(outcome.file_path())),
            false => (self.media_of(&outcome, builder), outcome.file_path()),
        };
        let mapped_path = (end_path != path).then(|| end_path.to_vec());
        if let Some(lookalikes) = &mut self.lookalikes
            && is_served
            && !has_own_rules
            && mapped_path.is_none()
        {
            lookalikes.remember(found, media, self.memo);
        }
        Some(Verdict { is_granted, is_served, media, mapped_path })
    }

    fn media_of(&mut self, outcome: &Request<'_>, builder: &mut ListingBuilder<'_>) -> MediaId {
        let (encoding, language) = (outcome.content_encoding(), outcome.content_languages().join(&b", "[..]));
        let readable = |bytes: &[u8]| text::readable(self.view.decode(bytes)).into_owned();
        *self.media_ids.entry([outcome.content_type(), encoding, &language].join(&0)).or_insert_with(|| {
            builder.add_media(Media {
                content_type: text::readable(outcome.media_type()).into_owned(),
                content_encoding: readable(encoding),
                content_language: readable(&language),
            })
        })
    }
}

fn parent_path(path: &[u8]) -> &[u8] {
    &path[..path.iter().rposition(|&byte| byte == b'/').unwrap_or(0)]
}
