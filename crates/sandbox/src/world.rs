//! Everything that the sandbox knows: people, bots, groups and their messages.

use std::{
    collections::{BTreeMap, HashMap, HashSet, VecDeque},
    time::{Duration, Instant, UNIX_EPOCH},
};

use grammers_tl_types::enums::Update;

use crate::{
    HOME_DC, Media, Refusal,
    line::{Line, Question},
    refuse,
};

pub const CHANNEL_BASE: i64 = -1_000_000_000_000;

#[derive(Default)]
pub struct World {
    /// Names by id, bots' too.
    pub people: HashMap<i64, String>,
    /// People's, in lower case.
    pub usernames: HashMap<String, i64>,
    pub bots: BTreeMap<i64, Account>,
    pub groups: BTreeMap<i64, Group>,
    pub files: HashMap<i64, Media>,
    pub downloads: HashMap<i64, Vec<&'static str>>,
    pub calls: VecDeque<Call>,
    pub faults: Vec<Fault>,
    pub unanswered: Vec<Question>,
    pub is_down: bool,
    /// Nothing is pushed, though it all happens.
    pub is_losing_updates: bool,
    /// The supergroups whose differences fail, and how.
    pub failing_differences: HashMap<i64, Refusal>,
    /// Beyond this many changes, a difference is too long.
    pub longest_difference: Option<usize>,
    /// From post to deletion, for each post that a bot has deleted.
    pub lifetimes: Vec<Duration>,
    pub reference_age: u8,
    pub last_id: i64,
    /// Basic groups draw their message ids from one counter, as one account's chats do.
    pub last_basic_message: i32,
    /// How many seconds the clock is ahead of the system's.
    pub skipped: i32,
    /// By the person's id.
    pub private_chats: HashMap<i64, PrivateChat>,
    /// Presses of buttons, each with the bot's answer once it has given one.
    pub presses: HashMap<i64, Option<String>>,
    /// The parts of the files that bots are uploading.
    pub uploads: HashMap<i64, BTreeMap<i32, Vec<u8>>>,
}

/// What one person and the bots have said to each other.
#[derive(Default)]
pub struct PrivateChat {
    pub posts: BTreeMap<i32, Post>,
    pub has_blocked_bots: bool,
    /// The bots that they have written to, which may therefore write to them.
    pub started: HashSet<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub bot: i64,
    pub method: &'static str,
}

pub struct Fault {
    pub method: &'static str,
    pub spared: usize,
    /// It goes on until it is mended.
    pub lasts: bool,
    /// `None` is no answer at all.
    pub refusal: Option<Refusal>,
}

#[derive(Default)]
pub struct Account {
    pub token: String,
    pub revoked_tokens: Vec<String>,
    pub username: String,
    /// The data centres that know its login.
    pub authorised: HashSet<i32>,
    pub lines: Vec<Line>,
    /// Added to a basic group's message ids, which differ for each account.
    pub id_offset: i32,
    /// Added to the positions in its two lists.
    pub pts_offset: i32,
    pub qts_offset: i32,
    /// What happened in its basic groups and private chats: entry `n` has the pts `n + 2`.
    pub common: Vec<(i64, Change)>,
    /// Its member updates, join requests and reactions, numbered likewise by qts. Each has its group and person.
    pub member_updates: Vec<(i64, i64, Update)>,
    pub nonces: HashSet<i64>,
    /// Its menus of commands: each command's name and its description.
    pub menus: HashMap<Scope, Vec<(String, String)>>,
    /// How often it has made a call while it had another connection to the same data centre.
    pub overlaps: usize,
}

