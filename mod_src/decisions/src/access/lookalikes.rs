//! Lets one subrequest answer for all entries that httpd cannot tell apart.
//!
//! httpd skips access checks and authentication for a subrequest whose configuration is that of its
//! parent. The rest of a file's subrequest depends on its extensions alone, provided that no section is
//! chosen by its name and that every module with a hook in it is known to be harmless.
//!
//! In a subfolder's subrequest, mod_dir also looks up each `DirectoryIndex` name, and a refusal of any hides
//! the subfolder. One real subrequest shows which files that examines. Another subfolder is like it if no
//! section or route could single out the subfolder or those files, and if it has none of them. The caller
//! checks the last on disk.

use std::cell::OnceCell;

use foldhash::HashMap;

use super::configuration::Configuration;
use crate::config::{Outline, Place, RoutesInFolder, Section};
use crate::reason::{Origin, Reason};

/// Names such as `a.1`, `a.2`, … would otherwise make a class each.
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
    pub allows_multi_views: bool,
    /// `IndexAccessShortcuts`.
    pub allows_shortcuts: bool,
    /// `PATH_MAX`.
    pub max_path: usize,
}

impl Folder<'_> {
    /// Whether subrequests may share their `lstat` results. The other shortcuts need all that this needs.
    pub fn may_share_stats(&self, outline: &Outline<'_>) -> Shortcut {
        if !self.allows_shortcuts {
            return Shortcut::Off(Reason::ShortcutsOff(outline.shortcut_switch_at(self.configuration.place)));
        }
        Shortcut::unless(
            outline.hooks.for_files.clone().or((!outline.is_known).then_some(Reason::UnknownVirtualHost)),
        )
    }

    fn that_keeps_files_apart(&self, outline: &Outline<'_>) -> Option<Reason> {
        if let Shortcut::Off(reason) = self.may_share_stats(outline) {
            return Some(reason);
        }
        // Then an entry's URL and path are the folder's with the name added.
        let Place { url, path } = self.configuration.place;
        let is_usual = !self.has_path_info && is_usual_folder(url) && is_usual_folder(path);
        self.configuration.unpredictable_rule(outline).or((!is_usual).then_some(Reason::UnusualUrl))
    }

    fn routes<'o>(&self, outline: &'o Outline<'_>) -> Result<RoutesInFolder<'o>, Reason> {
        // mod_negotiation reads each subfolder.
        match outline.hooks.for_urls.clone().or(self.allows_multi_views.then_some(Reason::MultiViews)) {
            Some(reason) => Err(reason),
            None => outline.routes.in_folder(self.configuration.place.url).map_err(Reason::Route),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub name: &'a [u8],
    pub is_folder: bool,
    pub is_link: bool,
}

/// `T` is what the caller keeps of a file's subrequest.
pub struct Lookalikes<'a, T> {
    outline: &'a Outline<'a>,
    folder: Place<'a>,
    /// httpd adds to an entry's path, and refuses one that has become too long.
    longest_name: usize,
    for_any_entry: Shortcut,
    /// The error keeps all subfolders apart.
    routes: Result<RoutesInFolder<'a>, Reason>,
    /// Those that could apply to one entry and not to another. The source is found when first needed.
    sections: Vec<(Section<'a>, OnceCell<Origin>)>,
    /// How many of them, at the start, can apply to a name without a leading dot.
    general_sections: usize,
    /// By all the extensions of a name.
    passed_files: HashMap<Box<[u8]>, T>,
    /// What was looked for in vain in the subfolder that passed.
    index_names: Option<Vec<Vec<u8>>>,
}

impl<'a, T: Copy> Lookalikes<'a, T> {
    /// `sections` are the server's `<Directory>` and `<Location>` sections, and the folder's `<Files>`.
    pub fn new(
        outline: &'a Outline<'a>,
        folder: &Folder<'a>,
        sections: impl Iterator<Item = Section<'a>>,
    ) -> Self {
        let place = folder.configuration.place;
        let mut sections: Vec<_> = sections
            .filter(|section| section.may_divide(place))
            .map(|section| (section, OnceCell::new()))
            .collect();
        sections.sort_by_key(|(section, _)| section.is_only_for_dotfiles());
        Self {
            outline,
            folder: place,
            longest_name: folder.max_path.saturating_sub(place.path.len() + PATH_MARGIN),
            for_any_entry: Shortcut::unless(folder.that_keeps_files_apart(outline)),
            routes: folder.routes(outline),
            general_sections: sections.partition_point(|(section, _)| !section.is_only_for_dotfiles()),
            sections,
            passed_files: HashMap::default(),
            index_names: None,
        }
    }

    /// What holds for every entry of this folder.
    pub fn for_any_entry(&self) -> &Shortcut {
        &self.for_any_entry
    }

    /// May this entry share a subrequest with others of its kind?
    pub fn shortcut_for(&self, entry: Entry<'_>) -> Shortcut {
        self.shortcut_among(entry, self.index_names.as_deref().unwrap_or_default())
    }

    /// `Some` for a file that is like one that passed.
    #[inline]
    pub fn recall_file(&self, entry: Entry<'_>) -> Option<T> {
        let kept = self.passed_files.get(extensions(entry.name)).filter(|_| !entry.is_folder)?;
        (self.shortcut_for(entry) == Shortcut::On).then_some(*kept)
    }

    /// True for a subfolder that is like the one that passed, if it has none of the index names either.
    #[inline]
    pub fn recalls_subfolder(&self, entry: Entry<'_>) -> bool {
        entry.is_folder && self.index_names.is_some() && self.shortcut_for(entry) == Shortcut::On
    }

    /// For a file whose subrequest has just passed, unmoved and under the folder's own configuration.
    pub fn remember_file(&mut self, entry: Entry<'_>, kept: T) {
        if self.passed_files.len() < MAX_CLASSES && self.shortcut_for(entry) == Shortcut::On {
            self.passed_files.insert(extensions(entry.name).into(), kept);
        }
    }

    /// The same for a subfolder, in which mod_dir found none of `index_names`. `access_files` are the words
    /// of `AccessFileName`, if httpd looked for those. Says whether others can now share its subrequest.
    pub fn remember_subfolder(
        &mut self,
        entry: Entry<'_>,
        index_names: &[Vec<u8>],
        access_files: &[&[u8]],
    ) -> Shortcut {
        if access_files.iter().any(|name| name.iter().any(|byte| b"\"'\\".contains(byte))) {
            return Shortcut::Off(Reason::QuotedAccessFileName);
        }
        let shortcut = self.shortcut_among(entry, index_names);
        if shortcut == Shortcut::On {
            self.index_names = Some(index_names.to_vec());
        }
        shortcut
    }

    #[inline]
    fn shortcut_among(&self, entry: Entry<'_>, index_names: &[Vec<u8>]) -> Shortcut {
        let name = entry.name;
        if let Shortcut::Off(_) = self.for_any_entry {
            self.for_any_entry.clone()
        } else if name.len() > self.longest_name {
            Shortcut::Off(Reason::LongPath)
        } else if entry.is_link {
            Shortcut::Off(Reason::Link)
        } else if !is_plain(name) || name.starts_with(b".") || (entry.is_folder && name.starts_with(b"~")) {
            Shortcut::Off(Reason::UnusualName)
        } else if entry.is_folder {
            Shortcut::unless(self.that_singles_out_subfolder(name, index_names))
        } else {
            Shortcut::unless(self.section_for(&[name]))
        }
    }

    fn that_singles_out_subfolder(&self, name: &[u8], index_names: &[Vec<u8>]) -> Option<Reason> {
        let route = match &self.routes {
            Ok(routes) => routes.that_may_single_out(name).map(Reason::Route),
            Err(reason) => Some(reason.clone()),
        };
        let mut inside = index_names.iter().map(Vec::as_slice).chain([&b""[..]]);
        route.or_else(|| inside.find_map(|file| self.section_for(&[name, b"/", file])))
    }

    /// `parts` make a path that is relative to the folder. The last is a file name, or empty.
    #[inline]
    fn section_for(&self, parts: &[&[u8]]) -> Option<Reason> {
        let is_dotfile = parts.last()?.starts_with(b".");
        let sections = if is_dotfile { &self.sections } else { &self.sections[..self.general_sections] };
        if sections.is_empty() {
            return None;
        }
        let rest = parts.concat();
        let (url, path) = ([self.folder.url, &rest].concat(), [self.folder.path, &rest].concat());
        let (section, origin) =
            sections.iter().find(|(section, _)| section.may_apply(Place { url: &url, path: &path }))?;
        Some(Reason::Section(origin.get_or_init(|| self.outline.source_of(*section)).clone()))
    }
}

fn extensions(name: &[u8]) -> &[u8] {
    &name[name.iter().position(|&byte| byte == b'.').unwrap_or(name.len())..]
}

fn is_usual_folder(path: &[u8]) -> bool {
    let is_odd_segment = |segment: &[u8]| matches!(segment, b"" | b"." | b"..");
    let inner = path.strip_prefix(b"/").and_then(|rest| rest.strip_suffix(b"/"));
    path == b"/"
        || inner
            .is_some_and(|inner| is_plain(inner) && !inner.split(|&byte| byte == b'/').any(is_odd_segment))
}

/// Free of the bytes that httpd's encoding and decoding of URLs gives special treatment.
fn is_plain(text: &[u8]) -> bool {
    !text
        .iter()
        .fold(false, |found, &byte| found | byte.is_ascii_control() | (byte == b'%') | (byte == b'\\'))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::{Hook, Phase, UnknownHooks};
    use crate::testing::{configuration, outline, outline_with, sections};

    fn folder(url: &str) -> Folder<'static> {
        Folder {
            configuration: configuration(url),
            has_path_info: false,
            allows_multi_views: false,
            allows_shortcuts: true,
            max_path: 100,
        }
    }

    fn lookalikes(text: &'static str) -> Lookalikes<'static, u8> {
        Lookalikes::new(outline(text), &folder("/pub/"), sections(text).into_iter())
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
    fn a_path_near_the_systems_limit_gets_its_own_subrequest() {
        let shortcuts = [80, 90].map(|length| lookalikes("").shortcut_for(entry(&"a".repeat(length))));
        assert_eq!(shortcuts, [Shortcut::On, Shortcut::Off(Reason::LongPath)]);
    }

    #[test]
    fn what_singles_out_a_subfolder_is_named() {
        let cases = [
            ("<Directory /srv/pub>\n</Directory>\n<FilesMatch ^\\.ht>\n</FilesMatch>", "on"),
            ("<Directory /srv/*/team>\n</Directory>", "<Directory> at site.conf:1"),
            ("<Location /pub/team/index.php>\n</Location>", "<Location> at site.conf:1"),
            ("Options None\nRedirect gone /pub/team/x", "Redirect at site.conf:2"),
        ];
        for (text, expected) in cases {
            let mut lookalikes = lookalikes(text);
            assert!(!lookalikes.recalls_subfolder(entry("b/")));
            assert_eq!(
                lookalikes.remember_subfolder(entry("a/"), &[b"index.php".to_vec()], &[b".htaccess"]),
                Shortcut::On
            );
            assert!(lookalikes.recalls_subfolder(entry("b/")) && !lookalikes.recalls_subfolder(entry("~b/")));
            assert!(said(lookalikes.shortcut_for(entry("team/"))).starts_with(expected), "{text}");
            assert_eq!(lookalikes.recalls_subfolder(entry("team/")), expected == "on");
        }
    }

    #[test]
    fn a_subfolder_whose_index_name_has_a_section_answers_for_no_other() {
        for (text, name) in
            [("<Files *.php>\n</Files>", "index.php"), ("<FilesMatch ^\\.ht>\n</FilesMatch>", ".html")]
        {
            let mut lookalikes = lookalikes(text);
            assert_ne!(lookalikes.remember_subfolder(entry("a/"), &[name.into()], &[]), Shortcut::On);
            assert!(!lookalikes.recalls_subfolder(entry("b/")));
        }
    }

    #[test]
    fn an_access_file_whose_name_we_may_misread_keeps_subfolders_apart() {
        let shortcut = lookalikes("").remember_subfolder(entry("a/"), &[], &[b"\".a", b"b\""]);
        assert_eq!(shortcut, Shortcut::Off(Reason::QuotedAccessFileName));
    }

    #[test]
    fn what_turns_a_shortcut_off_for_the_whole_folder_is_named() {
        let hooked =
            |phase| outline_with("", UnknownHooks::among(&[Hook { phase, module: Some("mod_lua.c") }]));
        let under_if = Configuration { has_conditions: true, ..configuration("/pub/") };
        let switched_off = Folder { allows_shortcuts: false, ..folder("/pub/") };
        let cases = [
            (
                outline("IndexAccessShortcuts Off"),
                switched_off,
                ["IndexAccessShortcuts at site.conf:1 is Off"; 3],
            ),
            (hooked(Phase::FileLookup), folder("/pub/"), ["mod_lua.c"; 3]),
            (hooked(Phase::UrlMapping), folder("/pub/"), ["on", "on", "mod_lua.c"]),
            (hooked(Phase::Access), folder("/pub/"), ["on"; 3]),
            (
                outline("<If a>\n</If>"),
                Folder { configuration: under_if, ..folder("/pub/") },
                ["on", "<If>", "<If>"],
            ),
            (outline(""), folder("/pub"), ["on", "the folder's URL", "the folder's URL"]),
            (outline(""), folder("/a%b/"), ["on", "the folder's URL", "the folder's URL"]),
            (
                outline(""),
                Folder { allows_multi_views: true, ..folder("/") },
                ["on", "on", "Options MultiViews"],
            ),
            (outline("RewriteRule a b"), folder("/pub/"), ["on", "on", "RewriteRule at site.conf:1"]),
        ];
        for (outline, folder, expected) in cases {
            let lookalikes = Lookalikes::<u8>::new(outline, &folder, [].into_iter());
            let [file, subfolder] = ["a", "a/"].map(|name| lookalikes.shortcut_for(entry(name)));
            let said = [folder.may_share_stats(outline), file, subfolder].map(said);
            assert!(said.iter().zip(expected).all(|(said, start)| said.starts_with(start)), "{said:?}");
        }
    }
}
