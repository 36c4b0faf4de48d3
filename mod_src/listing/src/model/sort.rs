//! Puts entries in order.

use std::cmp::Ordering;
use std::collections::TryReserveError;

use super::listing::{Entry, Listing};
use crate::settings::{Column, Flags, Order};
use crate::text::natural::{self, Case};

/// So few names are compared sooner than their keys are made.
const FEW_NAMES: usize = 4;

/// The start of a name's sort key, and the entry's index.
type Key = ([u64; 2], u32);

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

fn rank_names(listing: &Listing<'_>, entries: &mut [Entry]) -> Result<(), TryReserveError> {
    let mut keys: Vec<Key> = Vec::new();
    keys.try_reserve_exact(entries.len())?;
    keys.extend((0..entries.len() as u32).map(|index| ([0; 2], index)));
    sort_names(&mut keys, None, &|index| listing.name(&entries[index as usize]), listing.view.flags);
    for ((_, index), rank) in keys.into_iter().zip(1..) {
        entries[index as usize].rank = rank;
    }
    Ok(())
}

/// Sorts by 16 bytes of a key, taken after the prefix that all the names share, and then each run of equal
/// keys in the same way. So most comparisons need no look at the names. `skipped` is the length of the prefix
/// after which these keys were found equal.
fn sort_names<'n>(keys: &mut [Key], skipped: Option<usize>, name: &impl Fn(u32) -> &'n [u8], flags: Flags) {
    let names = keys.iter().map(|&(_, index)| name(index));
    let shared = || names.reduce(|prefix, name| &prefix[..natural::start_of_difference(prefix, name)]);
    let shared = (keys.len() > FEW_NAMES).then(shared).flatten().map(<[u8]>::len);
    let Some(prefix) = shared.filter(|_| shared > skipped) else {
        return keys.sort_unstable_by(|a, b| compare_names(name(a.1), name(b.1), flags));
    };
    keys.iter_mut().for_each(|(key, index)| *key = name_key(&name(*index)[prefix..], flags));
    keys.sort_unstable_by_key(|&([high, low], _)| u128::from(high) << 64 | u128::from(low));
    for tied in keys.chunk_by_mut(|a, b| a.0 == b.0).filter(|run| run.len() > 1) {
        sort_names(tied, shared, name, flags);
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_give_the_order_of_comparing_whole_names() {
        let pieces = ["", "a_long_shared_part_", "A_LONG_shared_part_", "1", "01", "9", "10", " ", "é"];
        let pairs = || pieces.iter().flat_map(|first| pieces.map(|second| [first, second].concat()));
        let mut names: Vec<_> =
            pairs().flat_map(|start| pairs().map(move |end| start.clone() + &end)).collect();
        names.sort();
        names.dedup();
        let name = |index: u32| names[index as usize].as_bytes();
        for flags in
            [Flags::empty(), Flags::VERSION_SORT].into_iter().flat_map(|f| [f, f | Flags::IGNORE_CASE])
        {
            let mut keys: Vec<Key> = (0..names.len() as u32).rev().map(|index| ([0; 2], index)).collect();
            sort_names(&mut keys, None, &name, flags);
            assert!(keys.is_sorted_by(|a, b| compare_names(name(a.1), name(b.1), flags).is_lt()));
        }
    }
}
