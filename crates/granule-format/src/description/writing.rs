//! Writing a scene's keys. This is not derived, because two fields share the key `reduction`.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::Description;

/// The most keys that a scene has.
const KEYS: usize = 24;

impl Serialize for Description {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Every field is named, so that a new one cannot be left unwritten.
        let Self {
            version,
            duration,
            time_step,
            gravity,
            seed,
            controls,
            materials,
            pairs,
            bodies,
            joints,
            clumps,
            clump_meshes,
            air,
            particles,
            sinks,
            outlets,
            periodic,
            planar,
            elastic,
            solver,
            reduction,
            second_reduction,
            output,
            fields,
            measures,
        } = self;
        let mut scene = serializer.serialize_struct("Scene", KEYS)?;
        macro_rules! keys {
            ($($key:ident $(if $is_written:expr)?),+) => {
                $(if true $(&& $is_written)? {
                    scene.serialize_field(stringify!($key), $key)?;
                })+
            };
        }
        keys!(version, duration, time_step if time_step.is_some(), gravity, seed, controls, materials, pairs);
        keys!(bodies, joints, clumps, clump_meshes if !clump_meshes.is_empty());
        keys!(particles, sinks, outlets, air if air.is_some(), periodic if periodic.is_some());
        keys!(planar if planar.is_some(), elastic if elastic.is_some(), solver);
        let listed = Vec::from_iter(reduction.iter().chain(second_reduction));
        match second_reduction {
            Some(_) => scene.serialize_field("reduction", &listed)?,
            None => scene.serialize_field("reduction", reduction)?,
        }
        keys!(output, fields if fields.is_some(), measures if !measures.is_empty());
        scene.end()
    }
}
