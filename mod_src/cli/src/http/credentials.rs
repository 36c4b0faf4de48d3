//! What only the server that the user named may see: credentials, their own headers, and a token in the query.

use std::path::PathBuf;
use std::{env, fs};

use autoindex_listing::text;
use base64::prelude::{BASE64_STANDARD, Engine};
use netrc::Netrc;
use percent_encoding::percent_decode_str;
use ureq::http::header::AUTHORIZATION;
use ureq::http::{HeaderMap, HeaderName, HeaderValue};
use url::{Origin, Url};

pub type Header = (HeaderName, HeaderValue);

pub struct Secrets {
    pub origin: Origin,
    pub headers: HeaderMap,
    pub query: Option<String>,
}

impl Secrets {
    /// Credentials in the URL come first, and are taken out of it. Then come `user`'s, and then those of `.netrc`.
    pub fn new(
        url: &mut Url,
        user: Option<&str>,
        uses_netrc: bool,
        headers: &[Header],
    ) -> Result<Self, String> {
        if user.is_some_and(|user| !user.contains(':')) {
            return Err("--user needs NAME:PASSWORD".into());
        }
        let mut authorization = take_from(url).or(user.map(|user| basic(user.as_bytes())));
        if authorization.is_none() && uses_netrc {
            authorization = from_netrc_file(url.host_str().unwrap_or_default())?;
        }
        let mut headers: HeaderMap = headers.iter().cloned().collect();
        if let Some(value) = authorization {
            headers.entry(AUTHORIZATION).or_insert(value);
        }
        Ok(Self { origin: url.origin(), headers, query: None })
    }
}

/// For `--header`.
pub fn parse_header(line: &str) -> Result<Header, &'static str> {
    let (name, value) = line.split_once(':').ok_or("expected 'NAME: VALUE'")?;
    let name = name.parse().map_err(|_| "the name has a character that no header may have")?;
    Ok((name, value.trim().parse().map_err(|_| "the value has a character that no header may have")?))
}

/// Removes the URL's credentials, and gives them as the value of `Authorization`.
pub fn take_from(url: &mut Url) -> Option<HeaderValue> {
    let encoded = format!("{}:{}", url.username(), url.password().unwrap_or_default());
    // Both fail only for URLs without a host.
    let _ = (url.set_username(""), url.set_password(None));
    (!encoded.starts_with(':')).then(|| basic(&percent_decode_str(&encoded).collect::<Vec<_>>()))
}

fn basic(credentials: &[u8]) -> HeaderValue {
    HeaderValue::try_from(format!("Basic {}", BASE64_STANDARD.encode(credentials))).expect("base64 is ASCII")
}

fn from_netrc_file(host: &str) -> Result<Option<HeaderValue>, String> {
    let path = env::var_os("NETRC").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".netrc")));
    let path = path.ok_or("--netrc: neither NETRC nor HOME is set")?;
    let content = fs::read(&path).map_err(|error| error.to_string());
    let credentials = content.and_then(|content| from_netrc(&content, host));
    let credentials = credentials.map_err(|reason| format!("{}: {reason}", path.display()))?;
    Ok(credentials.map(|credentials| basic(credentials.as_bytes())))
}

fn from_netrc(content: &[u8], host: &str) -> Result<Option<String>, String> {
    let content = text::decode_file(content, &[], text::legacy_encoding(None)).replace("\r\n", "\n");
    // The parser takes a comment's second word for a keyword, and its messages may quote a password.
    let lines: Vec<_> =
        content.split(['\n', '\r']).filter(|line| !line.trim_start().starts_with('#')).collect();
    let netrc: Netrc = lines
        .join("\n")
        .parse()
        .map_err(|_| "it has a word that is no keyword of .netrc, or no value of one")?;
    let named = netrc.hosts.iter().find(|(name, _)| name.eq_ignore_ascii_case(host)).map(|(_, entry)| entry);
    Ok(named.or(netrc.hosts.get("default")).map(|entry| format!("{}:{}", entry.login, entry.password)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn netrc_is_read_as_people_save_it() {
        let plain = "# my hosts\nmachine other login o password o\nmachine Example.org\n login a\n password \"b c\"\n";
        let utf16: Vec<u8> = format!("\u{FEFF}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let others = [plain.replace('\n', "\r\n"), plain.replace('\n', "\r"), format!("\u{FEFF}{plain}")];
        for content in others.iter().map(String::as_bytes).chain([plain.as_bytes(), &utf16]) {
            assert_eq!(from_netrc(content, "example.org"), Ok(Some("a:b c".into())));
            assert_eq!(from_netrc(content, "third"), Ok(None));
        }
        assert_eq!(from_netrc(b"default login d password e", "third"), Ok(Some("d:e".into())));
    }

    #[test]
    fn no_message_quotes_a_password() {
        assert!(!from_netrc(b"machine a login b password two words", "a").unwrap_err().contains("words"));
    }

    #[test]
    fn a_header_cannot_hold_another() {
        assert_eq!(parse_header("X-Token:  a:b ").unwrap().1, "a:b");
        for line in ["X-Token", "X Token: a", "X-Token: a\r\nHost: b"] {
            assert!(parse_header(line).is_err(), "{line}");
        }
    }
}
