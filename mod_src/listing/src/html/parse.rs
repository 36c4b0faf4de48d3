//! Parses HTML as a browser does, within the limits.

use std::time::Instant;

use html5ever::tendril::TendrilSink;
use html5ever::{ParseOpts, Parser, QualName, local_name, ns};
use scraper::{Html, HtmlTreeSink};

use crate::limits::{self, Exceeded};

/// Limits are checked between steps, before the parser's quadratic cases grow costly.
const STEP_BYTES: usize = 1024;

/// With scripting on, the content of `<noscript>` is text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scripting {
    On,
    Off,
}

pub fn document(html: &str) -> Result<Html, Exceeded> {
    feed(html5ever::parse_document(HtmlTreeSink::new(Html::new_document()), ParseOpts::default()), html)
}

pub fn fragment(html: &str, scripting: Scripting) -> Result<Html, Exceeded> {
    let mut options = ParseOpts::default();
    options.tree_builder.scripting_enabled = scripting == Scripting::On;
    let context = QualName::new(None, ns!(html), local_name!("div"));
    let sink = HtmlTreeSink::new(Html::new_fragment());
    feed(html5ever::parse_fragment(sink, options, context, Vec::new(), scripting == Scripting::On), html)
}

fn feed(mut parser: Parser<HtmlTreeSink>, mut html: &str) -> Result<Html, Exceeded> {
    let start = Instant::now();
    while !html.is_empty() {
        let end = (STEP_BYTES..html.len()).find(|&at| html.is_char_boundary(at)).unwrap_or(html.len());
        parser.process(html[..end].into());
        html = &html[end..];

        let tree = &parser.tokenizer.sink.sink.0.borrow().tree;
        if tree.nodes().len() > limits::HTML_NODES {
            return Err(Exceeded::HtmlNodes);
        }
        if tree.nodes().next_back().is_some_and(|newest| newest.ancestors().count() > limits::HTML_DEPTH) {
            return Err(Exceeded::HtmlDepth);
        }
        if start.elapsed() > limits::HTML_PARSE_TIME {
            return Err(Exceeded::HtmlParseTime);
        }
    }
    Ok(parser.finish())
}
