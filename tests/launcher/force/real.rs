//! Unchanged mono programs. Their pictures move, so each frame's own two eyes are compared.

use stereon::Picture;
use stereon_tests::stage::Stage;

use super::cards::{Verdict, ensure, expect, pixel};
use crate::harness::launch;

const SIZE: [u32; 2] = [800, 600];
const HALF: i32 = SIZE[0] as i32 / 2;
const BLOCK: i32 = 12;
/// The budget in an eye's squeezed pixels, and one more.
const BUDGET: [i32; 2] = [-HALF / 80 - 1, HALF / 50 + 1];
const SEARCH: i32 = 14;

/// How far the right eye has moved the left eye's block, if just one place fits it well.
fn offset(light: &[i32], [left, top]: [i32; 2]) -> Option<[i32; 2]> {
    let row = |x: i32, y: i32| &light[(y * 2 * HALF + x) as usize..][..BLOCK as usize];
    let cost = |from: i32, [across, down]: [i32; 2]| -> i32 {
        let rows = (top..top + BLOCK).map(|y| (row(left, y), row(from + left + across, y + down)));
        rows.flat_map(|(ours, theirs)| ours.iter().zip(theirs)).map(|(a, b)| (a - b).abs()).sum()
    };
    // Only a block with detail both ways can tell.
    if cost(0, [2, 0]).min(cost(0, [0, 2])) < 6 * BLOCK * BLOCK {
        return None;
    }
    let offsets = (-SEARCH..=SEARCH).flat_map(|across| [-2, 0, 2].map(|down| [across, down]));
    let costs: Vec<_> = offsets.map(|offset| (cost(HALF, offset), offset)).collect();
    let &(least, best) = costs.iter().min()?;
    let is_rival = |&(cost, [across, down]): &(i32, [i32; 2])| {
        ((across - best[0]).abs() > 1 || down != best[1]) && 2 * cost <= 3 * least
    };
    (!costs.iter().any(is_rival)).then_some(best)
}

fn is_stereo(seen: &Picture) -> Verdict {
    let places = (0..SIZE[1]).flat_map(|y| (0..SIZE[0]).map(move |x| (x, y)));
    let light: Vec<i32> =
        places.map(|(x, y)| pixel(seen, x, y).map(i32::from).iter().sum()).collect();
    let starts = |end: i32, step| (SEARCH..end - SEARCH - BLOCK).step_by(step);
    let blocks = starts(SIZE[1] as i32, 24).flat_map(|y| starts(HALF, 12).map(move |x| [x, y]));
    let offsets: Vec<_> = blocks.filter_map(|block| offset(&light, block)).collect();
    let is_sound =
        |&[across, down]: &[i32; 2]| down == 0 && (BUDGET[0]..=BUDGET[1]).contains(&across);
    let mut sound: Vec<i32> = offsets.iter().filter(|it| is_sound(it)).map(|it| it[0]).collect();
    sound.sort_unstable();
    // A block across an edge may match by chance, so a few blocks prove nothing either way.
    let is_level = sound.len() >= 12 && sound.len() * 20 >= offsets.len() * 19;
    ensure(is_level && sound[sound.len() - 3] - sound[2] >= 2, || format!("offsets {offsets:?}"))
}

fn shows_stereo(program: &str, arguments: &str) {
    let stage = Stage::of_size(SIZE);
    let mut command = launch(&stage, "--force --mode side-by-side-half", program);
    command.args(arguments.split_whitespace()).env("SDL_AUDIODRIVER", "dummy");
    expect(&stage.start(&mut command), SIZE, "eyes", is_stereo);
}

#[test]
fn glxgears_has_horizontal_parallax_alone() {
    shows_stereo("glxgears", "-geometry 800x600+0+0");
}

#[test]
fn glmark2_has_horizontal_parallax_alone() {
    for program in ["glmark2", "glmark2-es2"] {
        shows_stereo(program, "--size 800x600 --run-forever --benchmark texture");
    }
}

#[test]
fn neverball_has_horizontal_parallax_alone() {
    shows_stereo("/usr/games/neverball", "");
}

#[test]
fn screen_savers_have_horizontal_parallax_alone() {
    for name in ["moebiusgears", "dangerball", "cubestorm"] {
        shows_stereo(&format!("/usr/libexec/xscreensaver/{name}"), "-window -geometry 800x600+0+0");
    }
}
