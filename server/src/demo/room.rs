//! One of the demo's groups: what the page shows of it, and what its people do there.

use ethos_app::demo::{Deed, Line, Person, Whereabouts};
use ethos_sandbox::{Content, Notice, Post, Refusal, Role};

use super::Stage;

const LINES_SHOWN: usize = 60;

pub struct Room<'a> {
    pub stage: &'a Stage,
    pub group: i64,
}

impl Room<'_> {
    pub fn person(&self, id: i64) -> Person {
        let (sandbox, last) =
            (&self.stage.sandbox, self.stage.last_deeds.lock().get(&(self.group, id)).copied());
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
            told: last.and_then(|(_, press)| sandbox.answer_to(press?)).filter(|text| !text.is_empty()),
        }
    }

    fn line(&self, post: &Post, history: &[Post], is_deleted: bool) -> Line {
        let (sender, is_notice) =
            (self.stage.sandbox.name(post.from), matches!(post.content, Content::Notice(_)));
        Line {
            id: post.id,
            is_bot: post.from == self.stage.bot.id,
            text: if is_notice { format!("{sender} joined the group.") } else { post.text.clone() },
            sender,
            has_picture: matches!(post.content, Content::Media(_)),
            is_spoiler: post.extras.is_spoiler,
            reply_to: history
                .iter()
                .find(|target| post.reply_to == Some(target.id))
                .map(|target| self.stage.sandbox.name(target.from)),
            is_deleted,
            is_notice,
            buttons: post.extras.buttons.iter().map(|button| button.text.clone()).collect(),
        }
    }

    /// Returns the press's id.
    fn press(&self, person: i64, chat: i64, message: i32, button: usize) -> Result<i64, String> {
        let post = self.stage.sandbox.posts(chat).into_iter().find(|post| post.id == message);
        let button = post
            .and_then(|post| post.extras.buttons.into_iter().nth(button))
            .ok_or("That message has gone.")?;
        self.stage
            .sandbox
            .press(chat, message, person, &button.data)
            .map_err(|refusal| self.explain(person, &refusal))
    }

    pub fn explain(&self, person: i64, refusal: &Refusal) -> String {
        let Person { name, presence, .. } = self.person(person);
        let state = match presence {
            Whereabouts::Present => "cannot do that",
            Whereabouts::Muted => "is muted",
            Whereabouts::Outside | Whereabouts::Asking => "has not joined the group",
            Whereabouts::Removed | Whereabouts::Banned => "is not in the group, and must be let back in",
        };
        format!("{name} {state} ({refusal}).")
    }

    pub fn lines(&self) -> Vec<Line> {
        let history = self.stage.sandbox.history(self.group);
        // People's posts leave a mark where they were. The bot's and Telegram's go without a trace.
        let line = |post: &Post| {
            let is_deleted = !self.stage.sandbox.has_post(self.group, post.id);
            let is_shown = match post.content {
                Content::Notice(notice) => {
                    !is_deleted && matches!(notice, Notice::JoinedByLink | Notice::JoinedByRequest)
                }
                _ => !is_deleted || post.from != self.stage.bot.id,
            };
            is_shown.then(|| self.line(post, &history, is_deleted))
        };
        history[history.len().saturating_sub(LINES_SHOWN)..].iter().filter_map(line).collect()
    }

    pub fn act(&self, person: i64, deed: Deed) -> Result<(), String> {
        let (sandbox, group, mut press) = (&self.stage.sandbox, self.group, None);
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
            Deed::Start => {
                return sandbox
                    .write_to_bot(person, self.stage.bot.id, "/start")
                    .map_err(|refusal| refusal.name);
            }
            Deed::AddBot if !is_in => return Err("Only a member can add a bot.".into()),
            Deed::AddBot => {
                let role = if sandbox.role(group, person) == Some(Role::Owner) {
                    Role::FULL_ADMIN
                } else {
                    Role::Member
                };
                sandbox.set_role(group, person, self.stage.bot.id, Some(role))
            }
            Deed::ThumbDown { message } => sandbox.react(group, message, person, "👎"),
            Deed::Press { message, button, is_private } => {
                press = Some(self.press(person, if is_private { person } else { group }, message, button)?);
                Ok(())
            }
        };
        self.stage.last_deeds.lock().insert((group, person), (deed, press));
        done.map_err(|refusal| self.explain(person, &refusal))
    }
}
