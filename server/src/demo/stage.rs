//! The demo's group, its people and its pictures, played through the sandbox.

use std::collections::HashMap;

use anyhow::Result;
use ethos_app::demo::{ChatView, Deed, DemoChat, Line, NewPost, Person, Whereabouts};
use ethos_sandbox::{
    Bot, Content, Draft, Kind, Media, Notice, Post, Refusal, Role, Sandbox, drawing,
    services::{Service, Services},
};
use parking_lot::Mutex;

use crate::config::ServiceUrls;

const LINES_SHOWN: usize = 60;
const CAST: [&str; 6] = ["Spammer", "Admin", "Member", "Neighbour", "Newcomer", "Scammer"];

pub struct Stage {
    pub bot: Bot,
    pub group: i64,
    sandbox: Sandbox,
    services: Services,
    people: [i64; CAST.len()],
    gallery: Vec<Offer>,
    /// What each person last did on the page, with the id of the press if it was one.
    last_deeds: Mutex<HashMap<i64, (Deed, Option<i64>)>>,
}

struct Offer {
    shows: String,
    photo: Media,
    file: Media,
}

impl Stage {
    pub async fn set(sandbox: Sandbox) -> Result<Self> {
        let people @ [spammer, admin, member, neighbour, _, scammer] =
            CAST.map(|name| sandbox.add_person(name));
        let services = Services::start().await?;
        services.list(Service::Cas, scammer);
        let group = sandbox.add_group("Allotment gardeners", Kind::Supergroup, admin);
        let bot = sandbox.add_bot("ethos_demo_bot");
        sandbox.set_role(group, admin, bot.id, Some(Role::FULL_ADMIN))?;
        [member, neighbour, spammer].into_iter().try_for_each(|person| sandbox.join(group, person))?;
        sandbox.post(group, Draft::text(member, "The first tomatoes are ripe!"))?;

        let adverts = (1..=3).map(|seed| (format!("Advert {seed}"), drawing::advert(seed)));
        let landscapes = (1..=2).map(|seed| (format!("Landscape {seed}"), drawing::scenery(seed)));
        let first = drawing::advert(1);
        let altered = [
            ("The first advert, mirrored", image::imageops::flip_horizontal(&first)),
            ("The first advert, with a warning", drawing::with_bar(&first, "Careful, this is a scam")),
            ("The first advert, with another name", drawing::with_label(&first, "@ask_bob")),
        ];
        let altered = altered.map(|(shows, picture)| (shows.to_owned(), picture));
        let offer = |(shows, picture)| {
            let png = drawing::png(&picture);
            Ok(Offer {
                shows,
                photo: sandbox.upload_photo(&png)?,
                file: sandbox.upload_file(&png, "image/png"),
            })
        };
        let gallery = adverts.chain(landscapes).chain(altered).map(offer).collect::<Result<_, Refusal>>()?;
        Ok(Self { bot, group, sandbox, services, people, gallery, last_deeds: Mutex::default() })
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
        Some(self.gallery.get(index)?.file.bytes().to_vec())
    }

    pub fn posted(&self, id: i32) -> Option<Vec<u8>> {
        match self.sandbox.history(self.group).into_iter().find(|post| post.id == id)?.content {
            Content::Media(media) => Some(media.bytes().to_vec()),
            _ => None,
        }
    }

    fn person(&self, id: i64) -> Person {
        let (sandbox, last) = (&self.sandbox, self.last_deeds.lock().get(&id).copied());
        let has_come = || sandbox.history(self.group).iter().any(|post| post.from == id);
        let presence = match (sandbox.role(self.group, id), sandbox.ban(self.group, id)) {
            (Some(_), None) => Whereabouts::Present,
            (Some(_), Some(_)) => Whereabouts::Muted,
            (None, Some(ban)) if ban.keeps_out() => Whereabouts::Banned,
            (None, _) if sandbox.has_asked_to_join(self.group, id) => Whereabouts::Asking,
            (None, _)
                if has_come()
                    && !matches!(last, Some((Deed::Leave | Deed::Press { is_private: true, .. }, _))) =>
            {
                Whereabouts::Removed
            }
            (None, _) => Whereabouts::Outside,
        };
        let private = sandbox.posts(id).iter().map(|post| self.line(post, &[], false)).collect();
        Person {
            id,
            name: sandbox.name(id),
            presence,
            private,
            told: last.and_then(|(_, press)| sandbox.answer_to(press?)),
        }
    }

