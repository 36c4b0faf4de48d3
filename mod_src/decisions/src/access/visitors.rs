//! Whether every visitor gets the same answer.

use crate::reason::Reason;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Visitors {
    #[default]
    Alike,
    /// We cannot tell. `IndexCache` overrules this.
    MayDiffer(Reason),
    /// They are seen to differ. Nothing overrules this.
    Differ(Reason),
}

impl Visitors {
    /// Keeps the stronger of the two, or the earlier of equals.
    pub fn add(&mut self, other: Self) {
        if matches!((&*self, &other), (Self::Alike, _) | (Self::MayDiffer(_), Self::Differ(_))) {
            *self = other;
        }
    }

    pub fn reason(&self) -> Option<&Reason> {
        match self {
            Self::Alike => None,
            Self::MayDiffer(reason) | Self::Differ(reason) => Some(reason),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stronger_finding_wins_in_either_order() {
        let rising =
            [Visitors::Alike, Visitors::MayDiffer(Reason::MultiViews), Visitors::Differ(Reason::SignedIn)];
        for (one, other) in (0..3).flat_map(|one| (0..3).map(move |other| (one, other))) {
            let mut sum = rising[one].clone();
            sum.add(rising[other].clone());
            assert_eq!(sum, rising[one.max(other)]);
        }
    }
}
