//! Recognising the kinds of file that are often given by mistake, so that the error can name them.

use crate::error::Fault;
use crate::gzip;

/// Compressed files and archives, each as the offset of its signature, the signature and a description.
const WRAPPERS: [(usize, &[u8], &str); 8] = [
    (0, gzip::MAGIC, "gzip within gzip"),
    (4, b"1AY&SY", "a bzip2 archive"),
    (0, b"\xfd7zXZ\0", "an xz archive"),
    (0, b"\x28\xb5\x2f\xfd", "a Zstandard archive"),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive"),
    (0, b"Rar!\x1a\x07", "a RAR archive"),
    (257, b"ustar\0", "a tar archive"),
    (257, b"ustar  \0", "a tar archive"),
];

/// Files that must be exported from their own program, each as its first bytes and a description.
const DOCUMENTS: [(&[u8], &str); 15] = [
    (
        b"PK\x03\x04",
        "a workbook (.xlsx, .ods), a 3MF model or another zip archive",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "an .xls workbook, or the document of an office or CAD program",
    ),
    (b"{\\rtf", "rich text (RTF)"),
    (b"%PDF-", "a PDF document"),
    (b"\x89HDF\r\n", "an HDF5 file"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"MATLAB 5.0 MAT", "a MATLAB file"),
    (b"PAR1\x15", "a Parquet file"),
    (b"# vtk DataFile", "a VTK file"),
    (b"ISO-10303-21;", "a STEP model"),
    (b"ply\nformat", "a PLY mesh"),
    (b"ply\r\nformat", "a PLY mesh"),
    (b"glTF\x02", "a glTF model"),
    (b"Kaydara FBX", "an FBX model"),
    (b"$MeshFormat", "a Gmsh mesh"),
];

/// Refuses a file of a known kind that cannot be read. `export` is the fix to suggest for a document.
pub(crate) fn refuse(bytes: &[u8], export: &str) -> Result<(), Fault> {
    let has = |place: usize, mark| bytes.get(place..).is_some_and(|it| it.starts_with(mark));
    let (what, fix) = if has(0, b"version https://git-lfs") {
        ("a Git LFS pointer", "fetch the file with `git lfs pull`")
    } else if let Some(&(.., what)) = WRAPPERS.iter().find(|it| has(it.0, it.1)) {
        (what, "unpack it first; only plain gzip is read as it is")
    } else if let Some(&(_, what)) = DOCUMENTS.iter().find(|it| has(0, it.0)) {
        (what, export)
    } else {
        return Ok(());
    };
    Err(Fault::whole_file(format!("this is {what}"), fix))
}
