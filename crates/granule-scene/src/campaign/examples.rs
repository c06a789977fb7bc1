//! The built-in campaigns.

use super::Campaign;
use crate::examples::Example;

impl Campaign {
    /// Every built-in campaign. Each varies a built-in scene.
    pub const EXAMPLES: &[Example] = &[
        Example {
            name: "bulldozer-campaign",
            text: include_str!("../../campaigns/bulldozer-campaign.ron"),
        },
        Example {
            name: "calibration",
            text: include_str!("../../campaigns/calibration.ron"),
        },
        Example {
            name: "pile-campaign",
            text: include_str!("../../campaigns/pile-campaign.ron"),
        },
    ];
}

#[cfg(test)]
mod tests {
    use crate::{Campaign, Example};

    #[test]
    fn every_one_loads_and_has_a_name_that_no_scene_has() {
        for example in Campaign::EXAMPLES {
            Campaign::load(example.name, &[]).unwrap();
            assert!(Example::named(example.name).is_err(), "{}", example.name);
        }
    }
}
