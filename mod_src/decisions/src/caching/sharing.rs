//! The table "Who may store what" of `docs/http.md`.
//!
//! mod_autoindex sends no validator, so caches do not store its listings. Ours have one. So an answer is
//! private unless the site gives it a lifetime, and our reading of the site's rules can only take that back.

use std::fmt::{self, Display, Formatter};

use autoindex_listing::settings::IndexCache;

use super::headers::CacheControl;
use crate::access::Visitors;
use crate::reason::Reason;

const YEAR_SECONDS: u64 = 365 * 24 * 60 * 60;
const LIFETIMES: [&str; 2] = ["max-age", "s-maxage"];
/// With these the site forbids a shared cache to store an answer,
const AGAINST_STORING: [&str; 2] = ["no-store", "private"];
/// and with these to serve it without asking.
const AGAINST_REUSE: [&str; 3] = ["no-store", "private", "no-cache"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The folder's HTML page, which is all that mod_autoindex would send at this path.
    Page,
    /// Another format, or the explorer.
    Variant,
    /// `is_pinned`: its URL has the current `v=`, so it never changes.
    Asset {
        is_pinned: bool,
    },
    /// `file` is what the site's rules give the picture itself.
    Thumbnail {
        file: CacheControl,
    },
    /// A file under `Prefer: as-stored`. Its other answers do not name `Prefer` in `Vary`.
    AsStored,
    Error,
}

/// The headers as mod_expires and mod_headers have left them.
pub struct Policy {
    pub cache_control: CacheControl,
    pub has_expires: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Sharing {
    ByIndexCache,
    BySitesLifetime,
    /// A shared cache may store it, but must ask before each use.
    Revalidated,
    Private(Reason),
}

#[derive(Debug)]
pub struct Decision {
    pub sharing: Sharing,
    pub cache_control: CacheControl,
    /// The lifetime is ours, so the site's `Expires` must go.
    pub replaces_expires: bool,
}

/// Who may store this answer? `edit` says what the site's `Header` rules would make of a `Cache-Control`
/// of ours. It is asked only if they have set none themselves.
pub fn decide(
    answer: &Answer,
    visitors: &Visitors,
    index_cache: Option<IndexCache>,
    site: Policy,
    edit: impl FnOnce(&str) -> CacheControl,
) -> Decision {
    let objection = objection_to_index_cache(answer, visitors, &site.cache_control);
    let index_cache = index_cache.filter(|cache| *answer == Answer::Page || cache.has_variants);
    let is_by_index_cache = index_cache.is_some() && objection.is_none();
    let own_lifetime = own_lifetime(answer, index_cache.filter(|_| is_by_index_cache), &site.cache_control);

    let mut cache_control = site.cache_control;
    let has_expires = site.has_expires && own_lifetime.is_none() && *answer != Answer::Error;
    let mut is_unset_by_site = false;
    if *answer == Answer::Error {
        cache_control = CacheControl::default();
    } else if let Some(seconds) = own_lifetime {
        cache_control.remove(&["max-age", "s-maxage", "immutable"]);
        cache_control.push(&format!("max-age={seconds}"));
        if *answer == (Answer::Asset { is_pinned: true }) {
            cache_control.push("immutable");
        }
    } else if cache_control.is_empty() && !has_expires {
        cache_control = edit(&editable_value(answer, visitors));
        is_unset_by_site = cache_control.is_empty();
    }
    // Without a word on its lifetime, a cache would make one up.
    let complete = |cache_control: &mut CacheControl| {
        let is_silent = !cache_control.has(&LIFETIMES) && !cache_control.has(&["no-cache", "no-store"]);
        if is_silent && !has_expires && !is_unset_by_site {
            cache_control.push(default_directive(answer));
        }
    };
    complete(&mut cache_control);

    let sharing = match is_by_index_cache {
        true => Sharing::ByIndexCache,
        false => match without_index_cache(answer, visitors, &cache_control, has_expires) {
            Sharing::Private(reason) => Sharing::Private(index_cache.and(objection).unwrap_or(reason)),
            shared => shared,
        },
    };
    if let Sharing::Private(_) = sharing {
        cache_control.make_private();
        if matches!(answer, Answer::Thumbnail { file } if file.has(&["no-store"]))
            && !cache_control.has(&["no-store"])
        {
            cache_control.push("no-store");
        }
        complete(&mut cache_control);
    }
    Decision { sharing, cache_control, replaces_expires: site.has_expires && !has_expires }
}

/// What `IndexCache` cannot overrule.
fn objection_to_index_cache(answer: &Answer, visitors: &Visitors, site: &CacheControl) -> Option<Reason> {
    let of_answer = match answer {
        Answer::AsStored => Some(Reason::AsStored),
        Answer::Error => Some(Reason::Error),
        Answer::Thumbnail { file } => {
            file.first_of(&AGAINST_REUSE).map(|directive| Reason::FilePolicy { directive })
        }
        Answer::Page | Answer::Variant | Answer::Asset { .. } => None,
    };
    let of_visitors = match visitors {
        Visitors::Differ(reason) => Some(reason.clone()),
        Visitors::Alike | Visitors::MayDiffer(_) => None,
    };
    of_answer
        .or(of_visitors)
        .or(site.first_of(&AGAINST_REUSE).map(|directive| Reason::SitePolicy { directive }))
}

/// The seconds that replace any of the site's. `index_cache` is `Some` only where it holds.
fn own_lifetime(answer: &Answer, index_cache: Option<IndexCache>, site: &CacheControl) -> Option<u64> {
    let seconds = index_cache.map(|cache| u64::from(cache.seconds));
    match answer {
        Answer::Asset { is_pinned: true } if !site.has(&["no-cache", "no-store"]) => Some(YEAR_SECONDS),
        Answer::Thumbnail { file } => {
            Some(seconds?.min(file.shared_lifetime().map_or(u64::MAX, |own| own.shortest)))
        }
        _ => seconds,
    }
}

fn default_directive(answer: &Answer) -> &'static str {
    if *answer == Answer::AsStored { "no-store" } else { "no-cache" }
}

