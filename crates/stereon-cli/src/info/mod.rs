//! `stereon info`: the version, the drivers, the modes and the settings, as text or JSON.

mod probe;

use clap::ValueEnum;
use serde_json::{Value, json};
use stereon::{Mode, Settings};

use crate::flags::SettingFlags;
use crate::report::{Result, print};
use crate::text::wrap;
use probe::Driver;

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(clap::Args)]
pub struct Args {
    /// Print JSON in place of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    settings: SettingFlags,
}

pub fn run(args: &Args) -> Result<()> {
    let (settings, drivers) = (args.settings.load()?, probe::drivers());
    if args.json {
        print(format_args!("{:#}", as_json(&drivers, &settings)))
    } else {
        print(as_lines(&drivers, &settings).join("\n"))
    }
}

fn profile_name(driver: &Driver) -> Option<String> {
    Some(driver.profile?.to_possible_value()?.get_name().into())
}

fn as_lines(drivers: &[Driver], settings: &Settings) -> Vec<String> {
    let mut lines = vec![format!("stereon {VERSION}"), String::new(), "Drivers:".into()];
    for driver in drivers {
        let profile = profile_name(driver).map(|name| format!(" {name}")).unwrap_or_default();
        lines.push(format!("  {}{profile}", driver.backend));
        let answer = |it: &Result<(), String>| {
            it.as_ref().map_or_else(|why| format!("no. {why}"), |()| "yes".into())
        };
        let facts = match &driver.abilities {
            Err(why) => vec![("missing", why.clone())],
            Ok(can) => vec![
                ("renderer", can.renderer.clone()),
                ("version", can.version.clone()),
                ("samples", format!("up to {}", can.max_samples)),
                ("size", format!("up to {0}x{0}", can.max_size)),
                ("headless", answer(&driver.headless)),
                ("window", answer(&driver.window)),
                (
                    "quad buffer",
                    driver.quad_buffer.as_ref().map_or("unknown without a window".into(), answer),
                ),
            ],
        };
        for (mut name, text) in facts {
            for line in wrap(&text, 80) {
                lines.push(format!("    {:<13}{line}", std::mem::take(&mut name)));
            }
        }
    }
    lines.push("\nModes:".into());
    lines.extend(Mode::all().map(|mode| format!("  {mode:<21}{}", mode.summary())));
    lines.push("\nSettings:".into());
    lines.extend(settings.iter().map(|it| format!("  {:<21}{} ({})", it.key, it.value, it.source)));
    lines
}

fn as_json(drivers: &[Driver], settings: &Settings) -> Value {
    let answer = |it: Result<(), &String>| json!({ "available": it.is_ok(), "reason": it.err() });
    let drivers = drivers.iter().map(|driver| {
        let can = driver.abilities.as_ref().ok();
        json!({
            "backend": driver.backend.to_string(),
            "profile": profile_name(driver),
            "available": can.is_some(),
            "reason": driver.abilities.as_ref().err(),
            "renderer": can.map(|can| &can.renderer),
            "version": can.map(|can| &can.version),
            "max_samples": can.map(|can| can.max_samples),
            "max_size": can.map(|can| can.max_size),
            "headless": answer(driver.headless.as_ref().copied()),
            "window": answer(driver.window.as_ref().copied()),
            "quad_buffer": driver.quad_buffer.as_ref().map(|it| answer(it.as_ref().copied())),
        })
    });
    let modes = Mode::all().map(|mode| json!({ "name": mode.name(), "summary": mode.summary() }));
    let settings = settings.iter().map(|it| {
        (it.key, json!({ "value": it.value, "source": it.source.to_string(), "help": it.help }))
    });
    json!({
        "version": VERSION,
        "drivers": drivers.collect::<Value>(),
        "modes": modes.collect::<Value>(),
        "settings": settings.collect::<Value>(),
    })
}
