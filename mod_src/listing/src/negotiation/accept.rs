//! Chooses the format and media type of a response from `F=` and the `Accept` header.

use crate::format::{Format, Traits};
use crate::view::query::Presentation;

const XHTML: Offer = Offer { format: Format::Xml, media_type: Format::Xml.media_type() };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offer {
    pub format: Format,
    pub media_type: &'static str,
}

pub fn choose(presentation: Option<Presentation>, accept: &[u8], has_xslt: bool) -> Offer {
    let accept = String::from_utf8_lossy(accept).to_ascii_lowercase();
    let ranges = ranges(&accept);
    let format = presentation.map(|presentation| match presentation {
        Presentation::Format(format) => format,
        _ => Format::Html,
    });
    let candidates = Format::ALL
        .iter()
        .filter(|&&known| format.map_or(known.has(Traits::NEGOTIATED), |asked| asked == known));
    let offers = candidates.flat_map(|&format| {
        format.row().media_types.iter().map(move |media_type| Offer { format, media_type })
    });
    // `max_by_key` keeps the last of equals.
    let best = offers.rev().max_by_key(|offer| quality(&ranges, offer.media_type));
    let chosen = best.unwrap_or(XHTML);

    // A browser applies an XSLT stylesheet only to a page that is typed as XML.
    let names_xhtml = ranges.iter().any(|range| range.names(XHTML.media_type));
    if has_xslt && names_xhtml && chosen.format == Format::Html { XHTML } else { chosen }
}

/// Whether the client asks for XHTML or XML by name, as browsers do and scripts do not.
pub(super) fn names_xml(accept: &[u8]) -> bool {
    let accept = String::from_utf8_lossy(accept).to_ascii_lowercase();
    ranges(&accept).iter().any(|range| Format::Xml.row().media_types.iter().any(|xml| range.names(xml)))
}

pub fn admits_html(accept: &[u8]) -> bool {
    quality(&ranges(&String::from_utf8_lossy(accept).to_ascii_lowercase()), Format::Html.media_type()) > 0
}

/// `accept` is in lower case.
fn ranges(accept: &str) -> Vec<Range<'_>> {
    split_outside_quotes(accept, ',').filter_map(Range::parse).collect()
}

struct Range<'a> {
    name: &'a str,
    thousandths: u16,
}

impl<'a> Range<'a> {
    /// A range whose `q` is no number is dropped. Other parameters are ignored.
    fn parse(element: &'a str) -> Option<Self> {
        let mut parts = split_outside_quotes(element, ';');
        let name = parts.next()?.trim();
        let q = parts.filter_map(|part| part.split_once('=')).find(|(key, _)| key.trim() == "q");
        let weight: f32 = q.map_or(Ok(1.0), |(_, value)| value.trim().parse()).ok()?;
        weight
            .is_finite()
            .then(|| Self { name, thousandths: (weight.clamp(0.0, 1.0) * 1000.0).round() as u16 })
    }

    fn names(&self, media_type: &str) -> bool {
        self.name == media_type && self.thousandths > 0
    }

    fn specificity_for(&self, media_type: &str) -> Option<u8> {
        match self.name.strip_suffix('*') {
            None => (self.name == media_type).then_some(2),
            Some("*/" | "") => Some(0),
            Some(family) => (family.ends_with('/') && media_type.starts_with(family)).then_some(1),
        }
    }
}

/// The weight of the most specific range that covers the type.
fn quality(ranges: &[Range<'_>], media_type: &str) -> u16 {
    let covering =
        ranges.iter().filter_map(|range| Some((range.specificity_for(media_type)?, range.thousandths)));
    covering.max().map_or(0, |(_, thousandths)| thousandths)
}

fn split_outside_quotes(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    text.split(move |character| {
        is_quoted ^= character == '"' && !is_escaped;
        is_escaped = is_quoted && character == '\\' && !is_escaped;
        character == separator && !is_quoted
    })
}
