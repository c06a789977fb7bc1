//! Limits on the size of what is read. They are far above real use, and turn a wrong or damaged file into a message
//! instead of a process that swaps until it is killed.

use crate::MemoryLimit;
use crate::error::Fault;

/// The greatest number of something, such as rows, that a file may hold.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    most: u64,
    /// The bytes of memory that each one needs, including copies made while reading.
    bytes_each: u64,
    /// What is counted, in the plural.
    unit: &'static str,
    fix: &'static str,
}

/// The size of a text file that is read whole, or of one frame of a dump. Decoding can triple it while the
/// original is still in memory.
pub(crate) const FILE_BYTES: Limit = Limit {
    most: 32 << 30,
    bytes_each: 4,
    unit: "bytes",
    fix: "check that it is the right file",
};

/// The size of an archive, which is copied once. The checkpoint of the largest run is larger than any text file.
pub(crate) const ARCHIVE_BYTES: Limit = Limit {
    most: 256 << 30,
    bytes_each: 2,
    unit: "bytes",
    fix: "check that it is the right file",
};

pub(crate) const LINE_BYTES: Limit = Limit {
    most: 16 << 20,
    bytes_each: 1,
    unit: "bytes",
    fix: "check that it is the right file, and that it kept its line ends",
};

pub(crate) const COLUMNS: Limit = Limit {
    most: 100_000,
    bytes_each: 1,
    unit: "columns",
    fix: "keep only the columns that are needed, and give each row a line of its own",
};

pub(crate) const ROWS: Limit = Limit {
    most: 100_000_000,
    bytes_each: 600,
    unit: "rows",
    fix: "keep only the rows that are needed",
};

/// The numbers that are kept of a table's columns. A growing list may have room for twice as many.
pub(crate) const NUMBERS: Limit = Limit {
    most: 4_000_000_000,
    bytes_each: 16,
    unit: "numbers",
    fix: ROWS.fix,
};

const COARSER: &str = "export the mesh with a coarser tolerance";

pub(crate) const TRIANGLES: Limit = Limit {
    most: 50_000_000,
    bytes_each: 600,
    unit: "triangles",
    fix: COARSER,
};

pub(crate) const VERTICES: Limit = Limit {
    most: 3 * TRIANGLES.most,
    bytes_each: 200,
    unit: "vertices",
    fix: COARSER,
};

/// The corners of one face. Triangulating a concave face takes time quadratic in their number.
pub(crate) const CORNERS: Limit = Limit {
    most: 10_000,
    bytes_each: 1,
    unit: "corners",
    fix: "export the mesh with its faces triangulated",
};

impl Limit {
    /// The limit, lowered to what fits in this process's memory.
    pub(crate) fn effective(self) -> u64 {
        self.most.min(memory() / self.bytes_each)
    }

    /// Fails if `count` is over the limit. `subject`, such as "this line", begins the message.
    pub(crate) fn check(self, subject: &str, count: u64, line: Option<usize>) -> Result<(), Fault> {
        let (unit, most) = (self.unit, self.most);
        let cause = if count > most {
            format!("{subject} has more than {most} {unit}, which is the limit")
        } else if count.saturating_mul(self.bytes_each) > memory() {
            format!(
                "{subject} has more than {} {unit}, the most that can be read in the {} MB of memory here",
                self.effective(),
                memory() / 1_000_000
            )
        } else {
            return Ok(());
        };
        Err(match line {
            Some(line) => Fault::at(line, cause, self.fix),
            None => Fault::whole_file(cause, self.fix),
        })
    }
}

/// The bytes that this process may use.
fn memory() -> u64 {
    MemoryLimit::of_process().map_or(u64::MAX, |memory| memory.bytes as u64)
}
