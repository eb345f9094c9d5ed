//! Answers the demo's chat page.

use ethos_app::demo::{ChatView, Deed, DemoChat, NewPost};
use ethos_sandbox::{Content, Draft, Refusal, writing};

use super::{
    room::Room,
    stage::{GROUPS, LOG_CHAT, Stage},
};

impl DemoChat for Stage {
    fn view(&self, place: usize) -> Result<ChatView, String> {
        let room = self.room(place)?;
        Ok(ChatView {
            titles: GROUPS.into_iter().chain([LOG_CHAT]).map(Into::into).collect(),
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
        NewPost { from, text, picture, as_file, reply_to, is_private }: NewPost,
    ) -> Result<(), String> {
        self.check_is_cast(from)?;
        if is_private {
            return match text.trim() {
                "" => Err("Write something. The bot takes no pictures in private.".into()),
                text => self.sandbox.write_to_bot(from, self.bot.id, text).map_err(|refusal| refusal.name),
            };
        }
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

    fn lessons(&self, is_spam: bool) -> String {
        let (write, count) =
            if is_spam { (writing::spam as fn(usize) -> String, 30) } else { (writing::talk as _, 520) };
        (0..count).map(|number| write(number) + "\n").collect()
    }
}

impl Stage {
    fn room(&self, place: usize) -> Result<Room<'_>, String> {
        Ok(Room { stage: self, group: self.chat_at(place).ok_or("The demo has no such group.")? })
    }

    fn check_is_cast(&self, id: i64) -> Result<(), String> {
        if self.people.contains(&id) { Ok(()) } else { Err("Nobody in the demo has that id.".into()) }
    }
}
