//! A window's buffer names as the attachments of the framebuffer that stands in for it, and back.
//!
//! Attachments 0 to 3 are front left, front right, back left and back right. Attachments 4 to 7
//! hold four of those again, so that `GL_BACK` and `GL_BACK_LEFT` stay apart. The choice of buffers
//! then lives in GL's own state alone, and attribute stacks and display lists just work.

const FIRST: u32 = glow::COLOR_ATTACHMENT0;

/// Which buffer each attachment holds.
pub const BUFFER_AT: [usize; 8] = [0, 1, 2, 3, 2, 0, 0, 1];

/// Each name, and the attachments that it draws to. It reads from the first.
const NAMES: [(u32, &[u32]); 9] = [
    (glow::FRONT_LEFT, &[0]),
    (glow::FRONT_RIGHT, &[1]),
    (glow::BACK_LEFT, &[2]),
    (glow::BACK_RIGHT, &[3]),
    (glow::BACK, &[4, 3]),
    (glow::FRONT, &[5, 1]),
    (glow::LEFT, &[6, 2]),
    (glow::RIGHT, &[7, 3]),
    (glow::FRONT_AND_BACK, &[5, 1, 2, 3]),
];

/// The attachments that drawing goes to, in the order of the draw buffers, then `GL_NONE`s.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Choice(pub [u32; 4]);

impl Choice {
    /// `None` for what is no window's buffer, or is one that a single-buffered window lacks.
    pub fn of(name: u32, double_buffered: bool) -> Option<Self> {
        let (_, places) = NAMES.iter().find(|(known, _)| *known == name)?;
        let exists = |place: &&u32| double_buffered || BUFFER_AT[**place as usize] < 2;
        let mut attachments = places.iter().filter(exists).map(|place| FIRST + place);
        Some(Self([(); 4].map(|()| attachments.next().unwrap_or(glow::NONE))))
            .filter(|choice| choice.0[0] != 0)
    }

    pub fn attachments(&self) -> &[u32] {
        &self.0[..self.0.iter().rposition(|&attachment| attachment != 0).map_or(1, |last| last + 1)]
    }

    /// Whether one name chose several buffers, which must then all get the first colour.
    pub fn is_broadcast(&self) -> bool {
        self.0[0] >= FIRST + 4 && self.0[1] != glow::NONE
    }

    pub fn has_front(&self) -> bool {
        self.buffers().any(|buffer| buffer < 2)
    }

    /// Whether it tells the eyes apart.
    pub fn is_one_eye(&self) -> bool {
        let has = |eye: usize| self.buffers().any(|buffer| buffer % 2 == eye);
        has(0) != has(1)
    }

    fn buffers(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|attachment| {
            BUFFER_AT.get(attachment.wrapping_sub(FIRST) as usize).copied()
        })
    }

    /// What `GL_DRAW_BUFFERi` is.
    pub fn name(&self, index: usize) -> u32 {
        match (self.is_broadcast(), index) {
            (true, 0) if self.0[2] != glow::NONE => glow::FRONT_AND_BACK,
            (true, 1..) => glow::NONE,
            _ => name_of(self.0.get(index).copied().unwrap_or(glow::NONE)),
        }
    }
}

/// The name that reads from this attachment.
pub fn name_of(attachment: u32) -> u32 {
    NAMES
        .iter()
        .find(|(_, places)| FIRST + places[0] == attachment)
        .map_or(glow::NONE, |(name, _)| *name)
}

/// The attachment point for a question about one of a window's buffers.
pub fn attachment_point(name: u32) -> u32 {
    match name {
        glow::DEPTH => glow::DEPTH_ATTACHMENT,
        glow::STENCIL => glow::STENCIL_ATTACHMENT,
        _ => Choice::of(name, true).map_or(name, |choice| choice.0[0]),
    }
}
