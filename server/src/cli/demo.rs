//! `ethos demo`: the real server on throwaway data, with the sandbox in Telegram's place.

use std::sync::Arc;

use anyhow::Result;
use ethos_domain::{ApiCredentials, GroupId, Modules, NewBot, RunLevel};
use ethos_moderation::manage::bots::{self, Order};
use ethos_sandbox::{API_HASH, API_ID, Sandbox};

use crate::{
    config::{Storage, Telegram},
    demo::{Stage, busy},
    serve,
};

/// It takes no database, key or address from the environment, so it can reach neither real data nor
/// Telegram nor any other service.
pub async fn run(bare: bool, busy: bool) -> Result<()> {
    let listener = serve::listen().await?;
    let folder = tempfile::Builder::new().prefix("ethos-demo-").tempdir()?;
    let storage = Storage::in_folder(folder.path());
    let store = storage.open().await?;
    let sandbox = Sandbox::start().await?;
    let mut telegram = Telegram { network: sandbox.address().to_string().parse()?, credentials: None };
    crate::config::follow_test_hooks(telegram.network)?;
    let stage = Stage::set(sandbox.clone()).await?;

    if bare {
        eprintln!("These work only in this demo:");
        eprintln!(
            "  API id: {API_ID}\n  API hash: {API_HASH}\n  Token: {}\n  Group: {}",
            stage.bot.token, stage.groups[0]
        );
    } else {
        telegram.credentials = Some(ApiCredentials { id: API_ID, hash: API_HASH.into() });
        let bot = NewBot {
            token: stage.bot.token.parse()?,
            name: "Demo bot".parse()?,
            run_level: RunLevel::Watch,
            modules: Modules::default(),
            groups: stage.guarded_groups().iter().copied().map(GroupId).collect(),
        };
        let id = bots::add(&store, "demo", &bot).await?;
        if busy {
            tokio::spawn(busy::prepare(&store, sandbox, id).await?.play());
        }
        bots::order(&store, "demo", &[id], Order::Activate).await?;
    }
    serve::run(listener, store, &storage, telegram, stage.service_urls()?, Some(Arc::new(stage))).await
}
