//! Inline scripts and styles. An HTML parser resolves no references in them and an XML parser
//! does, so they are written in a form that needs none.

use crate::text::escape::xml_char;

#[derive(Clone, Copy)]
pub enum Language {
    JavaScript,
    Json,
}

impl Language {
    /// From a script's `type`. `None` is a data block, such as a template.
    pub fn of(script_type: Option<&str>) -> Option<Self> {
        let name = script_type.unwrap_or_default().trim().to_ascii_lowercase();
        if matches!(name.as_str(), "" | "module")
            || ["javascript", "ecmascript"].iter().any(|js| name.contains(js))
        {
            Some(Self::JavaScript)
        } else {
            (name.ends_with("json") || matches!(name.as_str(), "importmap" | "speculationrules"))
                .then_some(Self::Json)
        }
    }
}

pub fn push_style(out: &mut String, css: &str) {
    push_guarded(out, &css.replace("]]>", "]]\\3e "));
}

pub fn push_script(out: &mut String, code: &str, language: Language) {
    match language {
        Language::JavaScript => push_guarded(out, &without_cdata_ends(code)),
        // In JSON these can stand only inside strings.
        Language::Json => {
            push_guarded(out, &code.replace('<', "\\u003c").replace('>', "\\u003e").replace('&', "\\u0026"));
        }
    }
}

/// Wraps the code in a CDATA section whose markers are comments, if it needs one.
fn push_guarded(out: &mut String, code: &str) {
    let needs_section = code.contains(['<', '&']);
    if needs_section {
        out.push_str("/*<![CDATA[*/");
    }
    out.extend(code.chars().map(xml_char));
    if needs_section {
        out.push_str("\n/*]]>*/");
    }
}

/// Respells each `]]>`: with a space in code such as `a[b[0]]>1`, and with an escape in strings,
/// regular expressions and comments.
fn without_cdata_ends(code: &str) -> String {
    let mut pieces = code.split("]]>");
    let mut out = pieces.next().unwrap_or_default().to_owned();
    let mut lexer = Lexer::default();
    lexer.read(&out);
    for piece in pieces {
        let is_code = lexer.closer.is_none() && lexer.open_brackets >= 2;
        out.extend([if is_code { "]] >" } else { "]]\\x3e" }, piece]);
        lexer.read("]]>");
        lexer.read(piece);
    }
    out
}

/// Just enough of JavaScript to tell code from strings and comments.
#[derive(Default)]
struct Lexer {
    /// What ends the string or comment that we are in.
    closer: Option<&'static str>,
    open_brackets: usize,
}

impl Lexer {
    const SPANS: [(&str, &str); 5] = [("//", "\n"), ("/*", "*/"), ("\"", "\""), ("'", "'"), ("`", "`")];

    fn read(&mut self, code: &str) {
        let mut rest = code.as_bytes();
        while let Some(&byte) = rest.first() {
            let mut step = if byte == b'\\' { 2 } else { 1 };
            if let Some(closer) = self.closer {
                // A line ends a quote too: it was part of a regular expression.
                if rest.starts_with(closer.as_bytes()) || (byte == b'\n' && matches!(closer, "\"" | "'")) {
                    (self.closer, step) = (None, closer.len());
                }
            } else if let Some((opener, closer)) =
                Self::SPANS.iter().find(|span| rest.starts_with(span.0.as_bytes()))
            {
                (self.closer, step) = (Some(*closer), opener.len());
            } else if byte == b'[' {
                self.open_brackets += 1;
            } else if byte == b']' {
                self.open_brackets = self.open_brackets.saturating_sub(1);
            }
            rest = rest.get(step..).unwrap_or_default();
        }
    }
}
