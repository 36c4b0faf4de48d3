//! The configuration as it was written, after includes, conditions and variables.

use std::sync::Arc;

use crate::reason::Source;

/// A directive, or a section with the directives in it.
pub struct Directive<'a> {
    /// That of a section starts with `<`.
    pub name: &'a [u8],
    /// Those of a section end in `>`.
    pub arguments: &'a [u8],
    pub file: &'a str,
    pub line: u32,
    pub children: Vec<Self>,
}

impl Directive<'_> {
    pub(super) fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name.as_bytes())
    }

    pub(super) fn starts_with(&self, prefix: &str) -> bool {
        self.name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
    }

    pub(super) fn is_section(&self) -> bool {
        self.name.starts_with(b"<")
    }

    /// Whether its words are exactly those of `phrase`, in any letter case.
    pub(super) fn says(&self, phrase: &str) -> bool {
        self.words().join(&b' ').eq_ignore_ascii_case(phrase.as_bytes())
    }

    /// Whether `text`, which is in lower case, stands anywhere in its arguments.
    pub(super) fn mentions(&self, text: &str) -> bool {
        self.arguments.windows(text.len()).any(|window| window.eq_ignore_ascii_case(text.as_bytes()))
    }

    /// The arguments, split and unquoted by the rules of httpd's configuration files.
    pub(super) fn words(&self) -> Vec<Vec<u8>> {
        let end = self.arguments.iter().rposition(|&byte| byte == b'>').filter(|_| self.is_section());
        let mut rest = self.arguments[..end.unwrap_or(self.arguments.len())].iter().copied().peekable();
        let mut words = Vec::new();
        loop {
            while rest.next_if(u8::is_ascii_whitespace).is_some() {}
            if rest.peek().is_none() {
                return words;
            }
            let quote = rest.next_if(|byte| b"\"'".contains(byte));
            let ends_word = |byte: u8| quote.map_or(byte.is_ascii_whitespace(), |quote| byte == quote);
            let mut word = Vec::new();
            while let Some(byte) = rest.next().filter(|&byte| !ends_word(byte)) {
                let escaped = rest.next_if(|&next| byte == b'\\' && (next == b'\\' || Some(next) == quote));
                word.push(escaped.unwrap_or(byte));
            }
            words.push(word);
        }
    }

    pub(super) fn source(&self) -> Arc<Source> {
        let name = String::from_utf8_lossy(self.name);
        let directive = if name.starts_with('<') && !name.ends_with('>') { name + ">" } else { name };
        Arc::new(Source { directive: directive.into_owned(), file: self.file.into(), line: self.line })
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::parse;

    fn words(line: &'static str) -> Vec<String> {
        parse(line)[0].words().into_iter().map(|word| String::from_utf8(word).unwrap()).collect()
    }

    #[test]
    fn words_are_split_and_unquoted() {
        assert_eq!(words("Alias  /a\t\"/b c\" 'd' \"\""), ["/a", "/b c", "d", ""]);
        assert_eq!(words(r#"X "a\"b" 'a\"b' a\\b a\.b "open"#), ["a\"b", r#"a\"b"#, r"a\b", r"a\.b", "open"]);
    }

    #[test]
    fn a_section_loses_only_its_last_bracket() {
        assert_eq!(words("<FilesMatch \"(?<n>a)\" >\n</FilesMatch>"), ["(?<n>a)"]);
        assert_eq!(words("Require expr 2 > 1"), ["expr", "2", ">", "1"]);
    }

    #[test]
    fn a_source_names_directive_file_and_line() {
        let directives = parse("Options None\n<Location /a>\n</Location>");
        assert_eq!(directives[1].source().to_string(), "<Location> at site.conf:2");
    }
}
