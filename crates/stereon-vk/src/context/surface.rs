//! Describes the host's target to core.

use stereon_core::backend::{Light, Origin, Pair, Surface};

use super::Context;
use crate::images::EyeImages;
use crate::target::{Frame, light, unconverted, whole};

impl Context {
    pub(super) fn surface(&mut self, frame: &Frame) -> Surface {
        let (area, in_our_pass) = (frame.picture(), self.director.promises().target);
        let sampled = frame.eyes.map_or(unconverted(frame.format), |eyes| eyes.format);
        let pair = match frame.right_target {
            Some(_) if in_our_pass => Pair::Direct,
            Some(_) => Pair::ByCopy,
            None => Pair::Missing(
                "the target has one layer; it needs a swapchain of two, which the driver must allow \
                 (maxImageArrayLayers) and the program must ask for",
            ),
        };
        let size = whole(frame.extent).end();
        let window = self.director.needs().window_origin.then(|| self.desktop.search(None, size));
        Surface {
            sampled: light(sampled).unwrap_or(Light::Encoded),
            written: light(frame.format).unwrap_or(Light::Encoded),
            pair,
            can_impose: false,
            host_eyes: frame.eyes.map(|eyes| whole(eyes.extent).end()),
            has_depth: frame.depth.is_some()
                || (in_our_pass && EyeImages::can_read_depth(&self.driver)),
            window_origin: window.flatten().map(|window| window.origin),
            window_inset: [area.x, area.y],
            ..Surface::plain(area, Origin::Top)
        }
    }
}
