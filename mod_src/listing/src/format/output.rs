//! The buffer between a format and whatever takes its bytes.

use std::io;

/// Appends each piece to a string. Unlike `extend`, it lets the compiler see the lengths of literals.
macro_rules! push {
    ($out:expr, $($piece:expr),+ $(,)?) => {{ $($out.push_str($piece);)+ }};
}

pub const PIECE_BYTES: usize = 64 * 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Content,
    /// Text that differs between two servers with the same files.
    ServerName,
}

pub struct Output<'a> {
    pub text: String,
    sink: &'a mut dyn FnMut(&[u8], Piece) -> io::Result<()>,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn FnMut(&[u8], Piece) -> io::Result<()>) -> Self {
        Self { text: String::with_capacity(PIECE_BYTES / 4), sink }
    }

    pub fn push_server_name(&mut self, text: &str) -> io::Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        self.flush()?;
        (self.sink)(text.as_bytes(), Piece::ServerName)
    }

    /// For content that need not be UTF-8.
    pub fn push_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !self.text.is_empty() {
            self.flush()?;
        }
        (self.sink)(bytes, Piece::Content)
    }

    pub fn end_entry(&mut self) -> io::Result<()> {
        if self.text.len() >= PIECE_BYTES { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        (self.sink)(self.text.as_bytes(), Piece::Content)?;
        self.text.clear();
        Ok(())
    }
}
