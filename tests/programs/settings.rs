//! The user's settings reach a host that knows nothing of them.

use stereon_tests::cards::{SIZE, WIDE};
use stereon_tests::stage::Stage;
use stereon_tests::toolchain::GLUT_HOST;

fn file(mode: &str) -> String {
    format!("mode = \"{mode}\"\nseparation = 0.8\nconvergence = 10\n")
}

/// Gives the host's log.
#[track_caller]
fn expect(stage: &Stage, habit: &str, environment: &[(&str, &str)], mode: &str) -> String {
    let host = stage.start(stage.command(&GLUT_HOST).arg(habit).envs(environment.iter().copied()));
    host.shows(mode, &WIDE.picture(mode, SIZE));
    host.quit()
}

#[test]
fn the_named_file_wins_over_the_current_folders_and_that_over_the_users() {
    let stage = Stage::new();
    stage.write("config/stereon.toml", &file("left"));
    assert_eq!(expect(&stage, "", &[], "left"), "");
    stage.write("stereon.toml", &file("right"));
    assert_eq!(expect(&stage, "", &[], "right"), "");
    stage.write("other.toml", &file("columns"));
    assert_eq!(expect(&stage, "", &[("STEREON_CONFIG", "other.toml")], "columns"), "");
}

#[test]
fn the_environment_wins_over_the_file_and_that_over_the_descriptor_key_by_key() {
    let (stage, habit) = (Stage::new(), "has-own-settings");
    assert_eq!(expect(&stage, habit, &[], "rows"), "");
    stage.write("stereon.toml", "mode = \"left\"\n");
    assert_eq!(expect(&stage, habit, &[], "left"), "");
    assert_eq!(expect(&stage, habit, &[("STEREON_MODE", "columns")], "columns"), "");
    assert_eq!(expect(&stage, habit, &[("STEREON_SWAP_EYES", "true")], "right"), "");
}

#[test]
fn a_bad_setting_is_logged_by_name_and_the_others_apply() {
    let stage = Stage::new();
    stage.write("stereon.toml", &(file("left") + "swap-eyes = \"perhaps\"\nseperation = 3\n"));
    let environment = [("STEREON_MODE", "hologram"), ("STEREON_CONVERGENCE", "-4")];
    let log = expect(&stage, "", &environment, "left");
    let faults = [
        ["stereon.toml, line 4", "perhaps"],
        ["stereon.toml, line 5", "seperation"],
        ["STEREON_MODE", "hologram"],
        ["STEREON_CONVERGENCE", "-4"],
    ];
    for [place, value] in faults {
        assert!(log.lines().any(|line| line.contains(place) && line.contains(value)), "{log}");
    }
    assert_eq!(log.lines().count(), faults.len(), "{log}");

    let quiet = [environment[0], ("STEREON_LOG", "off")];
    assert_eq!(expect(&stage, "", &quiet, "left"), "");
}

#[test]
fn a_broken_or_missing_file_is_logged_and_the_host_goes_on() {
    let stage = Stage::new();
    stage.write("stereon.toml", "mode: left\n");
    assert!(expect(&stage, "has-own-settings", &[], "rows").contains("mode: left"));
    let named = [("STEREON_CONFIG", "absent.toml")];
    assert!(expect(&stage, "has-own-settings", &named, "rows").contains("absent.toml"));
}
