//! Set-up among many bodies, each of which is found by a search, against a trial of every pair.

use crate::Desk;

const RADIUS: f64 = 0.008;

/// The centres of 125 pegs.
fn pegs() -> impl Iterator<Item = [f64; 3]> {
    (0..125).map(|peg| [peg % 5, peg / 5 % 5, peg / 25].map(|line| 0.015 + 0.03 * f64::from(line)))
}

fn desk() -> Desk {
    let bodies = pegs().zip(0..).map(|([x, y, z], number)| {
        let shape = format!("Sphere(centre: ({x}, {y}, {z}), radius: {RADIUS})");
        format!(r#""peg{number}": (shape: {shape}, material: "steel"),"#)
    });
    let (desk, bodies) = (Desk::new(), String::from_iter(bodies));
    let scene = (crate::BALL.replace("bodies: {", &format!("bodies: {{{bodies}")))
        .replace("duration: 0.5", "duration: 0");
    desk.write("ball.ron", scene);
    desk
}

#[test]
fn fills_keep_clear_of_every_body() {
    let desk = desk();
    // The fills are placed at random, pushed apart, and minimised.
    for (count, dense) in [(800, false), (2200, false), (2700, true)] {
        let fill = format!(
            r#"particles.0=Fill(region: Box(min: (0, 0, 0), max: (0.15, 0.15, 0.15)), count: {count},
                sizes: Single(0.01), material: "ore", dense: {dense})"#
        );
        desk.run(&[&fill]);
        let [x, y, z] = ["x", "y", "z"].map(|axis| desk.column::<f64>("out/final.csv", axis));
        assert_eq!(x.len(), count);
        for (index, peg) in (0..count).flat_map(|index| pegs().map(move |peg| (index, peg))) {
            let distance = (x[index] - peg[0])
                .hypot(y[index] - peg[1])
                .hypot(z[index] - peg[2]);
            assert!(distance > RADIUS + 0.005 - 1e-9, "{distance}");
        }
    }
}

#[test]
fn the_body_that_holds_the_most_particles_is_named() {
    // One particle is in the first peg, two are in the last, and one is in none.
    let items = [0.015, 0.132, 0.139, 0.15]
        .map(|at| format!("(position: ({at}, {at}, {at}), diameter: 0.004)"));
    let items = format!("particles.0.items=[{}]", items.join(", "));
    let said = desk().succeed("check ball.ron", &[&items]).stderr;
    assert!(
        said.contains("inside `peg124`: 2 of 4") && said.contains("(item 1)"),
        "{said}"
    );
}
