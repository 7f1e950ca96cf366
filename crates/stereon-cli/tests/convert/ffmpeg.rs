//! Agreement with ffmpeg's `stereo3d` filter, on a real stereo pair.

use std::process::Command;

use image::RgbaImage;

use crate::support::{Folder, assert_near, expect};

const LEVELS: u8 = 2;

const ANAGLYPHS: &str = "arbg argg arcg arch arcc arcd agmg agmh agmc agmd aybg aybh aybc aybd";
const SPLITS: &str = "sbsl sbsr sbs2l sbs2r abl abr ab2l ab2r tbl tbr tb2l tb2r";
const INTERLEAVES: &str = "irl irr icl icr chl chr";
const SINGLES: &str = "ml mr";

/// A folder with the Middlebury aloe as `l.png` and `r.png`, and side by side as `sbsl.png`.
/// Decoding the JPEGs once keeps the two programs' decoders out of the comparison.
fn aloe(filter: &str) -> Folder {
    let listing = expect(Command::new("dpkg").args(["-L", "opencv-doc"]), 0, &[]).stdout;
    let (listing, folder) = (String::from_utf8(listing).unwrap(), Folder::new());
    for (name, eye) in [("/aloeL.jpg", "l"), ("/aloeR.jpg", "r")] {
        let path = listing.lines().find(|path| path.ends_with(name)).expect("Install opencv-doc.");
        folder
            .ffmpeg(&format!("-i {path} -vf format=rgb24,{filter} -compression_level 0 {eye}.png"));
    }
    folder.ffmpeg("-i l.png -i r.png -filter_complex hstack -compression_level 0 sbsl.png");
    folder
}

/// A picture after ffmpeg's filter. ffmpeg also decodes far faster than a debug build does.
fn filtered(folder: &Folder, input: &str, filter: &str) -> RgbaImage {
    let mut pam =
        folder.ffmpeg(&format!("-i {input} -vf {filter} -pix_fmt rgba -c:v pam -f image2pipe -"));
    let pixels = pam.split_off(pam.windows(7).position(|word| word == b"ENDHDR\n").unwrap() + 7);
    let header = String::from_utf8(pam).unwrap();
    let field = |name| header.lines().find_map(|line| line.strip_prefix(name)?.parse().ok());
    RgbaImage::from_raw(field("WIDTH ").unwrap(), field("HEIGHT ").unwrap(), pixels).unwrap()
}

fn assert_agrees(folder: &Folder, arguments: &str, input: &str, filter: &str) {
    folder.stereon(&format!("convert {arguments} --mix encoded -o out.png"));
    let (ours, theirs) = (filtered(folder, "out.png", "null"), filtered(folder, input, filter));
    println!("{arguments}: within {}", assert_near(arguments, &ours, &theirs, LEVELS));
}

fn assert_outputs_agree(folder: &Folder, modes: &str) {
    for mode in modes.split(' ') {
        let filter = format!("format=rgb24,stereo3d=sbsl:{mode}");
        assert_agrees(folder, &format!("l.png r.png --mode {mode}"), "sbsl.png", &filter);
    }
}

/// The modes that the installed filter lists for its option `in` or `out`, sorted.
fn listed(option: &str) -> Vec<String> {
    let help = String::from_utf8(Folder::new().ffmpeg("-h filter=stereo3d")).unwrap();
    let name = |line: &str| line.split_whitespace().next().map(String::from);
    let after = help.lines().skip_while(|line| name(line).as_deref() != Some(option)).skip(1);
    let mut modes: Vec<String> =
        after.take_while(|line| !line.contains("<int>")).map_while(name).collect();
    modes.sort();
    modes
}

#[test]
fn these_tests_name_every_output_mode_of_ffmpeg() {
    let groups = [ANAGLYPHS, SPLITS, INTERLEAVES, SINGLES, "hdmi", "al ar"];
    let mut named: Vec<&str> = groups.iter().flat_map(|group| group.split(' ')).collect();
    named.sort();
    assert_eq!(named, listed("out"));
}

#[test]
fn anaglyphs_agree() {
    assert_outputs_agree(&aloe("null"), ANAGLYPHS);
}

#[test]
fn splits_agree() {
    assert_outputs_agree(&aloe("null"), SPLITS);
}

#[test]
fn interleaves_and_single_eyes_agree() {
    assert_outputs_agree(&aloe("null"), &[INTERLEAVES, SINGLES].join(" "));
}

#[test]
fn hdmi_agrees_at_both_heights_that_ffmpeg_takes() {
    for rows in [720, 1080] {
        assert_outputs_agree(&aloe(&format!("crop=640:{rows}")), "hdmi");
    }
}

#[test]
fn every_input_mode_agrees() {
    let folder = aloe("crop=321:241");
    for from in listed("in") {
        let (ours, theirs) = if matches!(from.as_str(), "al" | "ar") {
            folder.write("1.png", folder.read("l.png"));
            folder.write("2.png", folder.read("r.png"));
            ("1.png 2.png", "%d.png")
        } else {
            folder.ffmpeg(&format!("-i sbsl.png -vf stereo3d=sbsl:{from} in.png"));
            ("in.png", "in.png")
        };
        // ffmpeg exchanges the eyes from `icr` to a split, and from `irr` to one eye, against its
        // own reading of them elsewhere. The next test covers those.
        for mode in ["arcd", if from == "icr" { "mr" } else { "abr" }] {
            let arguments = format!("{ours} --from {from} --mode {mode}");
            assert_agrees(&folder, &arguments, theirs, &format!("stereo3d={from}:{mode}"));
        }
    }
}

#[test]
fn what_ffmpeg_interleaves_comes_apart_into_the_same_eyes() {
    let folder = aloe("crop=161:121");
    for from in INTERLEAVES.split(' ') {
        folder.ffmpeg(&format!("-i sbsl.png -vf stereo3d=sbsl:{from} in.png"));
        for (mode, wanted) in [("sbsl", "sbsl.png"), ("ml", "l.png")] {
            let arguments = format!("in.png --from {from} --mode {mode}");
            assert_near(
                &arguments,
                &crate::converted(&folder, &arguments),
                &folder.open(wanted),
                0,
            );
        }
    }
}
