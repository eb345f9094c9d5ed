//! Pictures for tests and the demo, drawn from a seed so that the project holds nobody else's.

use ab_glyph::{Font, FontRef, ScaleFont};
use image::{ImageFormat, Rgb, RgbImage, codecs::jpeg::JpegEncoder};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Rng};

pub const WHITE: Rgb<u8> = Rgb([255; 3]);
pub const BLACK: Rgb<u8> = Rgb([0; 3]);
const GOLD: Rgb<u8> = Rgb([255, 205, 60]);

const HEADLINES: &[&str] =
    &["FREE COINS", "DOUBLE IT NOW", "EASY MONEY", "VIP SIGNALS", "YOU HAVE WON", "HUGE AIRDROP"];
const PROMISES: &[&str] =
    &["Send 1, get 2 back", "No risk, no skills", "Only for today", "Paid out every hour"];

/// A made-up scam advert. Its address is under `.example`, which can never be registered.
pub fn advert(seed: u64) -> RgbImage {
    let mut rng = Rng::seed_from_u64(seed);
    let mut canvas = gradient(800, 600, colour(&mut rng, 10..110), colour(&mut rng, 10..110));
    for _ in 0..14 {
        let centre = (rng.random_range(0.0..800.0), rng.random_range(0.0..600.0));
        disc(&mut canvas, centre, rng.random_range(15.0..90.0), colour(&mut rng, 40..190));
    }
    let coin = (rng.random_range(610.0..680.0), rng.random_range(270.0..380.0));
    disc(&mut canvas, coin, 95.0, GOLD);
    write(&mut canvas, "$", (coin.0 - 42.0, coin.1 - 70.0), 140.0, Rgb([120, 80, 0]));

    let mut line = |text: &str, top: f32, size: f32, ink| {
        write(
            &mut canvas,
            text,
            (rng.random_range(30.0..70.0), top + rng.random_range(0.0..30.0)),
            size,
            ink,
        );
    };
    line(HEADLINES[seed as usize % HEADLINES.len()], 40.0, 92.0, GOLD);
    line(&format!("${},{:03} a day", 2 + seed % 47, seed.wrapping_mul(379) % 1000), 210.0, 62.0, WHITE);
    line(PROMISES[seed as usize % PROMISES.len()], 320.0, 44.0, WHITE);
    line(&format!("win-{}.example", seed.wrapping_mul(7919) % 100_000), 480.0, 54.0, GOLD);
    canvas
}

/// An innocent landscape with no text.
pub fn scenery(seed: u64) -> RgbImage {
    let mut rng = Rng::seed_from_u64(!seed);
    let mut canvas =
        gradient(800, 600, Rgb([70, 130, rng.random_range(190..250)]), colour(&mut rng, 190..255));
    disc(
        &mut canvas,
        (rng.random_range(80.0..720.0), rng.random_range(60.0..180.0)),
        48.0,
        Rgb([255, 244, 200]),
    );
    for ridge in 0..4u8 {
        let waves: [_; 4] =
            std::array::from_fn(|_| (rng.random_range(0.004..0.03), rng.random_range(0.0..6.3f32)));
        let height = |x: f32| {
            270.0 + 75.0 * f32::from(ridge) + waves.iter().map(|(f, p)| 16.0 * (f * x + p).sin()).sum::<f32>()
        };
        let green = Rgb([90 - 18 * ridge, rng.random_range(140..165) - 22 * ridge, 130 - 28 * ridge]);
        for x in 0..800 {
            (height(x as f32) as i32..600).for_each(|y| blend(&mut canvas, (x, y), green, 1.0));
        }
        for _ in 0..9 {
            let x = rng.random_range(0.0..800.0);
            let centre = (x, height(x) + rng.random_range(0.0..50.0));
            disc(
                &mut canvas,
                centre,
                rng.random_range(5.0..9.0) * f32::from(ridge + 1) / 1.5,
                colour(&mut rng, 15..80),
            );
        }
    }
    canvas
}

/// Moves each pixel's brightness by up to `strength` either way.
pub fn with_grain(picture: &RgbImage, strength: i8, seed: u64) -> RgbImage {
    let (mut rng, mut grainy) = (Rng::seed_from_u64(seed), picture.clone());
    for pixel in grainy.pixels_mut() {
        let grain = rng.random_range(-strength..=strength);
        pixel.0 = pixel.0.map(|value| value.saturating_add_signed(grain));
    }
    grainy
}

/// The picture with a white bar of text below it, a sixth as high as itself.
pub fn with_bar(picture: &RgbImage, text: &str) -> RgbImage {
    let (width, height) = picture.dimensions();
    let mut canvas = RgbImage::from_pixel(width, height + height / 6, WHITE);
    image::imageops::replace(&mut canvas, picture, 0, 0);
    write(&mut canvas, text, (width as f32 / 16.0, height as f32 * 1.03), height as f32 / 10.0, BLACK);
    canvas
}

/// The picture with a label stuck on at its top right, as when a spammer changes a name.
pub fn with_label(picture: &RgbImage, text: &str) -> RgbImage {
    let (mut canvas, left) = (picture.clone(), picture.width().saturating_sub(210));
    image::imageops::replace(&mut canvas, &RgbImage::from_pixel(190, 44, WHITE), left.into(), 160);
    write(&mut canvas, text, (left as f32 + 8.0, 166.0), 32.0, BLACK);
    canvas
}

