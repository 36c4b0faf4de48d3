//! Decides for each member of a listing whether the walk takes it, and which links repeat what it takes.

use std::collections::HashMap;
use std::sync::Arc;

use url::Url;
use xxhash_rust::xxh3::xxh3_128;

use super::bounds::{folder_of, path_below};
use super::entry::Entry;
use super::filter::Filter;
use super::folder::{Choice, Folder};
use super::web::Web;
use crate::error::Error;
use crate::parse::{Listing, Size, child_name, no_memory};
use crate::queue::map_in_order;

/// As many links in a row as Linux follows.
const MAX_LINK_HOPS: usize = 40;

pub type LinkTest = dyn Fn(&Entry) -> bool + Send + Sync;

/// The rules that decide which members a walk takes.
#[derive(Clone, Default)]
pub struct Selection {
    pub filter: Filter,
    /// True for a link that is to be taken as what it points to.
    pub enters_link: Option<Arc<LinkTest>>,
}

impl Selection {
    /// Makes a folder of a listing, with a choice for each member. `web` is asked for the facts that the
    /// filter needs and the listing lacks.
    pub fn folder(&self, listing: Listing, root: &Url, web: Option<&Web>) -> Result<Folder, Error> {
        let url = folder_of(&listing.url);
        let mut folder = Folder {
            path: path_below(&url, root),
            shared_url: Arc::new(url.clone()),
            url,
            is_own_page: false,
            has_subfolders: false,
            choices: Vec::with_capacity(listing.members.len()),
            listing,
            same_as: HashMap::new(),
        };
        let mut names = Names::with_capacity(folder.listing.members.len())?;
        let (mut path, mut has_targets, mut in_doubt) = (folder.path.clone(), false, Vec::new());
        for (index, record) in folder.listing.members.records().enumerate() {
            let Some(name) = child_name(record.href, &folder.url) else {
                folder.choices.push(Choice::Stray);
                continue;
            };
            names.add(&name, index);
            folder.has_subfolders |= name.ends_with(b"/");
            path.truncate(folder.path.len());
            path.extend(&name);
            let mut is_taken = self.filter.admits(&path);
            if is_taken && self.filter.goes_by_facts() && !name.ends_with(b"/") {
                let verdict =
                    self.filter.admits_listed(Size::parse(record.size).as_ref(), record.last_modified);
                in_doubt.extend(verdict.is_none().then_some(index));
                is_taken = verdict.unwrap_or(true);
            }
            folder.choices.push(if is_taken { Choice::Taken } else { Choice::Excluded });
            has_targets |= !record.link_target.is_empty();
        }
        names.sort().for_each(|index| folder.choices[index] = Choice::Repeated);
        if let Some(web) = web.filter(|_| !in_doubt.is_empty()) {
            self.ask_for_facts(&mut folder, &in_doubt, web)?;
        }
        if has_targets {
            folder.same_as = self.repeating_links(&folder, &names);
        }
        Ok(folder)
    }

    /// Settles the files in doubt with `HEAD` requests. A file that refuses `HEAD` stays taken. A transient
    /// failure fails the whole folder.
    fn ask_for_facts(&self, folder: &mut Folder, in_doubt: &[usize], web: &Web) -> Result<(), Error> {
        let records = folder.listing.members.records().enumerate();
        let files = records.filter(|(index, _)| in_doubt.binary_search(index).is_ok());
        let urls = files.filter_map(|(index, record)| Some((index, folder.url.join(record.href).ok()?)));
        let ask = |(index, url): (usize, Url)| match web.client.retrying(|| web.head(&url)) {
            Ok(head) => {
                Ok((index, self.filter.admits_served(head.content_length(), head.date("Last-Modified"))))
            }
            Err(error) if error.is_transient() && error.status() != Some(501) => Err(error.about(url)),
            Err(_) => Ok((index, true)),
        };
        map_in_order(web.jobs.min(in_doubt.len() - 1), 4 * web.jobs, urls, ask, |answer| {
            let (index, is_taken) = answer?;
            if !is_taken && folder.choices[index] == Choice::Taken {
                folder.choices[index] = Choice::Excluded;
            }
            Ok(())
        })
    }

