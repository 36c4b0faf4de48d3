//! Why a file has no thumbnail. Each message continues "no thumbnail of FILE: ".

use std::{fmt, io};

use crate::limits;

#[derive(Debug)]
pub enum Error {
    Io(io::Error),
    /// The system has less to give than the limit allows.
    OutOfMemory,
    UnknownFormat,
    /// Or of a rare kind, such as a JPEG with arithmetic coding.
    Damaged(String),
    FileTooBig,
    TooManyPixels,
    TooManyScans,
    TooMuchMemory,
}

impl Error {
    pub(crate) fn damaged(cause: impl fmt::Display) -> Self {
        Self::Damaged(cause.to_string())
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => write!(out, "it cannot be read: {error}"),
            Self::OutOfMemory => write!(out, "the system is out of memory"),
            Self::UnknownFormat => write!(out, "it is not a JPEG, PNG, GIF or WebP picture"),
            Self::Damaged(cause) => write!(out, "it cannot be decoded: {cause}"),
            Self::FileTooBig => write!(out, "it is bigger than {} MiB", limits::FILE_BYTES >> 20),
            Self::TooManyPixels => write!(
                out,
                "it has more than {} million pixels (as a JPEG, more than {} million pixels), or more than {} on a side",
                limits::PIXELS / 1_000_000,
                limits::JPEG_PIXELS / 1_000_000,
                limits::SIDE
            ),
            Self::TooManyScans => write!(out, "it has more than {} scans", limits::JPEG_SCANS),
            Self::TooMuchMemory => {
                write!(out, "decoding it takes more than {} MiB of memory", limits::MEMORY_BYTES >> 20)
            }
        }
    }
}

impl std::error::Error for Error {}
