//! Columns of a particle file that were ignored, but were probably meant to be read.

use glam::DVec3;
use granule_io::ParticleRow;

/// An optional quantity of a particle file: its long names, its columns, and whether a row has a value for it. Required
/// quantities are not listed, since a file without them is refused. Short names such as `vx` are not compared, since
/// many intended names, such as `fx`, differ from them by one letter.
struct Quantity {
    spellings: &'static [&'static str],
    columns: &'static [&'static str],
    is_given: fn(&ParticleRow) -> bool,
}

const QUANTITIES: [Quantity; 6] = [
    Quantity {
        spellings: &["clump"],
        columns: &["clump"],
        is_given: |row| row.clump.is_some(),
    },
    Quantity {
        spellings: &["material"],
        columns: &["material"],
        is_given: |row| row.material.is_some(),
    },
    Quantity {
        spellings: &["density"],
        columns: &["density"],
        is_given: |row| row.density.is_some(),
    },
    Quantity {
        spellings: &["type"],
        columns: &["type"],
        is_given: |row| row.kind.is_some(),
    },
    Quantity {
        spellings: &["velocity"],
        columns: &["vx", "vy", "vz"],
        is_given: |row| row.velocity != DVec3::ZERO,
    },
    Quantity {
        spellings: &["omega", "spin", "angularvelocity"],
        columns: &["wx", "wy", "wz"],
        is_given: |row| row.spin != DVec3::ZERO,
    },
];

/// The known column that an `ignored` one misspells by a letter or two, unless the rows already have that quantity.
pub(crate) fn meant_column(ignored: &str, rows: &[ParticleRow]) -> Option<&'static str> {
    let without_unit = ignored.split(['[', '(']).next()?;
    let name = (without_unit.to_lowercase()).replace(|letter: char| !letter.is_alphanumeric(), "");
    // A column `velocity` holds the speed. It must not be taken for a misspelt `velocit` with the axis `y`.
    if name.ends_with("velocity") && !name.starts_with(['x', 'y', 'z']) {
        return None;
    }
    QUANTITIES.iter().find_map(|quantity| {
        let is_near = |stem: &str| {
            quantity.spellings.iter().any(|spelling| {
                let typos = if spelling.len() < 7 { 1 } else { 2 };
                stem.len().abs_diff(spelling.len()) <= typos
                    && strsim::osa_distance(stem, spelling) <= typos
            })
        };
        let column = match quantity.columns {
            [column] => is_near(&name).then_some(*column),
            components => (['x', 'y', 'z'].into_iter().zip(components))
                .find(|(axis, _)| {
                    [name.strip_suffix(*axis), name.strip_prefix(*axis)]
                        .into_iter()
                        .flatten()
                        .any(is_near)
                })
                .map(|(_, column)| *column),
        };
        column.filter(|_| !rows.iter().any(quantity.is_given))
    })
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
