//! Names as people type them: in any letter case, with `_` for `-`, and with slips.

fn letters(word: &str) -> impl Iterator<Item = char> {
    word.trim().chars().map(|letter| if letter == '_' { '-' } else { letter.to_ascii_lowercase() })
}

pub(crate) fn same_word(known: &str, typed: &str) -> bool {
    known.chars().eq(letters(typed))
}

/// A sentence that offers the nearest of `known`, or all of them when none is near.
pub(crate) fn suggestion(typed: &str, known: &[&str]) -> String {
    let typed: String = letters(typed).take(64).collect();
    let slips = |name: &str| strsim::damerau_levenshtein(name, &typed);
    match known.iter().min_by_key(|name| slips(name)) {
        Some(name) if slips(name) <= (name.len() / 3).max(1) => format!("Did you mean {name:?}?"),
        _ => format!("Choose one of {}.", known.join(", ")),
    }
}
