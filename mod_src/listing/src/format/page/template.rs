//! Markup with blanks in it. Rows that differ only in their blanks share one.

use xxhash_rust::xxh3::xxh3_128;

#[derive(Clone, Copy)]
pub enum Blank {
    Href,
    Name,
    Rank,
    ExactDate,
    VisibleDate,
    ExactSize,
    VisibleSize,
    /// One space, unless the visible size ends in one.
    SpaceAfterSize,
    /// From the cell's attributes to the end of its content.
    Description,
}

impl Blank {
    const ALL: [Self; 9] = [
        Self::Href,
        Self::Name,
        Self::Rank,
        Self::ExactDate,
        Self::VisibleDate,
        Self::ExactSize,
        Self::VisibleSize,
        Self::SpaceAfterSize,
        Self::Description,
    ];

    /// One of the characters below the tab. XML has none of them, so no escaped text holds one.
    pub fn mark(self) -> &'static str {
        &"\0\x01\x02\x03\x04\x05\x06\x07\x08"[self as usize..][..1]
    }
}

pub struct Template {
    text: Vec<u8>,
    /// Each with the length of the text before it, since the last.
    blanks: Vec<(usize, Blank)>,
    hash: u128,
}

impl Template {
    pub fn new(marked: &str) -> Self {
        let (mut text, mut blanks) = (Vec::with_capacity(marked.len()), Vec::with_capacity(12));
        let mut rest = marked.as_bytes();
        while let Some(at) = rest.iter().position(|&byte| usize::from(byte) < Blank::ALL.len()) {
            text.extend_from_slice(&rest[..at]);
            blanks.push((at, Blank::ALL[usize::from(rest[at])]));
            rest = &rest[at + 1..];
        }
        text.extend_from_slice(rest);
        Self { text, blanks, hash: xxh3_128(marked.as_bytes()) }
    }

    #[inline]
    pub fn fill(&self, out: &mut Vec<u8>, mut push_blank: impl FnMut(&mut Vec<u8>, Blank)) {
        let mut rest = &self.text[..];
        for &(length, blank) in &self.blanks {
            let (before, after) = rest.split_at(length);
            out.extend_from_slice(before);
            push_blank(out, blank);
            rest = after;
        }
        out.extend_from_slice(rest);
    }

    /// Appends the markup's hash in its place, and gives the length of the whole row. `abridge_blank`
    /// does the like for each blank.
    #[inline]
    pub fn abridge(
        &self,
        out: &mut Vec<u8>,
        mut abridge_blank: impl FnMut(&mut Vec<u8>, Blank) -> usize,
    ) -> usize {
        out.extend_from_slice(&self.hash.to_le_bytes());
        self.text.len() + self.blanks.iter().map(|&(_, blank)| abridge_blank(out, blank)).sum::<usize>()
    }
}
