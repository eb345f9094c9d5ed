//! Runs the protections for one bot: it finds the facts that they ask for, and hands their effects to the ledger.

mod arrivals;
mod finding;
mod holdings;
mod inquiry;
mod limits;
mod passes;

use std::sync::Arc;

use async_trait::async_trait;
use ethos_domain::{GroupId, Party, Timestamp};
use ethos_rules::{
    Case, EventKey, Occasion,
    senders::{Rank, rank},
};
use ethos_store::Result;

pub use self::{arrivals::Arriving, inquiry::Conclusion};
use self::{
    arrivals::{Arrivals, Presses},
    finding::Sources,
    holdings::SenderTurns,
    inquiry::Inquiry,
    limits::Limits,
    passes::Passes,
};
use crate::{
    context::Context,
    ledger::albums::Albums,
    media::{Downloads, Examiner, Thumbnails},
    services::Services,
    spread::Ranks,
};

pub struct Engine(Sources);

impl Engine {
    pub fn new(context: Context, services: Arc<Services>) -> Self {
        let downloads = Arc::new(Downloads::new(context.chat.clone()));
        Self(Sources {
            examiner: Examiner::new(context.clone(), Arc::clone(&downloads)),
            thumbnails: Thumbnails::new(context.clone(), Arc::clone(&downloads)),
            context,
            services,
            downloads,
            albums: Albums::default(),
            arrivals: Arrivals::default(),
            presses: Presses::default(),
            passes: Passes::default(),
            limits: Limits::default(),
            turns: SenderTurns::default(),
        })
    }

    pub fn inquire<'a>(&'a self, occasion: Occasion<'a>, case: &'a Case) -> Inquiry<'a> {
        Inquiry::new(&self.0, occasion, case)
    }

    pub fn downloads(&self) -> &Downloads {
        &self.0.downloads
    }

    pub fn albums(&self) -> &Albums {
        &self.0.albums
    }

    pub fn arrivals(&self) -> &Arrivals {
        &self.0.arrivals
    }

    pub fn presses(&self) -> &Presses {
        &self.0.presses
    }
}

#[async_trait]
impl Ranks for Engine {
    async fn is_established(&self, group: GroupId, who: &Party) -> Result<Option<bool>> {
        let case = Case::new(group, who.clone(), Timestamp::now(), EventKey::Stored(String::new()));
        Ok(match self.inquire(Occasion::Named, &case).ask(|at| rank(at, who.id)).await? {
            Rank::Unknown(_) => None,
            rank => Some(rank != Rank::Newcomer),
        })
    }
}
