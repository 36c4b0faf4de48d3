//! The configuration as it was written, after includes, conditions and variables.

use std::ffi::CStr;

use super::{Request, bytes, c_string, sys};

/// A directive, or a section with the directives in it. It lives until a restart, which neither a
/// request nor a [finding](Request::finding) outlives.
#[derive(Clone, Copy)]
pub struct Node {
    record: &'static sys::ap_directive_t,
    /// That of a section starts with `<`.
    name: &'static [u8],
}

// SAFETY: the tree does not change while requests are served.
unsafe impl Send for Node {}
// SAFETY: as above.
unsafe impl Sync for Node {}

impl Node {
    pub fn arguments(self) -> &'static [u8] {
        // SAFETY: the tree and its strings live unchanged until a restart.
        unsafe { bytes(self.record.args) }.unwrap_or_default()
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        // SAFETY: as above.
        unsafe { siblings(self.record.first_child) }
    }

    pub fn is(self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name.as_bytes())
    }

    pub fn starts_with(self, prefix: &str) -> bool {
        self.name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
    }
}

/// # Safety
/// `first` is null, or a node of the configuration's tree.
unsafe fn siblings(first: *const sys::ap_directive_t) -> impl Iterator<Item = Node> {
    // SAFETY: the caller's promise.
    unsafe {
        std::iter::successors(first.as_ref(), |node| node.next.as_ref())
            .map(|record| Node { record, name: bytes(record.directive).unwrap_or_default() })
    }
}

impl<'r> Request<'r> {
    /// The outermost nodes of the main server and of this virtual host. `None` if the host is not
    /// in the tree. This is a slow walk.
    pub fn configuration(&self) -> Option<Vec<Node>> {
        // SAFETY: the server record and the tree live unchanged until a restart.
        let (server, outermost) = unsafe { (&*self.fields().server, siblings(sys::ap_conftree)) };
        let (mut nodes, mut has_host) = (Vec::with_capacity(256), server.is_virtual == 0);
        for node in outermost {
            // By address: mod_macro's file names are freed once the configuration is read.
            if node.record.filename == server.defn_name
                && node.record.line_num as u32 == server.defn_line_number
            {
                has_host = true;
                nodes.extend(node.children());
            }
            if !node.is("<VirtualHost") {
                nodes.push(node);
            }
        }
        has_host.then_some(nodes)
    }

    /// A node's arguments, split and unquoted by httpd.
    pub fn words(&self, node: Node) -> Vec<&'r CStr> {
        let mut arguments = node.arguments();
        if node.starts_with("<") {
            arguments = &arguments[..arguments.iter().rposition(|&byte| byte == b'>').unwrap_or(0)];
        }
        let line = c_string(arguments.trim_ascii());
        let (mut rest, mut words) = (line.as_ptr(), Vec::new());
        // SAFETY: `rest` stays within the line, and each word is a copy in the request's pool.
        unsafe {
            while *rest != 0 {
                words.push(CStr::from_ptr(sys::ap_getword_conf(self.fields().pool, &mut rest)));
            }
        }
        words
    }
}
