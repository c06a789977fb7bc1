//! The warning that parts of a particle file were not used.

use crate::error::{ReadWarning, excerpt};

/// The most names of one kind in the warning.
const MOST_NAMES: usize = 12;

/// One warning for all unused columns and sections. An `id` is left out, as it holds nothing of a particle's state.
pub(super) fn warning(columns: &[String], sections: &[String]) -> Option<ReadWarning> {
    let (kind, names) = match sections {
        [] => ("column", columns),
        _ => ("section", sections),
    };
    let names = Vec::from_iter(names.iter().filter(|name| !name.eq_ignore_ascii_case("id")));
    let mut shown = Vec::from_iter(names.iter().take(MOST_NAMES).map(|name| excerpt(name)));
    if names.len() > MOST_NAMES {
        shown.push(format!("{} more", names.len() - MOST_NAMES));
    }
    let cause = match shown.split_last()? {
        (only, []) => format!("this file's {kind} {only} is not used"),
        (last, others) => {
            let others = others.join(", ");
            format!("this file's {kind}s {others} and {last} are not used")
        }
    };
    let fix = "docs/particle-files.md lists the names that are read; remove what is not needed";
    Some(ReadWarning::new(cause, fix))
}
