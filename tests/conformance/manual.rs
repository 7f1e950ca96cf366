//! The manual names everything that a user can choose.

use stereon::{Mode, Settings};

#[test]
fn every_mode_is_on_the_page_of_displays() {
    let page = include_str!("../../docs/displays.md");
    let missing: Vec<Mode> =
        Mode::all().filter(|mode| !page.contains(&format!("`{mode}`"))).collect();
    assert_eq!(missing, []);
}

#[test]
fn every_setting_has_its_row_and_default() {
    let page = include_str!("../../docs/settings.md");
    for setting in Settings::default().iter() {
        let row = page.lines().find(|line| line.starts_with(&format!("| `{}` |", setting.key)));
        let default = if setting.key.ends_with("-matrix") {
            "Dubois".into()
        } else {
            format!("| `{}` |", setting.value)
        };
        assert!(row.is_some_and(|row| row.contains(&default)), "{setting:?}");
    }
}
