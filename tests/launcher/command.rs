//! The command: what passes through it, where it finds its library, and what it says.

use std::fs::{File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Stdio;

use stereon_tests::cards::{SIZE, WIDE};
use stereon_tests::stage::Stage;
use stereon_tests::toolchain::run;
use stereon_tests::xvfb::poll;

use crate::harness::{LAUNCHER, compile, launch, outcome};
use crate::modes::{VIEWER, shown};

const LIBRARY: &str = "libstereon_preload.so";

#[track_caller]
fn assert_one_line(log: &str, words: &str) {
    assert!(
        log.lines().count() == 1 && log.starts_with("stereon: ") && log.contains(words),
        "{log}"
    );
}

/// By another process: a file that one of our threads is writing cannot be run by the next.
fn install(stage: &Stage, from: &Path, to: &str) {
    run(stage.command(Path::new("install")).arg("-D").arg(from).arg(to));
}

#[test]
fn arguments_streams_and_the_exit_status_pass_through() {
    let stage = Stage::new();
    stage.write("input", "in\n");
    let script = r#"cat; printf '[%s]' "$@"; echo complaint >&2; exit 7"#;
    let mut command = launch(&stage, "", "sh");
    command.args(["-c", script, "sh", "--mode", "two words", "", "--", "--help"]);
    let seen = outcome(command.stdin(File::open(stage.path("input")).unwrap()));
    let printed = "in\n[--mode][two words][][--][--help]";
    assert_eq!(seen, (Some(7), printed.into(), "complaint\n".into()));
}

#[test]
fn signals_reach_the_program_and_end_the_command() {
    let stage = Stage::new();
    for (trap, ending) in
        [("", (None, Some(libc::SIGTERM))), ("trap 'exit 9' TERM;", (Some(9), None))]
    {
        let ready = stage.path(&format!("ready{}", trap.len()));
        let script = format!(r#"{trap} : > "$0"; read line"#);
        let mut command = launch(&stage, "", "sh");
        let mut child =
            command.args(["-c", &script]).arg(&ready).stdin(Stdio::piped()).spawn().unwrap();
        poll(|| ready.metadata()).unwrap();
        // SAFETY: the id is our child's, which has not been waited for.
        unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGTERM) };
        let status = child.wait().unwrap();
        assert_eq!((status.code(), status.signal()), ending);
    }
    let piped = launch(&stage, "", "sh").args(["-c", "kill -PIPE $$"]).status().unwrap();
    assert_eq!(piped.signal(), Some(libc::SIGPIPE));
}

#[test]
fn a_program_that_does_not_start_gives_a_shells_status() {
    let stage = Stage::new();
    stage.write("text", "");
    for (program, expected) in [("./missing", 127), ("./text", 126)] {
        let (status, _, log) = outcome(&mut launch(&stage, "", program));
        assert_eq!(status, Some(expected));
        assert_one_line(&log, program);
    }
}

#[test]
fn a_bad_setting_is_status_2_and_starts_nothing() {
    let stage = Stage::new();
    let refuses = |command: &mut std::process::Command| {
        let (status, printed, log) = outcome(command.arg("started"));
        assert_eq!((status, &*printed), (Some(2), ""));
        assert!(log.contains("sideways"), "{log}");
    };
    refuses(&mut launch(&stage, "--mode sideways", "echo"));
    refuses(launch(&stage, "", "echo").env("STEREON_MODE", "sideways"));
    stage.write("stereon.toml", "mode = 'sideways'");
    refuses(&mut launch(&stage, "", "echo"));
}

#[test]
fn the_library_is_found_beside_the_command_or_installed_or_said_to_be_missing() {
    let stage = Stage::new();
    for (folder, place) in [("a", "."), ("b/bin", "../lib/stereon"), ("c d/bin", "../lib/stereon")]
    {
        install(&stage, &LAUNCHER.join("stereon"), &format!("{folder}/stereon"));
        let mut command = stage.command(&stage.path(folder).join("stereon"));
        let (status, _, log) = outcome(command.args(["run", "--"]).arg(&*VIEWER));
        assert_eq!(status, Some(1));
        assert_one_line(&log, LIBRARY);

        install(&stage, &LAUNCHER.join(LIBRARY), &format!("{folder}/{place}/{LIBRARY}"));
        let viewer = stage.start(&mut command);
        viewer.shows(folder, &shown("red-cyan", SIZE));
        viewer.quit_silently();
    }
}

#[test]
fn log_info_says_what_was_done_and_why() {
    let stage = Stage::new();
    let viewer = stage.start(&mut launch(&stage, "--log info", &*VIEWER));
    viewer.shows("info", &shown("red-cyan", SIZE));
    let log = viewer.quit();
    for words in [LIBRARY, "has a stereo visual", "simulated", "red-cyan"] {
        assert!(log.contains(words), "{words}: {log}");
    }
}

#[test]
fn a_program_that_never_asks_for_stereo_runs_unchanged_with_one_line() {
    let stage = Stage::new();
    for habit in ["plain", "single-buffered"] {
        let viewer =
            stage.start(launch(&stage, "", &*VIEWER).args(["never-asks", "animates", habit]));
        viewer.shows(habit, &WIDE.picture("mono", SIZE));
        assert_one_line(&viewer.quit(), "--force");
    }
}

#[test]
fn static_setuid_and_vulkan_programs_run_unchanged_with_one_line() {
    let stage = Stage::new();
    stage.write("static.c", "int main(void) { return 0; }");
    let unlinked = compile("static", &[stage.path("static.c").to_str().unwrap()], &["-static"]);
    // Only root can make a file that runs as another user. Anybody else has the system's.
    let setuid = if stage.path("").metadata().unwrap().uid() == 0 {
        install(&stage, Path::new("/bin/true"), "setuid");
        chown(stage.path("setuid"), Some(65534), None).unwrap();
        std::fs::set_permissions(stage.path("setuid"), Permissions::from_mode(0o4755)).unwrap();
        stage.path("setuid")
    } else {
        "/bin/mount".into()
    };
    let vulkan = compile("vulkan", &["c/vulkan.c"], &["-lvulkan"]);
    for (program, words) in [(unlinked, "statically"), (setuid, "setuid"), (vulkan, "Vulkan")] {
        let (status, _, log) = outcome(launch(&stage, "", &program).arg("--version"));
        assert_eq!(status, Some(0), "{words}: {log}");
        assert_one_line(&log, words);
        assert_eq!(outcome(launch(&stage, "--log off", &program).arg("--version")).2, "");
    }
}
