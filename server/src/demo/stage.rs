//! The demo's groups, its people and its pictures, played through the sandbox.

use std::{collections::HashMap, sync::OnceLock};

use anyhow::Result;
use ethos_app::demo::{ChatView, Deed, DemoChat, NewPost};
use ethos_sandbox::{
    Bot, Content, Draft, Kind, Media, Refusal, Role, Sandbox, drawing,
    services::{Service, Services},
};
use image::RgbImage;
use parking_lot::Mutex;

use super::room::Room;
use crate::config::ServiceUrls;

/// Three to flag someone in, one for them to turn up in, and one that is too small and has no bot.
const GROUPS: [&str; 5] = ["Allotment gardeners", "Seed swap", "Beekeepers", "Tool library", "Window boxes"];
const CAST: [&str; 6] = ["Spammer", "Admin", "Member", "Neighbour", "Newcomer", "Scammer"];
const GALLERY: [(&str, Draw); 8] = [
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
];

type Draw = fn() -> RgbImage;

pub struct Stage {
    pub bot: Bot,
    pub groups: [i64; GROUPS.len()],
    pub(super) sandbox: Sandbox,
    services: Services,
    people: [i64; CAST.len()],
    gallery: [Offer; GALLERY.len()],
    /// What each person last did in each group.
    pub(super) last_deeds: Mutex<HashMap<(i64, i64), LastDeed>>,
}

/// With the id of the press, if it was one.
type LastDeed = (Deed, Option<i64>);

/// Drawing and encoding every picture would be most of the demo's start, so each waits for its first use.
struct Offer {
    shows: &'static str,
    draw: Draw,
    photo: OnceLock<Result<Media, Refusal>>,
    file: OnceLock<Media>,
}

impl Offer {
    fn file(&self, sandbox: &Sandbox) -> &Media {
        self.file.get_or_init(|| sandbox.upload_file(&drawing::png(&(self.draw)()), "image/png"))
    }

    fn photo(&self, sandbox: &Sandbox) -> Result<&Media, &Refusal> {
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
        sandbox.post(first, Draft::text(member, "The first tomatoes are ripe!"))?;

        let gallery =
            GALLERY.map(|(shows, draw)| Offer { shows, draw, photo: OnceLock::new(), file: OnceLock::new() });
        Ok(Self { bot, groups, sandbox, services, people, gallery, last_deeds: Mutex::default() })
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

    pub fn posted(&self, place: usize, id: i32) -> Option<Vec<u8>> {
        match self.sandbox.history(*self.groups.get(place)?).into_iter().find(|post| post.id == id)?.content {
            Content::Media(media) => Some(media.bytes().to_vec()),
            _ => None,
        }
    }

    fn room(&self, place: usize) -> Result<Room<'_>, String> {
        Ok(Room { stage: self, group: *self.groups.get(place).ok_or("The demo has no such group.")? })
    }

    fn check_is_cast(&self, id: i64) -> Result<(), String> {
        if self.people.contains(&id) { Ok(()) } else { Err("Nobody in the demo has that id.".into()) }
    }
}

impl DemoChat for Stage {
    fn view(&self, place: usize) -> Result<ChatView, String> {
        let room = self.room(place)?;
        Ok(ChatView {
            titles: GROUPS.map(Into::into).into(),
            place,
            id: room.group,
            has_bot: self.sandbox.role(room.group, self.bot.id).is_some(),
            people: self.people.iter().map(|&id| room.person(id)).collect(),
            gallery: self.gallery.iter().map(|offer| offer.shows.into()).collect(),
            lines: room.lines(),
            protections: Vec::new(),
        })
    }

    fn post(
        &self,
        place: usize,
        NewPost { from, text, picture, as_file, reply_to }: NewPost,
    ) -> Result<(), String> {
        self.check_is_cast(from)?;
        let content = match picture.and_then(|index| self.gallery.get(index)) {
            Some(offer) if as_file => Content::Media(offer.file(&self.sandbox).clone()),
            Some(offer) => Content::Media(offer.photo(&self.sandbox).map_err(Refusal::to_string)?.clone()),
            None if text.trim().is_empty() => return Err("Write something, or pick a picture.".into()),
            None => Content::Text,
        };
        let (room, draft) = (self.room(place)?, Draft { content, reply_to, ..Draft::text(from, &text) });
        self.sandbox.post(room.group, draft).map(drop).map_err(|refusal| room.explain(from, &refusal))
    }

    fn act(&self, place: usize, person: i64, deed: Deed) -> Result<(), String> {
        self.check_is_cast(person)?;
        self.room(place)?.act(person, deed)
    }
}
