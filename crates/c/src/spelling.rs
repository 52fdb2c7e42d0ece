//! "Did you mean".

/// The candidate that `name` is most likely a slip for. Of equally near ones, the first wins.
pub(super) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let allowed = (name.len() / 3).min(3);
    let plausible = |candidate: &&str| *candidate != name && candidate.len().abs_diff(name.len()) <= allowed;
    let distances = (candidates.into_iter().filter(|_| name.len() < 64).filter(plausible))
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate));
    distances.filter(|found| found.0 <= allowed).min_by_key(|found| found.0).map(|found| found.1)
}

pub(super) fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(name, candidates).map(|meant| format!("did you mean `{meant}`?"))
}
