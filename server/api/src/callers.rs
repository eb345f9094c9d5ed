//! Who is calling, whether they may now, and the count of their requests.

use std::{
    collections::HashMap,
    sync::Arc,
    time::{Duration, Instant},
};

use ethos_domain::{Client, ClientId, Timestamp, Usage, Visitor};
use ethos_moderation::{Cache, Throttle};
use ethos_store::{Scope, Store};
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter, clock::Clock};
use hmac::{Hmac, KeyInit, Mac};
use parking_lot::Mutex;
use sha2::{Digest, Sha256};

use super::{ApiError, Result};

const PUBLIC_A_MINUTE: usize = 30;
const CLOCK_SLACK: u64 = 60;

pub struct Callers {
    store: Store,
    cache: Arc<Cache>,
    /// With when it was last checked against the database.
    roster: tokio::sync::Mutex<(Option<Instant>, Arc<Roster>)>,
    public: Throttle<Visitor>,
    uncounted: Mutex<HashMap<ClientId, Usage>>,
}

#[derive(Default)]
pub struct Roster {
    revision: Option<i64>,
    by_uuid: HashMap<String, Arc<Caller>>,
    /// By a digest, so that the time of a lookup says nothing of a secret.
    by_secret: HashMap<[u8; 32], Arc<Caller>>,
    pub is_public: bool,
}

pub struct Caller {
    pub client: Client,
    secret: Option<String>,
    limiter: Arc<DefaultDirectRateLimiter>,
}

impl Callers {
    pub fn new(store: Store, cache: Arc<Cache>) -> Self {
        let public = Throttle::new(PUBLIC_A_MINUTE, Duration::from_secs(60));
        Self { store, cache, roster: Default::default(), public, uncounted: Mutex::default() }
    }

    /// No older than this call, so that a revocation holds at once, whichever process made it. Calls
    /// that come together share one look at the database, which also brings the list up to date.
    pub(super) async fn roster(&self) -> Result<Arc<Roster>> {
        let (asked_at, mut guard) = (Instant::now(), self.roster.lock().await);
        let (checked_at, roster) = &mut *guard;
        if *checked_at <= Some(asked_at) {
            let (began, revision) = (Instant::now(), self.store.revision().await?);
            if roster.revision != Some(revision) {
                self.cache.refresh().await?;
                *roster = Arc::new(self.load(revision, roster).await?);
            }
            *checked_at = Some(began);
        }
        Ok(Arc::clone(roster))
    }

    async fn load(&self, revision: i64, before: &Roster) -> Result<Roster> {
        let mut roster = Roster {
            revision: Some(revision),
            is_public: self.store.is_api_public().await?,
            ..Roster::default()
        };
        for (client, secret) in self.store.clients_with_secrets().await? {
            let rate = client.grant.rate_limit;
            let unchanged =
                before.by_uuid.get(&client.uuid).filter(|known| known.client.grant.rate_limit == rate);
            let limiter = unchanged.map_or_else(
                || Arc::new(RateLimiter::direct(Quota::per_minute(rate))),
                |known| Arc::clone(&known.limiter),
            );
            let caller = Arc::new(Caller { client, secret, limiter });
            roster.by_secret.extend(
                caller.secret.as_ref().map(|secret| (Sha256::digest(secret).into(), Arc::clone(&caller))),
            );
            roster.by_uuid.insert(caller.client.uuid.clone(), caller);
        }
        Ok(roster)
    }

    pub(super) fn admit_the_public(&self, visitor: Visitor) -> Result<()> {
        let refusal = |wait| {
            ApiError::wait(
                wait,
                format!("Without a signature, an address may ask {PUBLIC_A_MINUTE} times a minute."),
            )
        };
        self.public.attempt(visitor, Instant::now()).map_err(refusal)
    }

    pub(super) fn count(&self, caller: &Caller, was_refused: bool) {
        self.add(caller.client.id, Usage { requests: 1, refused: was_refused.into() });
    }

    fn add(&self, id: ClientId, more: Usage) {
        let mut uncounted = self.uncounted.lock();
        let usage = uncounted.entry(id).or_default();
        (usage.requests, usage.refused) = (usage.requests + more.requests, usage.refused + more.refused);
    }

    /// Works for as long as it is polled.
    pub async fn keep_counts(&self) {
        loop {
            tokio::time::sleep(Duration::from_secs(1)).await;
            self.write_counts().await;
        }
    }

    pub async fn write_counts(&self) {
        let counts = std::mem::take(&mut *self.uncounted.lock());
        let write = async {
            let mut tx = self.store.begin_in(Scope::Common).await?;
            for (id, usage) in &counts {
                tx.count_use(*id, *usage).await?;
            }
            tx.commit().await
        };
        if !counts.is_empty()
            && let Err(error) = write.await
        {
            tracing::error!("Could not count the clients' requests: {error}");
            counts.into_iter().for_each(|(id, usage)| self.add(id, usage));
        }
    }
}

impl Roster {
    pub fn bearer(&self, secret: &str) -> Option<Arc<Caller>> {
        self.by_secret.get::<[u8; 32]>(&Sha256::digest(secret).into()).cloned()
    }

    /// Revoked ones too.
    pub fn named(&self, uuid: &str) -> Option<Arc<Caller>> {
        self.by_uuid.get(&uuid.to_lowercase()).cloned()
    }
}

impl Caller {
    pub fn spend_a_request(&self) -> Result<()> {
        self.limiter.check().map_err(|refused| {
            let cause = format!(
                "The client is over its rate limit of {} requests a minute.",
                self.client.grant.rate_limit
            );
            ApiError::wait(refused.wait_time_from(self.limiter.clock().now()), cause)
        })
    }

    /// `client_id` is as the document spells it.
    pub fn check_signature(&self, client_id: &str, timestamp: i64, signature: &str) -> Result<()> {
        let mac = self
            .secret
            .as_ref()
            .and_then(|secret| Hmac::<sha1::Sha1>::new_from_slice(secret.as_bytes()).ok());
        let mac = mac.ok_or_else(|| {
            ApiError::unauthorised("client_id", "This client has been revoked, or needs a new secret.")
        })?;
        let given = hex::decode(signature).ok().filter(|_| !signature.contains(char::is_uppercase));
        if mac
            .chain_update(format!("{client_id}:{timestamp}"))
            .verify_slice(&given.unwrap_or_default())
            .is_err()
        {
            let cause = "The signature is not the lower-case hex of HMAC-SHA1 over <client_id>:<timestamp>, keyed with the secret's text.";
            return Err(ApiError::unauthorised("client_totp_signature", cause));
        }
        let now = Timestamp::now().seconds();
        if now.abs_diff(timestamp) > CLOCK_SLACK {
            return Err(ApiError::unauthorised(
                "timestamp",
                &format!("The timestamp is more than {CLOCK_SLACK} s from the server's, which is {now}."),
            ));
        }
        Ok(())
    }
}
