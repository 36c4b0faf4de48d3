//! Files from a server. A big one may take any time, but must not stall. ureq has only limits on
//! the whole, so a thread reads and this one waits for it.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Duration;

use url::Url;

use super::content::{Content, Files, Labels};
use crate::walk::web::header;
use crate::walk::{Web, bounds};

const PIECE_BYTES: usize = 64 << 10;
const PIECES_AHEAD: usize = 8;

#[derive(Clone)]
pub struct Download {
    pub web: Web,
    pub root: Url,
    pub timeout: Duration,
}

enum Message {
    Start(Labels),
    Piece(Vec<u8>),
    End,
    Failure(String),
}

impl Files for Download {
    fn open(&self, url: &Url) -> Result<Content, String> {
        if bounds::folder_of(url) != self.root && !bounds::is_below(url, &self.root) {
            return Err("it is not inside the starting folder".into());
        }
        let (sender, messages) = mpsc::sync_channel(PIECES_AHEAD);
        let (download, url) = (self.clone(), url.clone());
        let read = move || {
            let last = download.send(&url, &sender).map_or_else(Message::Failure, |()| Message::End);
            let _ = sender.send(last);
        };
        thread::Builder::new()
            .spawn(read)
            .map_err(|error| format!("no thread can be had to fetch it: {error}"))?;
        let body = Body { messages, timeout: self.timeout, piece: Cursor::default(), has_ended: false };
        match body.receive()? {
            Message::Start(labels) => Ok(Content { labels, reader: Box::new(body) }),
            _ => Err("no answer".into()),
        }
    }
}

impl Download {
    fn send(&self, url: &Url, sender: &SyncSender<Message>) -> Result<(), String> {
        let (answered, response) = self.web.file(url, &self.root)?;
        let value = |name| header(response.headers(), name).map(String::from);
        // Under AddEncoding, the bytes are those of the packed file, and the type is its content's.
        let content_type = value("Content-Type").filter(|_| value("Content-Encoding").is_none());
        if answered != *url && content_type.as_ref().is_some_and(|name| name.starts_with("text/html")) {
            return Err(format!("it redirects to a page, which may ask for a login: {answered}"));
        }
        let send = |message| sender.send(message).map_err(|error| error.to_string());
        send(Message::Start(Labels { content_type, last_modified: value("Last-Modified") }))?;
        let mut reader = response.into_body().into_reader();
        loop {
            let mut piece = vec![0; PIECE_BYTES];
            match reader.read(&mut piece).map_err(|error| format!("it broke off: {error}"))? {
                0 => return Ok(()),
                length => piece.truncate(length),
            }
            send(Message::Piece(piece))?;
        }
    }
}

struct Body {
    messages: Receiver<Message>,
    timeout: Duration,
    piece: Cursor<Vec<u8>>,
    has_ended: bool,
}

impl Body {
    fn receive(&self) -> Result<Message, String> {
        match self.messages.recv_timeout(self.timeout) {
            Ok(Message::Failure(reason)) => Err(reason),
            Ok(message) => Ok(message),
            Err(RecvTimeoutError::Timeout) => Err(format!("timeout: nothing came for {:?}", self.timeout)),
            Err(RecvTimeoutError::Disconnected) => Err("it broke off".into()),
        }
    }
}

impl Read for Body {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.has_ended && self.piece.position() == self.piece.get_ref().len() as u64 {
            match self.receive().map_err(io::Error::other)? {
                Message::Piece(piece) => self.piece = Cursor::new(piece),
                _ => self.has_ended = true,
            }
        }
        self.piece.read(buffer)
    }
}