    /// The symbolic links that only repeat something that the walk takes: each link's index, with its
    /// target's path.
    fn repeating_links(&self, folder: &Folder, names: &Names) -> HashMap<usize, Vec<u8>> {
        let records = folder.listing.members.records().enumerate();
        let links = records.filter(|(index, record)| {
            !record.link_target.is_empty() && folder.choices[*index] == Choice::Taken
        });
        let target_of = |link: &Entry| {
            let href = link.link_target.as_deref().filter(|_| link.is_link)?;
            if href == "./" {
                // This link points to its own folder. Entering it would only bring back what is excluded
                // there.
                let repeats = link.is_folder() && self.filter.includes_alike(&link.path, &folder.path);
                return repeats.then(|| (None, folder.path.clone()));
            }
            let name =
                child_name(href, &folder.url).filter(|name| name.ends_with(b"/") == link.is_folder())?;
            let index = names.find(&name).filter(|&index| folder.choices[index] == Choice::Taken)?;
            let path = [&folder.path[..], &name].concat();
            (!link.is_folder() || self.filter.takes_alike(&link.path, &path)).then_some((Some(index), path))
        };
        let targets: HashMap<usize, (Option<usize>, Vec<u8>)> = links
            .filter_map(|(index, record)| {
                let mut link = folder.entry(record.unpack(), index)?;
                let target = target_of(&link)?;
                link.same_as = Some(target.1.clone());
                (!self.enters_link.as_ref().is_some_and(|enters| enters(&link))).then_some((index, target))
            })
            .collect();
        // Links that point to each other would leave a copy with none of them.
        let ends = |index: usize| {
            std::iter::successors(Some(index), |index| targets.get(index)?.0).nth(MAX_LINK_HOPS).is_none()
        };
        targets
            .iter()
            .filter(|&(&index, _)| ends(index))
            .map(|(&index, (_, path))| (index, path.clone()))
            .collect()
    }
}

/// The members' indexes by their names. Each takes 96 bits of a hash and 32 of the index, however long its name is.
struct Names(Vec<u128>);

impl Names {
    fn with_capacity(count: usize) -> Result<Self, Error> {
        let mut keys = Vec::new();
        keys.try_reserve_exact(count).map_err(no_memory)?;
        Ok(Self(keys))
    }

    fn add(&mut self, name: &[u8], index: usize) {
        self.0.push(xxh3_128(name) << 32 | index as u128);
    }

    /// Sorts the keys for [`find`](Self::find), and gives the indexes of members that repeat an earlier name.
    fn sort(&mut self) -> impl Iterator<Item = usize> {
        self.0.sort_unstable();
        self.0.windows(2).filter(|pair| pair[0] >> 32 == pair[1] >> 32).map(|pair| pair[1] as u32 as usize)
    }

    fn find(&self, name: &[u8]) -> Option<usize> {
        let least = xxh3_128(name) << 32;
        let key = self.0.get(self.0.partition_point(|&key| key < least))?;
        (key >> 32 == least >> 32).then_some(*key as u32 as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::{Layout, Member, Members};

    /// Both texts have `href` or `href>target` for each member.
    fn selected(selection: &Selection, listed: &str) -> String {
        let (root, mut members) = (Url::parse("http://h/").unwrap(), Members::default());
        for word in listed.split(' ') {
            let (href, target) =
                word.split_once('>').map_or((word, None), |(href, target)| (href, Some(target)));
            let link_target = target.map(String::from);
            members
                .push(&Member {
                    href: href.into(),
                    is_link: target.is_some(),
                    link_target,
                    ..Member::default()
                })
                .unwrap();
        }
        let folder =
            selection.folder(Listing::new(root.clone(), Layout::XLink, members), &root, None).unwrap();
        let word = |entry: Entry| match entry.same_as {
            Some(path) => format!("{}>{}", entry.href, path.escape_ascii()),
            None => entry.href,
        };
        Vec::from_iter(folder.entries().map(word)).join(" ")
    }

    #[test]
    fn a_link_repeats_only_what_is_taken() {
        let all = Selection::default();
        assert_eq!(selected(&all, "a>b b>c c d/>./ e/>f/ f/ ./c %63"), "a>b b>c c d/> e/>f/ f/");
        assert_eq!(selected(&all, "a>b b>a c>c d>gone e>../x f>g/ g/ h>./ i/>/etc/"), "a b c d e f g/ h i/");
        let filtered = Selection { filter: Filter::default().exclude(["b", "/f/x"]).unwrap(), ..all.clone() };
        assert_eq!(selected(&filtered, "a>b b d/>./ e/>f/ f/"), "a d/> e/ f/");
        let vetoed = Selection { enters_link: Some(Arc::new(|link: &Entry| link.name() == b"b")), ..all };
        assert_eq!(selected(&vetoed, "a>b b>c c"), "a>b b c");
    }
}
