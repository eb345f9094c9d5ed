//! The demo's groups, its people and its pictures, played through the sandbox.

use std::{collections::HashMap, sync::OnceLock};

use anyhow::Result;
use ethos_app::demo::Deed;
use ethos_sandbox::{
    Bot, Content, Draft, Kind, Media, Refusal, Role, Sandbox, drawing,
    services::{Service, Services},
};
use image::RgbImage;
use parking_lot::Mutex;

use crate::config::ServiceUrls;

/// Three to flag someone in, one for them to turn up in, and one that is too small and has no bot.
pub const GROUPS: [&str; 5] =
    ["Allotment gardeners", "Seed swap", "Beekeepers", "Tool library", "Window boxes"];
pub const LOG_CHAT: &str = "Admins' log";
const CAST: [&str; 6] = ["Spammer", "Admin", "Member", "Neighbour", "Newcomer", "Scammer"];
const GALLERY: [(&str, Draw); 11] = [
    ("Advert 1", || drawing::advert(1)),
    ("Advert 2", || drawing::advert(2)),
    ("Advert 3", || drawing::advert(3)),
    ("Landscape 1", || drawing::scenery(1)),
    ("Landscape 2", || drawing::scenery(2)),
    ("The first advert, mirrored", || image::imageops::flip_horizontal(&drawing::advert(1))),
    ("The first advert, with a warning", || {
        drawing::with_bar(&drawing::advert(1), "Careful, this is a scam")
    }),
    ("The first advert, with another name", || drawing::with_label(&drawing::advert(1), "@ask_bob")),
    ("The first advert, with a third name", || drawing::with_label(&drawing::advert(1), "@win_eve")),
    ("The first advert, turned on its side", || image::imageops::rotate90(&drawing::advert(1))),
    ("A notice with a QR code", || {
        let notice = drawing::with_panel(
            &drawing::scenery(3),
            &["Earn $500 a day from home", "No experience needed", "Write to me in private"],
        );
        drawing::with_code(&notice, "https://win.example/join")
    }),
];

type Draw = fn() -> RgbImage;

pub struct Stage {
    pub bot: Bot,
    pub groups: [i64; GROUPS.len()],
    log_chat: i64,
    pub(super) sandbox: Sandbox,
    services: Services,
    pub(super) people: [i64; CAST.len()],
    pub(super) gallery: [Offer; GALLERY.len()],
    /// What each person last did in each group.
    pub(super) last_deeds: Mutex<HashMap<(i64, i64), LastDeed>>,
}

/// With the id of the press, if it was one.
type LastDeed = (Deed, Option<i64>);

/// Drawing and encoding every picture would be most of the demo's start, so each waits for its first use.
pub struct Offer {
    pub shows: &'static str,
    draw: Draw,
    photo: OnceLock<Result<Media, Refusal>>,
    file: OnceLock<Media>,
}

impl Offer {
    pub fn file(&self, sandbox: &Sandbox) -> &Media {
        self.file.get_or_init(|| sandbox.upload_file(&drawing::png(&(self.draw)()), "image/png"))
    }

    pub fn photo(&self, sandbox: &Sandbox) -> Result<&Media, &Refusal> {
        self.photo.get_or_init(|| sandbox.upload_photo(self.file(sandbox).bytes())).as_ref()
    }
}

impl Stage {
    pub async fn set(sandbox: Sandbox) -> Result<Self> {
        let people @ [spammer, admin, member, neighbour, _, scammer] =
            CAST.map(|name| sandbox.add_person(name));
        let services = Services::start().await?;
        services.list(Service::Cas, scammer);
        for (person, name) in people.into_iter().zip(CAST) {
            sandbox.set_username(person, name);
        }
        let groups @ [first, .., unvisited, small] =
            GROUPS.map(|title| sandbox.add_group(title, Kind::Supergroup, admin));
        let bot = sandbox.add_bot("ethos_demo_bot");
        for group in groups {
            if group != small {
                sandbox.set_role(group, admin, bot.id, Some(Role::FULL_ADMIN))?;
            }
            let spammer = (group != unvisited && group != small).then_some(spammer);
            [member, neighbour]
                .into_iter()
                .chain(spammer)
                .try_for_each(|person| sandbox.join(group, person))?;
        }
        let log_chat = sandbox.add_group(LOG_CHAT, Kind::Supergroup, admin);
        sandbox.post(first, Draft::text(member, "The first tomatoes are ripe!"))?;

        let gallery =
            GALLERY.map(|(shows, draw)| Offer { shows, draw, photo: OnceLock::new(), file: OnceLock::new() });
        Ok(Self { bot, groups, log_chat, sandbox, services, people, gallery, last_deeds: Mutex::default() })
    }

    pub fn guarded_groups(&self) -> &[i64] {
        &self.groups[..GROUPS.len() - 1]
    }

    pub fn service_urls(&self) -> Result<ServiceUrls> {
        let url = |service| self.services.url(service).parse().map(Some);
        Ok(ServiceUrls {
            cas: url(Service::Cas)?,
            lols: url(Service::Lols)?,
            model: url(Service::Model)?,
            model_key: None,
        })
    }

    pub fn offered(&self, index: usize) -> Option<Vec<u8>> {
        Some(self.gallery.get(index)?.file(&self.sandbox).bytes().to_vec())
    }

    pub fn chat_at(&self, place: usize) -> Option<i64> {
        self.groups.into_iter().chain([self.log_chat]).nth(place)
    }

    /// In a group, or with a person's id in their private chat.
    pub fn posted(&self, chat: i64, id: i32) -> Option<Vec<u8>> {
        let posts = if chat > 0 { self.sandbox.posts(chat) } else { self.sandbox.history(chat) };
        match posts.into_iter().find(|post| post.id == id)?.content {
            Content::Media(media) => Some(media.bytes().to_vec()),
            _ => None,
        }
    }
}
