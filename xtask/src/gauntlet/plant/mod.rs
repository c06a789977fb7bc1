//! Scenes of a plant, in which much of the material is at rest: belts, stockpiles, tall bins and slow tools.
//!
//! They need emitters, outlets and joints, so only Granule runs them. Lengths are in mean diameters, and gravity is 1.

pub mod belt;
pub mod bin;
pub mod stockpile;
pub mod tool;

use glam::{DVec3, dvec3};

use super::quantity::{Quantity, ROWS, Signal};
use super::random::Random;
use super::scene::Grain;
use super::units::EARTH;

/// A scene file as it is put together.
pub struct Plant {
    pub description: String,
    /// The mean diameter, in m.
    pub length: f64,
    pub duration: f64,
    pub quantity: Quantity,
    pub body_names: Vec<&'static str>,
    bodies: Vec<String>,
    /// The scene's other keys.
    keys: Vec<String>,
    /// How far the diameters spread to either side of the mean.
    spread: f64,
}

const DENSITY: f64 = 2600.0;

impl Plant {
    /// Draws the grains and their materials.
    fn new(random: &mut Random) -> Self {
        Self::with_wall_friction(random, None)
    }

    /// The same, with the walls' friction if it is given.
    fn with_wall_friction(random: &mut Random, wall_friction: Option<f64>) -> Self {
        let length = random.logarithmic(0.002, 0.08);
        // The softest grains are pressed in by about 1% of a diameter under a bed of ten layers.
        let modulus = random.logarithmic(3e4 * DENSITY * EARTH * length, 1e11);
        let friction = random.linear(0.3, 0.9);
        let wall_friction = wall_friction.unwrap_or_else(|| random.linear(0.3, 0.7));
        let (rolling, restitution) = (random.linear(0.05, 0.35), random.linear(0.1, 0.5));
        let weight = Grain::MASS * DENSITY * EARTH * length.powi(3);
        let cohesion = random.linear(-2.0, 1.0).max(0.0);
        let common = format!(
            "density: {DENSITY}, stiffness: Hertz(young: {modulus:e}, poisson: 0.3), restitution: {restitution}, rolling: {rolling}"
        );
        Self {
            description: format!(
                "Grains of {length:.2e} m and {modulus:.1e} Pa; friction {friction:.2}, rolling {rolling:.2}, cohesion {cohesion:.2} weights."
            ),
            length,
            duration: 0.0,
            quantity: Signal::CentreZ.mean("mean height", 0.0),
            body_names: Vec::new(),
            bodies: Vec::new(),
            keys: vec![format!(
                "materials: {{\"grain\": ({common}, friction: {friction}, cohesion: {:e}), \"wall\": ({common}, friction: {wall_friction})}}",
                cohesion * weight
            )],
            spread: random.linear(0.1, 0.35),
        }
    }

    /// The unit of time, in s.
    pub fn time_unit(&self) -> f64 {
        (self.length / EARTH).sqrt()
    }

    /// The weight of a mean grain, in N.
    fn weight(&self) -> f64 {
        Grain::MASS * DENSITY * EARTH * self.length.powi(3)
    }

    fn say(&mut self, sentence: String) {
        self.description = format!("{sentence} {}", self.description);
    }

    fn seconds(&self, time: f64) -> f64 {
        time * self.time_unit()
    }

    fn point(&self, point: DVec3) -> String {
        let DVec3 { x, y, z } = point * self.length;
        format!("({x:e}, {y:e}, {z:e})")
    }

    fn velocity(&self, velocity: DVec3) -> String {
        self.point(velocity / self.time_unit())
    }

    /// A velocity that is zero until a time.
    fn velocity_from(&self, start: f64, velocity: DVec3) -> String {
        let (start, velocity) = (self.seconds(start), self.velocity(velocity));
        format!("Table([({start:e}, (0, 0, 0)), ({start:e}, {velocity})])")
    }

    fn cuboid(&self, min: [f64; 3], max: [f64; 3]) -> String {
        let [min, max] = [min, max].map(|corner| self.point(corner.into()));
        format!("Box(min: {min}, max: {max})")
    }

    fn plane(&self, point: DVec3, normal: DVec3) -> String {
        let (point, DVec3 { x, y, z }) = (self.point(point), normal);
        format!("Plane(point: {point}, normal: ({x}, {y}, {z}))")
    }

    /// A mesh that draws a cross-section, given as (y, z), out along x in so many pieces.
    fn trough(&self, section: &[[f64; 2]], [from, to]: [f64; 2], pieces: u32) -> String {
        let along = |piece| from + (to - from) * f64::from(piece) / f64::from(pieces);
        let rung = |piece| Vec::from_iter(section.iter().map(|&[y, z]| dvec3(along(piece), y, z)));
        super::scene_file::strip(&Vec::from_iter((0..=pieces).map(rung)), self.length)
    }

    fn body(&mut self, name: &'static str, shape: String, motion: &str) {
        self.body_names.push(name);
        self.bodies.push(format!(
            "        \"{name}\": (material: \"wall\", shape: {shape}, motion: {motion}),\n"
        ));
    }

    fn floor(&mut self) {
        self.body("floor", self.plane(DVec3::ZERO, DVec3::Z), "Fixed");
    }

    /// Makes the scene periodic along y, from 0 to a width.
    fn slab(&mut self, width: f64) {
        (self.keys).push(format!("periodic: (y: (0, {:e}))", width * self.length));
    }

    fn sizes(&self) -> String {
        let [min, max] = [-self.spread, self.spread].map(|more| (1.0 + more) * self.length);
        format!("sizes: Uniform(min: {min:e}, max: {max:e}), material: \"grain\"")
    }

    /// Feeds so many grains in a unit of time, until a time.
    fn feed(&mut self, region: String, rate: f64, velocity: DVec3, until: f64) {
        self.keys.push(format!(
            "particles: [Emit(region: {region}, rate: PerSecond({:e}), velocity: {}, until: {:e}, {})]",
            rate / self.time_unit(),
            self.velocity(velocity),
            self.seconds(until),
            self.sizes()
        ));
    }

    /// Fills a box from the origin to a corner with grains, which settle to about 70% of its height.
    fn fill(&mut self, corner: [f64; 3]) {
        let count = (0.38 * corner.iter().product::<f64>() / Grain::MASS).round();
        let (region, sizes) = (self.cuboid([0.0; 3], corner), self.sizes());
        (self.keys).push(format!(
            "particles: [Fill(region: {region}, count: {count}, {sizes})]"
        ));
    }

    /// Removes what falls below a height.
    fn pit(&mut self, top: f64) {
        let region = self.cuboid([-500.0, -500.0, top - 100.0], [500.0, 500.0, top]);
        self.keys.push(format!("sinks: {{\"pit\": {region}}}"));
    }

    /// The text of the scene's file, with grains that are placed by a seed.
    pub fn text(&self, seed: u64) -> String {
        let duration = self.seconds(self.duration);
        format!(
            "// {}\nScene(\n    duration: {duration:e},\n    seed: {seed},\n    output: (every: {:e}, frames: false),\n    \
             bodies: {{\n{}    }},\n    {},\n)\n",
            self.description,
            duration / ROWS as f64,
            self.bodies.concat(),
            self.keys.join(",\n    "),
        )
    }
}
