//! A file's content as it arrives, held to the size that its listing gives.

use std::io::{self, Read};

use ureq::BodyReader;

use crate::http::{Answer, Error};
use crate::page::Size;

pub struct ListedBody {
    reader: BodyReader<'static>,
    /// With what an earlier transfer has brought.
    pub length: u64,
    size: Option<Size>,
}

impl ListedBody {
    /// `start` is the position of the answer's first byte in the file.
    pub fn new(answer: Answer, start: u64, size: Option<&Size>) -> Self {
        Self { reader: answer.response.into_body().into_reader(), length: start, size: size.cloned() }
    }

    /// For an error of [`read`](Read::read).
    pub fn failure(error: io::Error) -> Error {
        error.downcast().unwrap_or_else(Error::of_reading)
    }
}

impl Read for ListedBody {
    /// It fails as soon as the length is known to be wrong, so an endless answer fills no disk.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.length += count as u64;
        let Some((size, lengths)) = self.size.as_ref().map(|size| (size, size.lengths())) else {
            return Ok(count);
        };
        let arrived = match count {
            _ if self.length > *lengths.end() => "more".into(),
            0 if self.length < *lengths.start() && !buffer.is_empty() => self.length.to_string(),
            _ => return Ok(count),
        };
        Err(io::Error::other(Error::NotAsListed(format!(
            "it is listed with {size} bytes, and {arrived} arrived"
        ))))
    }
}
