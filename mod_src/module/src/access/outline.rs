//! What the server's configuration says on access, whichever folder is listed.

use super::guards::GuardSections;
use super::routes::Routes;
use crate::httpd::{Node, Request};

/// What `SetEnvIf` can test that is no request header.
const NO_HEADERS: [&str; 6] =
    ["Remote_Addr", "Remote_Host", "Request_Method", "Request_Protocol", "Request_URI", "Server_Addr"];

/// The variables that work around faults of old clients. No rule of access reads them.
const WORKAROUNDS: [&str; 4] = ["downgrade-1.0", "force-response-1.0", "nokeepalive", "redirect-carefully"];

pub struct Outline {
    /// False if the virtual host's directives cannot be found. The rest is empty then.
    pub is_known: bool,
    pub routes: Routes,
    pub guards: GuardSections,
    pub headers_that_set_variables: Vec<Vec<u8>>,
}

impl Outline {
    pub fn of<'r>(request: &Request<'r>) -> &'r Self {
        request.finding(|| {
            let configuration = request.configuration();
            let nodes = configuration.as_deref().unwrap_or_default();
            Self {
                is_known: configuration.is_some(),
                routes: Routes::new(nodes),
                guards: GuardSections::new(nodes),
                headers_that_set_variables: headers_that_set_variables(request, nodes),
            }
        })
    }
}

fn headers_that_set_variables(request: &Request<'_>, configuration: &[Node]) -> Vec<Vec<u8>> {
    let is_among =
        |word: &[u8], list: &[&str]| list.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()));
    let mut headers = Vec::new();
    let mut waiting = configuration.to_vec();
    while let Some(node) = waiting.pop() {
        waiting.extend(node.children());
        let tests_browser = node.starts_with("BrowserMatch");
        if !tests_browser && !node.is("SetEnvIf") && !node.is("SetEnvIfNoCase") {
            continue;
        }
        let mut words = request.words(node).into_iter().map(|word| word.to_bytes());
        let header = if tests_browser { b"User-Agent" } else { words.next().unwrap_or_default() };
        let is_pattern = !header.iter().all(|&byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
        if !is_among(header, &NO_HEADERS) && !words.skip(1).all(|variable| is_among(variable, &WORKAROUNDS)) {
            headers.push(if is_pattern { b"*" } else { header }.to_vec());
        }
    }
    headers
}
