//! The demo's group, its people and its pictures, played through the sandbox.

use std::collections::BTreeMap;

use ethos_app::demo::{ChatView, DemoChat, Line, NewPost, Person, Whereabouts};
use ethos_sandbox::{Ban, Bot, Content, Draft, Kind, Media, Post, Refusal, Role, Sandbox, drawing};
use parking_lot::Mutex;

const LINES_SHOWN: usize = 60;

pub struct Stage {
    pub bot: Bot,
    pub group: i64,
    sandbox: Sandbox,
    people: [i64; 3],
    gallery: Vec<Offer>,
    /// What the people posted, kept so that the page can show what has vanished.
    posted: Mutex<BTreeMap<i32, Post>>,
}

struct Offer {
    shows: String,
    photo: Media,
    file: Media,
}

impl Stage {
    pub fn set(sandbox: Sandbox) -> Result<Self, Refusal> {
        let people @ [spammer, admin, member] =
            ["Spammer", "Admin", "Member"].map(|name| sandbox.add_person(name));
        let group = sandbox.add_group("Allotment gardeners", Kind::Supergroup, admin);
        let bot = sandbox.add_bot("ethos_demo_bot");
        sandbox.set_role(group, admin, bot.id, Some(Role::FULL_ADMIN))?;
        sandbox.join(group, member)?;
        sandbox.join(group, spammer)?;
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
        let gallery = adverts.chain(landscapes).chain(altered).map(offer).collect::<Result<_, _>>()?;
        Ok(Self { bot, group, sandbox, people, gallery, posted: Mutex::default() })
    }

    pub fn offered(&self, index: usize) -> Option<Vec<u8>> {
        Some(self.gallery.get(index)?.file.bytes().to_vec())
    }

    pub fn posted(&self, id: i32) -> Option<Vec<u8>> {
        match &self.posted.lock().get(&id)?.content {
            Content::Media(media) => Some(media.bytes().to_vec()),
            _ => None,
        }
    }

    fn person(&self, id: i64) -> Person {
        let presence = match self.sandbox.role(self.group, id) {
            Some(_) => Whereabouts::Present,
            None if self.sandbox.ban(self.group, id).is_some_and(Ban::keeps_out) => Whereabouts::Banned,
            None => Whereabouts::Removed,
        };
        Person { id, name: self.sandbox.name(id), presence }
    }

    fn check_is_cast(&self, id: i64) -> Result<(), String> {
        if self.people.contains(&id) { Ok(()) } else { Err("Nobody in the demo has that id.".into()) }
    }
}

impl DemoChat for Stage {
    fn view(&self) -> ChatView {
        let mut posts = self.posted.lock().clone();
        let standing = self
            .sandbox
            .posts(self.group)
            .into_iter()
            .filter(|post| !matches!(post.content, Content::Notice(_)));
        posts.extend(standing.map(|post| (post.id, post)));
        let line = |post: &Post| Line {
            id: post.id,
            sender: self.sandbox.name(post.from),
            is_bot: post.from == self.bot.id,
            text: post.text.clone(),
            has_picture: matches!(post.content, Content::Media(_)),
            reply_to: post
                .reply_to
                .and_then(|id| posts.get(&id))
                .map(|target| self.sandbox.name(target.from)),
            is_deleted: !self.sandbox.has_post(self.group, post.id),
        };
        ChatView {
            title: self.sandbox.name(self.group),
            id: self.group,
            people: self.people.iter().map(|&id| self.person(id)).collect(),
            gallery: self.gallery.iter().map(|offer| offer.shows.clone()).collect(),
            lines: posts.values().skip(posts.len().saturating_sub(LINES_SHOWN)).map(line).collect(),
        }
    }

    fn post(&self, NewPost { from, text, picture, as_file, reply_to }: NewPost) -> Result<(), String> {
        self.check_is_cast(from)?;
        let content = match picture.and_then(|index| self.gallery.get(index)) {
            Some(offer) => Content::Media(if as_file { &offer.file } else { &offer.photo }.clone()),
            None if text.trim().is_empty() => return Err("Write something, or pick a picture.".into()),
            None => Content::Text,
        };
        let draft = Draft { content: content.clone(), reply_to, ..Draft::text(from, &text) };
        let id = self.sandbox.post(self.group, draft).map_err(|refusal| {
            format!("{} is not in the group ({refusal}). Let them back in first.", self.sandbox.name(from))
        })?;
        let post = Post {
            id,
            from,
            date: 0,
            edit_date: None,
            text,
            content,
            reply_to,
            topic: None,
            album: None,
            is_forward: false,
        };
        self.posted.lock().insert(id, post);
        Ok(())
    }

    fn readmit(&self, person: i64) -> Result<(), String> {
        self.check_is_cast(person)?;
        if self.sandbox.role(self.group, person).is_some() {
            return Ok(());
        }
        let back = self
            .sandbox
            .restrict(self.group, person, None)
            .and_then(|()| self.sandbox.join(self.group, person));
        back.map_err(|refusal| refusal.to_string())
    }
}
