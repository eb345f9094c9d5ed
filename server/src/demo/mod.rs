//! `ethos demo`: the real server on throwaway data, with the sandbox in Telegram's place.

mod busy;
mod room;
mod stage;

use std::{collections::HashMap, sync::Arc};

use anyhow::Result;
use axum::{
    Router,
    extract::{Path, Query, State},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};
use ethos_domain::{ApiCredentials, GroupId, Modules, NewBot, RunLevel, picture_file::Format};
use ethos_moderation::manage::bots::{self, Order};
use ethos_sandbox::{API_HASH, API_ID, Sandbox};
pub use stage::Stage;

use crate::{
    config::{self, Storage, Telegram},
    serve,
};

/// It takes no database, key or address from the environment, so it can reach neither real data nor
/// Telegram nor any other service.
pub async fn run(bare: bool, busy: bool) -> Result<()> {
    let listener = serve::listen().await?;
    let folder = tempfile::Builder::new().prefix("ethos-demo-").tempdir()?;
    let store = Storage::in_folder(folder.path()).open().await?;
    let sandbox = Sandbox::start().await?;
    let mut telegram = Telegram { network: sandbox.address().to_string().parse()?, credentials: None };
    config::follow_test_hooks(telegram.network)?;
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
    serve::run(listener, store, telegram, stage.service_urls()?, Some(Arc::new(stage))).await
}

/// The pictures on the chat page.
pub fn routes(stage: Arc<Stage>) -> Router {
    Router::new()
        .route(
            "/demo/gallery/{index}",
            get(async |stage: State<Arc<Stage>>, Path(index)| send(stage.offered(index))),
        )
        .route("/demo/posts/{id}", get(posted))
        .with_state(stage)
}

async fn posted(
    stage: State<Arc<Stage>>,
    Path(id): Path<i32>,
    Query(query): Query<HashMap<String, usize>>,
) -> Response {
    send(stage.posted(query.get("group").copied().unwrap_or(0), id))
}

fn send(picture: Option<Vec<u8>>) -> Response {
    match picture.and_then(|bytes| Some((Format::sniff(&bytes).ok()?, bytes))) {
        Some((format, bytes)) => ([(header::CONTENT_TYPE, format.media_type())], bytes).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}
