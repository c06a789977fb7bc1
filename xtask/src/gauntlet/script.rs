//! A scene as LAMMPS reads it, in the scene's own units.
//!
//! Grains are atoms of type 1. Type 2 is whatever body is made of atoms: a ball, the flight of a
//! screw, or the one atom that carries a lid's mass and position.

use std::f64::consts::{PI, TAU};

use anyhow::Result;
use glam::DVec3;

use super::damping;
use super::quantity::{ROWS, Signal};
use super::scene::{
    Axis, Body, Grain, Motion, POISSON, Press, Scene, Shape, Surface, hertz_factor, hertz_overlap,
};
use super::scene_file::OVERHANG;
use crate::lammps::{self, Atom};
use crate::statistics::least;

pub const DATA_FILE: &str = "start.data";
pub const TABLE_FILE: &str = "cohesion.table";
/// The script writes a step's number and the signal on each line of this file.
pub const RECORD_FILE: &str = "record.txt";
/// A force or torque is sampled once in this many steps, which is several times in any impact.
const SAMPLING: usize = 4;

pub struct Input {
    pub script: String,
    pub data: String,
    pub table: String,
    pub time_step: f64,
    pub steps: usize,
}

/// LAMMPS's longest time step: a fifth of the Rayleigh time of the smallest grain.
pub fn longest_step(scene: &Scene, modulus: f64) -> f64 {
    let radius = least(scene.grains.iter().map(|grain| grain.diameter)) / 2.0;
    let shear_wave_speed = (modulus / (2.0 * (1.0 + POISSON))).sqrt();
    0.2 * PI * radius / shear_wave_speed / (0.1631 * POISSON + 0.8766)
}

pub fn input(scene: &Scene, modulus: f64) -> Result<Input> {
    let signal = scene.quantity.signal;
    let sampling = if signal.is_rate() { SAMPLING } else { 1 };
    let row_steps = (scene.duration / ROWS as f64 / longest_step(scene, modulus)).ceil() as usize;
    let row_steps = row_steps.next_multiple_of(sampling);
    let steps = row_steps * ROWS;
    let time_step = scene.duration / steps as f64;

    let mut script = Script {
        scene,
        modulus,
        time_step,
        damping: damping::coefficient(scene.restitution),
        lines: Vec::new(),
        atoms: Vec::from_iter(scene.grains.iter().map(|grain| atom(1, grain, 1.0))),
    };
    script.start();
    for body in &scene.bodies {
        script.body(body);
    }
    script.signal(signal);
    let samples = if signal.is_rate() {
        row_steps / sampling
    } else {
        1
    };
    script.add(format!(
        "fix record all ave/time {sampling} {samples} {row_steps} v_signal file {RECORD_FILE} format \" %.12g\"\n\
         run {steps}\n"
    ));
    Ok(Input {
        script: script.lines.join("\n"),
        data: lammps::data_file(&script.atoms, 2, scene.bounds[0], scene.bounds[1])?,
        table: cohesion_table(scene.cohesion),
        time_step,
        steps,
    })
}

/// A table of the pair force that matches Granule's cohesion: a constant pull, across a gap of up to 2% of the reduced
/// radius r*.
fn cohesion_table(pull: f64) -> String {
    let reach = 1.0 + 0.02 * 0.25;
    format!("# Cohesion\n\nPULL\nN 2 R 0.5 {reach}\n\n1 0.5 0 -{pull}\n2 {reach} 0 -{pull}\n")
}

fn atom(kind: u32, grain: &Grain, density: f64) -> Atom {
    Atom {
        kind,
        diameter: grain.diameter,
        density,
        position: grain.position,
        velocity: grain.velocity,
        spin: grain.spin,
    }
}

fn words(vector: DVec3) -> String {
    format!("{} {} {}", vector.x, vector.y, vector.z)
}

struct Script<'a> {
    scene: &'a Scene,
    modulus: f64,
    time_step: f64,
    damping: f64,
    lines: Vec<String>,
    atoms: Vec<Atom>,
}

