//! `cargo xtask bench`: stereon against hand-written programs that draw the same picture.
//!
//! The two sides of a case take turns frame by frame, so that other load slows both alike. Each is
//! a program from `benches/` that answers `time` and `save FILE` on its standard input.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::{BUNNY, Result, cargo, packages, root, run, target_folder};

const WARM_UP: usize = 5;
const TURNS: usize = 150;
/// The levels by which the two pictures may differ.
const LEVELS: u8 = 2;

struct Case {
    title: &'static str,
    source: &'static str,
    /// The flags of `stereon run`, if stereon's side runs under it.
    launcher: Option<&'static [&'static str]>,
    /// The first argument of stereon's side, and of the hand-written one.
    sides: [&'static str; 2],
    /// The largest ratio of their times that is aimed for.
    target: f64,
}

const CASES: &[Case] = &[Case {
    title: "Simulated quad buffer, red-cyan, the bunny at 1920x1080",
    source: "quad_buffer",
    launcher: Some(&["--mode", "red-cyan"]),
    sides: ["quad-buffer", "by-hand"],
    target: 1.15,
}];

/// A process that prints lines, and is ended when this is dropped.
struct Process {
    child: Child,
    lines: BufReader<ChildStdout>,
}

impl Process {
    fn start(command: &mut Command) -> Result<Self> {
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = started.map_err(|error| format!("{command:?} did not start: {error}"))?;
        let lines = BufReader::new(child.stdout.take().ok_or("it has no output")?);
        Ok(Self { child, lines })
    }

    fn number(&mut self) -> Result<f64> {
        let mut line = String::new();
        self.lines.read_line(&mut line).map_err(|error| error.to_string())?;
        line.trim().parse().map_err(|_| "a program of the benchmark ended early".into())
    }

    fn ask(&mut self, request: &str) -> Result<f64> {
        let input = self.child.stdin.as_mut().ok_or("it has no input")?;
        writeln!(input, "{request}").map_err(|error| format!("{request}: {error}"))?;
        self.number()
    }

    fn picture(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.ask(&format!("save {}", path.display()))?;
        std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // `Child::kill` would leave Xvfb no chance to remove its socket.
        if run(Command::new("sh").args(["-c", &format!("kill {}", self.child.id())])).is_err() {
            drop(self.child.kill());
        }
        drop(self.child.wait());
    }
}

pub fn bench() -> Result {
    packages::ensure(&[packages::DEMO, packages::BENCH].concat())?;
    run(&mut cargo("build --release --package stereon-cli --package stereon-preload"))?;
    let folder = target_folder().join("tmp").join("bench");
    std::fs::create_dir_all(&folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    // The two windows lie side by side.
    let flags = "-displayfd 1 -nolisten tcp -noreset -nocursor -screen 0 3840x1080x24";
    let mut server = Process::start(Command::new("Xvfb").args(flags.split(' ')))?;
    let display = format!(":{}", server.number()?);
    CASES.iter().try_for_each(|case| measure(case, &folder, &display))
}

fn measure(case: &Case, folder: &Path, display: &str) -> Result {
    let program = folder.join(case.source);
    run(Command::new("cc")
        .args(["-O2", "-Wall", "-Wextra", "-Werror"])
        .arg(root().join("benches").join(case.source).with_extension("c"))
        .args(["-lGL", "-lX11", "-o"])
        .arg(&program))?;
    let start = |side: &str, launcher: Option<&[&str]>| {
        let mut command = Command::new(&program);
        if let Some(flags) = launcher {
            command = Command::new(target_folder().join("release").join("stereon"));
            command.arg("run").args(flags).arg("--").arg(&program);
        }
        crate::without_settings(&mut command, folder).current_dir(folder).env("DISPLAY", display);
        Process::start(command.args([side, BUNNY]))
    };
    let mut sides = [start(case.sides[0], case.launcher)?, start(case.sides[1], None)?];

    let mut turns = Vec::new();
    for turn in 0..WARM_UP + TURNS {
        let mut times = [0.0; 2];
        for side in [turn % 2, 1 - turn % 2] {
            times[side] = sides[side].ask("time")?;
        }
        turns.extend((turn >= WARM_UP).then_some(times));
    }

    let path = folder.join("picture");
    let (ours, theirs) = (sides[0].picture(&path)?, sides[1].picture(&path)?);
    let worst = ours.iter().zip(&theirs).map(|(a, b)| a.abs_diff(*b)).max().unwrap_or(u8::MAX);
    if worst > LEVELS || ours.chunks(3).all(|pixel| pixel == &ours[..3]) {
        return Err(format!("{}: the pictures are empty, or differ by {worst} levels", case.title));
    }

    let quartiles = |of: fn(&[f64; 2]) -> f64| {
        let mut values: Vec<f64> = turns.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        [1, 2, 3].map(|quarters| values[values.len() * quarters / 4])
    };
    let [low, ratio, high] = quartiles(|times| times[0] / times[1]);
    println!("{}", case.title);
    println!("  stereon       {:6.1} ms", quartiles(|times| times[0])[1]);
    println!("  hand-written  {:6.1} ms", quartiles(|times| times[1])[1]);
    println!("  ratio         {ratio:6.2}, the middle half from {low:.2} to {high:.2}");
    let verdict = if ratio <= case.target { "met" } else { "missed" };
    println!("  Medians of {TURNS} turns. The target of at most {} is {verdict}.", case.target);
    println!("  The pictures differ by at most {worst} of 255 levels.");
    Ok(())
}
