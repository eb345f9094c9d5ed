//! The second look at the colours, which show what luma hides: a red button for a green one, or letters as bright as
//! their paper. It works at half the size, since that is all the colour that a JPEG holds.

use ethos_domain::{Placement, Region};
use image::GrayImage;

use super::{align, difference, tiles, tones::Tones};
use crate::{
    grey,
    plane::{Plane, middle},
    post::Posted,
};

const MOST_PIXELS: f32 = 640.0 * 640.0;
const BLUR: f32 = 0.8;
/// The colour of a frame or a turned corner's fill bleeds this far into the picture.
const EDGE: f32 = 4.0;
/// In levels: a picture with no window further from grey has no colour.
const GREY: f32 = 10.0;
/// A copy may be this much paler or more vivid, and tinted all over by so many levels.
const VIVIDNESS: (f32, f32) = (0.4, 2.5);
const MOST_TINT: f32 = 12.0;
/// In squared levels: colour, and detail in colour, that is too faint to count.
const FAINT: f32 = 1500.0;
const FAINT_DETAIL: f32 = 100.0;
/// Compression smears colour most around edges in the luma, and there the luma has been compared already.
const LUMA_WEIGHT: f32 = 2.0;
/// No window of a copy is more unlike than a limit in this range, which rises with the wear on the luma.
const LIMIT: (f32, f32) = (0.22, 0.6);
const LIMIT_PER_WEAR: f32 = 4.0;

/// Luma, and how far red and blue are from it.
struct Colours {
    luma: Plane,
    tints: [Plane; 2],
}

impl Colours {
    fn new(luma: Plane, red_and_blue: [Plane; 2], shown: &Plane) -> Self {
        let tints = red_and_blue
            .map(|plane| plane.zip(&luma, |value, luma| value - luma).zip(shown, |tint, shown| tint * shown));
        Self { luma, tints }
    }
}

/// `None` if either has no colour. `original` gives its red, green or blue, numbered from 0.
pub fn differences(
    original: impl Fn(usize) -> GrayImage,
    size: [u32; 2],
    post: &Posted,
    placement: Placement,
    tones: &Tones,
    wear: f32,
) -> Option<Vec<Region>> {
    let (own, posted) = (
        size.map(|side| side as f32 / 2.0),
        [post.grey.width(), post.grey.height()].map(|side| side as f32 / 2.0),
    );
    let ([width, height], posted) = align::sizes(own, posted, placement, MOST_PIXELS)?;
    let map = Placement::scaling(width as f32, height as f32)
        .inverse()
        .then(placement)
        .then(Placement::scaling(posted[0] as f32, posted[1] as f32));
    let carried = |picture: &GrayImage| {
        let plane = Plane::from(&grey::resize(picture, posted[0], posted[1])).blurred(BLUR);
        plane.warped(map, width, height)
    };
    let is_inside = |[x, y]: [f32; 2], [width, height]: [usize; 2]| {
        (x > EDGE) & (y > EDGE) & (x < width as f32 - EDGE) & (y < height as f32 - EDGE)
    };
    let shown = Plane::from_fn(width, height, |x, y| {
        f32::from(is_inside(middle(x, y), [width, height]) & is_inside(map.apply(middle(x, y)), posted))
    });

    let red_and_blue = post.colours().map(|colour| carried(&colour)).collect::<Vec<_>>().try_into().ok()?;
    let theirs = Colours::new(carried(&post.grey), red_and_blue, &shown);
    let [red, green, blue] = [0, 1, 2].map(|channel| {
        tones.apply(&Plane::from(&grey::resize(&original(channel), width, height))).blurred(BLUR + 0.1)
    });
    let luma =
        red.zip(&green, |red, green| 0.299 * red + 0.587 * green).zip(&blue, |sum, blue| sum + 0.114 * blue);
    let ours = Colours::new(luma, [red, blue], &shown);
    Some(tiles::regions(
        &tiles::highest(&unlikeness(ours, theirs, &shown)?),
        (LIMIT.0 + LIMIT_PER_WEAR * wear).min(LIMIT.1),
        [width, height],
    ))
}

/// For each window, the worse of how unlike its colour is, and how unlike the detail in its colour.
fn unlikeness(ours: Colours, theirs: Colours, shown: &Plane) -> Option<Plane> {
    let vividness = |colours: &Colours| {
        let vividness = power(&colours.tints.each_ref().map(Plane::window_means)).map(f32::sqrt);
        vividness.values.iter().any(|value| *value > GREY).then(|| vividness.values.iter().sum::<f32>())
    };
    let gain = (vividness(&theirs)? / vividness(&ours)?).clamp(VIVIDNESS.0, VIVIDNESS.1);
    let expected = [0, 1].map(|tint| {
        let errors = ours.tints[tint].zip(&theirs.tints[tint], |ours, theirs| theirs - gain * ours);
        let mut errors: Vec<_> = errors
            .values
            .iter()
            .zip(&shown.values)
            .step_by(37)
            .filter(|(_, shown)| **shown > 0.0)
            .map(|(error, _)| *error)
            .collect();
        let cast = difference::quantile(&mut errors, 0.5).unwrap_or(0.0).clamp(-MOST_TINT, MOST_TINT);
        ours.tints[tint].zip(shown, |ours, shown| gain * ours + cast * shown)
    });
    let error_and_power = |ours: &[Plane; 2], theirs: &[Plane; 2]| {
        let errors = [0, 1].map(|tint| ours[tint].zip(&theirs[tint], |ours, theirs| ours - theirs));
        (power(&errors), power(ours).zip(&power(theirs), |ours, theirs| ours + theirs))
    };
    let means = |tints: &[Plane; 2]| tints.each_ref().map(Plane::window_means);
    let (error, both) = error_and_power(&means(&expected), &means(&theirs.tints));
    let broad = error.zip(&both, |error, both| error / (both + FAINT));

    let (error, both) =
        error_and_power(&difference::details(expected, shown), &difference::details(theirs.tints, shown));
    let luma = power(&difference::details([ours.luma, theirs.luma], shown));
    let fine = error
        .window_means()
        .zip(&both.zip(&luma, |both, luma| both + LUMA_WEIGHT * luma).window_means(), |error, both| {
            error / (both + FAINT_DETAIL)
        });
    Some(broad.zip(&fine, f32::max))
}

fn power([first, second]: &[Plane; 2]) -> Plane {
    first.zip(second, |first, second| first * first + second * second)
}
