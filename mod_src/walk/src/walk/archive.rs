//! Gets index pages from the multipart/related file that `pack` writes. One pass finds the parts,
//! and only pages are decoded.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use base64::prelude::BASE64_STANDARD;
use base64::read::DecoderReader;
use parking_lot::Mutex;
use url::Url;

use super::source::Source;
use crate::error::{Error, ErrorKind};
use crate::parse::Listing;

const FIRST_HEADER: &[u8] = b"MIME-Version:";
const MAX_HEADER_BYTES: u64 = 1 << 20;
const ENDS_EARLY: &str = "the archive ends early, so it is not whole";

pub struct Archive {
    /// The archive, under a lock because each read first seeks in it.
    file: Mutex<File>,
    /// The parts, keyed by their `Content-Location`.
    parts: HashMap<String, Part>,
    keeps_pages: bool,
}

struct Part {
    /// Where its base64 lines are in the file.
    lines: Range<u64>,
    size: u64,
}

impl Archive {
    pub fn is_at(path: &Path) -> bool {
        let mut start = [0; FIRST_HEADER.len()];
        let has_extension =
            path.extension().is_some_and(|extension| extension == "mhtml" || extension == "mht");
        path.is_file()
            && (has_extension
                || File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
                    && start == FIRST_HEADER)
    }

    /// Finds the archive's parts, and also gives the URL of the first.
    pub fn open(path: &Path, keeps_pages: bool) -> io::Result<(Self, Url)> {
        let file = File::open(path)?;
        let mut lines =
            Lines { reader: BufReader::with_capacity(1 << 16, &file), line: Vec::new(), position: 0 };
        let headers = lines.headers()?;
        let boundary = headers
            .get("content-type")
            .filter(|value| value.starts_with("multipart/related"))
            .and_then(|value| value.split(';').find_map(|parameter| parameter.strip_prefix("boundary=")))
            .ok_or_else(|| io::Error::other("it is no multipart/related file"))?;
        let delimiter = format!("--{}", boundary.trim_matches('"'));

        let (mut parts, mut first) = (HashMap::new(), None);
        let (_preamble, mut is_last) = lines.body(&delimiter)?;
        while !is_last {
            let mut headers = lines.headers()?;
            let is_base64 = headers.get("content-transfer-encoding").is_some_and(|name| name == "base64");
            let location = headers.remove("content-location").filter(|_| is_base64).ok_or_else(|| {
                io::Error::other(
                    "`pack` did not write it: a part is not in base64, or has no Content-Location",
                )
            })?;
            let part;
            (part, is_last) = lines.body(&delimiter)?;
            first.get_or_insert_with(|| Url::parse(&location));
            parts.insert(location, part);
        }
        let first = first.and_then(Result::ok).ok_or_else(|| io::Error::other("it has no first page"))?;
        Ok((Self { file: Mutex::new(file), parts, keeps_pages }, first))
    }

    pub fn size_of(&self, url: &Url) -> Result<u64, Error> {
        self.part(url).map(|part| part.size)
    }

    fn part(&self, url: &Url) -> Result<&Part, Error> {
        self.parts.get(url.as_str()).ok_or_else(|| Error::new(ErrorKind::Io, "it is not in the archive"))
    }
}

impl Source for Archive {
    fn read(&self, url: &Url) -> Result<Listing, Error> {
        let lines = &self.part(url)?.lines;
        let mut file = self.file.lock();
        file.seek(SeekFrom::Start(lines.start))?;
        let digits = WithoutSpace((&*file).take(lines.end - lines.start));
        Listing::read(url.clone(), DecoderReader::new(digits, &BASE64_STANDARD), self.keeps_pages)
    }
}

struct WithoutSpace<R>(R);

impl<R: Read> Read for WithoutSpace<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, mut kept) = (self.0.read(buffer)?, 0);
            for index in 0..count {
                buffer[kept] = buffer[index];
                kept += usize::from(!buffer[index].is_ascii_whitespace());
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}

struct Lines<'f> {
    reader: BufReader<&'f File>,
    line: Vec<u8>,
    /// The file offset of the next line.
    position: u64,
}

impl Lines<'_> {
    /// The next line, without its line end. A very long line comes in pieces.
    fn next(&mut self) -> io::Result<&[u8]> {
        self.line.clear();
        match (&mut self.reader).take(MAX_HEADER_BYTES).read_until(b'\n', &mut self.line)? {
            0 => return Err(io::Error::other(ENDS_EARLY)),
            length => self.position += length as u64,
        }
        Ok(self.line.trim_ascii_end())
    }

    /// Reads a block of headers, keyed by their names in lower case. White space is dropped from the values,
    /// since it means nothing in those that we use.
    fn headers(&mut self) -> io::Result<HashMap<String, String>> {
        let limit = self.position + MAX_HEADER_BYTES;
        let mut headers: Vec<(String, String)> = Vec::new();
        while self.position < limit {
            let line = String::from_utf8_lossy(self.next()?);
            let compact = |text: &str| text.split_whitespace().collect::<String>();
            match (headers.last_mut(), line.split_once(':')) {
                _ if line.is_empty() => return Ok(headers.into_iter().collect()),
                (Some((_, value)), _) if line.starts_with([' ', '\t']) => value.push_str(&compact(&line)),
                (_, Some((name, value))) => headers.push((name.to_ascii_lowercase(), compact(value))),
                _ => {
                    return Err(io::Error::other("it is no MIME file, or ends early: a header has no colon"));
                }
            }
        }
        Err(io::Error::other(format!("its headers are larger than the limit of {MAX_HEADER_BYTES} bytes")))
    }

    /// Reads up to the next delimiter, and says whether that is the last.
    fn body(&mut self, delimiter: &str) -> io::Result<(Part, bool)> {
        let (start, mut digits) = (self.position, 0);
        loop {
            let end = self.position;
            let line = self.next()?;
            if let Some(rest @ (b"" | b"--")) = line.strip_prefix(delimiter.as_bytes()) {
                return Ok((Part { lines: start..end, size: digits * 3 / 4 }, !rest.is_empty()));
            }
            digits += line.iter().rposition(|&byte| byte != b'=').map_or(0, |last| last as u64 + 1);
        }
    }
}
