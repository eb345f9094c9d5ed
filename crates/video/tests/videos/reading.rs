//! Each format gives its frames, and each bad file names its cause.

use std::ops::ControlFlow;

use ethos_domain::picture_file::{Format, Unreadable};
use ethos_matcher::{Footage, Pace};
use ethos_sandbox::{
    drawing,
    filming::{self, Film, H264, VP9},
};
use image::{Rgb, RgbImage};

use crate::open;

/// Black for a second, and then white for another.
fn dawn() -> Film {
    let frames =
        [0, 255].into_iter().flat_map(|shade| vec![RgbImage::from_pixel(64, 48, Rgb([shade; 3])); 10]);
    Film { frames: frames.collect(), frames_a_second: 10 }
}

fn samples(file: &[u8]) -> Vec<RgbImage> {
    let mut samples = Vec::new();
    let played = open(file).unwrap().play(Pace::Samples, &mut |frame| {
        samples.push(frame.colour());
        ControlFlow::Continue(())
    });
    played.map(|()| samples).unwrap()
}

fn refusal(file: &[u8]) -> Unreadable {
    open(file).and_then(Footage::read).err().unwrap()
}

fn generated(source: &str, options: &str) -> Vec<u8> {
    filming::ffmpeg(&format!("-f lavfi -i {source} {options}"), &[])
}

#[test]
fn every_format_gives_four_samples_a_second_from_after_its_only_key_frame_too() {
    let files = [
        (Format::Mp4, dawn().mp4()),
        (Format::Mp4, dawn().encoded("-c:v libx264 -profile:v high10 -pix_fmt yuv420p10le -f mov")),
        (Format::Mp4, dawn().encoded(&format!("{H264} -movflags frag_keyframe+empty_moov"))),
        (Format::WebM, dawn().encoded(VP9)),
        (Format::Gif, dawn().gif()),
        (Format::WebP, dawn().encoded("-c:v libwebp -f webp")),
    ];
    for (format, file) in files {
        assert_eq!(ethos_video::format_of(&file), Some(format));
        let is_light: Vec<_> = samples(&file).iter().map(|sample| sample[(9, 9)][1] > 128).collect();
        assert_eq!(is_light, [false, false, false, false, true, true, true, true], "{format}");
        let shade = |at| ethos_video::frame_at(&*open(&file).unwrap(), at).unwrap()[(9, 9)][1];
        assert!(shade(940) < 10 && shade(1060) > 245, "{format}");
    }
}

#[test]
fn only_animations_are_read_without_ffmpeg_and_a_gif_of_one_frame_is_a_picture() {
    let read = |file: Vec<u8>| {
        ethos_video::open(file.into(), None).and_then(Footage::read).map(|read| read.milliseconds())
    };
    assert_eq!(read(dawn().gif()), Ok(2000));
    assert_eq!(read(dawn().mp4()), Err(Unreadable::NoDecoder));
    assert_eq!(ethos_video::format_of(&dawn().part(0.0..0.1).gif()), None);
    assert_eq!(ethos_video::format_of(&filming::tgs("Wave")), Some(Format::Tgs));
}

#[test]
fn a_stickers_transparent_parts_are_white_whatever_colour_lies_under_them() {
    let sticker = generated("color=black@0:size=64x64:duration=1,format=yuva420p", VP9);
    assert!(samples(&sticker)[0].iter().all(|value| *value > 245));
}

#[test]
fn a_phones_turned_video_stands_upright_and_a_large_one_is_shrunk() {
    let mut file = dawn().mp4();
    // The track's matrix, which begins 44 bytes after its header's name, now turns it by a quarter.
    let matrix = file.windows(4).position(|name| name == b"tkhd").unwrap() + 44;
    file[matrix..matrix + 20].copy_from_slice(&[0, 1 << 16, 0, -1 << 16, 0].map(i32::to_be_bytes).concat());
    assert_eq!(samples(&file)[0].dimensions(), (48, 64));
    assert_eq!(samples(&generated("color=size=1920x1080:duration=0.2", H264))[0].dimensions(), (1280, 720));
}

#[test]
fn a_file_that_is_cut_short_or_damaged_says_so() {
    let film = Film::footage(1, 1.0);
    let files = [
        (Format::Mp4, film.mp4()),
        (Format::Mp4, film.encoded(&format!("{H264} -movflags +faststart"))),
        (Format::WebM, film.encoded(VP9)),
        (Format::Gif, dawn().gif()),
    ];
    for (format, file) in files {
        assert_eq!(refusal(&file[..file.len() * 2 / 3]), Unreadable::CutShort(format));
    }
    let mut damaged = film.mp4();
    let half = damaged.len() / 2;
    damaged[48..half].fill(0xff);
    assert!(matches!(refusal(&damaged), Unreadable::Damaged(Format::Mp4, _)));
}

#[test]
fn the_limits_are_three_minutes_and_a_little_over_4k_and_sound_alone_is_no_video() {
    let lasting = |seconds: u32| generated(&format!("color=size=16x16:rate=1:duration={seconds}"), H264);
    assert_eq!(open(&lasting(180)).and_then(Footage::read).map(|read| read.milliseconds()), Ok(180_000));
    assert_eq!(refusal(&lasting(182)), Unreadable::TooLong);
    assert_eq!(
        refusal(&Film { frames: vec![RgbImage::new(8, 8); 182], frames_a_second: 1 }.gif()),
        Unreadable::TooLong
    );
    assert_eq!(refusal(&generated("color=size=4096x4096:rate=1:duration=1", H264)), Unreadable::TooCostly);
    assert_eq!(refusal(&generated("sine=duration=1", "-f mp4")), Unreadable::NotAPicture);
}

#[test]
fn a_playlist_reads_none_of_its_neighbours_even_behind_a_videos_first_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let neighbour = folder.path().join("neighbour.mp4");
    std::fs::write(&neighbour, Film::still(&drawing::advert(1), 1.0).mp4()).unwrap();
    let playlist =
        format!("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n", neighbour.display());
    assert_eq!(refusal(playlist.as_bytes()), Unreadable::NotAPicture);
    let disguised = [b"\0\0\0\x08moov\0\0\0\0mdat", playlist.as_bytes()].concat();
    assert!(matches!(refusal(&disguised), Unreadable::NotAPicture | Unreadable::Damaged(..)));
}