/// The picture with lines of white words on a dark panel.
pub fn with_panel(picture: &RgbImage, lines: &[&str]) -> RgbImage {
    let (mut canvas, panel) =
        (picture.clone(), RgbImage::from_pixel(720, 40 + 56 * lines.len() as u32, Rgb([25, 25, 45])));
    image::imageops::replace(&mut canvas, &panel, 40, 40);
    for (place, line) in lines.iter().enumerate() {
        write(&mut canvas, line, (64.0, 62.0 + 56.0 * place as f32), 40.0, WHITE);
    }
    canvas
}

/// The picture with a QR code at its bottom right.
pub fn with_code(picture: &RgbImage, text: &str) -> RgbImage {
    const DOT: u32 = 6;
    const MARGIN: i32 = 4;
    let code = qrcodegen::QrCode::encode_text(text, qrcodegen::QrCodeEcc::Medium).expect("the text is short");
    let side = (code.size() + 2 * MARGIN).unsigned_abs() * DOT;
    let is_dark = |x: u32, y: u32| code.get_module((x / DOT) as i32 - MARGIN, (y / DOT) as i32 - MARGIN);
    let (mut canvas, code) =
        (picture.clone(), RgbImage::from_fn(side, side, |x, y| if is_dark(x, y) { BLACK } else { WHITE }));
    let [left, top] =
        [picture.width(), picture.height()].map(|length| i64::from(length) - i64::from(side) - 20);
    image::imageops::replace(&mut canvas, &code, left, top);
    canvas
}

/// Writes one line of bold text, with its top left corner at `corner`.
pub fn write(canvas: &mut RgbImage, text: &str, corner: (f32, f32), size: f32, ink: Rgb<u8>) {
    let font = FontRef::try_from_slice(dejavu::sans::bold()).expect("the font is built in");
    let font = font.as_scaled(size);
    let mut pen = ab_glyph::point(corner.0, corner.1 + font.ascent());
    for letter in text.chars() {
        let glyph = font.glyph_id(letter).with_scale_and_position(size, pen);
        pen.x += font.h_advance(glyph.id);
        if let Some(outline) = font.outline_glyph(glyph) {
            let origin = outline.px_bounds().min;
            outline.draw(|x, y, cover| {
                blend(canvas, (origin.x as i32 + x as i32, origin.y as i32 + y as i32), ink, cover)
            });
        }
    }
}

pub fn disc(canvas: &mut RgbImage, (cx, cy): (f32, f32), radius: f32, ink: Rgb<u8>) {
    let span = |centre: f32| (centre - radius - 1.0) as i32..=(centre + radius + 1.0) as i32;
    for y in span(cy) {
        for x in span(cx) {
            blend(canvas, (x, y), ink, radius + 0.5 - (x as f32 - cx).hypot(y as f32 - cy));
        }
    }
}

pub fn jpeg(picture: &RgbImage, quality: u8) -> Vec<u8> {
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, quality)
        .encode_image(picture)
        .expect("writing to memory succeeds");
    bytes
}

pub fn png(picture: &RgbImage) -> Vec<u8> {
    encode(picture, ImageFormat::Png)
}

pub fn bmp(picture: &RgbImage) -> Vec<u8> {
    encode(picture, ImageFormat::Bmp)
}

fn encode(picture: &RgbImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut bytes, format).expect("writing to memory succeeds");
    bytes.into_inner()
}

fn colour(rng: &mut Rng, range: std::ops::Range<u8>) -> Rgb<u8> {
    Rgb(std::array::from_fn(|_| rng.random_range(range.clone())))
}

fn gradient(width: u32, height: u32, top: Rgb<u8>, bottom: Rgb<u8>) -> RgbImage {
    let rows: Vec<_> = (0..height).map(|y| mix(top, bottom, y as f32 / height as f32)).collect();
    RgbImage::from_fn(width, height, |_, y| rows[y as usize])
}

fn mix(under: Rgb<u8>, over: Rgb<u8>, share: f32) -> Rgb<u8> {
    Rgb(std::array::from_fn(|c| {
        (f32::from(under[c]) * (1.0 - share) + f32::from(over[c]) * share).round() as u8
    }))
}

fn blend(canvas: &mut RgbImage, (x, y): (i32, i32), ink: Rgb<u8>, cover: f32) {
    match canvas.get_pixel_mut_checked(x.cast_unsigned(), y.cast_unsigned()) {
        Some(pixel) if cover >= 1.0 => *pixel = ink,
        Some(pixel) if cover > 0.0 => *pixel = mix(*pixel, ink, cover),
        _ => {}
    }
}

/// A PNG of one colour, with 16 bits for each of four channels: a small file that is very large when it is decoded.
pub fn deep_png(width: u32, height: u32, shade: u8) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_depth(png::BitDepth::Sixteen);
    let (mut writer, row) = (encoder.write_header()?, vec![shade; width as usize * 8]);
    let mut rows = writer.stream_writer()?;
    (0..height).try_for_each(|_| std::io::Write::write_all(&mut rows, &row))?;
    rows.finish()?;
    writer.finish()?;
    Ok(file)
}
