//! Windows that are resized, moved, put full screen, or two.

use std::process::Stdio;

use stereon_tests::xvfb::{Xvfb, poll};

use super::overlay::reads;
use super::{EYE_COLORS, Running, SCREEN, Viewer, folder_with_photo, has_color};
use crate::draw::cards::{self, FRONT, LEFT, RIGHT, Shot};
use crate::part;

on_both_backends!(
    the_picture_follows_the_windows_size,
    full_screen_fills_the_screen_and_escape_leaves_it,
    rows_keep_their_parity_to_the_screen_when_the_window_moves,
    two_windows_show_one_eye_each,
);

fn the_picture_follows_the_windows_size(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), cards::folder(1.0));
    let flags = format!("{FRONT} --mode side-by-side --samples 4");
    let mut viewer = Viewer::open(&xvfb, &folder, backend, [400, 200], &flags);
    viewer.send("key i");
    for [width, height] in [[400, 200], [700, 333], [300, 450]] {
        viewer.send(&format!("windowsize WINDOW 1 1 windowsize WINDOW {width} {height}"));
        viewer.area = [0, 0, width, height];
        viewer.sees("the new size", |screen| Shot::FRONT.check_both(screen));
    }
    let said = viewer.end_with("q");
    assert!(said.lines().all(|line| line.contains("too small for side-by-side")), "{said}");
}

fn full_screen_fills_the_screen_and_escape_leaves_it(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), cards::folder(1.0));
    let mut openbox = xvfb.command("openbox");
    // It runs its start-up command in the home folder.
    openbox.env("HOME", folder.path("")).env("XDG_CACHE_HOME", folder.path(""));
    openbox.stdout(Stdio::null()).stderr(Stdio::null());
    let _manager = Running::start(openbox.args(["--sm-disable", "--startup", "touch ready"]));
    poll(|| std::fs::metadata(folder.path("ready"))).unwrap();
    let mut viewer = Viewer::open(
        &xvfb,
        &folder,
        backend,
        [400, 300],
        &format!("{FRONT} --mode left --full-screen"),
    );
    viewer.area = [0, 0, SCREEN[0], SCREEN[1]];
    let is_full =
        |screen: &_| Shot::FRONT.check(screen, LEFT).and(has_color(screen, [799, 0], [0x40; 3]));
    viewer.sees("full screen", is_full);
    viewer.send("key Escape");
    viewer.sees("the desktop", |screen| has_color(screen, [799, 0], [0; 3]));
    viewer.send("key f");
    viewer.sees("full screen again", is_full);
    viewer.quit();
}

fn rows_keep_their_parity_to_the_screen_when_the_window_moves(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), folder_with_photo());
    let mut viewer = Viewer::open(&xvfb, &folder, backend, [402, 201], "l.png r.png --mode rows");
    viewer.area = [0, 0, 100, 100];
    for top in [10, 11, 12, 15] {
        viewer.send(&format!("windowmove WINDOW 10 {top}"));
        viewer.sees("the left eye on even rows", |screen| {
            has_color(screen, [50, top - 1], [0; 3])?;
            (top..top + 40).try_for_each(|y| has_color(screen, [50, y], EYE_COLORS[y as usize % 2]))
        });
    }
    viewer.quit();
}

fn two_windows_show_one_eye_each(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), cards::folder(1.0));
    let mut viewer =
        Viewer::open(&xvfb, &folder, backend, [360, 300], &format!("{FRONT} --two-windows"));
    viewer.area = [0, 0, SCREEN[0], SCREEN[1]];
    let right = viewer.find("right eye");
    viewer.send(&format!("windowmove {right} 400 0"));
    let narrow_the_right = format!("windowsize {right} 300 280");
    for (events, [width, height], sides) in [
        ("windowraise WINDOW", [360, 300], [LEFT, RIGHT]),
        ("key x", [360, 300], [RIGHT, LEFT]),
        ("windowsize WINDOW 380 400", [380, 400], [RIGHT, LEFT]),
        ("windowsize WINDOW 340 280", [340, 280], [RIGHT, LEFT]),
        (&narrow_the_right, [300, 280], [RIGHT, LEFT]),
    ] {
        viewer.send(events);
        viewer.sees(events, |screen| {
            [0, 400].into_iter().zip(sides).try_for_each(|(left, side)| {
                let window = part(screen, [left, 0, width, height]);
                Shot::FRONT.check(&window, side).and(reads(&window, "quad-buffer"))
            })
        });
    }
    viewer.sees("background beside the picture", |screen| has_color(screen, [320, 100], [0x40; 3]));
    viewer.quit();
}
