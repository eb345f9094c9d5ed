//! RECON: what is known of the peers in a document, and recording what a trusted client says of them.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use ethos_domain::{
    Client, SenderId, Timestamp,
    federation::{Address, EventType},
    people::{Person, Tally},
};
use ethos_store::{KnownPeer, NewEvent, NewPeer, Result, Store};

use super::Query;
use crate::batches::Batches;

/// A document that names more peers is asked about by itself.
const MOST_SHARED: usize = 8;

/// By their canonical addresses.
type Peers = Arc<HashMap<String, Known>>;

#[derive(Clone, Debug, Default)]
pub struct Known {
    pub person: Option<Person>,
    /// Those that stand, whether or not they count yet.
    pub flags: usize,
    /// How many groups' and clients' flags count.
    pub strikes: usize,
}

impl Known {
    pub fn is_blacklisted(&self) -> bool {
        self.person.as_ref().is_some_and(|person| person.listing.is_some())
    }
}

/// Lets the documents that come while one query runs share the next.
#[derive(Default)]
pub struct SharedRecon {
    waiting: Batches<Vec<Address>, Peers>,
    turn: tokio::sync::Mutex<()>,
}

impl SharedRecon {
    /// As [`recon`], and no older. `None` for a document that names too many.
    pub async fn of(&self, store: &Store, query: &Query) -> Result<Option<BTreeMap<Address, Known>>> {
        let named: Vec<_> = query.named().into_iter().cloned().collect();
        if named.len() > MOST_SHARED {
            return Ok(None);
        }
        let ask = |all: Arc<[Vec<Address>]>| async move { look_up(store, &all.concat()).await };
        let peers = self.waiting.add(named.clone(), self.turn.lock(), ask).await?;
        Ok(Some(pick(named, &peers)))
    }
}

pub async fn recon(store: &Store, query: &Query) -> Result<BTreeMap<Address, Known>> {
    let named: Vec<_> = query.named().into_iter().cloned().collect();
    let peers = look_up(store, &named).await?;
    Ok(pick(named, &peers))
}

fn pick(named: Vec<Address>, peers: &Peers) -> BTreeMap<Address, Known> {
    let known = |address: &Address| peers.get(address.canonical().as_str()).cloned().unwrap_or_default();
    named.into_iter().map(|address| (address.clone(), known(&address))).collect()
}

async fn look_up(store: &Store, named: &[Address]) -> Result<Peers> {
    let people = store.peers(named).await?;
    let ids: Vec<_> = people.values().filter(|peer| peer.is_flagged).map(|peer| peer.person.who.id).collect();
    let flags = if ids.is_empty() { Default::default() } else { store.flags(&ids).await? };
    let known = |KnownPeer { person, .. }: KnownPeer| {
        let flags = flags.get(&person.who.id).map_or(&[][..], Vec::as_slice);
        let tally = Tally::of(flags, person.listing.as_ref(), Timestamp::now());
        let standing = flags.iter().filter(|flag| flag.stands() && !flag.has_expired(tally.as_of)).count();
        Known { person: Some(person), flags: standing, strikes: tally.groups }
    };
    Ok(Arc::new(people.into_iter().map(|(address, peer)| (address.to_string(), known(peer))).collect()))
}

/// It changes nothing about anyone's flags, nor about where the blacklist bans them.
pub async fn discover(store: &Store, client: &Client, query: &Query) -> Result<()> {
    let mut seen: BTreeMap<_, _> =
        query.named().into_iter().map(|address| (address.canonical(), NewPeer::default())).collect();
    if seen.is_empty() {
        return Ok(());
    }
    seen.extend(query.peers.iter().map(|(address, peer)| (address.canonical(), peer.names.clone())));
    let mut tx = store.begin().await?;
    let ids = tx.note_peers(&seen, Some(Timestamp::now())).await?;
    let id = |address: &Address| -> Option<SenderId> { ids.get(&address.canonical()).copied() };
    let ties = query.peers.iter().flat_map(|(member, peer)| {
        peer.associations.iter().filter_map(|(of, tie)| Some((id(member).zip(id(of))?, *tie)))
    });
    tx.note_associations(client.id, ties.collect()).await?;
    let [actor, target, channel, suspect] =
        [query.sender(), query.to.as_ref(), query.channel.as_ref(), query.suspect()]
            .map(|address| address.and_then(id));
    if let (EventType::Leave | EventType::Ban | EventType::Kick, Some(member), Some(channel)) =
        (query.event, suspect, channel)
    {
        tx.end_association(member, channel).await?;
    }
    tx.note_event(
        client.id,
        NewEvent { kind: query.event, platform: query.platform, actor, target, channel },
    )
    .await?;
    tx.commit().await
}
