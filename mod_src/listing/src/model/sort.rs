//! Puts entries in order.

use std::cmp::Ordering;
use std::collections::TryReserveError;

use super::listing::{Entry, Listing};
use crate::settings::{Column, Flags, Order};
use crate::text::natural::{self, Case};

/// Ranks names, descriptions and types, and puts the entries in the view's order.
pub(crate) fn sort(listing: &mut Listing<'_>) -> Result<(), TryReserveError> {
    let view = listing.view;
    let mut entries = std::mem::take(&mut listing.entries);
    rank_names(listing, &mut entries)?;

    let descriptions: Vec<_> = listing.descriptions.iter().map(|text| text.sort_key()).collect();
    listing.description_ranks = rank_values(&descriptions, |a, b| match view.has(Flags::VERSION_SORT) {
        true => natural::compare(a, b, Case::Matters),
        false => a.cmp(b),
    });
    let types: Vec<_> = listing.media.iter().map(|media| media.content_type.as_bytes()).collect();
    listing.type_ranks = rank_values(&types, <[u8]>::cmp);

    let folders_first = view.has(Flags::FOLDERS_FIRST);
    if !folders_first && view.order == Order::default() {
        // Each swap puts one entry in its place.
        for position in 0..entries.len() {
            while entries[position].rank as usize != position + 1 {
                let place = entries[position].rank as usize - 1;
                entries.swap(position, place);
            }
        }
    } else {
        entries.sort_unstable_by(|a, b| {
            let by_kind = (folders_first && b.is_folder).cmp(&(folders_first && a.is_folder));
            let (a, b) = if view.order.is_descending { (b, a) } else { (a, b) };
            by_kind.then_with(|| compare_cells(listing, a, b)).then(a.rank.cmp(&b.rank))
        });
    }
    listing.entries = entries;
    Ok(())
}

/// Most comparisons are decided by the first 16 bytes of a key, without a look at the names.
fn rank_names(listing: &Listing<'_>, entries: &mut [Entry]) -> Result<(), TryReserveError> {
    let flags = listing.view.flags;
    let names = || entries.iter().map(|entry| listing.name(entry));
    let shared = names().reduce(|prefix, name| &prefix[..natural::start_of_difference(prefix, name)]);
    let shared_length = shared.map_or(0, <[u8]>::len) * usize::from(entries.len() > 1);
    let mut keys: Vec<([u64; 2], u32)> = Vec::new();
    keys.try_reserve_exact(entries.len())?;
    keys.extend(names().map(|name| name_key(&name[shared_length..], flags)).zip(0..));
    keys.sort_unstable_by_key(|&([high, low], _)| u128::from(high) << 64 | u128::from(low));
    for tied in keys.chunk_by_mut(|a, b| a.0 == b.0).filter(|run| run.len() > 1) {
        let name = |index: u32| listing.name(&entries[index as usize]);
        tied.sort_unstable_by(|a, b| compare_names(name(a.1), name(b.1), flags));
    }
    for ((_, index), rank) in keys.into_iter().zip(1..) {
        entries[index as usize].rank = rank;
    }
    Ok(())
}

fn name_key(name: &[u8], flags: Flags) -> [u64; 2] {
    let case = if flags.contains(Flags::IGNORE_CASE) { Case::Ignored } else { Case::Matters };
    let bytes: [u8; 16] = match flags.contains(Flags::VERSION_SORT) {
        true => natural::key_start(name, case),
        false => std::array::from_fn(|at| {
            let byte = name.get(at).copied().unwrap_or(0);
            if case == Case::Ignored { byte.to_ascii_lowercase() } else { byte }
        }),
    };
    let key = u128::from_be_bytes(bytes);
    [(key >> 64) as u64, key as u64]
}

fn compare_cells(listing: &Listing<'_>, a: &Entry, b: &Entry) -> Ordering {
    match listing.view.order.column {
        Column::Name => Ordering::Equal,
        Column::Modified => a.modified_micros.cmp(&b.modified_micros),
        Column::Size => a.size().cmp(&b.size()),
        Column::Description => listing.description_rank(a).cmp(&listing.description_rank(b)),
        Column::Type => listing.type_rank(a).cmp(&listing.type_rank(b)),
    }
}

/// Each looser comparison falls back on a stricter one, so no two names tie.
fn compare_names(a: &[u8], b: &[u8], flags: Flags) -> Ordering {
    let ignores_case = flags.contains(Flags::IGNORE_CASE);
    let mut order = Ordering::Equal;
    if flags.contains(Flags::VERSION_SORT) {
        if ignores_case {
            order = natural::compare(a, b, Case::Ignored);
        }
        order = order.then_with(|| natural::compare(a, b, Case::Matters));
    }
    if ignores_case {
        order = order
            .then_with(|| a.iter().map(u8::to_ascii_lowercase).cmp(b.iter().map(u8::to_ascii_lowercase)));
    }
    order.then_with(|| a.cmp(b))
}

/// Equal values share a rank. The first value, which is the empty one, gets rank 0.
fn rank_values(values: &[&[u8]], compare: impl Fn(&[u8], &[u8]) -> Ordering) -> Vec<i32> {
    let mut ascending: Vec<usize> = (0..values.len()).collect();
    ascending.sort_unstable_by(|&a, &b| compare(values[a], values[b]));
    let mut ranks = vec![0; values.len()];
    for pair in ascending.windows(2) {
        ranks[pair[1]] = ranks[pair[0]] + i32::from(compare(values[pair[0]], values[pair[1]]).is_ne());
    }
    let rank_of_empty = ranks[0];
    ranks.iter().map(|rank| rank - rank_of_empty).collect()
}
