//! Evaluating a model. Few voxels fill or empty between two predictions, so only their coefficients are read.

use glam::{DVec3, DVec4, Vec4};
use granule_world::{State, StateError};

use crate::Model;
use crate::model::{PER_BODY, PER_VOXEL};

#[derive(Clone, Debug)]
pub(crate) struct Predictor {
    is_occupied: Vec<bool>,
    /// The sums of the occupied voxels' coefficients, for the field and for the loads.
    sums: [Vec<f64>; 2],
}

impl Predictor {
    /// Makes a predictor for which every voxel is empty.
    pub fn new(model: &Model) -> Self {
        let (header, sums) = (
            &model.header,
            model.header.blocks().map(|block| vec![0.0; block]),
        );
        let mut predictor = Self {
            is_occupied: vec![false; header.sensed.len()],
            sums,
        };
        predictor.count(model, header.sensed.len(), 1.0);
        predictor
    }

    /// Saves the sums themselves, since adding them up again in another order would round differently.
    pub fn save(&self, state: &mut State) {
        state.put("field.is_occupied", &self.is_occupied);
        state.put("field.motion_sums", &self.sums[0]);
        state.put("field.load_sums", &self.sums[1]);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.is_occupied = state.get_list("field.is_occupied", self.is_occupied.len())?;
        self.sums[0] = state.get_list("field.motion_sums", self.sums[0].len())?;
        self.sums[1] = state.get_list("field.load_sums", self.sums[1].len())?;
        Ok(())
    }

    fn count(&mut self, model: &Model, sensed: usize, sign: f64) {
        for (sums, coefficients) in self.sums.iter_mut().zip([&model.field, &model.loads]) {
            let block = &coefficients[sensed * sums.len()..];
            sums.iter_mut()
                .zip(block)
                .for_each(|(sum, &coefficient)| *sum += sign * f64::from(coefficient));
        }
    }

    pub fn observe(&mut self, model: &Model, density: &[f32]) {
        for (sensed, &voxel) in model.header.sensed.iter().enumerate() {
            let is_occupied = density[voxel as usize] >= model.header.threshold();
            if std::mem::replace(&mut self.is_occupied[sensed], is_occupied) != is_occupied {
                self.count(model, sensed, if is_occupied { 1.0 } else { -1.0 });
            }
        }
    }

    /// The index of each predicted voxel, with its velocity and the root of its granular temperature.
    pub fn motions(&self, model: &Model, controls: &[f64]) -> impl Iterator<Item = (usize, Vec4)> {
        let (drives, moved) = (model.header.drives(controls), &model.header.moved);
        let sums = self.sums[0].as_chunks::<PER_VOXEL>().0;
        moved.iter().enumerate().map(move |(index, &voxel)| {
            let terms = drives.iter().enumerate().map(|(drive, value)| {
                DVec4::from_array(sums[drive * moved.len() + index]) * *value
            });
            (voxel as usize, terms.sum::<DVec4>().as_vec4())
        })
    }

    /// The predicted force and torque on each body.
    pub fn loads(&self, model: &Model, controls: &[f64]) -> Vec<[DVec3; 2]> {
        let (bodies, sums) = (
            model.header.bodies.len(),
            self.sums[1].as_chunks::<PER_BODY>().0,
        );
        let drives = model.header.drives(controls);
        let part = |body: usize, start: usize| {
            let terms = drives.iter().copied().chain([1.0]).enumerate();
            terms
                .map(|(drive, value)| {
                    DVec3::from_slice(&sums[drive * bodies + body][start..]) * value
                })
                .sum()
        };
        (0..bodies)
            .map(|body| [part(body, 0), part(body, 3)])
            .collect()
    }
}
