//! Lets one subrequest answer for all entries that httpd cannot tell apart.
//!
//! httpd skips access checks and authentication for a subrequest whose configuration is that of its
//! parent. The rest of a file's subrequest depends on the extensions that mod_mime knows, provided that no section is
//! chosen by its name and that every module with a hook in it is known to be harmless.
//!
//! In a subfolder's subrequest, mod_dir also looks up each `DirectoryIndex` name, and a refusal of any hides
//! the subfolder. One real subrequest shows which files mod_dir examines. Another subfolder is like the first
//! if no section or route could single out that subfolder or those files, and if it has none of them, which
//! the caller checks on disk. A `<Files>` section for an index name, such as PHP's, singles out no subfolder,
//! as long as no rule in it can depend on the folder. The caller learns that from the log of subrequests.

use std::cell::OnceCell;

use foldhash::HashMap;

use super::configuration::Configuration;
use crate::config::{
    Extensions, Kind, RequiredText, Resource, RoutesInFolder, Section, ServerConfig, write_key,
};
use crate::reason::{Origin, Reason};

/// The most combinations of extensions to remember. Where mod_mime's tables are not known, names such as
/// `a.1` and `a.2` make one each.
const MAX_CLASSES: usize = 4096;
const PATH_MARGIN: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shortcut {
    On,
    Off(Reason),
}

impl Shortcut {
    fn unless(reason: Option<Reason>) -> Self {
        reason.map_or(Self::On, Self::Off)
    }
}

pub struct Folder<'a> {
    pub configuration: Configuration<'a>,
    pub has_path_info: bool,
    /// The extensions in the `TypesConfig` file. `None` if it cannot be read, or a `.htaccess` file may add
    /// others.
    pub typed_extensions: Option<&'a Extensions>,
    /// `IndexAccessShortcuts`.
    pub allows_shortcuts: bool,
    /// `PATH_MAX`.
    pub max_path: usize,
}

/// Whether subrequests may share their `lstat` results. The other shortcuts need all that this needs.
/// `allows_shortcuts` is `IndexAccessShortcuts`.
pub fn may_share_stats(config: &ServerConfig<'_>, allows_shortcuts: bool) -> Shortcut {
    if !allows_shortcuts {
        return Shortcut::Off(Reason::ShortcutsOff);
    }
    Shortcut::unless(
        config.hooks.for_files.clone().or((!config.is_known).then_some(Reason::UnknownVirtualHost)),
    )
}

