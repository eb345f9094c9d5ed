//! Decides whether one word is a mistyping of another.

const KEYBOARD: [&str; 3] = ["qwertyuiop", "asdfghjkl", "zxcvbnm"];

/// How many edits `typed` is from `word`, if few enough to be a slip and not another word.
/// People mean a label's or an action's own name far more often than a synonym, so it gets more leeway.
pub fn distance(typed: &str, word: &str, is_name: bool) -> Option<usize> {
    let edits = strsim::osa_distance(typed, word);
    let same_start = typed.chars().next() == word.chars().next();
    let is_slip = match word.chars().count() {
        ..=3 => edits == 1 && is_slip_of_the_finger(typed, word),
        4..=5 => edits == 1 && ((is_name && same_start) || is_slip_of_the_finger(typed, word)),
        6 => edits == 1,
        7..=10 => edits == 1 || (edits == 2 && same_start),
        _ => edits <= 3,
    };
    is_slip.then_some(edits)
}

/// One edit turns a short word into many real ones ("ban", "bad", "bank"), so it counts only if a
/// finger explains it: swapped letters, a missed or doubled key, or the key next to the right one.
fn is_slip_of_the_finger(typed: &str, word: &str) -> bool {
    let (typed, word): (Vec<char>, Vec<char>) = (typed.chars().collect(), word.chars().collect());
    let at = typed.iter().zip(&word).take_while(|(a, b)| a == b).count();
    let Some(&wrong) = typed.get(at) else { return false };
    let near = |index: usize| word.get(index).is_some_and(|&right| are_neighbours(wrong, right));
    match typed.len().cmp(&word.len()) {
        std::cmp::Ordering::Less => at > 0,
        std::cmp::Ordering::Equal => near(at) || typed.get(at + 1) != word.get(at + 1),
        std::cmp::Ordering::Greater => near(at) || at.checked_sub(1).is_some_and(near),
    }
}

/// True of a key and itself, too.
fn are_neighbours(a: char, b: char) -> bool {
    KEYBOARD.iter().any(|row| row.find(a).zip(row.find(b)).is_some_and(|(a, b)| a.abs_diff(b) <= 1))
}
