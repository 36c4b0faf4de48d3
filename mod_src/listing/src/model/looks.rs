//! Finds each entry's icon and alt text, and stores each distinct pair once.

use foldhash::HashMap;

use super::kind::Kind;
use super::listing::{Look, MediaId};
use crate::settings::{Flags, LabelRule, Rules, Shortlist, Subject};
use crate::view::View;

/// The rules that are left for entries with one media and one last byte. Debian has 60 in all.
struct Class<'a> {
    /// Of icons and of alt texts, each with what stands in if none of them applies.
    shortlists: [(Shortlist<'a>, Option<&'a [u8]>); 2],
    last_id: usize,
}

pub struct Looks<'a> {
    view: &'a View<'a>,
    all: Vec<Look<'a>>,
    /// Folders have no media.
    classes: HashMap<(Option<u32>, Option<u8>), Class<'a>>,
}

impl<'a> Looks<'a> {
    pub fn new(view: &'a View<'a>) -> Self {
        Self { view, all: Vec::new(), classes: HashMap::default() }
    }

    pub fn of_folder(&mut self, path: &[u8]) -> u32 {
        self.id(&Subject { path, ..Subject::default() }, None, Kind::Folder)
    }

    pub fn of_file(&mut self, subject: &Subject<'_>, media: MediaId, kind: Kind) -> u32 {
        self.id(subject, Some(media.0), kind)
    }

    /// By id.
    pub fn into_all(self) -> Vec<Look<'a>> {
        self.all
    }

    fn id(&mut self, subject: &Subject<'_>, media: Option<u32>, kind: Kind) -> u32 {
        let view = self.view;
        if view.has(Flags::SUPPRESS_ICON) && !view.has(Flags::ADD_ALT_CLASS) {
            self.all.resize(1, Look::default());
            return 0;
        }
        let class = self.classes.entry((media, subject.path.last().copied())).or_insert_with(|| {
            let shortlists = [(&view.settings.icons, None), (&view.settings.alts, Some(&b"DIR"[..]))];
            let narrow = |(rules, for_folders): (&'a Rules<LabelRule>, _)| {
                let fallback = media.is_none().then(|| rules.for_any_folder().map(label).or(for_folders));
                (rules.shortlist(subject), fallback.flatten())
            };
            Class { shortlists: shortlists.map(narrow), last_id: 0 }
        });
        let [icon, alt] = (class.shortlists.each_ref())
            .map(|(shortlist, fallback)| shortlist.for_path(subject.path).map(label).or(*fallback));
        let look = Look { icon, alt, kind };
        let identity =
            |look: &Look<'_>| (look.icon.map(<[u8]>::as_ptr), look.alt.map(<[u8]>::as_ptr), look.kind);
        let is_same = |known: &Look<'_>| identity(known) == identity(&look);
        if !self.all.get(class.last_id).is_some_and(is_same) {
            class.last_id = self.all.iter().position(is_same).unwrap_or_else(|| {
                self.all.push(look);
                self.all.len() - 1
            });
        }
        class.last_id as u32
    }
}

pub fn parent_look<'a>(view: &View<'a>, path: &[u8]) -> Look<'a> {
    let subject = Subject { path, ..Subject::default() };
    let [icon, alt] = [&view.settings.icons, &view.settings.alts]
        .map(|rules| rules.for_entry(&subject).or_else(|| rules.for_any_folder()).map(label));
    Look { icon, alt: alt.or(Some(b"PARENTDIR")), kind: Kind::Parent }
}

fn label(rule: &LabelRule) -> &[u8] {
    &rule.label
}