/// Whom a menu of commands is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Everyone,
    PrivateChats,
    AllGroups,
    AllAdmins,
    Chat(i64),
    AdminsOf(i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Posted(i32),
    Edited(i32),
    Previewed(i32),
    Deleted(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Basic,
    Supergroup,
    Forum,
    Channel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Member,
    Admin { delete: bool, ban: bool },
    Owner,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ban {
    /// The flags of `chatBannedRights`.
    pub forbidden: u32,
    /// Unix seconds; 0 is for ever.
    pub until: i32,
    pub by: i64,
}

/// Which of Telegram's own messages a group shows. Large ones show none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notices {
    None,
    #[default]
    Joins,
    JoinsAndBans,
}

pub struct Group {
    pub id: i64,
    pub title: String,
    pub kind: Kind,
    pub members: BTreeMap<i64, Role>,
    /// When each member last came in.
    pub joined: HashMap<i64, i32>,
    /// Who has asked to join, and when.
    pub requests: HashMap<i64, i32>,
    pub bans: HashMap<i64, Ban>,
    /// The admins who lack the right to invite.
    pub may_not_invite: HashSet<i64>,
    pub may_not_change_info: HashSet<i64>,
    pub posts: BTreeMap<i32, Post>,
    pub deleted: Vec<Post>,
    /// `None` is General.
    pub closed_topics: HashSet<Option<i32>>,
    pub notices: Notices,
    pub last_message: i32,
    /// A supergroup's history: entry `n` has the pts `n + 2`.
    pub changes: Vec<Change>,
    pub linked: Option<i64>,
    pub migrated_to: Option<i64>,
    pub migrated_from: Option<i64>,
}

#[derive(Clone, Debug)]
pub struct Post {
    pub id: i32,
    /// A person, a channel, or the group itself for an anonymous admin.
    pub from: i64,
    pub date: i32,
    pub(crate) made: Instant,
    pub edit_date: Option<i32>,
    pub is_edit_hidden: bool,
    pub reactions: i32,
    pub text: String,
    pub content: Content,
    pub reply_to: Option<i32>,
    pub topic: Option<i32>,
    pub album: Option<i64>,
    pub is_forward: bool,
    pub extras: Extras,
}

/// What a message holds besides its text and its media.
#[derive(Clone, Debug, Default)]
pub struct Extras {
    /// An address behind the text's first character.
    pub hidden_link: Option<String>,
    /// What it quotes of the message that it replies to.
    pub quote: Option<String>,
    pub mentions: Vec<i64>,
    /// Someone who is named by these words of the text, which is ASCII.
    pub picked: Option<(i64, String)>,
    pub buttons: Vec<Button>,
    /// The part of the text that is set as code, in which Telegram makes no links.
    pub code: Option<String>,
    /// Its photo is blurred until it is tapped.
    pub is_spoiler: bool,
    /// The text and the address of a button that is a link.
    pub link_button: Option<(String, String)>,
    /// The inline bot through which it was sent.
    pub via_bot: Option<i64>,
    /// Its sender is a guest bot, whom this person has summoned.
    pub summoned_by: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Button {
    pub text: String,
    pub data: Vec<u8>,
}

#[derive(Clone, Debug, Default)]
pub enum Content {
    #[default]
    Text,
    Media(Media),
    /// A link, and the photo of its preview.
    Preview(Media),
    /// A link whose preview follows in an update of its own. Only in a supergroup.
    LatePreview(Media),
    /// A reply to a photo in another chat.
    Quote(Media),
    /// A photo that has destroyed itself: its message names a photo but holds none.
    ExpiredPhoto,
    Dice,
    /// Of a kind that is newer than the bot's layer.
    Unsupported,
    /// With its phone number.
    Contact(String),
    /// A contact with this name.
    Card(String),
    /// The question, and then the answers.
    Poll(Vec<String>),
    /// A rich message, which has no text. Of a long one, only the first paragraph comes unasked.
    Article {
        paragraphs: Vec<String>,
        photos: Vec<Media>,
        is_long: bool,
    },
    /// A preview with no photo.
    Page {
        url: String,
        title: String,
    },
    Notice(Notice),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notice {
    Added(i64),
    JoinedByLink,
    JoinedByRequest,
    Removed(i64),
    /// The post's text is the topic's title.
    TopicCreated,
    /// To somebody's poll. The post's text is the answer.
    AnswerAdded,
    /// Or, with `false`, opened again.
    TopicClosed(bool),
    MigratedTo(i64),
    MigratedFrom(i64),
}

pub fn system_time() -> i32 {
    UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i32)
}

/// The position after `entries` changes.
pub fn position(entries: usize) -> i32 {
    entries as i32 + 1
}

impl Role {
    pub const FULL_ADMIN: Self = Self::Admin { delete: true, ban: true };

    pub fn is_admin(self) -> bool {
        self != Self::Member
    }
}

impl Ban {
    pub const VIEW_MESSAGES: u32 = 1;
    pub const SEND_MESSAGES: u32 = 2;

    pub fn keeps_out(self) -> bool {
        self.forbidden & Self::VIEW_MESSAGES != 0
    }
}

impl Account {
    pub fn pts(&self) -> i32 {
        position(self.common.len()) + self.pts_offset
    }

    pub fn qts(&self) -> i32 {
        position(self.member_updates.len()) + self.qts_offset
    }

    pub fn listeners(&self) -> impl Iterator<Item = &Line> {
        self.lines
            .iter()
            .filter(|line| line.dc == HOME_DC && line.is_open() && self.authorised.contains(&HOME_DC))
    }
}

impl Group {
    pub fn bare_id(&self) -> i64 {
        if self.kind == Kind::Basic { -self.id } else { CHANNEL_BASE - self.id }
    }

    pub fn ban(&self, who: i64, now: i32) -> Option<Ban> {
        self.bans.get(&who).copied().filter(|ban| ban.until == 0 || ban.until > now)
    }

    pub fn is_admin(&self, who: i64) -> bool {
        self.members.get(&who).is_some_and(|role| role.is_admin())
    }

    pub fn may_invite(&self, who: i64) -> bool {
        self.is_admin(who) && !self.may_not_invite.contains(&who)
    }

    /// Whether they may delete others' messages, and whether they may ban. A basic group's admins
    /// may do both.
    pub fn rights(&self, who: i64) -> (bool, bool) {
        match self.members.get(&who) {
            None | Some(Role::Member) => (false, false),
            Some(&Role::Admin { delete, ban }) if self.kind != Kind::Basic => (delete, ban),
            Some(_) => (true, true),
        }
    }
}

impl World {
    pub fn now(&self) -> i32 {
        system_time() + self.skipped
    }

    pub fn next_id(&mut self) -> i64 {
        self.last_id += 1;
        self.last_id
    }

    /// Gives it an id and a date.
    pub fn keep(&mut self, media: Media) -> Media {
        let media = Media { id: self.next_id(), date: self.now(), ..media };
        self.files.insert(media.id, media.clone());
        media
    }

    pub fn group(&self, id: i64) -> Result<&Group, Refusal> {
        self.groups.get(&id).ok_or_else(|| no_such_group(id))
    }

    pub fn group_mut(&mut self, id: i64) -> Result<&mut Group, Refusal> {
        self.groups.get_mut(&id).ok_or_else(|| no_such_group(id))
    }

    pub fn posts(&self, chat: i64) -> Option<&BTreeMap<i32, Post>> {
        let private = self.private_chats.get(&chat).map(|chat| &chat.posts);
        private.or(self.groups.get(&chat).map(|group| &group.posts))
    }

    pub fn account(&mut self, bot: i64) -> Result<&mut Account, Refusal> {
        self.bots.get_mut(&bot).ok_or_else(|| refuse(401, "USER_DEACTIVATED"))
    }
}

fn no_such_group(id: i64) -> Refusal {
    refuse(400, if id < CHANNEL_BASE { "CHANNEL_INVALID" } else { "CHAT_ID_INVALID" })
}
