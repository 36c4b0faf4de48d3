//! The entries of one listing, as it gives them.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use percent_encoding::percent_decode_str;
use url::Url;

use super::facts::Size;
use super::limits;
use crate::error::Error;

/// One entry, as a listing gives it. [`Entry`](crate::Entry) explains the facts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Member {
    /// The link, relative to the listing. A folder's ends in a slash.
    pub href: String,
    pub size: Option<Size>,
    pub last_modified: Option<String>,
    pub content_type: Option<String>,
    pub description: Option<String>,
    pub link_target: Option<String>,
    pub is_link: bool,
    pub has_own_page: bool,
    pub markup: Range<usize>,
}

impl Member {
    /// The last segment of its link, decoded, with no slash.
    pub fn name(&self) -> Vec<u8> {
        let path = self.href.split(['?', '#']).next().unwrap_or_default();
        percent_decode_str(path.trim_end_matches('/').rsplit('/').next().unwrap_or_default()).collect()
    }
}

/// The decoded name that `href` leads to, with a folder's slash, if that is directly inside `folder`.
pub fn child_name(href: &str, folder: &Url) -> Option<Vec<u8>> {
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !b"/\\:?#|".contains(&byte);
    let joined;
    let segment = if href.strip_suffix('/').unwrap_or(href).bytes().all(is_plain) {
        href
    } else {
        joined = folder.join(href).ok()?;
        joined.as_str().strip_prefix(folder.as_str())?.split(['?', '#']).next()?
    };
    let bare = segment.strip_suffix('/').unwrap_or(segment);
    let mut name = Vec::with_capacity(segment.len());
    name.extend_from_slice(&Cow::from(percent_decode_str(bare)));
    // A server may decode an escaped slash, and then honour the dots beside it.
    if matches!(&name[..], b"" | b"." | b"..") || name.contains(&b'/') || name.contains(&0) {
        return None;
    }
    name.extend(segment.ends_with('/').then_some(b'/'));
    Some(name)
}

/// A packed list of [`Member`]s. Each takes the memory of its texts and about 10 bytes more.
#[derive(Clone, Default)]
pub struct Members {
    /// The fields of each member in turn, each ended by a NUL.
    text: String,
    count: usize,
}

impl Members {
    /// Appends a member. Fails if the memory runs out.
    pub fn push(&mut self, member: &Member) -> Result<(), Error> {
        let others = [&member.last_modified, &member.content_type, &member.description, &member.link_target];
        let others = others.map(|text| text.as_deref().unwrap_or_default());
        let texts = || [&*member.href].into_iter().chain(others);
        limits::reserve(&mut self.text, texts().map(str::len).sum::<usize>() + 128)?;
        for text in texts() {
            match text.contains('\0') {
                true => self.text.push_str(&text.replace('\0', "%00")),
                false => self.text.push_str(text),
            }
            self.text.push('\0');
        }
        // Writing to a string cannot fail.
        let _ = match &member.size {
            Some(Size::Exact(bytes)) => write!(self.text, "{bytes}\0"),
            Some(Size::Rounded { text, .. }) => write!(self.text, "{}\0", text.replace('\0', "")),
            None => write!(self.text, "\0"),
        };
        self.text.push(char::from(b'0' + u8::from(member.is_link) + 2 * u8::from(member.has_own_page)));
        if !member.markup.is_empty() {
            let _ = write!(self.text, "{}-{}", member.markup.start, member.markup.end);
        }
        self.text.push('\0');
        self.count += 1;
        Ok(())
    }

    /// The members in order, each unpacked as it is reached.
    pub fn iter(&self) -> impl Iterator<Item = Member> {
        self.records().map(|record| record.unpack())
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether the list has no members.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub(crate) fn bytes(&self) -> usize {
        self.text.capacity()
    }

    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'_>> {
        let mut offset = 0;
        std::iter::from_fn(move || self.record_at(&mut offset))
    }

