//! Photos and the leak test in the viewer.

use image::RgbaImage;
use stereon_tests::xvfb::Xvfb;

use super::overlay::reads;
use super::{EYE_COLORS, SCREEN, Viewer, folder_with_photo, has_color, require};
use crate::draw::leak;
use crate::support::{Folder, expect};
use crate::{halves, part};

on_both_backends!(
    a_photo_is_letterboxed_and_can_be_zoomed_panned_and_shifted,
    frame_sequential_goes_on_alternating,
    keys_set_the_ghost_until_the_leak_test_reads_zero,
);

/// Checks the left, top, right and bottom of the pixels whose green is above a level.
fn spans(picture: &RgbaImage, green: u8, wanted: [u32; 4]) -> Result<(), String> {
    let mut found = [u32::MAX, u32::MAX, 0, 0];
    for (x, y, _) in picture.enumerate_pixels().filter(|(.., pixel)| pixel[1] > green) {
        found = [found[0].min(x), found[1].min(y), found[2].max(x + 1), found[3].max(y + 1)];
    }
    require(found == wanted, || format!("green above {green} spans {found:?}, not {wanted:?}"))
}

/// Checks an eye's colour, and where its whole picture and its mark lie.
fn shows(picture: &RgbaImage, eye: usize, whole: [u32; 4], mark: [u32; 4]) -> Result<(), String> {
    has_color(picture, [whole[0] + 3, whole[1] + 3], EYE_COLORS[eye])?;
    spans(picture, 30, whole).and(spans(picture, 157, mark))
}

fn a_photo_is_letterboxed_and_can_be_zoomed_panned_and_shifted(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), folder_with_photo());
    let viewer =
        Viewer::open(&xvfb, &folder, backend, [400, 300], "l.png r.png --mode side-by-side");
    let both = |what: &str, places: [([u32; 4], [u32; 4]); 2]| {
        viewer.send(what);
        viewer.sees(what, |screen| {
            let eyes = halves(screen);
            (0..2).try_for_each(|eye| shows(&eyes[eye], eye, places[eye].0, places[eye].1))
        });
    };
    // Each eye has 200 by 300 pixels, so the photo is at half its size.
    both("key i", [([0, 100, 200, 200], [90, 140, 110, 160]); 2]);
    // Eight steps of one pixel part the eyes by four on the screen.
    let parted =
        [([0, 100, 198, 200], [88, 140, 108, 160]), ([2, 100, 200, 200], [92, 140, 112, 160])];
    both("key C C C C C C C C", parted);
    let drag = "key a mousemove 50 50 mousedown 1 mousemove 70 20 mouseup 1 mousemove 799 499";
    both(drag, [([20, 70, 200, 170], [110, 110, 130, 130]); 2]);
    both("key r minus", [([20, 110, 180, 190], [92, 142, 108, 158]); 2]);
    // The display stretches each half to 400 by 300, where the photo has its own size.
    both("key r m", [([0, 50, 200, 250], [90, 130, 110, 170]); 2]);
    viewer.send("key m m");
    viewer.sees("top-bottom", |screen| {
        let eye = |at: u32| part(screen, [0, 150 * at, 400, 150]);
        (0..2)
            .try_for_each(|at| shows(&eye(at), at as usize, [50, 0, 350, 150], [185, 60, 215, 90]))
    });
    viewer.quit();
}

#[test]
fn a_photo_opens_in_every_form_that_convert_reads() {
    let (xvfb, folder) = (Xvfb::start(SCREEN), folder_with_photo());
    folder.stereon("convert l.png r.png -o a.mpo");
    folder.stereon("convert l.png r.png -o a.png --mode top-bottom");
    for photo in ["a.mpo", "a.png --from top-bottom"] {
        let viewer =
            Viewer::open(&xvfb, &folder, "auto", [400, 200], &format!("{photo} --mode right"));
        viewer.sees(photo, |screen| has_color(screen, [20, 20], EYE_COLORS[1]));
        viewer.quit();
    }
    for (flags, word) in [("a.png", "--from"), ("a.mpo --monitor 7", "no monitor 7")] {
        let mut command = xvfb.command(env!("CARGO_BIN_EXE_stereon"));
        expect(command.current_dir(folder.path("")).arg("view").args(flags.split(' ')), 2, &[word]);
    }
}

fn frame_sequential_goes_on_alternating(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), folder_with_photo());
    let viewer =
        Viewer::open(&xvfb, &folder, backend, [200, 100], "l.png r.png --mode frame-sequential");
    for turn in 0..20 {
        viewer.sees("the next eye", |screen| has_color(screen, [10, 10], EYE_COLORS[turn % 2]));
    }
    viewer.quit();
}

fn keys_set_the_ghost_until_the_leak_test_reads_zero(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), Folder::new());
    let viewer =
        Viewer::open(&xvfb, &folder, backend, [800, 225], "--leak-test --mode side-by-side");
    let finds = |wanted: [f64; 4]| {
        viewer.sees("the chart", |screen| {
            let found = leak::read(&halves(screen), [3.0, 2.0, 2.0]);
            require(found == wanted && screen[(455, 65)][0] > 200, || format!("it reads {found:?}"))
        });
    };
    finds([2.0, 3.0, 2.0, 2.0]);
    viewer.send("key g g g g g G k g g");
    viewer.sees("the setting", |screen| reads(screen, "% (red)"));
    finds([0.0; 4]);
    viewer.quit();
}
