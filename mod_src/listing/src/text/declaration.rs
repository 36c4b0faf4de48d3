//! Finds the encoding that a media type or a page declares.

use encoding_rs::Encoding;

use super::limits::TITLE_SCAN_BYTES;

/// `text` is a media type with its parameters, or the start of a page.
pub fn declared_encoding(text: &[u8]) -> Option<&'static Encoding> {
    let text = String::from_utf8_lossy(&text[..text.len().min(TITLE_SCAN_BYTES)]).to_ascii_lowercase();
    if text.contains('<') { in_page(&text) } else { named_after("charset", &text) }
}

/// As in a browser, a `<meta>` tag beats the XML declaration, and one in a comment does not count.
fn in_page(page: &str) -> Option<&'static Encoding> {
    let mut pieces = page.split("<!--");
    let first = pieces.next();
    let uncommented = first.into_iter().chain(pieces.filter_map(|piece| Some(piece.split_once("-->")?.1)));
    let tags =
        uncommented.flat_map(|markup| markup.split('<').skip(1)).filter_map(|tag| tag.split('>').next());

    let mut of_xml = None;
    for tag in tags {
        if tag.starts_with("?xml") {
            of_xml = of_xml.or_else(|| named_after("encoding", tag));
        } else if tag.starts_with("meta")
            && let Some(encoding) = named_after("charset", tag)
        {
            return Some(encoding);
        }
    }
    of_xml
}

fn named_after(key: &str, text: &str) -> Option<&'static Encoding> {
    text.split(key).skip(1).find_map(|after_key| {
        let value =
            after_key.trim_start().strip_prefix('=')?.trim_start().trim_start_matches(['"', '\'', ' ']);
        let label = value.split(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c)).next()?;
        Encoding::for_label(label.as_bytes())
    })
}
