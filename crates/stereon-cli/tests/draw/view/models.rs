//! The keys and the mouse on a model.

use std::time::Duration;

use stereon_tests::xvfb::Xvfb;

use super::overlay::reads;
use super::{SCREEN, Viewer, require};
use crate::draw::cards::{self, FRONT, LEFT, RIGHT, Shot, find};
use crate::halves;

on_both_backends!(
    the_mouse_and_keys_orbit_and_zoom,
    keys_change_separation_convergence_swap_and_mode,
    auto_settles_within_the_budget_and_then_drawing_stops,
    a_screenshot_holds_both_eyes_and_overwrites_nothing,
);

fn the_mouse_and_keys_orbit_and_zoom(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), cards::folder(1.0));
    let viewer = Viewer::open(&xvfb, &folder, backend, [400, 300], &format!("{FRONT} --mode left"));
    let front = Shot::FRONT;
    // A pixel is a quarter of a degree, an arrow 10 degrees, and a step of zoom a factor of 1.25.
    for (events, shot) in [
        ("key i", front),
        (
            "mousemove 100 100 mousedown 1 mousemove 180 140 mouseup 1",
            Shot { yaw: -20.0, pitch: 10.0, ..front },
        ),
        ("mousemove 300 200 key Left Up Up", Shot { yaw: -10.0, pitch: -10.0, ..front }),
        ("key r plus", Shot { zoom: 1.25, ..front }),
        ("key minus minus", Shot { zoom: 0.8, ..front }),
        // winit takes the release of a simulated wheel button for a second notch.
        ("mousedown 4", front),
    ] {
        viewer.send(events);
        viewer.sees(events, |screen| shot.check(screen, LEFT));
    }
    viewer.quit();
}

fn keys_change_separation_convergence_swap_and_mode(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), cards::folder(1.0));
    let flags = format!("{FRONT} --mode side-by-side");
    let viewer = Viewer::open(&xvfb, &folder, backend, [600, 300], &flags);
    let wide = Shot { separation: 0.5 * 1.25 * 1.25, ..Shot::FRONT };
    let far = Shot { convergence: 5.0 * 1.03_f64.powi(3), ..wide };
    let near = Shot { separation: 0.5, convergence: 5.0 / 1.03, ..wide };
    let swapped = Shot { separation: -0.5, ..near };
    for (keys, shot) in [
        ("i", Shot::FRONT),
        ("s s", wide),
        ("c c c", far),
        ("S S C C C C", near),
        ("x", swapped),
        // Two modes on is cross-eyed, which swaps them back.
        ("m m", near),
        ("M M", swapped),
    ] {
        viewer.send(&format!("key {keys}"));
        viewer.sees(keys, |screen| shot.check_both(screen));
    }
    assert_eq!(viewer.end_with("Escape"), "");
}

fn auto_settles_within_the_budget_and_then_drawing_stops(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), cards::folder(1.0));
    let flags = format!("{FRONT} --mode side-by-side");
    let viewer = Viewer::open(&xvfb, &folder, backend, [800, 400], &flags);
    viewer.sees("the first frame", |screen| Shot::FRONT.check_both(screen));
    // The budget is 1% of an eye's 400 pixels in front and 2% behind, and this depth fills it.
    let fills_the_budget = |screen: &_| {
        let [left, right] = halves(screen);
        let parallax = [0, 1].map(|card| Some(find(&right, card)?[0] - find(&left, card)?[0]));
        let near =
            |card: usize, wanted: f64| parallax[card].is_some_and(|it| (it - wanted).abs() <= 1.0);
        require(near(0, -4.0) && near(1, 8.0), || format!("the parallax is {parallax:?}"))
    };
    viewer.send("key a");
    viewer.sees("auto", |screen| reads(screen, "-4.0 to +8.0 px").and(fills_the_budget(screen)));
    viewer.send("key i plus");
    let processor_time = || {
        let stat =
            std::fs::read_to_string(format!("/proc/{}/stat", viewer.process.0.id())).unwrap();
        stat.split(' ').skip(13).take(2).collect::<Vec<_>>().join(" ")
    };
    viewer.wait("rest, within the budget from nearer", || {
        let before = processor_time();
        std::thread::sleep(Duration::from_millis(500));
        require(processor_time() == before, || "it is busy".into())?;
        let screen = viewer.screen();
        Shot { zoom: 1.25, ..Shot::FRONT }.check_heights(&halves(&screen)[0])?;
        fills_the_budget(&screen)
    });
    viewer.quit();
}

fn a_screenshot_holds_both_eyes_and_overwrites_nothing(backend: &str) {
    let (xvfb, folder) = (Xvfb::start(SCREEN), cards::folder(1.0));
    folder.write("stereon-001.pns", "precious");
    let viewer = Viewer::open(&xvfb, &folder, backend, [400, 300], FRONT);
    viewer.send("key p p");
    viewer.sees("the notice", |screen| reads(screen, "Saved stereon-003.pns"));
    viewer.quit();
    assert_eq!(folder.read("stereon-001.pns"), b"precious");
    assert_eq!(folder.read("stdout"), b"stereon-002.pns\nstereon-003.pns\n");
    let [right, left] = halves(&folder.open("stereon-002.pns"));
    assert_eq!(left.dimensions(), (400, 300));
    Shot::FRONT.check(&left, LEFT).and(Shot::FRONT.check(&right, RIGHT)).unwrap();
    assert_eq!(left[(12, 290)], left[(12, 10)], "the overlay is in the screenshot");
}
