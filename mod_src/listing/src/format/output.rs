//! The buffer between a format and whatever takes its bytes.

use std::io;

const PIECE_BYTES: usize = 64 * 1024;

pub struct Output<'a> {
    pub text: String,
    sink: &'a mut dyn FnMut(&[u8]) -> io::Result<()>,
    /// `Some` while text that names the server is counted and not written.
    omitted_bytes: Option<usize>,
}

impl<'a> Output<'a> {
    pub fn new(sink: &'a mut dyn FnMut(&[u8]) -> io::Result<()>) -> Self {
        Self { text: String::with_capacity(PIECE_BYTES + 4096), sink, omitted_bytes: None }
    }

    pub fn without_server_names(sink: &'a mut dyn FnMut(&[u8]) -> io::Result<()>) -> Self {
        Self { omitted_bytes: Some(0), ..Self::new(sink) }
    }

    pub fn omitted_bytes(&self) -> usize {
        self.omitted_bytes.unwrap_or(0)
    }

    /// For text that differs between two servers with the same files.
    pub fn push_server_name(&mut self, text: &str) {
        match &mut self.omitted_bytes {
            Some(count) => *count += text.len(),
            None => self.text.push_str(text),
        }
    }

    pub fn end_entry(&mut self) -> io::Result<()> {
        if self.text.len() >= PIECE_BYTES { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        (self.sink)(self.text.as_bytes())?;
        self.text.clear();
        Ok(())
    }
}
