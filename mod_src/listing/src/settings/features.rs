//! The keywords of `IndexFeatures`.

use bitflags::bitflags;

bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Feature: u8 {
        /// Every format of a listing other than its HTML page.
        const FORMATS = 1;
        const DOWNLOAD = 1 << 1;
        const EXPLORER = 1 << 2;
        const OFFLINE = 1 << 3;
        const GRID = 1 << 4;
        const VIEWER = 1 << 5;
        /// The script sorts names by the visitor's language. It is the only one that is off by default.
        const LANGUAGE_ORDER = 1 << 6;
    }
}

pub(super) const KEYWORDS: [(&str, Feature); 7] = [
    ("Formats", Feature::FORMATS),
    ("Download", Feature::DOWNLOAD),
    ("Explorer", Feature::EXPLORER),
    ("Offline", Feature::OFFLINE),
    ("Grid", Feature::GRID),
    ("Viewer", Feature::VIEWER),
    ("LanguageOrder", Feature::LANGUAGE_ORDER),
];

/// The class by which the script learns that a feature is not at its default.
const CLASSES: [(Feature, bool, &str); 6] = [
    (Feature::DOWNLOAD, false, " without-download"),
    (Feature::EXPLORER, false, " without-explorer"),
    (Feature::OFFLINE, false, " without-offline"),
    (Feature::GRID, false, " without-grid"),
    (Feature::VIEWER, false, " without-viewer"),
    (Feature::LANGUAGE_ORDER, true, " language-order"),
];

/// A keyword changes only itself. Those that no section names are in neither set.
#[derive(Clone, Copy, Default)]
pub struct Features {
    on: Feature,
    off: Feature,
}

impl Features {
    /// `None` unless the admin has named it.
    pub fn setting(self, feature: Feature) -> Option<bool> {
        (self.on | self.off).contains(feature).then(|| self.on.contains(feature))
    }

    /// Each has a space in front.
    pub(super) fn classes(self) -> impl Iterator<Item = &'static str> {
        let applying =
            CLASSES.into_iter().filter(move |&(feature, is_on, _)| self.setting(feature) == Some(is_on));
        applying.map(|(_, _, class)| class)
    }

    /// `None` for an unknown keyword. One without a sign turns its feature on.
    pub(super) fn with_word(self, word: &[u8]) -> Option<Self> {
        let (keyword, is_on) = match word {
            [sign @ (b'+' | b'-'), keyword @ ..] => (keyword, *sign == b'+'),
            keyword => (keyword, true),
        };
        let (_, feature) =
            KEYWORDS.into_iter().find(|(known, _)| keyword.eq_ignore_ascii_case(known.as_bytes()))?;
        let none = Feature::empty();
        Some(
            if is_on { Self { on: feature, off: none } } else { Self { on: none, off: feature } }
                .within(self),
        )
    }

    pub(super) fn within(self, outer: Self) -> Self {
        Self { on: self.on | (outer.on - self.off), off: self.off | (outer.off - self.on) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn features(words: &[&str]) -> Features {
        words.iter().fold(Features::default(), |features, word| features.with_word(word.as_bytes()).unwrap())
    }

    #[test]
    fn the_last_word_and_the_inner_section_win() {
        let formats = |inner: &[&str], outer: &[&str]| {
            features(inner).within(features(outer)).setting(Feature::FORMATS)
        };
        assert_eq!(formats(&[], &[]), None);
        assert_eq!(formats(&[], &["-formats"]), Some(false));
        assert_eq!(formats(&["Formats"], &["-Formats"]), Some(true));
        assert_eq!(formats(&["+Formats", "-Formats"], &["+Formats"]), Some(false));
    }

    #[test]
    fn only_a_departure_from_the_default_has_a_class() {
        let classes = |inner: &[&str], outer: &[&str]| -> String {
            features(inner).within(features(outer)).classes().collect()
        };
        assert_eq!(classes(&["Grid", "-LanguageOrder", "-Formats"], &[]), "");
        assert_eq!(
            classes(&["+Grid", "LanguageOrder"], &["-Grid", "-Viewer"]),
            " without-viewer language-order"
        );
    }

    #[test]
    fn other_words_are_refused() {
        for word in ["", "+", "Format", "--Formats"] {
            assert!(Features::default().with_word(word.as_bytes()).is_none(), "{word}");
        }
    }
}
