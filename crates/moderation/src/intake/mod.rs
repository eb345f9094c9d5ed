//! Takes one bot's events in the order of their arrival, and turns each into an occasion for the protections.

mod additions;
mod faults;
mod in_hand;
mod posts;
mod presses;

use std::sync::Arc;

use ethos_domain::{Cleanup, GroupId, Party, SenderId, Timestamp};
use ethos_rules::{Case, EventKey, Occasion};
use ethos_store::Result;
use futures::future::BoxFuture;

pub use self::faults::panic_on;
use self::{
    additions::Additions,
    faults::{About, Faults},
    in_hand::InHand,
    posts::Posts,
};
use crate::{
    buttons::Buttons,
    census::Census,
    chat::{Event, Join},
    commands::{Commands, PrivateChats},
    context::Context,
    engine::{Arriving, Engine},
    groups::Groups,
    settings_menu::SettingsMenu,
    turns::Queues,
    vitals,
};

pub struct Intake {
    context: Context,
    engine: Arc<Engine>,
    groups: Arc<Groups>,
    census: Arc<Census>,
    senders: Queues<(GroupId, SenderId)>,
    posts: Posts,
    additions: Additions,
    private_chats: PrivateChats,
    faults: Faults,
    pub buttons: Buttons,
}

impl Intake {
    pub fn new(context: Context, engine: Arc<Engine>, groups: Arc<Groups>, census: Arc<Census>) -> Self {
        let commands =
            Arc::new(Commands::new(context.clone(), engine.clone(), groups.clone(), census.clone()));
        let menu = Arc::new(SettingsMenu::new(context.clone()));
        Self {
            buttons: Buttons::new(context.clone(), commands.clone(), menu.clone()),
            senders: Queues::new(),
            posts: Posts {
                context: context.clone(),
                engine: engine.clone(),
                groups: groups.clone(),
                census: census.clone(),
                commands,
            },
            additions: Additions::new(context.clone(), engine.clone(), groups.clone()),
            private_chats: PrivateChats::new(context.clone(), menu),
            faults: Faults::new(context.clone(), engine.clone()),
            context,
            engine,
            groups,
            census,
        }
    }

    /// What later events depend on is done before this returns. The rest is handed back.
    pub async fn admit(self: &Arc<Self>, event: Event) -> BoxFuture<'static, ()> {
        let (this, in_hand, faults) = (Arc::clone(self), InHand::begin(), &self.faults);
        macro_rules! alongside {
            ($about:expr, $work:expr) => {
                return Box::pin(async move {
                    this.faults.see_through($about, || $work).await;
                    drop(in_hand);
                })
            };
        }
        let unnamed = |id| Party { id, name: String::new() };
        match event {
            Event::Message(mut message) => {
                vitals::POSTS.add_one();
                // After a long gap Telegram sends a group's latest posts as if they were new, however old they are.
                message.is_edit |= Timestamp::now().since(message.sent_at) > Cleanup::REACH;
                if !message.is_edit {
                    self.context.cache.versions.note(self.context.bot, &message);
                }
                let is_late_part = self.engine.albums().note(&message);
                let mut place = Some(self.senders.join((message.group.id, message.sender.id)));
                alongside!(About::Post(&message), this.posts.take(&message, is_late_part, place.take()))
            }
            Event::Joined(join) => {
                let mut arriving = self.engine.arrivals().begin(join.group, join.who.id);
                alongside!(About::Group(join.group), this.take_join(&join, arriving.take()))
            }
            Event::Added(join) => alongside!(About::Group(join.group), this.additions.take(&join)),
            Event::Private { from, message, text, at } => {
                alongside!(About::Bot, this.private_chats.answer(&from, message, &text, at))
            }
            Event::AskedToJoin { group, who, bio, at } => {
                let case = Case::new(group, who.clone(), at, EventKey::Request(group, who.id, at));
                alongside!(About::Group(group), this.take_request(&case, &bio))
            }
            Event::Notice { group, who, by, message, at } => {
                let case = Case::new(group, unnamed(who), at, EventKey::Post(group, message));
                alongside!(About::Group(group), this.run(Occasion::Notice { message, by }, &case))
            }
            Event::Pressed(press) => {
                let mut place = Some(self.engine.presses().begin(press.who));
                alongside!(
                    About::Bot,
                    presses::take(&this.context, &this.engine, &this.buttons, &press, place.take())
                )
            }
            Event::Reacted { group, message, who, emojis, adds_any: true, at } => {
                let case = Case::new(group, unnamed(who), at, EventKey::Reaction(group, who, at));
                alongside!(
                    About::Group(group),
                    this.run(Occasion::Reaction { message, emojis: &emojis }, &case)
                )
            }
            Event::Reacted { .. } => {}
            Event::GroupChanged(group) => alongside!(About::Group(group), this.groups.inspect(group)),
            Event::BecameSupergroup { from, to } => {
                faults.see_through(About::Group(to), || self.groups.move_group(from, to)).await;
                alongside!(About::Group(to), this.groups.inspect(to))
            }
            Event::Unbanned { group, who, by, at } => {
                let case = Case::new(group, who.clone(), at, EventKey::Unbanning(group, who.id, at));
                faults.see_through(About::Group(group), || self.run(Occasion::Unbanned { by }, &case)).await;
            }
            Event::TopicChanged { group, topic, is_open } => {
                faults
                    .see_through(About::Group(group), || self.groups.note_topic(group, topic, is_open))
                    .await;
            }
            Event::Interrupted => {
                self.engine.presses().note_interruption();
                self.context.store.stir();
            }
            Event::Gap { group, why } => faults.note_fault(group.map_or(About::Bot, About::Group), why).await,
        }
        Box::pin(async {})
    }

    async fn run(&self, occasion: Occasion<'_>, case: &Case) -> Result<()> {
        self.engine.inquire(occasion, case).run().await.map(drop)
    }

    async fn take_request(&self, case: &Case, bio: &str) -> Result<()> {
        self.engine.inquire(Occasion::Request, case).with_bio(bio).run().await.map(drop)
    }

    async fn take_join(&self, join: &Join, arriving: Option<Arriving>) -> Result<()> {
        self.census.meet(join.group, join.who.id);
        if self.context.duty(join.group).watches_people && !self.context.directory().is_our_bot(join.who.id) {
            self.census.note(join.group, &join.who);
        }
        let case = Case::of_join(self.context.bot, join);
        self.engine.inquire(Occasion::Join(join), &case).arriving(arriving).run().await.map(drop)
    }
}
