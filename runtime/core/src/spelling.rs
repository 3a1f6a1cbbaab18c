//! Finds the name that a misspelt one was meant to be.

/// The candidate closest to `name` in any letter case, if it is close enough to be a slip.
pub fn nearest<T: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = T>) -> Option<T> {
    const LONGEST: usize = 200;
    let letters = |text: &str| -> Vec<char> { text.chars().flat_map(char::to_lowercase).collect() };
    let wanted = letters(name);
    if wanted.len() > LONGEST {
        return None;
    }
    let allowed = (wanted.len() / 3).min(4);
    let scored = candidates.into_iter().filter_map(|candidate| {
        let length = candidate.as_ref().chars().count();
        let distance = (length.abs_diff(wanted.len()) <= allowed)
            .then(|| distance(&wanted, &letters(candidate.as_ref())))?;
        (distance <= allowed).then_some((distance, candidate))
    });
    let best = scored.min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref())));
    best.map(|(_, candidate)| candidate)
}

/// The edits between two words, where swapping two neighbours counts as one.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut older: Vec<usize> = vec![0; b.len() + 1];
    let mut above: Vec<usize> = (0..=b.len()).collect();
    let mut row: Vec<usize> = older.clone();
    for i in 0..a.len() {
        row[0] = i + 1;
        for j in 0..b.len() {
            let replaced = above[j] + usize::from(a[i] != b[j]);
            row[j + 1] = replaced.min(above[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                row[j + 1] = row[j + 1].min(older[j - 1] + 1);
            }
        }
        (older, above, row) = (above, row, older);
    }
    above[b.len()]
}
