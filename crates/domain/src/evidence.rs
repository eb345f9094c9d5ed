//! A post's verdict, and why it got it. Places are fractions of a picture's width and height.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    pub finding: Finding,
    /// How the listed picture lies in the post, where that was worked out.
    pub placement: Option<Placement>,
    /// The parts of the listed picture that the post shows otherwise.
    pub differences: Vec<Region>,
    /// Where either is a video: the two frames that the rest is about.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub moment: Option<Moment>,
}

/// In milliseconds from the start of each, and `None` for a still picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Moment {
    pub listed: Option<u32>,
    pub posted: Option<u32>,
}

word! {
    /// How a posted picture relates to a listed one, closest first.
    Verdict, "a verdict" {
        Exact = "exact",
        Copy = "copy",
        Variant = "variant",
        None = "none",
    }
}

word! {
    /// What was found, closest first.
    Finding, "a finding" {
        SameBytes = "same bytes",
        SameContent = "same content",
        /// A copy with something written or drawn beside it: perhaps a warning.
        TextAdded = "text added",
        Differs = "differs",
        /// The part that is cut off may be the advert.
        PartMissing = "part missing",
        /// As in a screenshot.
        Embedded = "embedded",
        /// Small print that differs would not show at this size.
        TooSmall = "too small",
        /// The record, or the request, has a hash and no picture.
        SimilarHash = "similar hash",
    }
}

word! {
    /// How a message shows a picture.
    ShownAs, "a way to show a picture" {
        /// A photo, a picture file, a sticker, or a video whose own frames are checked.
        Itself = "picture",
        /// Of a video, a GIF or a moving sticker.
        Thumbnail = "thumbnail",
        Preview = "link preview",
        /// From another chat.
        Quote = "quote",
    }
}

impl Finding {
    /// These show all of the listed picture. Any other variant may be the innocent original.
    pub const REWORKINGS: [Self; 2] = [Self::Differs, Self::Embedded];

    pub fn is_reworking(self) -> bool {
        Self::REWORKINGS.contains(&self)
    }

    pub fn verdict(self) -> Verdict {
        match self {
            Self::SameBytes => Verdict::Exact,
            Self::SameContent | Self::TextAdded => Verdict::Copy,
            _ => Verdict::Variant,
        }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::SameBytes => "It is the same file.",
            Self::SameContent => "It has the same content in other bytes.",
            Self::TextAdded => "It has the same content, with something added beside it.",
            Self::Differs => "It is clearly derived from it, but some parts differ.",
            Self::PartMissing => "It shows only part of it, and the part cut off may be the advert.",
            Self::Embedded => "It shows it among other things, as a screenshot or a longer video does.",
            Self::TooSmall => "It looks the same, but is too small to be sure.",
            Self::SimilarHash => "Its PDQ hash is close, but there are not two pictures to compare.",
        }
    }
}

impl From<Finding> for Evidence {
    fn from(finding: Finding) -> Self {
        Self { finding, placement: None, differences: Vec::new(), moment: None }
    }
}

/// An affine map: `(x, y)` goes to `x * across + y * down + origin`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    pub across: [f32; 2],
    pub down: [f32; 2],
    pub origin: [f32; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Region {
    pub left: f32,
    pub top: f32,
    pub width: f32,
    pub height: f32,
}

impl Placement {
    pub const SAME: Self = Self::scaling(1.0, 1.0);
    pub const MIRRORED: Self = Self { origin: [1.0, 0.0], ..Self::scaling(-1.0, 1.0) };

    pub const fn scaling(x: f32, y: f32) -> Self {
        Self { across: [x, 0.0], down: [0.0, y], origin: [0.0; 2] }
    }

    #[inline(always)]
    pub fn apply(&self, [x, y]: [f32; 2]) -> [f32; 2] {
        [0, 1].map(|axis| x * self.across[axis] + y * self.down[axis] + self.origin[axis])
    }

    /// This map, and then `next`.
    pub fn then(self, next: Self) -> Self {
        let linear = Self { origin: [0.0; 2], ..next };
        Self {
            across: linear.apply(self.across),
            down: linear.apply(self.down),
            origin: next.apply(self.origin),
        }
    }

    /// The factor by which areas grow: negative for a mirror image.
    pub fn determinant(&self) -> f32 {
        self.across[0] * self.down[1] - self.across[1] * self.down[0]
    }

    pub fn inverse(self) -> Self {
        let scale = 1.0 / self.determinant();
        let across = [self.down[1] * scale, -self.across[1] * scale];
        let linear = Self { across, down: [-self.down[0] * scale, self.across[0] * scale], origin: [0.0; 2] };
        Self { origin: linear.apply(self.origin).map(|value| -value), ..linear }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_placement_composes_and_inverts() {
        let placement =
            Placement::MIRRORED.then(Placement { across: [2.0, 0.0], down: [0.5, 4.0], origin: [1.0, 1.0] });
        assert_eq!(placement.apply([0.25, 0.5]), [2.75, 3.0]);
        assert_eq!(placement.inverse().apply([2.75, 3.0]), [0.25, 0.5]);
        assert!(placement.determinant() < 0.0);
    }
}