/// Sites give a lifetime with `Header edit Cache-Control ^no-cache$ …`, and rely on that to skip a listing
/// that is personal. For any other, `private` is added only after the edit.
fn editable_value(answer: &Answer, visitors: &Visitors) -> String {
    let is_personal = matches!(answer, Answer::Page | Answer::Variant) && *visitors != Visitors::Alike;
    format!("{}{}", if is_personal { "private, " } else { "" }, default_directive(answer))
}

fn without_index_cache(
    answer: &Answer,
    visitors: &Visitors,
    control: &CacheControl,
    has_expires: bool,
) -> Sharing {
    let of_site = control.first_of(&AGAINST_STORING).map(|directive| Reason::SitePolicy { directive });
    let has_lifetime = has_expires || control.has(&LIFETIMES);
    match answer {
        Answer::Page => {
            let reason =
                visitors.reason().cloned().or(of_site).or((!has_lifetime).then_some(Reason::NoLifetime));
            reason.map_or(Sharing::BySitesLifetime, Sharing::Private)
        }
        Answer::Variant | Answer::Asset { .. } => match visitors {
            Visitors::Differ(reason) => Sharing::Private(reason.clone()),
            _ => Sharing::Private(Reason::NoVariants),
        },
        // Each revalidation passes the file's own rules, so it does not matter who the visitor is.
        Answer::Thumbnail { file } => {
            let of_file = file.first_of(&AGAINST_STORING).map(|directive| Reason::FilePolicy { directive });
            let reason =
                of_file.or(of_site).or((!is_revalidated_at_each_use(control)).then_some(Reason::NoVariants));
            reason.map_or(Sharing::Revalidated, Sharing::Private)
        }
        Answer::AsStored => Sharing::Private(Reason::AsStored),
        Answer::Error => Sharing::Private(Reason::Error),
    }
}

/// A lifetime of zero is not enough: a client's `max-stale` would get the stored copy.
fn is_revalidated_at_each_use(control: &CacheControl) -> bool {
    let is_never_fresh = control.shared_lifetime().is_some_and(|lifetime| lifetime.longest == 0);
    control.has(&["no-cache"])
        || (is_never_fresh && control.has(&["must-revalidate", "proxy-revalidate", "s-maxage"]))
}

