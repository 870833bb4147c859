//! What a misspelt name may have been meant to be.

/// The known name that `found` is most likely a misspelling of.
pub fn nearest<'a>(found: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let found = found.to_lowercase();
    let length = found.chars().count();
    let allowed = (length / 3).clamp(1, 4);
    (known.into_iter())
        .filter(|name| length < 200 && name.chars().count().abs_diff(length) <= allowed)
        .map(|name| (strsim::osa_distance(&found, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed && distance < length)
        .min()
        .map(|(_, name)| name)
}

/// A hint for an unknown name: the near miss, or else the names that are known.
pub fn did_you_mean<'a>(found: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 16;
    // A bound on the search keeps a huge file full of errors from taking quadratic time.
    let known: indexmap::IndexSet<&str> = known.into_iter().take(5000).collect();
    if let Some(name) = nearest(found, known.iter().copied()) {
        return format!("did you mean `{name}`?");
    }
    let listed: Vec<String> = known.iter().take(LISTED).map(|name| format!("`{name}`")).collect();
    match known.len() {
        0 => "none is defined".into(),
        1..=LISTED => format!("the choices are {}", listed.join(", ")),
        _ => format!("the choices include {}", listed.join(", ")),
    }
}
