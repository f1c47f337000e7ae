//! Finds the intended name for a misspelt one.

/// The known name that `name` is most likely a slip for.
pub fn near_miss<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    const LONGEST: usize = 64;
    let plain = |name: &str| name.to_lowercase().replace(['-', ' '], "_");
    let allowed = (name.chars().count() / 4).min(2);
    let wanted = plain(name);
    let close = known
        .into_iter()
        .filter(|known| name.len() <= LONGEST && known.len().abs_diff(name.len()) <= allowed);
    let distances = close.map(|known| (strsim::osa_distance(&wanted, &plain(known)), known));
    let near = distances.filter(|&(distance, _)| distance <= allowed && name.len() > 1);
    near.min_by_key(|&(distance, _)| distance).map(|(_, known)| known)
}
