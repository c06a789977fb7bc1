//! The wording of messages: advice for a word that is not allowed, lists and numbers.

/// The most choices that a message lists. More would bury its advice.
const LONGEST_LIST: usize = 16;

/// Advice for the unknown word `found`: the choice that was most likely meant, or else a list of all choices.
pub fn suggest<'a>(found: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    let choices: Vec<_> = choices.into_iter().collect();
    match nearest(found, &choices) {
        Some(choice) => format!("did you mean `{choice}`?"),
        None => format!("use {}", list(&choices)),
    }
}

/// The choices as part of a sentence, such as "`a`, `b` or `c`".
pub(crate) fn list(choices: &[&str]) -> String {
    let quoted = choices.iter().map(|choice| format!("`{choice}`"));
    let mut shown = Vec::from_iter(quoted.take(LONGEST_LIST));
    if choices.len() > LONGEST_LIST {
        shown.push(format!("one of {} more", choices.len() - LONGEST_LIST));
    }
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}

/// The choice that is a few typing errors from `found`, or shares its start or end as `rolling` does with
/// `rolling_friction`.
pub(crate) fn nearest<'a>(found: &str, choices: &[&'a str]) -> Option<&'a str> {
    let found = shorten(found).to_lowercase();
    let scored = choices.iter().filter_map(|&choice| {
        let lower = shorten(choice).to_lowercase();
        let typos = strsim::osa_distance(&found, &lower);
        let (short, long) = if found.len() < lower.len() {
            (&found, &lower)
        } else {
            (&lower, &found)
        };
        if typos <= (long.len() / 3).max(1) {
            Some(((0, typos), choice))
        } else if short.len() >= 3 && long.starts_with(short) {
            Some(((1, typos), choice))
        } else {
            (short.len() >= 3 && long.ends_with(short)).then_some(((2, typos), choice))
        }
    });
    scored.min().map(|(_, choice)| choice)
}

/// The user's text, cut to 48 characters so that it cannot swamp a message.
pub fn shorten(text: &str) -> String {
    let mut letters = text.chars();
    let shown: String = letters.by_ref().take(48).collect();
    shown + letters.next().map_or("", |_| "...")
}

/// A computed number as a message shows it, to four significant figures.
pub fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

#[cfg(test)]
mod tests {
    use super::suggest;

    #[test]
    fn finds_slips_and_longer_names_and_otherwise_lists() {
        let keys = ["friction", "rolling", "centre"];
        assert_eq!(suggest("center", keys), "did you mean `centre`?");
        assert_eq!(suggest("FRICTION", keys), "did you mean `friction`?");
        assert_eq!(suggest("rolling_friction", keys), "did you mean `rolling`?");
        assert_eq!(suggest("mu", keys), "use `friction`, `rolling` or `centre`");
    }
}
