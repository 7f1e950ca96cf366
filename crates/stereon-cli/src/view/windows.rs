//! One window, or one for each eye: opening them, and putting them full screen.

use stereon::winit::dpi::PhysicalSize;
use stereon::winit::event_loop::ActiveEventLoop;
use stereon::winit::monitor::MonitorHandle;
use stereon::winit::window::{Fullscreen, Window, WindowId};
use stereon::{Settings, Stereo};

use super::Args;
use crate::report::{Failure, Result};

/// No driver draws a larger window, and X11 has no numbers for a much larger one.
const MAX_EXTENT: u32 = 16_384;

#[derive(clap::Args)]
pub struct WindowFlags {
    /// Open a window for each eye, as a pair of projectors needs
    #[arg(long)]
    pub two_windows: bool,
    /// Start full screen; two windows take a monitor each
    #[arg(long, alias = "fullscreen")]
    full_screen: bool,
    /// The monitor for full screen, from 0; with two windows, the left and the right eye's
    #[arg(long, value_name = "N[,N]", value_delimiter = ',', action = clap::ArgAction::Set)]
    monitor: Vec<usize>,
}

impl WindowFlags {
    pub fn check(&self, [width, height]: [u32; 2]) -> Result<()> {
        let fault = if width.max(height) > MAX_EXTENT {
            format!("--size {width}x{height}: Give a window at most {MAX_EXTENT} pixels each way.")
        } else if ![0, 1 + usize::from(self.two_windows)].contains(&self.monitor.len()) {
            format!("--monitor {:?}: Give one number, or two with --two-windows.", self.monitor)
        } else {
            return Ok(());
        };
        Err(Failure::Usage(fault))
    }
}

pub fn open(event_loop: &ActiveEventLoop, args: &Args, settings: &Settings) -> Result<Stereo> {
    let flags = &args.windows;
    let monitors: Vec<MonitorHandle> = event_loop.available_monitors().collect();
    if let Some(number) = flags.monitor.iter().find(|&&number| number >= monitors.len()) {
        let names = monitors
            .iter()
            .enumerate()
            .map(|(number, monitor)| format!("{number} ({})", monitor.name().unwrap_or_default()));
        let names = names.collect::<Vec<_>>().join(", ");
        return Err(Failure::Usage(format!("There is no monitor {number}. Choose from {names}.")));
    }
    let name = args.first.as_ref().and_then(|path| path.file_name());
    let name = name.map_or("leak test".into(), |name| name.to_string_lossy());
    let window = |index: usize, eye: &str| {
        let mut attributes = Window::default_attributes()
            .with_title(format!("{name}{eye} - stereon"))
            .with_inner_size(PhysicalSize::<u32>::from(args.scene.size));
        attributes.position = flags.monitor.get(index).map(|&at| monitors[at].position().into());
        attributes
    };
    let stereo = args.driver.start(settings, |options| match flags.two_windows {
        false => Stereo::window(event_loop, window(0, ""), options),
        true => {
            let pair = [window(0, " (left eye)"), window(1, " (right eye)")];
            Stereo::window_pair(event_loop, pair, options)
        }
    })?;
    if flags.full_screen {
        set_full_screen(&stereo, flags, true);
    }
    Ok(stereo)
}

pub fn is_full_screen(stereo: &Stereo) -> bool {
    stereo.windows().any(|window| window.fullscreen().is_some())
}

pub fn set_full_screen(stereo: &Stereo, flags: &WindowFlags, full: bool) {
    let mut taken = None;
    for (index, window) in stereo.windows().enumerate() {
        let all: Vec<MonitorHandle> = window.available_monitors().collect();
        let asked = flags.monitor.get(index).copied();
        taken = choose(&all, asked, window.current_monitor(), taken);
        window.set_fullscreen(full.then(|| Fullscreen::Borderless(taken.clone())));
    }
}

/// The monitor that is asked for, else the window's own, unless the other eye has taken that.
fn choose<M: Clone + PartialEq>(
    all: &[M],
    asked: Option<usize>,
    own: Option<M>,
    taken: Option<M>,
) -> Option<M> {
    let free = || own.iter().chain(all).find(|&monitor| Some(monitor) != taken.as_ref());
    asked.and_then(|number| all.get(number)).or_else(free).or(own.as_ref()).cloned()
}

/// Makes the right eye's window follow the left eye's, when that is the one that has changed.
pub fn match_sizes(stereo: &Stereo, resized: WindowId) {
    let mut windows = stereo.windows();
    if let (Some(left), Some(right)) = (windows.next(), windows.next())
        && left.id() == resized
        && left.is_minimized() != Some(true)
        && !is_full_screen(stereo)
    {
        // If a window manager refuses, the picture takes the size that fits both.
        let _ = right.request_inner_size(left.inner_size());
    }
}

#[cfg(test)]
mod tests {
    use super::choose;

    #[test]
    fn each_eye_gets_a_monitor_of_its_own_where_there_are_two() {
        let all = ['a', 'b', 'c'];
        assert_eq!(choose(&all, None, Some('b'), None), Some('b'));
        assert_eq!(choose(&all, None, Some('c'), Some('b')), Some('c'));
        assert_eq!(choose(&all, None, Some('a'), Some('a')), Some('b'));
        assert_eq!(choose(&all, Some(2), Some('a'), None), Some('c'));
        assert_eq!(choose(&['a'], None, Some('a'), Some('a')), Some('a'));
    }
}
