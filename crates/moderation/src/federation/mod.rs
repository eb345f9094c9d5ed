//! What other bots and modules ask of Ethos: what is known of peers, a judgement, or to take a report.

mod analyze;
mod recon;
mod report;

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

pub use analyze::{Analysis, Examined, analyze, examine};
use ethos_domain::{
    Labels, Md5, Pdq,
    federation::{Address, EventType, Platform, Tie},
};
use ethos_store::NewPeer;
pub use recon::{Known, SharedRecon, discover, recon};
pub use report::{Outcome, Receipt, report};

/// An event on some platform, as a client describes it.
pub struct Query {
    pub platform: Platform,
    pub event: EventType,
    pub channel: Option<Address>,
    pub from: Option<Address>,
    pub to: Option<Address>,
    pub resent_from: Option<Address>,
    pub proxy: Option<Address>,
    pub peers: BTreeMap<Address, Peer>,
    pub text: Option<Arc<str>>,
    /// By file name.
    pub attachments: BTreeMap<String, Attachment>,
    pub reasons: Vec<String>,
    pub labels: Labels,
}

pub struct Peer {
    pub names: NewPeer,
    pub associations: Vec<(Address, Tie)>,
}

/// Where there are bytes, the client's own hashes of them are not used.
pub enum Attachment {
    Bytes(Arc<Vec<u8>>),
    /// At least one of the two.
    Hashes(Option<Md5>, Option<Pdq>),
}

impl Query {
    /// Who really sent the message, or acted.
    pub fn sender(&self) -> Option<&Address> {
        let channels_own = self.channel.as_ref().filter(|_| self.event == EventType::Announcement);
        self.proxy.as_ref().or(self.from.as_ref()).or(channels_own)
    }

    /// Whom a judgement or a flag is about. It is never the admin who banned someone, nor the author of
    /// what was forwarded.
    pub fn suspect(&self) -> Option<&Address> {
        match self.event {
            event if event.is_done_to_someone() => self.to.as_ref(),
            EventType::Join | EventType::Leave => self.sender().or(self.to.as_ref()),
            _ => self.sender(),
        }
    }

    /// Every address in it, as it was written.
    pub fn named(&self) -> BTreeSet<&Address> {
        let parts =
            [&self.channel, &self.from, &self.to, &self.resent_from, &self.proxy].into_iter().flatten();
        let associated = self.peers.values().flat_map(|peer| &peer.associations).map(|(address, _)| address);
        parts.chain(self.peers.keys()).chain(associated).collect()
    }

    fn is_channel(&self, address: &Address) -> bool {
        self.channel.as_ref().is_some_and(|channel| channel.canonical() == address.canonical())
    }

    /// Whether the suspect is the channel itself, or by the document's own word one of its admins.
    fn is_by_an_admin(&self) -> bool {
        let Some(suspect) = self.suspect() else { return false };
        let theirs = self.peers.iter().filter(|(address, _)| address.canonical() == suspect.canonical());
        self.is_channel(suspect)
            || theirs
                .flat_map(|(_, peer)| &peer.associations)
                .any(|(of, tie)| *tie != Tie::Member && self.is_channel(of))
    }
}
