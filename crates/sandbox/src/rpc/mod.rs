//! Answers a bot's requests, and refuses what Telegram would.

mod differences;
mod files;
mod login;
mod members;
mod menus;
mod messages;
mod sending;

use grammers_tl_types::{
    Cursor, Deserializable, Identifiable, RemoteCall, Serializable,
    enums::{InputChannel, InputPeer, InputUser},
    functions::{self as f, auth, channels, help, updates, upload},
    name_for_id,
};

use crate::{
    Call, Refusal,
    line::Line,
    refuse,
    schema::{View, access_hash},
    world::{CHANNEL_BASE, Fault, World},
};

const CALLS_KEPT: usize = 100_000;

/// Methods that only people may call.
const BARRED: &[&str] = &[
    "channels.deleteParticipantHistory",
    "channels.getAdminLog",
    "channels.joinChannel",
    "channels.reportSpam",
    "contacts.resolvePhone",
    "messages.checkChatInvite",
    "messages.getChatInviteImporters",
    "messages.getDialogs",
    "messages.getHistory",
    "messages.getWebPage",
    "messages.importChatInvite",
    "messages.search",
    "stories.getStoriesByID",
];

type Answer<R> = Result<<R as RemoteCall>::Return, Refusal>;

pub struct Request<'a> {
    pub world: &'a mut World,
    pub bot: i64,
    pub line: &'a Line,
}

