//! HTML as a flat series of tags and text. No tree is built, so any page takes linear time.

use std::cell::RefCell;

use html5ever::tokenizer::states::RawKind;
use html5ever::tokenizer::{self, BufferQueue, Tag, TagKind, TokenSink, TokenSinkResult, Tokenizer};

const CHUNK_BYTES: usize = 64 << 10;

pub enum Token<'a> {
    Start(&'a Tag),
    End(&'a str),
    Text(&'a str),
}

pub fn attribute<'t>(tag: &'t Tag, name: &str) -> Option<&'t str> {
    tag.attrs.iter().find(|attribute| &*attribute.name.local == name).map(|attribute| &*attribute.value)
}

pub fn for_each_token(mut html: &str, take: impl FnMut(Token<'_>)) {
    let tokenizer = Tokenizer::new(Sink(RefCell::new(take)), Default::default());
    let input = BufferQueue::default();
    while !html.is_empty() {
        let length = (CHUNK_BYTES..html.len()).find(|&at| html.is_char_boundary(at)).unwrap_or(html.len());
        let (chunk, rest) = html.split_at(length);
        input.push_back(chunk.into());
        // It pauses only when the sink asks for that.
        let _ = tokenizer.feed(&input);
        html = rest;
    }
    tokenizer.end();
}

/// The links to the page's style sheets, as written.
pub fn style_sheets(html: &str) -> Vec<String> {
    let mut links = Vec::new();
    for_each_token(html, |token| match token {
        Token::Start(tag) if &*tag.name == "link" => {
            let is_style = attribute(tag, "rel").is_some_and(|rel| rel.eq_ignore_ascii_case("stylesheet"));
            links.extend(attribute(tag, "href").filter(|_| is_style).map(String::from));
        }
        _ => {}
    });
    links
}

struct Sink<F>(RefCell<F>);

impl<F: FnMut(Token<'_>)> TokenSink for Sink<F> {
    type Handle = ();

    fn process_token(&self, token: tokenizer::Token, _line: u64) -> TokenSinkResult<()> {
        let mut take = self.0.borrow_mut();
        match token {
            tokenizer::TagToken(tag) if tag.kind == TagKind::EndTag => take(Token::End(&tag.name)),
            tokenizer::TagToken(tag) => {
                take(Token::Start(&tag));
                if matches!(&*tag.name, "script" | "style" | "textarea") && !tag.self_closing {
                    return TokenSinkResult::RawData(RawKind::Rawtext);
                }
            }
            tokenizer::CharacterTokens(text) => take(Token::Text(&text)),
            _ => {}
        }
        TokenSinkResult::Continue
    }
}