    fn line(&self, post: &Post, history: &[Post], is_deleted: bool) -> Line {
        let (sender, is_notice) = (self.sandbox.name(post.from), matches!(post.content, Content::Notice(_)));
        Line {
            id: post.id,
            is_bot: post.from == self.bot.id,
            text: if is_notice { format!("{sender} joined the group.") } else { post.text.clone() },
            sender,
            has_picture: matches!(post.content, Content::Media(_)),
            reply_to: history
                .iter()
                .find(|target| post.reply_to == Some(target.id))
                .map(|target| self.sandbox.name(target.from)),
            is_deleted,
            is_notice,
            buttons: post.extras.buttons.iter().map(|button| button.text.clone()).collect(),
        }
    }

    /// Returns the press's id.
    fn press(&self, person: i64, chat: i64, message: i32, button: usize) -> Result<i64, String> {
        let post = self.sandbox.posts(chat).into_iter().find(|post| post.id == message);
        let button = post
            .and_then(|post| post.extras.buttons.into_iter().nth(button))
            .ok_or("That message has gone.")?;
        self.sandbox
            .press(chat, message, person, &button.data)
            .map_err(|refusal| self.explain(person, &refusal))
    }

    fn explain(&self, person: i64, refusal: &Refusal) -> String {
        let Person { name, presence, .. } = self.person(person);
        let state = match presence {
            Whereabouts::Present => "cannot do that",
            Whereabouts::Muted => "is muted",
            Whereabouts::Outside | Whereabouts::Asking => "has not joined the group",
            Whereabouts::Removed | Whereabouts::Banned => "is not in the group, and must be let back in",
        };
        format!("{name} {state} ({refusal}).")
    }

    fn check_is_cast(&self, id: i64) -> Result<(), String> {
        if self.people.contains(&id) { Ok(()) } else { Err("Nobody in the demo has that id.".into()) }
    }
}

impl DemoChat for Stage {
    fn view(&self) -> ChatView {
        let history = self.sandbox.history(self.group);
        // People's posts leave a mark where they were. The bot's and Telegram's go without a trace.
        let line = |post: &Post| {
            let is_deleted = !self.sandbox.has_post(self.group, post.id);
            let is_shown = match post.content {
                Content::Notice(notice) => {
                    !is_deleted && matches!(notice, Notice::JoinedByLink | Notice::JoinedByRequest)
                }
                _ => !is_deleted || post.from != self.bot.id,
            };
            is_shown.then(|| self.line(post, &history, is_deleted))
        };
        ChatView {
            title: self.sandbox.name(self.group),
            id: self.group,
            people: self.people.iter().map(|&id| self.person(id)).collect(),
            gallery: self.gallery.iter().map(|offer| offer.shows.clone()).collect(),
            lines: history[history.len().saturating_sub(LINES_SHOWN)..].iter().filter_map(line).collect(),
            protections: Vec::new(),
        }
    }

    fn post(&self, NewPost { from, text, picture, as_file, reply_to }: NewPost) -> Result<(), String> {
        self.check_is_cast(from)?;
        let content = match picture.and_then(|index| self.gallery.get(index)) {
            Some(offer) => Content::Media(if as_file { &offer.file } else { &offer.photo }.clone()),
            None if text.trim().is_empty() => return Err("Write something, or pick a picture.".into()),
            None => Content::Text,
        };
        let draft = Draft { content, reply_to, ..Draft::text(from, &text) };
        self.sandbox.post(self.group, draft).map(drop).map_err(|refusal| self.explain(from, &refusal))
    }

    fn act(&self, person: i64, deed: Deed) -> Result<(), String> {
        self.check_is_cast(person)?;
        let (sandbox, group, mut press) = (&self.sandbox, self.group, None);
        let is_in = sandbox.role(group, person).is_some();
        let done = match deed {
            Deed::Join | Deed::AskToJoin | Deed::Return if is_in => Ok(()),
            Deed::Join => sandbox.join(group, person),
            Deed::AskToJoin => sandbox.ask_to_join(group, person),
            Deed::Return => sandbox.restrict(group, person, None).and_then(|()| sandbox.join(group, person)),
            Deed::Leave if sandbox.role(group, person) == Some(Role::Owner) => {
                return Err("The group needs its admin.".into());
            }
            Deed::Leave => sandbox.set_role(group, person, person, None),
            Deed::ThumbDown { message } => sandbox.react(group, message, person, "👎"),
            Deed::Press { message, button, is_private } => {
                press = Some(self.press(person, if is_private { person } else { group }, message, button)?);
                Ok(())
            }
        };
        self.last_deeds.lock().insert(person, (deed, press));
        done.map_err(|refusal| self.explain(person, &refusal))
    }
}
