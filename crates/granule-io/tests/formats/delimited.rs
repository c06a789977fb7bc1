use std::f64::consts::TAU;

use glam::DVec3;
use granule_io::read_particles;

use crate::{assert_refused, rows, with_file};

#[test]
fn every_dialect_gives_the_same_particle() {
    for text in [
        "x,y,z,diameter\n1.5,-2,3,0.013",
        "Radius[m] PosX[m] PosY[m] PosZ[m]\r\n 0.0065 1.5 -2 3\r\n\r\n",
        "Z\tY\tX\tD\r3\t-2\t1.5\t0.013\r",
        "x\t\ty\tz\td\n1.5\t-2  3\t0.013\n",
        "sep=;\nx;y;z;diameter;;\n1,5;-2;3;0,013;;\n;;;;;\n",
        "x,y,z,diameter\n\"1,5\",\"-2\",\"3\",\"0,013\"\n",
        "x [mm]  y [cm]  z (m)  diameter [µm]\n1500 -200 3 13000\n",
        "x_mm,y_mm,z_mm,Particle Diameter (mm)\n1500,-2000,3000,13\n",
        "x,y,z,d\nm,m,m,mm\n1.5,-2,3,13\n",
        "x,y,z,d\r\r\nm,m,m,mm\r\r\n1.5,-2,3,13\r\r\n",
        "x[m],y[m],z[m],d[m],X[m],Points:0 [mm]\n1.5,-2,3,0.013,1.50,1500\n",
        "\"Position\nX\";y;z;\"Diameter\r\n[m]\"\r\n1,5;-2;3;0,013\r\n",
        "x y z d\n--- --- --- ---\n1.5 -2 3 0.013\n",
        "\"radius\",\"Points:0\",\"Points:1\",\"Points:2\"\n0.0065,1.5,-2,3\n",
        "A 5\" bed\n4000 atoms\n\n# note\nx, y, z, d\n\n// note\n+1.5, \u{2212}2, 3., 1.3D-2\n",
        "# x y z diameter\n# in metres\n1.5 -2 3 0.013 # the only one\n",
        "# columns: x y z diameter\nd,x,y,z\n0.013,1.5,-2,3\n",
        "x,y,z,d\n# formerly z y x d\n1.5,-2,3,0.013\n",
        ",x,y,z,r,radius,diameter,note\n0,1.5,-2,3,99,0.0065,0.013,\"a, \"\"b\"\"\nc\"\n",
    ] {
        let found: Vec<_> = rows(text)
            .iter()
            .map(|row| (row.position, row.diameter))
            .collect();
        assert_eq!(found, [(DVec3::new(1.5, -2.0, 3.0), 0.013)], "{text:?}");
    }
}

#[test]
fn optional_columns_are_converted_and_unused_ones_listed() {
    let text = "x y z d vx[mm/s] vy[m/s] vz[cm/s] wx[rpm] wy wz type material density[g/cm3] x_old\n\
                \n\
                0 0 0 1 500 2 300 60 5 6 2.0 \"iron ore\" 3.5 9\n";
    let file = with_file(text, read_particles).unwrap();
    let row = &file.rows[0];
    assert_eq!(row.velocity, DVec3::new(0.5, 2.0, 3.0));
    assert!(row.spin.abs_diff_eq(DVec3::new(TAU, 5.0, 6.0), 1e-14));
    assert_eq!(
        (row.line, row.kind, row.density),
        (3, Some(2), Some(3500.0))
    );
    assert_eq!(row.material.as_deref(), Some("iron ore"));
    assert_eq!(file.ignored_columns, ["x_old"]);
}

#[test]
fn doubtful_tables_are_refused_at_their_line() {
    for (text, line, words) in [
        ("1,2,3,4\n", 1, "no header"),
        ("title\nx,y,diameter\n1,2,3\n", 2, "no column for z"),
        (
            "x,y,z,r,g,b\n1,2,3,9,9,9\n",
            1,
            "no column for diameter or radius",
        ),
        ("x,y,z,d,PosX\n1,2,3,4,1\n1,2,3,4,5\n", 3, "both give x"),
        ("x,y,z,d\n1,2,3,4\nx,y,z,d\n1,2,3,4\n", 3, "several frames"),
        (
            "id,x,y,z,d\n1,1,2,3,4\nTotal:,1,2,3,4\n,,,,\n",
            3,
            "sum up the others",
        ),
        ("x,y,z,d,vx,vy\n", 1, "without vz"),
        ("x,y,z,d[mesh]\n", 1, "unknown unit `mesh`"),
        ("x[mm],y[mm],z[mm],d\n", 1, "`d` has no unit"),
        ("x,y,z,radius,diameter\n0,0,0,1,1\n", 2, "not twice"),
        ("x,y,z,d\n1,2,3,0,5\n", 2, "decimal commas"),
        ("x,y,z,d,note\n1,2,3,4\n", 2, "this row 4"),
        ("x,y,z,d\n1,,3,4\n", 2, "y is empty"),
        ("x,y,z,d\r\n\r\nNaN,2,3,4\r\n", 3, "not finite"),
        ("x,y,z,d\n#N/A,2,3,4\n", 2, "not a number"),
        ("x,y,z,radius\n1,2,3,0\n", 2, "above zero"),
        ("x,y,z,radius\n1,2,3,1e308\n", 2, "must be finite"),
        ("x,y,z,d,type\n1,2,3,4,1.5\n", 2, "whole number"),
        ("x,y,z,d,clump\n1,2,3,4,-2\n", 2, "or -1 for none"),
        ("x\ty\tz\td\n1,234\t2\t3\t4\n", 2, "decimals or thousands"),
        ("x;y;z;d\n1;2;3;0,5\n1.234;2;3;1\n", 3, "mixes commas"),
        (
            "x,y,z,d,n\n1,2,3,4,\"a\nb\"\n1,2,3,4,\"c\n1,2,3,4,d\n",
            4,
            "quote",
        ),
        (
            "material,x,y,z,d\n#2 sand,1,2,3,4\n",
            2,
            "could be a comment",
        ),
    ] {
        assert_refused(with_file(text, read_particles), Some(line), words);
    }
    assert_refused(with_file(" \n", read_particles), None, "empty");
}

#[test]
fn a_unit_above_the_header_is_warned_of_unless_the_columns_have_their_own() {
    for (head, warnings) in [
        ("# units: mm\nx,y,z,d", 1),
        ("All lengths in µm\nx,y,z,d", 1),
        ("# units: mm\nx[mm],y[mm],z[mm],d[mm]", 0),
        ("# units in m\nx,y,z,d", 0),
        ("A bed of 10 mm pellets\nx,y,z,d", 0),
    ] {
        let file = crate::with_file(format!("{head}\n0,0,0,0.01\n"), granule_io::read_particles);
        assert_eq!(file.unwrap().warnings().len(), warnings, "{head}");
    }
}
