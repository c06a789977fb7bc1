//! The built-in campaigns.

use granule_format::Example;

use super::Campaign;

impl Campaign {
    /// Every built-in campaign. Each varies a built-in scene.
    pub const EXAMPLES: &[Example] = &[
        Example::new(
            "bulldozer-campaign",
            include_str!("../../campaigns/bulldozer-campaign.ron"),
        ),
        Example::new(
            "calibration",
            include_str!("../../campaigns/calibration.ron"),
        ),
        Example::new(
            "pile-campaign",
            include_str!("../../campaigns/pile-campaign.ron"),
        ),
    ];
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_one_loads_and_has_a_name_that_no_scene_has() {
        for example in Campaign::EXAMPLES {
            Campaign::load(example.name, &[]).unwrap();
            assert!(Example::named(example.name).is_err(), "{}", example.name);
        }
    }
}
