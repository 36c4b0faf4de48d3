//! What a walk tells its caller of the files and folders that it lacks.

use std::fmt;

use url::Url;

use super::bounds::CYCLE;
use crate::terminal::{printable, report};

/// Why a file or folder is missing from a walk.
pub enum Gap {
    Failed(String),
    /// It repeats a folder above it.
    Cycle,
    /// A link to another folder that was walked. It has that folder's path, if that is known.
    Repeat(Option<Vec<u8>>),
    /// `--max-depth` asks for this.
    AtMaxDepth,
}

impl Gap {
    pub fn is_failure(&self) -> bool {
        matches!(self, Self::Failed(_) | Self::Cycle)
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed(reason) => out.write_str(reason),
            Self::Cycle => out.write_str(CYCLE),
            Self::Repeat(None) => {
                write!(out, "not entered, since it is a link that the archive does not follow")
            }
            Self::Repeat(Some(path)) => {
                write!(
                    out,
                    "not entered, since it is a link that repeats ./{} (see --follow-links)",
                    printable(path)
                )
            }
            Self::AtMaxDepth => write!(out, "not entered, since it lies at --max-depth"),
        }
    }
}

/// One line for all such folders.
pub fn report_max_depth(gaps: &[(Url, Gap)]) {
    let mut cut_off = gaps.iter().filter(|(_, gap)| matches!(gap, Gap::AtMaxDepth));
    if let Some((url, gap)) = cut_off.next() {
        let others = cut_off.count();
        report(&format!(
            "{url}{}: {gap}",
            if others > 0 { format!(" and {others} more") } else { String::new() }
        ));
    }
}