impl Folder<'_> {
    fn that_keeps_files_apart(&self, config: &ServerConfig<'_>) -> Option<Reason> {
        if let Shortcut::Off(reason) = may_share_stats(config, self.allows_shortcuts) {
            return Some(reason);
        }
        // Only in a usual folder are an entry's URL and path simply the folder's with the name added.
        let Resource { url, path } = self.configuration.resource;
        let is_usual = !self.has_path_info && is_usual_folder(url) && is_usual_folder(path);
        self.configuration.unpredictable_rule(config).or((!is_usual).then_some(Reason::UnusualUrl))
    }

    fn routes<'o>(&self, config: &'o ServerConfig<'_>) -> Result<RoutesInFolder<'o>, Reason> {
        // Under `MultiViews`, mod_negotiation reads each subfolder, so no two are alike.
        match config
            .hooks
            .for_urls
            .clone()
            .or(self.configuration.allows_multi_views.then_some(Reason::MultiViews))
        {
            Some(reason) => Err(reason),
            None => config.routes.in_folder(self.configuration.resource.url).map_err(Reason::Route),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub name: &'a [u8],
    pub is_folder: bool,
    pub is_link: bool,
}

/// Remembers which entries of one folder have passed, so that others like them need no subrequest. `T` is
/// what the caller keeps of a file's subrequest.
pub struct Lookalikes<'a, T> {
    config: &'a ServerConfig<'a>,
    folder: Resource<'a>,
    /// The longest name that may take a shortcut. httpd adds to an entry's path, and refuses one that has
    /// become too long.
    longest_name: usize,
    /// The same limit for a subfolder, with room for the names that httpd tries inside it.
    longest_subfolder_name: usize,
    for_any_entry: Shortcut,
    /// The routes that may single out a subfolder, or why every subfolder needs its own subrequest.
    routes: Result<RoutesInFolder<'a>, Reason>,
    /// The sections that could apply to one entry and not to another, each with its place in the
    /// configuration, which is looked up when first needed.
    sections: Vec<(Section<'a>, RequiredText, OnceCell<Origin>)>,
    known_extensions: Option<[&'a Extensions; 2]>,
    /// The files that passed, keyed by the extensions in their names that mod_mime may know.
    passed_files: HashMap<Box<[u8]>, T>,
    /// A buffer for the current name's key, reused to save allocations.
    key: Vec<u8>,
    /// The index files that mod_dir did not find in the subfolder that passed.
    index_names: Option<Vec<Vec<u8>>>,
}

impl<'a, T: Copy> Lookalikes<'a, T> {
    /// `sections` are the server's `<Directory>` and `<Location>` sections, and the folder's `<Files>`.
    pub fn new(
        config: &'a ServerConfig<'a>,
        folder: &Folder<'a>,
        sections: impl Iterator<Item = Section<'a>>,
    ) -> Self {
        let resource = folder.configuration.resource;
        let sections = sections
            .filter(|section| section.may_divide(resource))
            .map(|section| (section, section.required_text(), OnceCell::new()))
            .collect();
        let longest_name = folder.max_path.saturating_sub(resource.path.len() + PATH_MARGIN);
        Self {
            config,
            folder: resource,
            longest_name,
            longest_subfolder_name: longest_name,
            for_any_entry: Shortcut::unless(folder.that_keeps_files_apart(config)),
            routes: folder.routes(config),
            sections,
            known_extensions: folder.typed_extensions.map(|typed| [typed, &config.extensions]),
            passed_files: HashMap::default(),
            key: Vec::new(),
            index_names: None,
        }
    }

    /// Whether the folder's configuration allows shortcuts at all.
    pub fn for_any_entry(&self) -> &Shortcut {
        &self.for_any_entry
    }

    /// May this entry share a subrequest with others of its kind?
    pub fn shortcut_for(&self, entry: Entry<'_>) -> Shortcut {
        self.shortcut_among(entry, self.index_names.as_deref().unwrap_or_default())
    }

    /// What was kept for an earlier file that passed, if this file is like it.
    #[inline]
    pub fn recall_file(&mut self, entry: Entry<'_>) -> Option<T> {
        if entry.is_folder || self.passed_files.is_empty() {
            return None;
        }
        write_key(&mut self.key, entry.name, self.known_extensions);
        let kept = self.passed_files.get(&*self.key)?;
        (self.shortcut_for(entry) == Shortcut::On).then_some(*kept)
    }

    /// True for a subfolder that is like the one that passed, if it has none of the index names either.
    #[inline]
    pub fn recalls_subfolder(&self, entry: Entry<'_>) -> bool {
        entry.is_folder && self.index_names.is_some() && self.shortcut_for(entry) == Shortcut::On
    }

    /// Lets a file answer for others like it. Its subrequest must just have passed, at its own path and under
    /// the folder's configuration.
    pub fn remember_file(&mut self, entry: Entry<'_>, kept: T) {
        if self.passed_files.len() < MAX_CLASSES && self.shortcut_for(entry) == Shortcut::On {
            write_key(&mut self.key, entry.name, self.known_extensions);
            self.passed_files.insert(self.key.as_slice().into(), kept);
        }
    }

    /// Like [`Self::remember_file`], for a subfolder whose nested subrequests were for `urls` and found none
    /// of `index_names`. `access_files` are the words of `AccessFileName`, if httpd looked for those. The
    /// result says whether other subfolders can now share its subrequest.
    pub fn remember_subfolder(
        &mut self,
        entry: Entry<'_>,
        urls: &[Vec<u8>],
        index_names: &[Vec<u8>],
        access_files: &[&[u8]],
    ) -> Shortcut {
        if access_files.iter().any(|name| name.iter().any(|byte| b"\"'\\".contains(byte))) {
            return Shortcut::Off(Reason::QuotedAccessFileName);
        }
        // Sections and routes are matched against `index_names`, so httpd must have asked for just those. It
        // has not under `DirectoryIndex html/index.html`, or after a rewrite.
        let inside = [self.folder.url, entry.name, b"/"].concat();
        let is_as_found =
            |url: &&Vec<u8>| index_names.iter().any(|name| url.strip_prefix(&*inside) == Some(name));
        if let Some(url) = urls.iter().find(|url| !is_as_found(url)) {
            return Shortcut::Off(
                self.config.routes.rewrite_rule_for(url).map_or(Reason::IndexFile, Reason::Route),
            );
        }
        let shortcut = self.shortcut_among(entry, index_names);
        if shortcut == Shortcut::On {
            let tried = index_names.iter().map(Vec::as_slice).chain(access_files.iter().copied());
            let added = tried.map(|name| 1 + name.len()).max().unwrap_or(0);
            self.longest_subfolder_name = self.longest_name.saturating_sub(added);
            self.index_names = Some(index_names.to_vec());
        }
        shortcut
    }

    #[inline]
    fn shortcut_among(&self, entry: Entry<'_>, index_names: &[Vec<u8>]) -> Shortcut {
        let name = entry.name;
        if let Shortcut::Off(_) = self.for_any_entry {
            self.for_any_entry.clone()
        } else if name.len() > if entry.is_folder { self.longest_subfolder_name } else { self.longest_name } {
            Shortcut::Off(Reason::LongPath)
        } else if entry.is_link {
            Shortcut::Off(Reason::Link)
        } else if !is_plain(name) || name.starts_with(b".") || (entry.is_folder && name.starts_with(b"~")) {
            Shortcut::Off(Reason::UnusualName)
        } else if entry.is_folder {
            Shortcut::unless(self.that_singles_out_subfolder(name, index_names))
        } else {
            Shortcut::unless(self.section_for(&[name], true))
        }
    }

    fn that_singles_out_subfolder(&self, name: &[u8], index_names: &[Vec<u8>]) -> Option<Reason> {
        let route = match &self.routes {
            Ok(routes) => routes.that_may_single_out(name).map(Reason::Route),
            Err(reason) => Some(reason.clone()),
        };
        let for_index = |file: &Vec<u8>| {
            let rule = self.config.routes.rewrite_rule_for(&[self.folder.url, name, b"/", file].concat());
            rule.map(Reason::Route).or_else(|| self.section_for(&[name, b"/", file], false))
        };
        route
            .or_else(|| self.section_for(&[name, b"/", b""], true))
            .or_else(|| index_names.iter().find_map(for_index))
    }

    /// The first section that may apply to a path in the folder. `parts` join to the relative path, and the
    /// last is a file name or empty. `<Files>` sections count only if `counts_files`.
    #[inline]
    fn section_for(&self, parts: &[&[u8]], counts_files: bool) -> Option<Reason> {
        let (name, whole) = (*parts.last()?, OnceCell::new());
        let (section, _, origin) = self.sections.iter().find(|(section, required, _)| {
            if section.kind == Kind::Files {
                return counts_files
                    && required.is_in(name)
                    && section.may_apply(Resource { url: b"", path: name });
            }
            let [url, path] = whole.get_or_init(|| {
                [self.folder.url, self.folder.path].map(|start| [&[start], parts].concat().concat())
            });
            (required.is_in(url) || required.is_in(path)) && section.may_apply(Resource { url, path })
        })?;
        Some(Reason::Section(origin.get_or_init(|| self.config.source_of(*section)).clone()))
    }
}

fn is_usual_folder(path: &[u8]) -> bool {
    let is_odd_segment = |segment: &[u8]| matches!(segment, b"" | b"." | b"..");
    let inner = path.strip_prefix(b"/").and_then(|rest| rest.strip_suffix(b"/"));
    path == b"/"
        || inner
            .is_some_and(|inner| is_plain(inner) && !inner.split(|&byte| byte == b'/').any(is_odd_segment))
}

/// Whether the text is free of the bytes that httpd treats specially when it encodes or decodes a URL.
fn is_plain(text: &[u8]) -> bool {
    !text
        .iter()
        .fold(false, |found, &byte| found | byte.is_ascii_control() | (byte == b'%') | (byte == b'\\'))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::{Hook, Phase, UnknownHooks};
    use crate::testing::{config, config_with, configuration, sections};

    fn folder(url: &str) -> Folder<'static> {
        Folder {
            configuration: configuration(url),
            has_path_info: false,
            typed_extensions: None,
            allows_shortcuts: true,
            max_path: 100,
        }
    }

    fn lookalikes(text: &'static str) -> Lookalikes<'static, u8> {
        Lookalikes::new(config(text), &folder("/pub/"), sections(text).into_iter())
    }

    /// A subfolder's name ends in a slash.
    fn entry(name: &str) -> Entry<'_> {
        Entry { name: name.trim_end_matches('/').as_bytes(), is_folder: name.ends_with('/'), is_link: false }
    }

    fn said(shortcut: Shortcut) -> String {
        match shortcut {
            Shortcut::On => "on".into(),
            Shortcut::Off(reason) => reason.to_string(),
        }
    }

    #[test]
    fn files_share_by_all_their_extensions() {
        let mut lookalikes = lookalikes("<Files secret.txt>\n</Files>");
        lookalikes.remember_file(entry("secret.txt"), 1);
        assert_eq!(lookalikes.recall_file(entry("b.txt")), None);
        lookalikes.remember_file(entry("a.txt"), 2);
        let recalled = ["b.txt", "b.de.txt", "b.txt/", "secret.txt", "%41.txt", ".txt", "a\n.txt"]
            .map(|name| lookalikes.recall_file(entry(name)));
        assert_eq!(recalled, [Some(2), None, None, None, None, None, None]);
        assert_eq!(lookalikes.recall_file(Entry { is_link: true, ..entry("b.txt") }), None);
    }

    #[test]
    fn parts_that_mod_mime_does_not_know_make_no_class() {
        let typed = Extensions::in_types_file(b"a/b gz").unwrap();
        let folder = Folder { typed_extensions: Some(&typed), ..folder("/pub/") };
        let text = "AddHandler x .7\n<Files *.3.gz>\n</Files>";
        let mut lookalikes = Lookalikes::new(config(text), &folder, sections(text).into_iter());
        lookalikes.remember_file(entry("a-1.2.gz"), 1);
        let recalled = ["b-4.5.6.gz", "b.gz", "b-4.7.gz", "b-4.3.gz", "b-4.5"];
        assert_eq!(
            recalled.map(|name| lookalikes.recall_file(entry(name))),
            [Some(1), Some(1), None, None, None]
        );
    }

    #[test]
    fn a_path_near_the_systems_limit_gets_its_own_subrequest() {
        let shortcuts = [80, 90].map(|length| lookalikes("").shortcut_for(entry(&"a".repeat(length))));
        assert_eq!(shortcuts, [Shortcut::On, Shortcut::Off(Reason::LongPath)]);
    }

    #[test]
    fn so_does_a_subfolder_whose_index_file_would_be_near_it() {
        let mut lookalikes = lookalikes("");
        lookalikes.remember_subfolder(entry("a/"), &[], &[b"index.html".to_vec()], &[b".htaccess"]);
        let shortcuts = [(70, "/"), (80, "/"), (80, "")]
            .map(|(length, end)| lookalikes.shortcut_for(entry(&("a".repeat(length) + end))));
        assert_eq!(shortcuts, [Shortcut::On, Shortcut::Off(Reason::LongPath), Shortcut::On]);
    }

    #[test]
    fn what_singles_out_a_subfolder_is_named() {
        let cases = [
            ("<Directory /srv/pub>\n</Directory>\n<FilesMatch ^\\.ht>\n</FilesMatch>", "on"),
            ("<Directory /srv/*/team>\n</Directory>", "<Directory> at site.conf:1"),
            ("<Location /pub/team/index.php>\n</Location>", "<Location> at site.conf:1"),
            ("<Files *.php>\n</Files>\nRewriteRule ^/old -", "on"),
            ("RewriteRule team/.*php - [F]", "RewriteRule at site.conf:1"),
            ("Options None\nRedirect gone /pub/team/x", "Redirect at site.conf:2"),
        ];
        for (text, expected) in cases {
            let mut lookalikes = lookalikes(text);
            assert!(!lookalikes.recalls_subfolder(entry("b/")));
            assert_eq!(
                lookalikes.remember_subfolder(
                    entry("a/"),
                    &[b"/pub/a/index.php".to_vec()],
                    &[b"index.php".to_vec()],
                    &[b".htaccess"]
                ),
                Shortcut::On
            );
            assert!(lookalikes.recalls_subfolder(entry("b/")) && !lookalikes.recalls_subfolder(entry("~b/")));
            assert!(said(lookalikes.shortcut_for(entry("team/"))).starts_with(expected), "{text}");
            assert_eq!(lookalikes.recalls_subfolder(entry("team/")), expected == "on");
        }
    }

    #[test]
    fn a_subfolder_whose_urls_were_not_those_of_the_missing_names_answers_for_no_other() {
        let cases = [
            ("", "/pub/a/html/index.html", "html", "it has an index file"),
            ("RewriteRule a/index.php x", "/pub/a/index.php", "index.html", "RewriteRule at site.conf:1"),
            ("RewriteRule a/index.php -", "/pub/a/index.php", "index.php", "RewriteRule at site.conf:1"),
        ];
        for (text, url, name, expected) in cases {
            let mut lookalikes = lookalikes(text);
            let shortcut = lookalikes.remember_subfolder(entry("a/"), &[url.into()], &[name.into()], &[]);
            assert!(said(shortcut).starts_with(expected), "{text}");
            assert!(!lookalikes.recalls_subfolder(entry("b/")));
        }
    }

    #[test]
    fn an_access_file_whose_name_we_may_misread_keeps_subfolders_apart() {
        let shortcut = lookalikes("").remember_subfolder(entry("a/"), &[], &[], &[b"\".a", b"b\""]);
        assert_eq!(shortcut, Shortcut::Off(Reason::QuotedAccessFileName));
    }

    #[test]
    fn what_turns_a_shortcut_off_for_the_whole_folder_is_named() {
        let hooked = |phase| {
            config_with("", UnknownHooks::among(&[Hook { phase, name: "any", modules: vec!["mod_lua.c"] }]))
        };
        let under_if = Configuration { has_conditions: true, ..configuration("/pub/") };
        let switched_off = Folder { allows_shortcuts: false, ..folder("/pub/") };
        let cases = [
            (config(""), switched_off, ["IndexAccessShortcuts is Off"; 3]),
            (hooked(Phase::FileLookup), folder("/pub/"), ["mod_lua.c"; 3]),
            (hooked(Phase::UrlMapping), folder("/pub/"), ["on", "on", "mod_lua.c"]),
            (hooked(Phase::Access), folder("/pub/"), ["on"; 3]),
            (
                config("<If a>\n</If>"),
                Folder { configuration: under_if, ..folder("/pub/") },
                ["on", "<If>", "<If>"],
            ),
            (config(""), folder("/pub"), ["on", "the folder's URL", "the folder's URL"]),
            (config(""), folder("/a%b/"), ["on", "the folder's URL", "the folder's URL"]),
            (
                config(""),
                Folder {
                    configuration: Configuration { allows_multi_views: true, ..configuration("/") },
                    ..folder("/")
                },
                ["on", "on", "Options MultiViews"],
            ),
            (config("RedirectMatch x y"), folder("/pub/"), ["on", "on", "RedirectMatch at site.conf:1"]),
        ];
        for (config, folder, expected) in cases {
            let lookalikes = Lookalikes::<u8>::new(config, &folder, [].into_iter());
            let [file, subfolder] = ["a", "a/"].map(|name| lookalikes.shortcut_for(entry(name)));
            let said = [may_share_stats(config, folder.allows_shortcuts), file, subfolder].map(said);
            assert!(said.iter().zip(expected).all(|(said, start)| said.starts_with(start)), "{said:?}");
        }
    }
}