impl Display for Sharing {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::ByIndexCache => write!(out, "Shared caches may store this answer, by IndexCache"),
            Self::BySitesLifetime => {
                write!(out, "Shared caches may store this answer, for the site's own lifetime")
            }
            Self::Revalidated => {
                write!(out, "Shared caches may store this answer, and must ask before each use")
            }
            Self::Private(reason) => write!(out, "This answer is private: {reason}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLAIN: Option<IndexCache> = Some(IndexCache { seconds: 10, has_variants: false });
    const VARIANTS: Option<IndexCache> = Some(IndexCache { seconds: 10, has_variants: true });
    const PINNED: Answer = Answer::Asset { is_pinned: true };
    const UNPINNED: Answer = Answer::Asset { is_pinned: false };
    const DOUBT: Visitors = Visitors::MayDiffer(Reason::InternalRedirect);
    const SEEN: Visitors = Visitors::Differ(Reason::SignedIn);

    fn parse(line: &str) -> CacheControl {
        CacheControl::parse([line.as_bytes()])
    }

    fn thumbnail(file: &str) -> Answer {
        Answer::Thumbnail { file: parse(file) }
    }

    fn decided(
        answer: &Answer,
        visitors: &Visitors,
        index_cache: Option<IndexCache>,
        site: &str,
    ) -> Decision {
        decide(
            answer,
            visitors,
            index_cache,
            Policy { cache_control: parse(site), has_expires: false },
            parse,
        )
    }

    fn value(decision: Decision) -> String {
        String::from_utf8(decision.cache_control.value().unwrap_or_default()).unwrap()
    }

    #[test]
    fn who_may_store_what() {
        let (ask, kept) = ("private, no-cache", "private, max-age=60");
        let (year, shared_year) = ("private, max-age=31536000, immutable", "max-age=31536000, immutable");
        // No lifetime; the site's own; IndexCache; IndexCache with Variants.
        let table = [
            (Answer::Page, Visitors::Alike, [ask, "max-age=60", "max-age=10", "max-age=10"]),
            (Answer::Page, DOUBT, [ask, kept, "max-age=10", "max-age=10"]),
            (Answer::Page, SEEN, [ask, kept, ask, ask]),
            (Answer::Variant, Visitors::Alike, [ask, kept, ask, "max-age=10"]),
            (Answer::Variant, DOUBT, [ask, kept, ask, "max-age=10"]),
            (Answer::Variant, SEEN, [ask, kept, ask, ask]),
            (PINNED, Visitors::Alike, [year, year, year, shared_year]),
            (PINNED, SEEN, [year; 4]),
            (UNPINNED, Visitors::Alike, [ask, kept, ask, "max-age=10"]),
            (thumbnail(""), DOUBT, ["no-cache", kept, "no-cache", "max-age=10"]),
            (thumbnail(""), SEEN, ["no-cache", kept, "no-cache", "no-cache"]),
            (
                Answer::AsStored,
                Visitors::Alike,
                ["private, no-store", kept, "private, no-store", "private, no-store"],
            ),
            (Answer::Error, Visitors::Alike, [ask; 4]),
        ];
        for (answer, visitors, expected) in table {
            let columns = [(None, ""), (None, "max-age=60"), (PLAIN, ""), (VARIANTS, "")];
            let values = columns.map(|(cache, site)| value(decided(&answer, &visitors, cache, site)));
            assert_eq!(values, expected, "{answer:?} for {visitors:?}");
        }
    }

    #[test]
    fn only_a_lifetime_shares_a_page() {
        let cases = [
            ("public", "private, no-cache"),
            ("must-revalidate", "private, must-revalidate, no-cache"),
            ("no-store, max-age=5", "private, no-store, max-age=5"),
            ("public, s-maxage=5", "public, s-maxage=5"),
        ];
        for (site, expected) in cases {
            assert_eq!(value(decided(&Answer::Page, &Visitors::Alike, None, site)), expected);
        }
        assert_eq!(value(decided(&Answer::Page, &DOUBT, None, "public, s-maxage=5")), "private, no-cache");
    }

    #[test]
    fn index_cache_replaces_the_sites_lifetime_but_not_its_refusal() {
        let site =
            Policy { cache_control: parse("s-maxage=600, no-transform, immutable"), has_expires: true };
        let decision = decide(&Answer::Page, &DOUBT, PLAIN, site, parse);
        assert!(decision.replaces_expires);
        assert_eq!(value(decision), "no-transform, max-age=10");
        for directive in AGAINST_REUSE {
            let sharing = decided(&Answer::Page, &DOUBT, PLAIN, directive).sharing;
            assert_eq!(sharing, Sharing::Private(Reason::SitePolicy { directive }));
        }
    }

    #[test]
    fn the_site_may_edit_our_value() {
        let edited = |answer, visitors, replacement| {
            let site = Policy { cache_control: CacheControl::default(), has_expires: false };
            let edit = |own: &str| parse(if own == "no-cache" { replacement } else { own });
            value(decide(&answer, &visitors, None, site, edit))
        };
        assert_eq!(edited(Answer::Page, Visitors::Alike, "max-age=10"), "max-age=10");
        assert_eq!(edited(Answer::Page, DOUBT, "max-age=10"), "private, no-cache");
        assert_eq!(edited(Answer::Variant, Visitors::Alike, "max-age=10"), "private, max-age=10");
        assert_eq!(edited(Answer::Page, Visitors::Alike, ""), "private");
        assert_eq!(edited(thumbnail(""), Visitors::Alike, ""), "private");
    }

    #[test]
    fn a_thumbnail_is_shared_without_variants_only_if_each_use_is_revalidated() {
        let cases = [
            ("no-cache, max-age=0, must-revalidate", true),
            ("max-age=0, must-revalidate", true),
            ("s-maxage=0, max-age=60", true),
            ("max-age=0", false),
            ("max-age=0, must-revalidate, max-age=60", false),
            ("no-cache=\"Set-Cookie\", max-age=60", false),
        ];
        for (site, is_shared) in cases {
            assert_eq!(
                decided(&thumbnail(""), &SEEN, PLAIN, site).sharing == Sharing::Revalidated,
                is_shared,
                "{site}"
            );
        }
    }

    #[test]
    fn a_thumbnail_is_no_more_shareable_than_its_file() {
        let cases = [
            ("private", "private, no-cache"),
            ("no-store", "private, no-cache, no-store"),
            ("no-cache", "no-cache"),
            ("max-age=3", "max-age=3"),
            ("max-age=60", "max-age=10"),
        ];
        for (file, expected) in cases {
            assert_eq!(value(decided(&thumbnail(file), &Visitors::Alike, VARIANTS, "")), expected, "{file}");
        }
    }

    /// The two promises, over every combination of the inputs.
    #[test]
    fn nothing_personal_and_no_unasked_variant_is_ever_fresh_in_a_shared_cache() {
        let answers =
            [Answer::Page, Answer::Variant, PINNED, UNPINNED, thumbnail(""), Answer::AsStored, Answer::Error];
        let words = ["public", "max-age=60", "s-maxage=60", "must-revalidate", "no-cache", "immutable"];
        for (answer, visitors) in
            answers.iter().flat_map(|answer| [Visitors::Alike, DOUBT, SEEN].map(|one| (answer, one)))
        {
            for (cache, bits) in
                [None, PLAIN, VARIANTS].into_iter().flat_map(|cache| (0..256).map(move |bits| (cache, bits)))
            {
                let chosen: Vec<_> =
                    (0..6).filter(|bit| bits >> bit & 1 == 1).map(|bit| words[bit]).collect();
                let site = Policy { cache_control: parse(&chosen.join(",")), has_expires: bits & 64 != 0 };
                let edit = |own: &str| parse(if bits & 128 != 0 { "public, max-age=60" } else { own });
                let decision = decide(answer, &visitors, cache, site, edit);
                let is_allowed = match (answer, &visitors) {
                    (Answer::AsStored | Answer::Error, _) | (_, Visitors::Differ(_)) => false,
                    (Answer::Page, Visitors::Alike) => cache.is_some() || bits & 0b1100_0110 != 0,
                    (Answer::Page, Visitors::MayDiffer(_)) => cache.is_some(),
                    _ => cache == VARIANTS,
                };
                assert!(
                    is_allowed || decision.cache_control.has(&AGAINST_REUSE),
                    "{answer:?} {visitors:?} {decision:?}"
                );
                assert_eq!(
                    matches!(decision.sharing, Sharing::Private(_)),
                    decision.cache_control.has(&["private"])
                );
            }
        }
    }
}
