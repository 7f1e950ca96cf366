//! The flags that say how a scene first looks, and the values that they take.

use clap::ValueEnum;
use stereon_scene::{Bounds, Orbit};

use super::ZOOM;

#[derive(clap::Args)]
pub struct SceneFlags {
    /// The picture's width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    pub size: [u32; 2],
    /// The camera's degrees to the right of the model's front
    #[arg(long, value_name = "DEGREES", default_value_t = 20.0, allow_negative_numbers = true, value_parser = within(-360.0, 360.0))]
    yaw: f64,
    /// The camera's degrees above the horizon
    #[arg(long, value_name = "DEGREES", default_value_t = 15.0, allow_negative_numbers = true, value_parser = within(-90.0, 90.0))]
    pitch: f64,
    /// How many times nearer than where everything just fits
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = within(ZOOM[0], ZOOM[1]))]
    pub zoom: f64,
    /// The model's axis that points up
    #[arg(long, value_enum, value_name = "AXIS", default_value_t = Up::Y)]
    up: Up,
    /// RRGGBB in hexadecimal, black, gray or white [default: 404040 behind a model, else black]
    #[arg(long, value_name = "COLOUR", value_parser = color)]
    pub background: Option<[u8; 3]>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Up {
    Y,
    Z,
}

impl SceneFlags {
    pub fn orbit(&self, bounds: Bounds) -> Orbit {
        let mut orbit = Orbit::new(bounds);
        (orbit.yaw, orbit.pitch, orbit.zoom) = (self.yaw, self.pitch, self.zoom);
        orbit.z_up = self.up == Up::Z;
        orbit
    }
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let extent = |text: &str| text.trim().parse().ok().filter(|it| (1..=65_536).contains(it));
    text.split_once(['x', 'X'])
        .and_then(|(width, height)| Some([extent(width)?, extent(height)?]))
        .ok_or("Give a width and a height from 1 to 65536, as in 1920x1080.")
}

fn within(least: f64, most: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| format!("Give a number from {least} to {most}."))
    }
}

fn color(text: &str) -> Result<[u8; 3], &'static str> {
    let text = text.to_ascii_lowercase();
    let digits = match text.as_str() {
        "black" => "000000",
        "gray" | "grey" => "808080",
        "white" => "ffffff",
        other => other.strip_prefix('#').unwrap_or(other),
    };
    match u32::from_str_radix(digits, 16).map(u32::to_be_bytes) {
        Ok([_, rgb @ ..]) if digits.len() == 6 && !digits.starts_with('+') => Ok(rgb),
        _ => Err("Give six hexadecimal digits, as in 203040, or black, gray or white."),
    }
}