impl Request<'_> {
    /// `None` is silence.
    pub fn answer(mut self, body: &[u8]) -> Option<Result<Vec<u8>, Refusal>> {
        let cursor = &mut Cursor::from_slice(body);
        let id = match unwrap_method(cursor) {
            Ok(id) => id,
            Err(error) => return Some(Err(malformed(error))),
        };
        let method = name_for_id(id);
        self.note(method);
        if let Some(index) = self.world.faults.iter().position(|fault| fault.method == method) {
            match &mut self.world.faults[index] {
                Fault { spared: 0, lasts: true, refusal, .. } => return refusal.clone().map(Err),
                Fault { spared: 0, .. } => return self.world.faults.remove(index).refusal.map(Err),
                Fault { spared, .. } => *spared -= 1,
            }
        }
        Some(self.admit(method).and_then(|()| self.route(id, cursor)))
    }

    fn route(&mut self, id: u32, cursor: &mut Cursor<'_>) -> Result<Vec<u8>, Refusal> {
        macro_rules! route {
            ($($method:ty => $handler:ident,)+) => {
                match id {
                    $(<$method>::CONSTRUCTOR_ID => {
                        let request = <$method>::deserialize(cursor).map_err(malformed)?;
                        self.$handler(request).map(|answer| answer.to_bytes())
                    })+
                    _ => Err(refuse(400, "METHOD_NOT_IN_SANDBOX")),
                }
            };
        }
        route! {
            help::GetConfig => config,
            auth::ImportBotAuthorization => sign_in,
            auth::ExportAuthorization => export_login,
            auth::ImportAuthorization => import_login,
            updates::GetState => state,
            updates::GetDifference => difference,
            updates::GetChannelDifference => channel_difference,
            upload::GetFile => file,
            channels::GetFullChannel => full_channel,
            channels::GetParticipant => participant,
            channels::GetParticipants => admins,
            f::contacts::ResolveUsername => resolve_username,
            channels::EditBanned => edit_banned,
            channels::LeaveChannel => leave_channel,
            channels::GetMessages => channel_messages,
            channels::DeleteMessages => delete_channel_messages,
            f::messages::GetFullChat => full_chat,
            f::messages::DeleteChatUser => delete_chat_user,
            f::messages::GetMessages => chat_messages,
            f::messages::GetRichMessage => whole_article,
            f::messages::DeleteMessages => delete_chat_messages,
            f::messages::SendMessage => send_message,
            f::messages::SendMedia => send_photo,
            f::messages::EditMessage => edit_message,
            upload::SaveFilePart => save_part,
            f::bots::SetBotCommands => set_commands,
            f::bots::ResetBotCommands => reset_commands,
            f::messages::SetBotCallbackAnswer => answer_press,
            f::messages::HideChatJoinRequest => hide_request,
        }
    }

    fn note(&mut self, method: &'static str) {
        if self.world.calls.len() == CALLS_KEPT {
            self.world.calls.pop_front();
        }
        self.world.calls.push_back(Call { bot: self.bot, method });
        if let Ok(account) = self.world.account(self.bot) {
            account.overlaps += usize::from(account.listeners().count() > 1);
        }
    }

    fn admit(&mut self, method: &'static str) -> Result<(), Refusal> {
        let needs_login =
            !matches!(method, "help.getConfig" | "auth.importBotAuthorization" | "auth.importAuthorization");
        if needs_login && !self.world.account(self.bot)?.authorised.contains(&self.line.dc) {
            Err(refuse(401, "AUTH_KEY_UNREGISTERED"))
        } else if BARRED.contains(&method) {
            Err(refuse(400, "BOT_METHOD_INVALID"))
        } else {
            Ok(())
        }
    }

    /// A bot may send 0 for a hash that it lacks, but not a wrong one.
    fn check_hash(&self, id: i64, hash: i64, error: &str) -> Result<i64, Refusal> {
        if hash == 0 || hash == access_hash(self.bot, id) { Ok(id) } else { Err(refuse(400, error)) }
    }

    fn peer(&self, peer: &InputPeer) -> Result<i64, Refusal> {
        match peer {
            InputPeer::PeerSelf => Ok(self.bot),
            InputPeer::User(user) => self.check_hash(user.user_id, user.access_hash, "PEER_ID_INVALID"),
            InputPeer::Chat(chat) => Ok(-chat.chat_id),
            InputPeer::Channel(to) => {
                self.check_hash(CHANNEL_BASE - to.channel_id, to.access_hash, "CHANNEL_INVALID")
            }
            _ => Err(refuse(400, "PEER_ID_INVALID")),
        }
    }

    fn user(&self, user: &InputUser) -> Result<i64, Refusal> {
        match user {
            InputUser::User(user) => self.check_hash(user.user_id, user.access_hash, "USER_ID_INVALID"),
            InputUser::UserSelf => Ok(self.bot),
            _ => Err(refuse(400, "USER_ID_INVALID")),
        }
    }

    fn channel(&self, channel: &InputChannel) -> Result<View<'_>, Refusal> {
        let InputChannel::Channel(channel) = channel else { return Err(refuse(400, "CHANNEL_INVALID")) };
        self.own_group(self.check_hash(
            CHANNEL_BASE - channel.channel_id,
            channel.access_hash,
            "CHANNEL_INVALID",
        )?)
    }

    /// A group that the bot is in.
    fn own_group(&self, id: i64) -> Result<View<'_>, Refusal> {
        let view = View::new(self.world, self.bot, id)?;
        if view.group.members.contains_key(&self.bot) {
            return Ok(view);
        }
        Err(refuse(400, if id < CHANNEL_BASE { "CHANNEL_PRIVATE" } else { "PEER_ID_INVALID" }))
    }
}

fn malformed<E>(_: E) -> Refusal {
    refuse(400, "INPUT_FETCH_FAIL")
}

/// Steps over `invokeWithLayer` and `initConnection`, and returns the id of the method inside.
fn unwrap_method(cursor: &mut Cursor<'_>) -> grammers_tl_types::deserialize::Result<u32> {
    loop {
        match u32::deserialize(cursor)? {
            <f::InvokeWithLayer<help::GetConfig>>::CONSTRUCTOR_ID => drop(i32::deserialize(cursor)?),
            <f::InitConnection<help::GetConfig>>::CONSTRUCTOR_ID => {
                // Its flags and API id, then six texts about the device and its languages.
                i64::deserialize(cursor)?;
                (0..6).try_for_each(|_| String::deserialize(cursor).map(drop))?;
            }
            method => return Ok(method),
        }
    }
}
