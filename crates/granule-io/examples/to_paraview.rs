//! Converts a particle file of any known format into points for ParaView, in SI units.
//!
//!     cargo run -p granule-io --example to_paraview [INPUT OUTPUT.vtp]

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use granule_io::{Array, read_particles, read_polydata, write_points};

fn convert(input: &Path, output: &Path) -> Result<(), Box<dyn Error>> {
    let file = read_particles(input)?;
    let positions = Vec::from_iter(file.rows.iter().map(|row| row.position));
    let diameters = Vec::from_iter(file.rows.iter().map(|row| row.diameter));
    let velocities = Vec::from_iter(file.rows.iter().map(|row| row.velocity));
    let arrays = [
        Array::Scalars("diameter", &diameters),
        Array::Vectors("velocity", &velocities),
    ];
    write_points(output, &positions, &arrays)?;
    println!(
        "{} particles ({:?}) are in {}",
        positions.len(),
        file.format,
        output.display()
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    if let [_, input, output] = &Vec::from_iter(env::args_os())[..]
        && Path::new(output).extension() == Some("vtp".as_ref())
    {
        return convert(input.as_ref(), output.as_ref());
    }
    println!("no INPUT and OUTPUT.vtp are given, so here is a table in millimetres");
    let folder = tempfile::tempdir()?;
    let (input, output) = (
        folder.path().join("scan.txt"),
        folder.path().join("scan.vtp"),
    );
    fs::write(
        &input,
        "x [mm]\ty [mm]\tz [mm]\tradius [mm]\n0\t0\t4\t4\n12\t0\t8\t8\n",
    )?;
    convert(&input, &output)?;
    let diameters = read_polydata(&output)?
        .scalars("diameter")
        .ok_or("no diameters")?;
    println!("radii of 4 and 8 mm became diameters of {diameters:?} m");
    assert_eq!(diameters, [0.008, 0.016]);
    Ok(())
}
