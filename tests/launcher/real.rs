//! Unchanged programs that know quad-buffer stereo.

use stereon_tests::stage::Stage;

use crate::harness::launch;

#[test]
fn glxgears_draws() {
    let stage = Stage::new();
    let gears = stage.start(launch(&stage, "--mode left", "glxgears").arg("-stereo"));
    let is_drawn = |seen: &stereon::Picture| seen.rgba().chunks(4).any(|pixel| pixel[0] > 99);
    assert!(is_drawn(&gears.watch([0, 0, 300, 300], is_drawn)));
}
