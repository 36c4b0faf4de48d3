//! The query string of a listing's URL.

use percent_encoding::percent_decode;

use crate::settings::Column;
use crate::text::escape;
use crate::text::limits::{self, Exceeded};

/// A format's place in the table of formats, and its word for `F=`. That is all that a view knows of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub(crate) row: u8,
    pub word: Option<&'static str>,
}

/// What `F=` asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presentation {
    Names,
    Fancy,
    Table,
    Format(Format),
    Explorer,
}

impl Presentation {
    const LAYOUTS: [Self; 4] = [Self::Names, Self::Fancy, Self::Table, Self::Explorer];

    pub fn value(self) -> Option<&'static str> {
        match self {
            Self::Names => Some("0"),
            Self::Fancy => Some("1"),
            Self::Table => Some("2"),
            Self::Format(format) => format.word,
            Self::Explorer => Some("explore"),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Query {
    pub column: Option<Column>,
    pub is_descending: Option<bool>,
    pub presentation: Option<Presentation>,
    pub version_sort: Option<bool>,
    pub pattern: Option<Vec<u8>>,
}

impl Query {
    /// `formats` are those that `F=` may name.
    pub(crate) fn parse_among(query: &[u8], formats: &[Format]) -> Result<Self, Exceeded> {
        let mut parsed = Self::default();
        for parameter in parameters(query) {
            match parameter {
                (b"C", value) => {
                    let column = Column::ALL.into_iter().find(|column| column.letter().as_bytes() == value);
                    parsed.column = column.or(parsed.column);
                }
                (b"F", value) => {
                    let formats = formats.iter().copied().map(Presentation::Format);
                    let mut known = Presentation::LAYOUTS.into_iter().chain(formats);
                    let named = known.find(|known| known.value().map(str::as_bytes) == Some(value));
                    parsed.presentation = named.or(parsed.presentation);
                }
                (b"O", value @ (b"A" | b"D")) => parsed.is_descending = Some(value == b"D"),
                (b"V", value @ (b"0" | b"1")) => parsed.version_sort = Some(value == b"1"),
                (b"P", value) => parsed.pattern = decode_pattern(value),
                _ => {}
            }
        }
        match &parsed.pattern {
            Some(pattern) if pattern.len() > limits::PATTERN_BYTES => Err(Exceeded::PatternBytes),
            _ => Ok(parsed),
        }
    }

    /// The query that parses to this one, without a `?`. It is safe in markup and in headers.
    pub fn encode(&self) -> String {
        let pattern = self.pattern.as_deref().map(escape::url_path);
        let parameters = [
            ("C", self.column.map(Column::letter)),
            ("O", self.is_descending.map(|is_descending| if is_descending { "D" } else { "A" })),
            ("F", self.presentation.and_then(Presentation::value)),
            ("V", self.version_sort.map(|is_on| if is_on { "1" } else { "0" })),
            ("P", pattern.as_deref()),
        ];
        let present = parameters.into_iter().filter_map(|(name, value)| Some([";", name, "=", value?]));
        present.flatten().skip(1).collect()
    }
}

/// A query as mod_autoindex reads it: up to the first parameter or value that it does not know.
pub(super) struct ClassicQuery {
    pub query: Query,
    /// The last valid pattern. Links keep it, even if an invalid one after it has ended the filter.
    pub linked_pattern: Option<Vec<u8>>,
}

impl ClassicQuery {
    pub fn parse(query: &[u8]) -> Result<Self, Exceeded> {
        let is_known = |parameter: &&[u8]| {
            matches!(
                parameter,
                [b'C', b'=', b'N' | b'M' | b'S' | b'D']
                    | [b'O', b'=', b'A' | b'D']
                    | [b'F', b'=', b'0'..=b'2']
                    | [b'V', b'=', b'0' | b'1']
                    | [b'P', b'=', ..]
            )
        };
        let known: Vec<_> = query.split(is_separator).take_while(is_known).collect();
        Ok(Self {
            query: Query::parse_among(&known.join(&b';'), &[])?,
            linked_pattern: known
                .iter()
                .rev()
                .find_map(|parameter| decode_pattern(parameter.strip_prefix(b"P=")?)),
        })
    }
}

/// The raw value of the first parameter of that name.
pub fn parameter<'a>(query: &'a [u8], name: &str) -> Option<&'a [u8]> {
    parameters(query).find(|(key, _)| *key == name.as_bytes()).map(|(_, value)| value)
}

fn parameters(query: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    query.split(is_separator).filter_map(|pair| {
        let equals = pair.iter().position(|&byte| byte == b'=')?;
        Some((&pair[..equals], &pair[equals + 1..]))
    })
}

fn is_separator(byte: &u8) -> bool {
    b";&".contains(byte)
}

/// mod_autoindex ignores a pattern that httpd would refuse as a path.
fn decode_pattern(value: &[u8]) -> Option<Vec<u8>> {
    let is_valid_escape = |after_percent: &[u8]| match after_percent {
        [b'0', b'0', ..] | [b'2', b'f' | b'F', ..] => false,
        [high, low, ..] => high.is_ascii_hexdigit() && low.is_ascii_hexdigit(),
        _ => false,
    };
    let is_valid = value.split(|&byte| byte == b'%').skip(1).all(is_valid_escape);
    (is_valid && !value.is_empty() && !value.contains(&0)).then(|| percent_decode(value).collect())
}
