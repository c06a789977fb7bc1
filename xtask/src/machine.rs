//! The machine that a figure was measured on.

/// The processor's model, or its architecture where the system does not say.
pub fn processor() -> String {
    let description = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    (description.lines())
        .find_map(|line| line.strip_prefix("model name")?.split_once(':'))
        .map_or(std::env::consts::ARCH, |(_, model)| model.trim())
        .to_owned()
}
