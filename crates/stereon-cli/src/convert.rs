//! `stereon convert`: from a stereo photo or two pictures to any mode, MPO, JPS or PNS.

use std::path::{Path, PathBuf};

use stereon::backend::Layout;
use stereon::{Mode, Packing, Picture, Settings, Source, pack};

use crate::flags::SettingFlags;
use crate::output::{Codec, JPEG_QUALITY, Output, extension};
use crate::photo::{self, jps, mpo};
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

/// What the output's name asks for.
#[derive(Clone, Copy)]
enum Format {
    /// A picture to look at.
    Picture(Codec),
    Mpo,
    Jps,
    Pns,
}

pub fn run(args: &Args) -> Result<()> {
    let mut settings = args.settings.load()?;
    let format = Format::of(&args.output, args.quality)?;
    format.adapt(&mut settings)?;
    let inputs: Vec<&PathBuf> = std::iter::once(&args.first).chain(&args.right).collect();
    let output = Output::new(&args.output, &inputs)?;
    let mut eyes = match &args.right {
        None => photo::read(&args.first, args.from)?,
        Some(right) => read_two(&args.first, right, args.from)?,
    };

    let packed = |eyes: &[Picture; 2]| {
        pack(&settings, eyes).map_err(|error| Failure::in_file(&args.output, error))
    };
    let (packing, height) = (Packing::of(settings.mode()), eyes[0].height());
    match format {
        Format::Picture(codec) => output.write_picture(&packed(&eyes)?, codec)?,
        Format::Pns => output.write_picture(&packed(&eyes)?, Codec::Png)?,
        Format::Jps => output.write(jps::encode(&packed(&eyes)?, packing, args.quality))?,
        Format::Mpo => {
            if (settings.get("swap-eyes")?.value == "true") != packing.reversed {
                eyes.reverse();
            }
            output.write(mpo::encode(&eyes, args.quality))?;
        }
    }
    if matches!(packing.layout, Layout::Split(split) if split.packed)
        && !HDMI_HEIGHTS.contains(&height)
    {
        let note = "HDMI displays take frame packing only with 720 or 1080. Scale the eyes first.";
        warn(&settings, format_args!("The eyes have {height} rows, and {note}"));
    }
    Ok(())
}

/// Two files are the left and the right eye, or two frames of a sequence in its order.
fn read_two(first: &Path, second: &Path, from: Option<Mode>) -> Result<[Picture; 2]> {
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

impl Format {
    fn of(path: &Path, quality: u8) -> Result<Self> {
        match (extension(path).as_str(), Codec::of(path)) {
            ("mpo", _) => Ok(Self::Mpo),
            ("jps", _) => Ok(Self::Jps),
            ("pns", _) => Ok(Self::Pns),
            (_, Ok(Codec::Jpeg { .. })) => Ok(Self::Picture(Codec::Jpeg { quality })),
            (_, Ok(codec)) => Ok(Self::Picture(codec)),
            (_, Err(_)) => Err(Failure::Usage(format!(
                "{}: The name tells no format. End it in .png, .jpg, .mpo, .jps or .pns.",
                path.display()
            ))),
        }
    }

    /// Fits the settings to the format. A mode in the user's file or environment describes their
    /// display and gives way. One in a flag is meant for this file, so it must fit.
    fn adapt(self, settings: &mut Settings) -> Result<()> {
        let (mode, packing) = (settings.mode(), Packing::of(settings.mode()));
        let asked = settings.get("mode")?.source == Source::Flag && packing.layout != Layout::Auto;
        let two_pictures = matches!(packing.layout, Layout::Pair | Layout::Sequential);
        let (fits, usual, remedy) = match self {
            Self::Picture(_) => (
                !two_pictures,
                "red-cyan",
                "makes two pictures, and a PNG or JPEG file holds one. Write an .mpo file, or \
                 each eye with --mode left and --mode right.",
            ),
            Self::Mpo => (
                two_pictures,
                "quad-buffer",
                "makes one picture, and an MPO file holds one for each eye. Leave out --mode, or \
                 write a .png or .jpg file.",
            ),
            Self::Jps => (
                jps::descriptor(packing).is_some(),
                "cross-eyed",
                "does not fit a JPS file, which holds the eyes side by side, top and bottom or in \
                 rows. Leave out --mode, or write a .png or .jpg file.",
            ),
            Self::Pns => (
                packing == jps::USUAL,
                "cross-eyed",
                "does not fit a PNS file, which is cross-eyed. Leave out --mode, or write a .png \
                 file.",
            ),
        };
        if asked && !fits {
            return Err(Failure::Usage(format!("--mode {mode} {remedy}")));
        }
        if !matches!(self, Self::Picture(_)) {
            // A stereo photo is for every display, so it must not carry one display's corrections.
            for key in ["ghost", "window-origin", "screen-rotation"] {
                settings.set(key, &Settings::default().get(key)?.value)?;
            }
            if !asked {
                settings.set("mode", usual)?;
            }
        } else if !fits {
            let note = "Choose another with --mode.";
            warn(settings, format_args!("Mode {mode} makes two pictures. Writing {usual}. {note}"));
            settings.set("mode", usual)?;
        }
        Ok(())
    }
}