    /// The record at `offset`, which then moves on to the next record. The first is at 0.
    pub(crate) fn record_at(&self, offset: &mut usize) -> Option<Record<'_>> {
        let mut field = || {
            let rest = &self.text[*offset..];
            let length = rest.bytes().position(|byte| byte == 0)?;
            *offset += length + 1;
            Some(&rest[..length])
        };
        Some(Record {
            href: field()?,
            last_modified: field()?,
            content_type: field()?,
            description: field()?,
            link_target: field()?,
            size: field()?,
            marks: field()?,
        })
    }

    /// Drops the members at whose index `keeps` is false, in place.
    pub(crate) fn retain(&mut self, keeps: impl Fn(usize) -> bool) {
        if (0..self.count).all(&keeps) {
            return self.text.shrink_to_fit();
        }
        let (mut runs, mut start, mut end) = (Vec::<Range<usize>>::new(), 0, 0);
        for index in 0..std::mem::take(&mut self.count) {
            self.record_at(&mut end);
            match runs.last_mut() {
                _ if !keeps(index) => {}
                Some(run) if run.end == start => run.end = end,
                _ => runs.push(start..end),
            }
            self.count += usize::from(keeps(index));
            start = end;
        }
        let (mut bytes, mut length) = (std::mem::take(&mut self.text).into_bytes(), 0);
        for run in runs {
            bytes.copy_within(run.clone(), length);
            length += run.len();
        }
        bytes.truncate(length);
        bytes.shrink_to_fit();
        self.text = String::from_utf8(bytes).expect("whole records were moved");
    }
}

/// A packed member. An empty field is an unknown fact.
pub(crate) struct Record<'a> {
    pub href: &'a str,
    pub last_modified: &'a str,
    content_type: &'a str,
    description: &'a str,
    pub link_target: &'a str,
    pub size: &'a str,
    /// A digit for the two flags, then the range of the markup.
    marks: &'a str,
}

impl Record<'_> {
    pub fn is_link(&self) -> bool {
        self.marks.starts_with(['1', '3'])
    }

    pub fn unpack(&self) -> Member {
        let known = |text: &str| (!text.is_empty()).then(|| text.into());
        let markup = self.marks[1..].split_once('-');
        let markup = markup.and_then(|(start, end)| Some(start.parse().ok()?..end.parse().ok()?));
        Member {
            href: self.href.into(),
            size: Size::parse(self.size),
            last_modified: known(self.last_modified),
            content_type: known(self.content_type),
            description: known(self.description),
            link_target: known(self.link_target),
            is_link: self.is_link(),
            has_own_page: self.marks.starts_with(['2', '3']),
            markup: markup.unwrap_or_default(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packing_loses_nothing() {
        let full = Member {
            href: "é/".into(),
            size: Size::parse("1.5K"),
            last_modified: Some("date".into()),
            content_type: Some("type".into()),
            description: Some("two\nlines".into()),
            link_target: Some("./".into()),
            is_link: true,
            has_own_page: true,
            markup: 3..70,
        };
        let all =
            [Member::default(), full, Member { size: Some(Size::Exact(u64::MAX)), ..Member::default() }];
        let mut members = Members::default();
        all.iter().chain(&all).for_each(|member| members.push(member).unwrap());
        members.retain(|index| [0, 4, 5].contains(&index));
        assert_eq!((members.len(), Vec::from_iter(members.iter())), (3, all.to_vec()));
    }

    #[test]
    fn a_child_is_one_name_inside_the_folder() {
        let folder = Url::parse("http://h/pub/").unwrap();
        for (href, name) in
            [("a%20b/", "a b/"), ("./a:b", "a:b"), ("/pub/a?x", "a"), ("é", "é"), ("...", "...")]
        {
            assert_eq!(child_name(href, &folder), Some(name.into()), "{href}");
        }
        for href in
            ["", "/", "./", "..", "%2E%2e/", "a%2Fb", "a%00", "a/b", "a\\b", "a//", "//i/pub/a", "x:y", "?a"]
        {
            assert_eq!(child_name(href, &folder), None, "{href}");
        }
    }
}
