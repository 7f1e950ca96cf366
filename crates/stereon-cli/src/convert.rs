//! `stereon convert`: from a stereo photo or two pictures to any mode, MPO, JPS or PNS.

use std::path::{Path, PathBuf};

use stereon::backend::Layout;
use stereon::{Mode, Packing, Picture};

use crate::flags::SettingFlags;
use crate::format::Format;
use crate::output::{JPEG_QUALITY, Output};
use crate::photo;
use crate::report::{Failure, Result, warn};

/// The heights of an eye for which HDMI defines frame packing.
const HDMI_HEIGHTS: [u32; 2] = [720, 1080];

#[derive(clap::Args)]
#[command(override_usage = "stereon convert LEFT RIGHT -o OUT [OPTIONS]\n       \
                            stereon convert PHOTO [--from MODE] -o OUT [OPTIONS]")]
pub struct Args {
    /// A stereo photo (MPO, JPS, PNS, or a picture of both eyes), or the left eye's picture
    #[arg(value_name = "PHOTO|LEFT")]
    first: PathBuf,
    /// The right eye's picture
    right: Option<PathBuf>,
    /// The file to write: .png or .jpg in the mode that --mode names, or .mpo, .jps or .pns
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The mode that PHOTO is in, when the file does not say
    #[arg(long, value_name = "MODE")]
    from: Option<Mode>,
    /// The quality of JPEG, MPO and JPS files, from 1 to 100
    #[arg(long, default_value_t = JPEG_QUALITY, value_parser = clap::value_parser!(u8).range(1..=100))]
    quality: u8,
    #[command(flatten)]
    settings: SettingFlags,
}

pub fn run(args: &Args) -> Result<()> {
    let mut settings = args.settings.load()?;
    let format = Format::of(&args.output, args.quality)?;
    format.adapt(&mut settings)?;
    let inputs: Vec<&PathBuf> = std::iter::once(&args.first).chain(&args.right).collect();
    let output = Output::new(&args.output, &inputs)?;
    let eyes = match &args.right {
        None => photo::read(&args.first, args.from)?,
        Some(right) => read_two(&args.first, right, args.from)?,
    };

    let (packing, height) = (Packing::of(settings.mode()), eyes[0].height());
    format.write(&output, &settings, eyes, args.quality)?;
    if matches!(packing.layout, Layout::Split(split) if split.packed)
        && !HDMI_HEIGHTS.contains(&height)
    {
        let note = "HDMI displays take frame packing only with 720 or 1080. Scale the eyes first.";
        warn(&settings, format_args!("The eyes have {height} rows, and {note}"));
    }
    Ok(())
}

/// Two files are the left and the right eye, or two frames of a sequence in its order.
pub fn read_two(first: &Path, second: &Path, from: Option<Mode>) -> Result<[Picture; 2]> {
    match from {
        Some(mode) if !matches!(mode.layout(), Layout::Sequential | Layout::Pair) => {
            Err(Failure::Usage(format!(
                "--from {mode} describes one picture, and two are given. Leave out one or the other."
            )))
        }
        Some(mode) if mode.is_reversed() => photo::read_pair(second, first),
        _ => photo::read_pair(first, second),
    }
}
