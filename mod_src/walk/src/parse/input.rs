//! A page's bytes as the parsers read them: within the limits, and from the start again for a second parser.

use std::cell::Cell;
use std::io::{self, Read};

use parking_lot::{Mutex, MutexGuard};

use super::limits::{self, PageLimits};
use crate::error::Error;

/// A page is bulky if it has more bytes than this beside its entries. Few do.
const BULKY_BYTES: usize = 2 << 20;
/// A page with more entries is surely a listing, so its bytes are kept only if the caller asks.
const KEPT_ENTRIES: usize = 10_000;

/// Only one bulky page is read at a time, so that the memory for those does not grow with the threads.
static BULKY_PAGE: Mutex<()> = Mutex::new(());

/// What a parser has found so far. It is separate from the [`Input`], which the parser's library owns while
/// it runs.
pub struct Progress {
    limits: Cell<PageLimits>,
    entries: Cell<usize>,
    /// The bytes that no entry accounts for.
    other_bytes: Cell<usize>,
}

impl Progress {
    pub fn new() -> Self {
        Self { limits: limits::DATA.into(), entries: 0.into(), other_bytes: 0.into() }
    }

    pub fn count_entry(&self) -> Result<(), Error> {
        self.other_bytes.set(self.other_bytes.get().saturating_sub(limits::ENTRY_BYTES));
        let most = self.limits.get().entries;
        match self.entries.replace(self.entries.get() + 1) < most {
            true => Ok(()),
            false => Err(limits::exceeded(format_args!("{} million entries", most / 1_000_000))),
        }
    }
}

pub struct Input<'a> {
    source: &'a mut dyn Read,
    progress: &'a Progress,
    /// The bytes read from `source` so far. `None` once the page is too long to keep.
    kept: Option<Vec<u8>>,
    keeps_all: bool,
    position: u64,
    turn: Option<MutexGuard<'static, ()>>,
}

impl<'a> Input<'a> {
    pub fn new(source: &'a mut dyn Read, progress: &'a Progress, keeps_all: bool) -> Self {
        Self { source, progress, kept: Some(Vec::new()), keeps_all, position: 0, turn: None }
    }

    /// Goes back to the start, for a parser with those limits. False if the start was not kept.
    pub fn rewind(&mut self, limits: PageLimits) -> bool {
        self.progress.limits.set(limits);
        self.position = 0;
        self.progress.entries.set(0);
        self.progress.other_bytes.set(0);
        self.kept.is_some()
    }

    /// All that has been read, if it was kept.
    pub fn into_bytes(self) -> Option<Vec<u8>> {
        self.kept
    }

    fn read_new(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        let count = self.source.read(buffer)?;
        let is_long =
            self.progress.entries.get() > KEPT_ENTRIES || self.position > limits::OTHER_BYTES as u64;
        if is_long && !self.keeps_all {
            self.kept = None;
        }
        if let Some(kept) = &mut self.kept {
            kept.try_reserve(count).map_err(limits::no_memory)?;
            kept.extend_from_slice(&buffer[..count]);
        }
        Ok(count)
    }

    fn count(&mut self, bytes: usize) -> Result<(), Error> {
        let other_bytes = self.progress.other_bytes.get() + bytes;
        self.progress.other_bytes.set(other_bytes);
        self.position += bytes as u64;
        let most = self.progress.limits.get().bytes;
        if other_bytes > limits::OTHER_BYTES {
            return Err(limits::exceeded(format_args!(
                "{} MiB beside its entries",
                limits::OTHER_BYTES >> 20
            )));
        } else if self.position > most {
            return Err(limits::exceeded(format_args!("{} GiB", most >> 30)));
        } else if other_bytes > BULKY_BYTES && self.turn.is_none() {
            self.turn = Some(BULKY_PAGE.lock());
        }
        Ok(())
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.kept.as_ref().and_then(|kept| kept.get(self.position as usize..)) {
            Some(mut again @ [_, ..]) => again.read(buffer)?,
            _ => self.read_new(buffer).map_err(io::Error::other)?,
        };
        self.count(count).map_err(io::Error::other)?;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_and_bytes_have_an_end() {
        let refusal = |limits| {
            let (mut endless, progress) = (io::repeat(b' '), Progress::new());
            let mut input = Input::new(&mut endless, &progress, false);
            input.rewind(limits);
            let next_entry = || progress.count_entry().and_then(|()| Ok(input.read(&mut [0; 512])?));
            std::iter::repeat_with(next_entry).find_map(Result::err).unwrap().to_string()
        };
        assert!(
            refusal(PageLimits { entries: 1_000_000, ..limits::DATA })
                .ends_with("limit of 1 million entries")
        );
        assert!(refusal(limits::HTML).ends_with("limit of 1 GiB"));
    }
}
