//! What an inquiry holds while it lasts, so that others wait for it.

use ethos_domain::{GroupId, SenderId};
use ethos_rules::facts::Turn;
use ethos_store::{Result, Scope, Store, Transaction};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, SemaphorePermit};

use super::arrivals::Arriving;
use crate::{
    media::Reported,
    turns::{Place, Turns, begin_in_turn},
};

/// Messages that wait for a slow service must leave room among a bot's events for its pictures.
const MOST_FIRST_MESSAGES: usize = 2000;

pub struct SenderTurns {
    turns: Turns<(Turn, GroupId, SenderId)>,
    first_messages: Semaphore,
}

impl Default for SenderTurns {
    fn default() -> Self {
        Self { turns: Turns::new(1), first_messages: Semaphore::new(MOST_FIRST_MESSAGES) }
    }
}

#[derive(Default)]
pub struct Holdings<'a> {
    /// Declared first, so that it ends before any turn is given up.
    pub tx: Option<Transaction<'a>>,
    pub reported: Option<Box<Reported<'a>>>,
    /// Of a post, among its sender's.
    pub place: Option<Place>,
    pub arriving: Option<Arriving>,
    pub turn: Option<(Turn, OwnedSemaphorePermit)>,
    room: Option<SemaphorePermit<'a>>,
    /// Its writes are among the many that are made for pictures.
    pub queues_to_write: bool,
}

impl<'a> Holdings<'a> {
    pub async fn transaction(&mut self, store: &'a Store, group: GroupId) -> Result<&mut Transaction<'a>> {
        let tx = match self.tx.take() {
            Some(tx) => tx,
            None if self.queues_to_write => begin_in_turn(store, Scope::Group(group)).await?,
            None => store.begin_in(Scope::Group(group)).await?,
        };
        Ok(self.tx.insert(tx))
    }

    pub async fn take_turn(&mut self, turns: &SenderTurns, turn: Turn, group: GroupId, who: SenderId) {
        if let Some(place) = self.place.as_ref().filter(|_| turn == Turn::FirstMessage) {
            place.wait().await;
        }
        self.turn = turns.turns.take((turn, group, who)).await.map(|permit| (turn, permit));
    }

    pub fn take_room(&mut self, turns: &'a SenderTurns) -> bool {
        self.room = turns.first_messages.try_acquire().ok();
        self.room.is_some()
    }

    pub fn has_turn(&self, wanted: Turn) -> bool {
        self.turn.as_ref().is_some_and(|(turn, _)| *turn == wanted)
    }
}
