//! Every setting as a flag. The flags come from the library's table, so a new setting needs no
//! edit here.

use clap::{Arg, ArgMatches, Command};
use stereon::{Mode, Setting, Settings, Source};

use crate::report::{Failure, Result};

const HEADING: &str = "Settings (also in stereon.toml, and as STEREON_* variables)";

/// The settings on the command line. A subcommand takes them with `#[command(flatten)]`, as its
/// last field.
pub struct SettingFlags {
    given: Vec<(&'static str, String)>,
}

impl SettingFlags {
    /// The defaults, then the user's file, the environment and the flags. A bad setting in any of
    /// them is a failure, even when a later one overrides it.
    pub fn load(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        let mut faults: Vec<String> =
            settings.read_user_settings().iter().map(ToString::to_string).collect();
        for (key, value) in &self.given {
            let outcome = settings.set_from(Source::Flag, key, value);
            faults.extend(outcome.err().map(|error| format!("--{key}: {error}")));
        }
        if faults.is_empty() { Ok(settings) } else { Err(Failure::Usage(faults.join("\n"))) }
    }
}

fn flag(setting: Setting) -> Arg {
    let help = format!("{} [default: {}]", setting.help, setting.value);
    let flag = Arg::new(setting.key).long(setting.key).value_name("VALUE").help_heading(HEADING);
    let flag = if setting.value.parse::<bool>().is_ok() {
        // Without the equals sign, a switch would take the file name after it as its value.
        flag.num_args(0..=1).require_equals(true).default_missing_value("true")
    } else {
        // A matrix or a position may begin with a minus sign.
        flag.allow_hyphen_values(true)
    };
    flag.help(help)
}

fn list_of_modes() -> String {
    let lines = Mode::all().map(|mode| format!("  {mode:<21}{}\n", mode.summary()));
    format!("Modes:\n{}ffmpeg's stereo3d names are accepted too.", lines.collect::<String>())
}

impl clap::Args for SettingFlags {
    fn augment_args(command: Command) -> Command {
        command.args(Settings::default().iter().map(flag)).after_help(list_of_modes())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for SettingFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |Setting { key, .. }| Some((key, matches.get_one::<String>(key)?.clone()));
        Ok(Self { given: Settings::default().iter().filter_map(given).collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.given.extend(Self::from_arg_matches(matches)?.given);
        Ok(())
    }
}