impl Script<'_> {
    fn add(&mut self, lines: impl Into<String>) {
        self.lines.push(lines.into());
    }

    /// The Hertz-Mindlin contact law. Its stiffness factors are given directly, so that a wall has the same ones as a
    /// pair of grains.
    fn law(&self, Surface { friction, rolling }: Surface) -> String {
        let normal = hertz_factor(self.modulus);
        let mindlin = 2.0 * self.modulus / ((1.0 + POISSON) * (2.0 - POISSON));
        // In a dense flow, the compliance of the tangential spring is what keeps a softened run from the stiff limit.
        // So a reference run has the stiffest spring that the time step allows.
        let is_reference =
            self.scene.closed_form.is_none() && self.modulus >= self.scene.moduli.stiff;
        let tangential = if is_reference { 3.0 * mindlin } else { mindlin };
        let mut law = format!(
            "hertz {normal} {} tangential mindlin {tangential} 0.5 {friction} damping tsuji",
            self.damping
        );
        if rolling > 0.0 {
            // The rolling spring is about as stiff as the normal one is under a force of 1.
            let spring = 1.0 / hertz_overlap(1.0, 0.25, self.modulus);
            let dashpot = (spring * Grain::MASS).sqrt();
            law += &format!(" rolling sds {spring} {dashpot} {rolling}");
        }
        law + " limit_damping"
    }

    fn start(&mut self) {
        let scene = self.scene;
        // A fixed boundary (f) removes the grains that cross it, and a shrink-wrapped one (m) moves out with them.
        let is_draining = scene.quantity.signal == Signal::MassHeld;
        let face = if is_draining { "f" } else { "m" };
        let faces = (scene.periodic).map(|repeats| if repeats { "p" } else { face });
        let boundary = faces.join(" ");
        let has_ball = (scene.bodies.iter()).any(|body| matches!(body.shape, Shape::Ball { .. }));
        let lists = if has_ball { "multi" } else { "bin" };
        self.add(format!(
            "units lj\natom_style sphere\natom_modify map array\nnewton off\nboundary {boundary}\n\
             read_data {DATA_FILE}\ngroup grains type 1\ngroup others type 2\ncomm_modify vel yes\n\
             neighbor 0.3 {lists}\nneigh_modify delay 0 every 1 check yes\ntimestep {}\n\
             fix move grains nve/sphere",
            self.time_step
        ));
        let gravity = scene.units.gravity;
        if gravity > 0.0 {
            self.add(format!("fix weight grains gravity {gravity} vector 0 0 -1"));
        }
        let law = self.law(scene.surface);
        if scene.cohesion > 0.0 {
            self.add(format!(
                "pair_style hybrid/overlay granular table linear 100\n\
                 pair_coeff * * granular {law}\npair_coeff 1 1 table {TABLE_FILE} PULL"
            ));
        } else {
            self.add(format!("pair_style granular\npair_coeff * * {law}"));
        }
    }

    fn body(&mut self, body: &Body) {
        let (name, law) = (body.name, self.law(body.surface));
        // The load on a body is the difference in the total force on the grains before and after the body adds its own.
        let is_weighed = matches!(body.motion, Motion::Press(_))
            || self.scene.quantity.signal == Signal::Drag(name);
        if is_weighed {
            self.add(format!("fix before_{name} grains setforce NULL NULL NULL"));
        }
        match (&body.shape, body.motion) {
            (&Shape::Wall { axis, at, facing }, Motion::Fixed | Motion::Belt { .. }) => {
                let sides = match facing > 0.0 {
                    true => format!("{at} NULL"),
                    false => format!("NULL {at}"),
                };
                let belt = match body.motion {
                    Motion::Belt { speed } => format!(" shear x {speed}"),
                    _ => String::new(),
                };
                let fix = format!("fix {name} grains wall/gran granular {law}");
                self.add(format!("{fix} {}plane {sides}{belt}", axis.name()));
            }
            (&Shape::Wall { axis, at, facing }, _) => {
                let [point, normal] = [at, facing].map(|size| words(axis.direction() * size));
                self.region(body, name, &format!("plane {point} {normal} side in"));
            }
            (Shape::Block { min, max }, _) => {
                let sides = [0, 1, 2].map(|axis| format!("{} {}", min[axis], max[axis]));
                self.region(body, name, &format!("block {} side out", sides.join(" ")));
            }
            (&(Shape::Tube { axis, radius } | Shape::Shaft { axis, radius }), _) => {
                let is_hollow = matches!(body.shape, Shape::Tube { .. });
                let side = if is_hollow { "in" } else { "out" };
                let [low, high] = self.scene.bounds.map(|corner| corner[axis as usize]);
                let (axis, from, to) = (axis.name(), low - OVERHANG, high + OVERHANG);
                let cylinder = format!("cylinder {axis} 0 0 {radius} {from} {to} side {side}");
                self.region(body, name, &cylinder);
            }
            (Shape::Plates { corners }, _) => {
                for (index, &[from, to]) in corners.array_windows().enumerate() {
                    let [point, normal] = [from, (to - from).cross(DVec3::Y)].map(words);
                    let plane = format!("plane {point} {normal} side in");
                    self.region(body, &format!("{name}_{index}"), &plane);
                }
            }
            (&Shape::Flight { radii, pitch }, motion) => self.flight(radii, pitch, motion, &law),
            (Shape::Ball { start, density }, _) => {
                self.atoms.push(atom(2, start, *density));
                self.add(format!(
                    "pair_coeff 1 2 {law}\nfix fly others nve/sphere\nfix fall others gravity {} vector 0 0 -1",
                    self.scene.units.gravity
                ));
            }
        }
        if is_weighed {
            self.add(format!("fix after_{name} grains setforce NULL NULL NULL"));
        }
        if let (&Shape::Wall { at, .. }, Motion::Press(press)) = (&body.shape, body.motion) {
            self.press(name, at, press);
        }
    }

    /// A wall in the shape of a region, which moves as the body does.
    fn region(&mut self, body: &Body, name: &str, shape: &str) {
        let motion = match (body.motion, &body.shape) {
            (Motion::Spin { axis, speed }, _) => {
                self.add(format!("variable turn_{name} equal {speed}*step*dt"));
                format!(" rotate v_turn_{name} 0 0 0 {}", words(axis.direction()))
            }
            (Motion::Shake { amplitude, period }, _) => {
                for (axis, size) in [("x", amplitude.x), ("z", amplitude.z)] {
                    let shift = format!("{size}*(1-cos({}*step*dt))", TAU / period);
                    self.add(format!("variable {axis}_{name} equal {shift}"));
                }
                format!(" move v_x_{name} NULL v_z_{name}")
            }
            (Motion::Press(_), Shape::Wall { at, .. }) => {
                let atom = self.scene.grains.len() + 1;
                self.add(format!("variable z_{name} equal z[{atom}]-{at}"));
                format!(" move NULL NULL v_z_{name}")
            }
            _ => String::new(),
        };
        let is_measured = self.scene.quantity.signal == Signal::Torque(body.name);
        self.add(format!(
            "region {name} {shape}{motion}\nfix {name} grains wall/gran/region granular {} region {name}{}",
            self.law(body.surface),
            if is_measured { " contacts" } else { "" }
        ));
    }

    /// LAMMPS has no wall that holds a force, so the lid follows an atom that feels the lid's load.
    /// That atom is as light as a stable time step allows.
    fn press(&mut self, name: &str, height: f64, Press { force, ramp, speed }: Press) {
        const MASS_IN_GRAINS: f64 = 10.0;
        let [low, high] = self.scene.bounds;
        let carrier = Grain::at_rest(low.midpoint(high).with_z(height), 1.0);
        self.atoms.push(atom(2, &carrier, MASS_IN_GRAINS));
        let first = Press::FIRST_SHARE;
        self.add(format!(
            "neigh_modify exclude type 1 2\n\
             variable share equal {first}+{}*step*dt\n\
             variable net equal f_before_{name}[3]-f_after_{name}[3]-{force}*(v_share+(v_share>1)*(1-v_share))\n\
             fix push others setforce 0 0 v_net\nfix carry others nve/limit {}",
            (1.0 - first) / ramp,
            speed * self.time_step
        ));
    }

    /// LAMMPS has no meshes, so a flight is a sheet of overlapping spheres.
    fn flight(&mut self, [inner, outer]: [f64; 2], pitch: f64, motion: Motion, law: &str) {
        const SPACING: f64 = 0.7;
        let turns = self.scene.bounds[1].x / pitch;
        let radii = (0..).map(|ring| inner + SPACING * (f64::from(ring) + 0.5));
        for radius in radii.take_while(|radius| *radius < outer) {
            let count = (turns * pitch.hypot(TAU * radius) / SPACING) as u32;
            self.atoms.extend((0..count).map(|index| {
                let place =
                    Shape::on_flight(radius, turns * f64::from(index) / f64::from(count), pitch);
                atom(2, &Grain::at_rest(place, 1.0), 1e3)
            }));
        }
        self.add(format!("pair_coeff 1 2 {law}"));
        self.add("neigh_modify exclude type 2 2");
        if let Motion::Spin { axis, speed } = motion {
            let axis = words(Axis::direction(axis) * speed.signum());
            let period = TAU / speed.abs();
            self.add(format!("fix turn others move rotate 0 0 0 {axis} {period}"));
        }
    }

    /// Defines the variable `signal`.
    fn signal(&mut self, signal: Signal) {
        let formula = match signal {
            Signal::KineticEnergy => {
                self.add("compute flight grains ke\ncompute spin grains erotate/sphere");
                "c_flight+c_spin".into()
            }
            Signal::CentreX => "xcm(grains,x)".into(),
            Signal::CentreZ => "xcm(grains,z)".into(),
            Signal::MassHeld => {
                self.add("thermo_modify lost ignore\nregion held block INF INF INF INF 0 INF");
                "mass(grains,held)".into()
            }
            Signal::Height(_) => "xcm(others,z)".into(),
            Signal::Drag(body) => format!("f_before_{body}[1]-f_after_{body}[1]"),
            Signal::Torque(body) => {
                // Columns 2 to 4 are the force on a grain, and 5 to 7 the point at which it acts.
                self.add(format!(
                    "variable torque atom f_{body}[6]*f_{body}[2]-f_{body}[5]*f_{body}[3]\n\
                     compute torque grains reduce sum v_torque"
                ));
                "c_torque".into()
            }
        };
        self.add(format!("variable signal equal {formula}"));
    }
}
