//! Unchanged programs that know quad-buffer stereo. Each shows something near above something far.

use stereon::Picture;
use stereon_tests::pictures::{centroid, crop};
use stereon_tests::stage::Stage;
use stereon_tests::toolchain::in_project;

use crate::harness::launch;

/// What to measure, as shares of the picture's height. They leave out a menu bar and a prompt.
const ROWS: [[f64; 2]; 2] = [[0.07, 0.33], [0.6, 0.88]];
const SIZE: [u32; 2] = [640, 480];

/// Right minus left in pixels of the whole picture, across and down, for the upper and the lower
/// thing.
fn parallax(seen: &Picture, mode: &str) -> Option<[[f64; 2]; 2]> {
    let [width, height] = SIZE;
    let measure = |[from, to]: [f64; 2]| {
        let centre = |eye: u32| {
            let (scale, left, top, channels) = match mode {
                "side-by-side" => (2, eye * width / 2, height / 4, 0..3),
                _ => (1, 0, 0, eye as usize..eye as usize + 1),
            };
            let [from, to] = [from, to].map(|share| (share * f64::from(height / scale)) as u32);
            let part = crop(seen, [left, top + from, width / scale, to - from]);
            let is_lit = |pixel: [u8; 4]| pixel[channels.clone()].iter().any(|&level| level > 8);
            let centre = centroid(&part, |pixel| f64::from(u8::from(is_lit(pixel))))?;
            Some(centre.map(|at| at * f64::from(scale)))
        };
        let (left, right) = (centre(0)?, centre(1)?);
        Some([right[0] - left[0], right[1] - left[1]])
    };
    Some([measure(ROWS[0])?, measure(ROWS[1])?])
}

fn shows_ordered_eyes(program: &str, arguments: &str, scene: Option<&str>) {
    for mode in ["red-cyan-gray", "side-by-side"] {
        let stage = Stage::of_size(SIZE);
        let mut command = launch(&stage, &format!("--mode {mode}"), program);
        // PyMOL's start script takes the first Python that it finds, and only Debian's has PyMOL.
        command.env("PATH", "/usr/bin:/bin").args(arguments.split_whitespace());
        command.args(scene.map(|scene| in_project("tests/launcher/scenes").join(scene)));
        let running = stage.start(&mut command);
        let is_ordered = |seen: &Picture| {
            parallax(seen, mode).is_some_and(|[near, far]| {
                near[0] < -2.0 && far[0] > near[0] + 4.0 && near[1].abs().max(far[1].abs()) < 1.5
            })
        };
        let seen = running.watch([0, 0, SIZE[0], SIZE[1]], is_ordered);
        assert!(is_ordered(&seen), "{mode}: the parallax is {:?}", parallax(&seen, mode));
        assert!(!running.log().contains("stereon:"), "{}", running.log());
    }
}

#[test]
fn glxgears_shows_ordered_eyes() {
    shows_ordered_eyes("glxgears", "-stereo -geometry 640x480+0+0", None);
}

#[test]
fn pymol_shows_ordered_eyes() {
    shows_ordered_eyes("pymol", "-S -q -x -i -W 640 -H 480 -X 0 -Y 0", Some("spheres.pml"));
}

#[test]
fn osgviewer_shows_ordered_eyes() {
    let arguments = "--stereo QUAD_BUFFER --window 0 0 640 480 --clear-color 0,0,0,1";
    shows_ordered_eyes("osgviewer", arguments, Some("squares.obj"));
}

#[test]
fn vtk_crystal_eyes_shows_ordered_eyes() {
    shows_ordered_eyes("/usr/bin/python3", "", Some("spheres.py"));
}
