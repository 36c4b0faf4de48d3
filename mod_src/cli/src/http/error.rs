//! Why a page or a file could not be had, and the one rule for trying again.

use std::time::Duration;
use std::{fmt, io};

use ureq::http::StatusCode;

const FIRST_PAUSE: Duration = Duration::from_millis(250);
/// A server that asks for more is down for maintenance, and a later run will do better.
const LONGEST_PAUSE: Duration = Duration::from_secs(120);

#[derive(Debug)]
pub enum Error {
    Status {
        code: StatusCode,
        retry_after: Option<Duration>,
        advice: String,
    },
    /// No connection could be made.
    Unreachable(String),
    BrokeOff(String),
    /// Nothing came for `--timeout`.
    Stalled(String),
    /// A transfer broke off or stalled, but got further than any before it.
    Interrupted(Box<Self>),
    /// It arrived, and is not what the listing says.
    NotAsListed(String),
    NotInArchive,
    /// No other attempt would end differently.
    Final(String),
}

impl Error {
    /// The server says that it has too much to do.
    pub fn is_busy(&self) -> bool {
        matches!(self, Self::Status { code, .. } if matches!(code.as_u16(), 429 | 503))
    }

    /// How long to wait after that many failed attempts, this one included. `None` ends them.
    pub fn pause_after(&self, failures: u32) -> Option<Duration> {
        let (attempts, asked_for) = match self {
            Self::Status { code, retry_after, .. }
                if matches!(code.as_u16(), 408 | 429 | 500 | 502..=504) =>
            {
                (6, *retry_after)
            }
            // A server may close a kept connection just as it is used again.
            Self::BrokeOff(_) if failures == 1 => return Some(Duration::ZERO),
            Self::Interrupted(_) => return Some(Duration::ZERO),
            Self::Unreachable(_) | Self::BrokeOff(_) => (6, None),
            Self::NotAsListed(_) => (3, None),
            Self::Stalled(_) => (2, None),
            _ => return None,
        };
        let pause = (failures < attempts).then(|| FIRST_PAUSE * 2_u32.pow(failures - 1))?;
        Some(pause.max(asked_for.unwrap_or_default())).filter(|&pause| pause <= LONGEST_PAUSE)
    }

    /// For an error while a body is read.
    pub fn of_reading(error: io::Error) -> Self {
        match ureq::Error::from(error) {
            ureq::Error::Timeout(_) => Self::stalled(),
            error => Self::BrokeOff(format!("it broke off: {error}")),
        }
    }

    /// For an error before the answer's headers. `way` is empty, or names the proxy.
    pub(super) fn of_asking(error: ureq::Error, way: &str) -> Self {
        use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, InvalidData, UnexpectedEof};
        let text = format!("{error}{way}");
        match error {
            ureq::Error::Timeout(_) => Self::Stalled(format!("{}{way}", Self::stalled())),
            _ if text.contains("CaUsedAsEndEntity") => Self::Final(format!(
                "the server presents a certificate of a certificate authority as its own{way}. Make it anew with \
                 `openssl req -x509 -addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:HOST`"
            )),
            ureq::Error::Io(error) => match error.kind() {
                BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof => Self::BrokeOff(text),
                // That is how TLS refuses a certificate.
                InvalidData => Self::Final(text),
                _ => Self::Unreachable(text),
            },
            ureq::Error::HostNotFound | ureq::Error::ConnectionFailed => Self::Unreachable(text),
            ureq::Error::Protocol(_) => Self::BrokeOff(text),
            _ => Self::Final(text),
        }
    }

    fn stalled() -> Self {
        Self::Stalled("timeout: it took longer than --timeout allows".into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Status { code, retry_after: Some(pause), .. } if *pause > LONGEST_PAUSE => {
                write!(out, "HTTP {code}, and the server asks to wait {} seconds", pause.as_secs())
            }
            Self::Status { code, advice, .. } => write!(out, "HTTP {code}{advice}"),
            Self::Interrupted(cause) => cause.fmt(out),
            Self::NotInArchive => write!(out, "it is not in the archive"),
            Self::Unreachable(text)
            | Self::BrokeOff(text)
            | Self::Stalled(text)
            | Self::NotAsListed(text)
            | Self::Final(text) => out.write_str(text),
        }
    }
}

impl std::error::Error for Error {}

impl From<String> for Error {
    fn from(reason: String) -> Self {
        Self::Final(reason)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pauses(error: &Error) -> Vec<u128> {
        (1..20).map_while(|failures| error.pause_after(failures)).map(|pause| pause.as_millis()).collect()
    }

    fn status(code: u16, retry_after: Option<u64>) -> Error {
        let retry_after = retry_after.map(Duration::from_secs);
        Error::Status { code: StatusCode::from_u16(code).unwrap(), retry_after, advice: String::new() }
    }

    #[test]
    fn a_passing_failure_is_tried_again_with_growing_pauses() {
        assert_eq!(pauses(&status(502, None)), [250, 500, 1000, 2000, 4000]);
        assert_eq!(pauses(&status(429, Some(1))), [1000, 1000, 1000, 2000, 4000]);
        assert_eq!(pauses(&Error::BrokeOff(String::new())), [0, 500, 1000, 2000, 4000]);
        assert_eq!(pauses(&Error::stalled()), [250]);
    }

    #[test]
    fn a_refusal_or_a_long_wait_is_final() {
        for error in [status(404, None), status(401, Some(1)), status(503, Some(3600)), Error::NotInArchive] {
            assert_eq!(pauses(&error), [0; 0], "{error}");
        }
        assert!(status(503, Some(3600)).to_string().ends_with("asks to wait 3600 seconds"));
    }
}
