//! Columns of a particle file that were ignored, but were probably meant to be read.

use glam::DVec3;
use granule_io::ParticleRow;

/// An optional quantity of a particle file: its long names, its columns, and whether a row has a value for it. Required
/// quantities are not listed, since a file without them is refused. Short names such as `vx` are not compared, since
/// many intended names, such as `fx`, differ from them by one letter.
type Quantity = (Names, Names, fn(&ParticleRow) -> bool);
type Names = &'static [&'static str];

const SPIN: Names = &["omega", "spin", "angularvelocity"];

const QUANTITIES: [Quantity; 6] = [
    (&["clump"], &["clump"], |row| row.clump.is_some()),
    (&["material"], &["material"], |row| row.material.is_some()),
    (&["density"], &["density"], |row| row.density.is_some()),
    (&["type"], &["type"], |row| row.kind.is_some()),
    (&["velocity"], &["vx", "vy", "vz"], |row| {
        row.velocity != DVec3::ZERO
    }),
    (SPIN, &["wx", "wy", "wz"], |row| row.spin != DVec3::ZERO),
];

/// The known column that an `ignored` one misspells by a letter or two, unless the rows already have that quantity.
pub(crate) fn meant_column(ignored: &str, rows: &[ParticleRow]) -> Option<&'static str> {
    let without_unit = ignored.split(['[', '(']).next()?;
    let name = (without_unit.to_lowercase()).replace(|letter: char| !letter.is_alphanumeric(), "");
    // A column `velocity` holds the speed. It must not be taken for a misspelt `velocit` with the axis `y`.
    if name.ends_with("velocity") && !name.starts_with(['x', 'y', 'z']) {
        return None;
    }
    let meant = |&(spellings, columns, is_given): &Quantity| {
        let is_near = |stem: &str| spellings.iter().any(|spelling| misspells(stem, spelling));
        let names_axis = |axis: char| {
            name.strip_suffix(axis).is_some_and(is_near)
                || name.strip_prefix(axis).is_some_and(is_near)
        };
        let column = match columns {
            [column] => is_near(&name).then_some(*column),
            _ => "xyz".chars().position(names_axis).map(|axis| columns[axis]),
        };
        column.filter(|_| !rows.iter().any(is_given))
    };
    QUANTITIES.iter().find_map(meant)
}

fn misspells(word: &str, spelling: &str) -> bool {
    let typos = if spelling.len() < 7 { 1 } else { 2 };
    word.len().abs_diff(spelling.len()) <= typos && strsim::osa_distance(word, spelling) <= typos
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_are_found_and_other_names_left_alone() {
        let mut rows = [ParticleRow::default()];
        for (name, meant) in [
            ("Materail", "material"),
            ("densty [kg/m3]", "density"),
            ("tpye", "type"),
            ("veloctiy_y", "vy"),
            ("Z omgea", "wz"),
        ] {
            assert_eq!(meant_column(name, &rows), Some(meant));
        }
        for name in [
            "id",
            "time",
            "mass",
            "fx",
            "ix",
            "tqz",
            "x_old",
            "intensity",
            "velocity",
            "velocity_magnitude",
        ] {
            assert_eq!(meant_column(name, &rows), None, "{name}");
        }
        rows[0].density = Some(2500.0);
        assert_eq!(meant_column("density2", &rows), None);
    }
}
