//! Which subfolders the server's aliases, redirects and rewrite rules could single out.

use std::collections::HashSet;

use crate::httpd::Node;

#[derive(Default)]
pub struct Routes {
    /// Some directive goes by a pattern, so it could single out any.
    has_patterns: bool,
    pub has_rewrite_rules: bool,
    /// The arguments of the other directives.
    literal: Vec<&'static [u8]>,
}

pub struct RoutesInFolder {
    has_patterns: bool,
    /// The segments that follow the folder's URL anywhere in a directive.
    named: HashSet<&'static [u8]>,
}

impl Routes {
    pub fn new(configuration: &[Node]) -> Self {
        let mut routes = Self::default();
        let mut waiting = configuration.to_vec();
        while let Some(node) = waiting.pop() {
            let is = |prefix| node.starts_with(prefix);
            if !["<Directory", "<Location", "<Files"].into_iter().any(is) {
                waiting.extend(node.children());
            }
            routes.has_rewrite_rules |= is("RewriteRule");
            if ["AliasMatch", "ScriptAliasMatch", "RedirectMatch", "ProxyPass", "RewriteRule"]
                .into_iter()
                .any(is)
            {
                routes.has_patterns = true;
            } else if ["Alias", "ScriptAlias", "Redirect"].into_iter().any(is) {
                let arguments = node.arguments();
                // mod_alias reads a run of slashes as one, and a backslash may hide anything.
                let has_slash_run =
                    arguments.windows(3).any(|three| three[0] != b':' && three.ends_with(b"//"));
                routes.has_patterns |=
                    has_slash_run || arguments.starts_with(b"//") || arguments.contains(&b'\\');
                routes.literal.push(arguments);
            }
        }
        routes
    }

    pub fn in_folder(&self, url: &[u8]) -> RoutesInFolder {
        let tails =
            self.literal.iter().flat_map(|&arguments| (0..arguments.len()).map(|at| &arguments[at..]));
        let named = tails.filter_map(|tail| tail.strip_prefix(url)).map(first_word).collect();
        RoutesInFolder { has_patterns: self.has_patterns, named }
    }
}

impl RoutesInFolder {
    pub fn may_single_out(&self, name: &[u8]) -> bool {
        self.has_patterns || name.starts_with(b"~") || self.named.contains(first_word(name))
    }
}

/// Cut wherever the argument or the segment might end, which can only make more names match.
fn first_word(text: &[u8]) -> &[u8] {
    text.split(|byte| byte.is_ascii_whitespace() || b"/\"':".contains(byte)).next().unwrap_or_default()
}
