//! Tells a host that draws on demand, whose frame may be the only one, from one that is just slow.

use std::time::Duration;

/// A gap this long between frames is a pause, if it is also many times the gap before. A slow host
/// waits about as long for each frame.
const SHORT_PAUSE: Duration = Duration::from_millis(250);
/// A gap this long is a pause however regular, if it is also many times the last frame's length.
const LONG_PAUSE: Duration = Duration::from_secs(1);
const MANY: u32 = 3;

/// Times are counted from any one moment.
#[derive(Default)]
pub(super) struct Pace {
    began: Duration,
    ended: Option<Duration>,
    last_gap: Duration,
}

impl Pace {
    /// Says whether a frame that begins now follows a pause.
    pub fn begin(&mut self, now: Duration) -> bool {
        let began = std::mem::replace(&mut self.began, now);
        let Some(ended) = self.ended.take() else { return false };
        let (gap, length) = (now.saturating_sub(ended), ended.saturating_sub(began));
        let last_gap = std::mem::replace(&mut self.last_gap, gap);
        gap > length * MANY && (gap > LONG_PAUSE || (gap > SHORT_PAUSE && gap > last_gap * MANY))
    }

    pub fn end(&mut self, now: Duration) {
        self.ended = Some(now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Which of the frames, each `length` ms long and after these gaps, follow a pause.
    fn pauses(length: u64, gaps: &[u64]) -> Vec<bool> {
        let (mut pace, mut now) = (Pace::default(), 0);
        let mut frame = |gap: u64| {
            let paused = pace.begin(Duration::from_millis(now + gap));
            now += gap + length;
            pace.end(Duration::from_millis(now));
            paused
        };
        assert!(!frame(0));
        gaps.iter().copied().map(frame).collect()
    }

    #[test]
    fn a_redraw_after_a_burst_or_a_long_wait_is_a_still_picture() {
        assert_eq!(
            pauses(5, &[16, 16, 300, 16, 5000, 2000]),
            [false, false, true, false, true, true]
        );
    }

    #[test]
    fn a_slow_host_is_not_taken_to_pause_in_every_frame() {
        assert_eq!(pauses(5, &[400, 450, 380]), [true, false, false]);
        assert_eq!(pauses(2000, &[1500, 1500]), [false, false]);
    }
}
