//! What all the running bots share.

use std::sync::Arc;

use ethos_domain::ApiCredentials;
use ethos_moderation::{Cache, services::Services};
use ethos_store::Store;

use crate::Network;

#[derive(Clone)]
pub struct Fleet {
    pub store: Store,
    pub cache: Arc<Cache>,
    pub services: Arc<Services>,
    pub network: Network,
    /// From the environment. Without them, the pair entered in the console is used.
    pub credentials: Option<ApiCredentials>,
}
