//! A stand-in for Telegram that speaks real MTProto on loopback, for tests and the demo.
//!
//! People are played through [`Sandbox`]'s methods; bots connect with the auth keys that
//! `ETHOS_TELEGRAM_TEST_DC` promises. Ids are in their Bot API form. The crate shares no code with
//! Ethos itself, so that a mistake in one is not mirrored in the other.

pub mod drawing;
mod faults;
mod feed;
pub mod filming;
mod gestures;
mod joining;
mod line;
mod media;
mod people;
mod private;
mod rpc;
mod schema;
pub mod services;
mod wire;
mod world;
pub mod writing;

use std::{net::SocketAddr, sync::Arc, time::Duration};

pub use media::Media;
use parking_lot::Mutex;
pub use people::{Bot, Draft};
use tokio::{net::TcpListener, sync::watch};
use tokio_util::task::AbortOnDropHandle;
use world::World;
pub use world::{Ban, Button, Call, Content, Extras, Kind, Notice, Notices, Post, Role};

/// The only API id and hash that the sandbox accepts.
pub const API_ID: i32 = 1;
pub const API_HASH: &str = "5a4db0c55a4db0c55a4db0c55a4db0c5";

const HOME_DC: i32 = 2;

/// Clones share one world, which ends with the last of them.
#[derive(Clone)]
pub struct Sandbox {
    shared: Arc<Shared>,
    address: SocketAddr,
    _server: Arc<AbortOnDropHandle<()>>,
}

#[derive(Default)]
struct Shared {
    world: Mutex<World>,
    changed: watch::Sender<()>,
}

/// An error as Telegram gives it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name}")]
pub struct Refusal {
    pub code: i32,
    pub name: String,
}

fn refuse(code: i32, name: &str) -> Refusal {
    Refusal { code, name: name.into() }
}

impl Shared {
    fn change<T>(&self, change: impl FnOnce(&mut World) -> T) -> T {
        let result = change(&mut self.world.lock());
        self.changed.send_replace(());
        result
    }
}

impl Sandbox {
    pub async fn start() -> std::io::Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let (shared, address) = (Arc::<Shared>::default(), listener.local_addr()?);
        let server = AbortOnDropHandle::new(tokio::spawn(wire::serve(listener, Arc::clone(&shared))));
        Ok(Self { shared, address, _server: Arc::new(server) })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The messages that have not been deleted, oldest first. A person's id stands for their private chat.
    pub fn posts(&self, chat: i64) -> Vec<Post> {
        self.shared.world.lock().posts(chat).into_iter().flat_map(|posts| posts.values().cloned()).collect()
    }

    /// All that was ever posted in a group, oldest first.
    pub fn history(&self, group: i64) -> Vec<Post> {
        let world = self.shared.world.lock();
        let all =
            world.groups.get(&group).into_iter().flat_map(|group| group.posts.values().chain(&group.deleted));
        let mut all: Vec<_> = all.cloned().collect();
        all.sort_by_key(|post| post.id);
        all
    }

    /// In Unix seconds.
    pub fn now(&self) -> i32 {
        self.shared.world.lock().now()
    }

    /// Puts the clock forward, and returns how far it is then ahead of the system's.
    pub fn skip(&self, seconds: i32) -> i32 {
        self.shared.change(|world| {
            world.skipped += seconds;
            world.skipped
        })
    }

    pub fn has_post(&self, chat: i64, id: i32) -> bool {
        self.shared.world.lock().posts(chat).is_some_and(|posts| posts.contains_key(&id))
    }

    /// `None` for someone who is not in the group.
    pub fn role(&self, group: i64, who: i64) -> Option<Role> {
        self.shared.world.lock().groups.get(&group)?.members.get(&who).copied()
    }

    /// Their ban or mute, unless it has run out.
    pub fn ban(&self, group: i64, who: i64) -> Option<Ban> {
        let world = self.shared.world.lock();
        world.groups.get(&group)?.ban(who, world.now())
    }

    /// A person's name or a group's title.
    pub fn name(&self, id: i64) -> String {
        let world = self.shared.world.lock();
        let name = world.people.get(&id).or_else(|| world.groups.get(&id).map(|group| &group.title));
        name.cloned().unwrap_or_default()
    }

    /// The requests that bots have made, oldest first. Only the latest 100,000 are kept.
    pub fn calls(&self) -> Vec<Call> {
        self.shared.world.lock().calls.iter().cloned().collect()
    }

    /// Whether the bot is logged in and connected to its home data centre.
    pub fn is_online(&self, bot: i64) -> bool {
        self.shared.world.lock().bots.get(&bot).is_some_and(|account| account.listeners().next().is_some())
    }

    /// Waits until `condition` holds, and says whether it did in time.
    pub async fn wait_until(&self, patience: Duration, condition: impl Fn() -> bool) -> bool {
        let mut changed = self.shared.changed.subscribe();
        let wait = async { while !condition() && changed.changed().await.is_ok() {} };
        tokio::time::timeout(patience, wait).await.is_ok()
    }

    /// How long each post that a bot has deleted was up, since this was last asked. Notices and its own are left out.
    pub fn take_lifetimes(&self) -> Vec<Duration> {
        std::mem::take(&mut self.shared.world.lock().lifetimes)
    }

    /// Whether the bot has ever used two connections at once, for which Telegram would end its login.
    pub fn was_connected_twice(&self, bot: i64) -> bool {
        self.shared.world.lock().bots.get(&bot).is_some_and(|account| account.overlaps > 0)
    }
}
