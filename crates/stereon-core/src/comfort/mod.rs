//! `auto` separation and convergence, which follow the scene's depth smoothly over time.

mod budget;
pub mod probe;

pub(crate) use budget::{Wishes, fit};
use probe::Depths;

use crate::{Projection, Rig};

/// Time constants: pain is relieved quickly, and depth is given back slowly.
const RELIEF_SECONDS: f64 = 0.2;
const RELEASE_SECONDS: f64 = 1.0;
/// However slow the frames, a change is spread over several of them.
const LONGEST_STEP_SECONDS: f64 = 0.05;
/// A difference in parallax, as a share of the width, that nobody sees.
const UNSEEN: f64 = 1e-4;

#[derive(Clone, Copy)]
struct State {
    rig: Rig,
    wishes: Wishes,
    edge_masks: [f64; 2],
}

#[derive(Default)]
pub(crate) struct Comfort {
    /// The host's own word on the scene's depth, which wins over the depth buffer.
    pub bounds: Option<[f64; 2]>,
    measured: Option<Depths>,
    state: Option<State>,
    moving: bool,
}

impl Comfort {
    pub fn range(&self) -> Option<[f64; 2]> {
        self.bounds.or(self.measured.map(|depths| depths.range))
    }

    pub fn is_moving(&self) -> bool {
        self.moving
    }

    /// An empty picture leaves the last depths standing, with nothing at the edges.
    pub fn take_depths(&mut self, depths: Option<Depths>) {
        self.measured = depths.or(self.measured.map(|last| Depths { edges: [None; 2], ..last }));
    }

    pub fn forget_depths(&mut self) {
        self.measured = None;
    }

    /// Makes the next step go all the way.
    pub fn cut(&mut self) {
        self.state = None;
    }

    /// Moves `seconds` toward the rig that suits the scene. `floating` is `floating-window`.
    pub fn step(
        &mut self,
        projection: &Projection,
        wishes: &Wishes,
        floating: Option<bool>,
        seconds: f64,
    ) {
        let Some(range) = self.range() else {
            (self.state, self.moving) = (None, false);
            return;
        };
        let range = range.map(|end| projection.visible(end));
        let goal = fit(projection, wishes, Some(range));
        let seconds = seconds.clamp(0.0, LONGEST_STEP_SECONDS);
        let progress = |urgent: bool| {
            1.0 - (-seconds / if urgent { RELIEF_SECONDS } else { RELEASE_SECONDS }).exp()
        };
        let last = self.state_for(projection, wishes);
        let rig = last.map_or(goal, |last| {
            let now = Rig::from_slope(projection, last.rig.slope, last.rig.convergence);
            blend(&now, &goal, progress(wishes.exceeded_by(&now, range)))
        });
        // Bounds do not say whether anything touches an edge, so with them masks must be asked for.
        let floats = floating.unwrap_or(self.bounds.is_none());
        let edges = match self.bounds {
            _ if !floats => [None; 2],
            Some(_) => [Some(range[0]); 2],
            None => self.measured.map_or([None; 2], |depths| depths.edges),
        };
        let wanted =
            edges.map(|edge| edge.map_or(0.0, |at| (-rig.parallax_pixels(at, 1.0)).max(0.0)));
        let edge_masks = std::array::from_fn(|side| {
            let now = last.filter(|_| floats).map_or(wanted[side], |last| last.edge_masks[side]);
            now + (wanted[side] - now) * progress(wanted[side] > now)
        });
        let differs =
            |at: f64| (rig.parallax_pixels(at, 1.0) - goal.parallax_pixels(at, 1.0)).abs() > UNSEEN;
        // A flat scene hides a change of slope, which the sky would show.
        let sky_differs =
            !projection.orthographic && (rig.sky_parallax() - goal.sky_parallax()).abs() > UNSEEN;
        let rig_moves = range.into_iter().any(differs) || sky_differs;
        let masks_move = (0..2).any(|side| (edge_masks[side] - wanted[side]).abs() > UNSEEN);
        self.moving = rig_moves || masks_move;
        // The goal lies on the budget's edge, which an exponential approach would never reach.
        let rig = if rig_moves { rig } else { goal };
        let edge_masks = if masks_move { edge_masks } else { wanted };
        self.state = Some(State { rig, wishes: *wishes, edge_masks });
    }

    /// The rig as it stands now, for any of the host's projections.
    pub fn rig(&self, projection: &Projection, wishes: &Wishes) -> Rig {
        match self.state_for(projection, wishes).filter(|_| wishes.follows_depth()) {
            Some(State { rig, .. }) => {
                let rig = Rig::from_slope(projection, rig.slope, rig.convergence);
                budget::finish(rig, wishes, self.range())
            }
            None => fit(projection, wishes, self.bounds),
        }
    }

    /// How much of the left eye's left edge and of the right eye's right edge shows things in
    /// front of the screen that the other eye cannot see, as shares of the projection's width.
    pub fn edge_masks(&self) -> [f64; 2] {
        self.state.map_or([0.0; 2], |state| state.edge_masks)
    }

    fn state_for(&self, projection: &Projection, wishes: &Wishes) -> Option<State> {
        self.state.filter(|state| {
            state.rig.middle.orthographic == projection.orthographic && state.wishes.same_as(wishes)
        })
    }
}

/// Parallax at any one distance is linear in the slope and in slope times convergence. Blending
/// those two therefore moves every point straight to its goal, with no overshoot.
fn blend(from: &Rig, to: &Rig, progress: f64) -> Rig {
    let mix = |value: fn(&Rig) -> f64| value(from) + (value(to) - value(from)) * progress;
    let slope = mix(|rig| rig.slope);
    if slope <= 0.0 {
        return *to;
    }
    Rig::from_slope(&to.middle, slope, mix(|rig| rig.slope * rig.convergence) / slope)
}
