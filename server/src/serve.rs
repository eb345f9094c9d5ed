//! `ethos serve`: the console, the API and the bots in one process.

use std::{
    fs::File,
    io::ErrorKind,
    net::{Ipv4Addr, SocketAddr},
    path::Path,
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result, anyhow};
use ethos_api::Api;
use ethos_app::backend::{Backend, Imports, LoginLimits};
use ethos_moderation::Cache;
use ethos_store::Store;
use ethos_telegram::Fleet;
use tokio::net::TcpListener;
use tokio_util::{sync::CancellationToken, task::AbortOnDropHandle};

use crate::{
    config::{self, ServiceUrls, Storage, Telegram},
    demo::Stage,
    web,
};

const TIME_TO_STOP: Duration = Duration::from_secs(4);

pub async fn from_env() -> Result<()> {
    let (storage, telegram) = (Storage::from_env()?, Telegram::from_env()?);
    let urls = ServiceUrls::from_env(telegram.network)?;
    config::follow_test_hooks(telegram.network)?;
    let listener = listen().await?;
    let store = storage.open_with_secrets().await?;
    let _only_server = store.sqlite_file().await?.map(|file| be_the_only_server(&file)).transpose()?;
    run(listener, store, &storage, telegram, urls, None).await
}

pub async fn listen() -> Result<TcpListener> {
    let address = config::listen_address()?;
    TcpListener::bind(&address).await.map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => anyhow!(
            "The port of {address} is already in use. Stop the program that has it (another ethos?), or set \
             ETHOS_LISTEN to another, such as 127.0.0.1:3010."
        ),
        _ => anyhow!(
            "Could not listen on {address}: {error}. Set ETHOS_LISTEN to an address such as 127.0.0.1:3000."
        ),
    })
}

/// Serves until the process is told to stop.
pub async fn run(
    listener: TcpListener,
    store: Store,
    storage: &Storage,
    telegram: Telegram,
    urls: ServiceUrls,
    demo: Option<Arc<Stage>>,
) -> Result<()> {
    let (told_to_stop, services) = (stop_signal()?, Arc::new(config::services(urls)?));
    let cache = Cache::load(store.clone(), config::recent_limit()?).await?;
    cache.keep_exhibits_for(config::life_of_evidence()?);
    let alert_url = if demo.is_some() { None } else { config::alert_url()? };
    let alerts = ethos_moderation::raise_alerts(store.clone(), Arc::clone(&cache), alert_url);
    let alerts = AbortOnDropHandle::new(tokio::spawn(alerts));
    let upkeep = AbortOnDropHandle::new(tokio::spawn(ethos_moderation::keep_up(
        store.clone(),
        Arc::clone(&cache),
        config::history()?,
    )));
    let backend = Arc::new(Backend {
        store: store.clone(),
        cache: Arc::clone(&cache),
        services: Arc::clone(&services),
        setup_token: hex::encode(rand::random::<[u8; 16]>()),
        api_id_from_env: telegram.credentials.as_ref().map(|credentials| credentials.id),
        demo: demo.clone().map(|stage| stage as _),
        logins: LoginLimits::default(),
        imports: Imports::kept_in(storage.data_dir.clone()),
    });
    let api = Api::new(store.clone(), Arc::clone(&cache));
    let counting = AbortOnDropHandle::new(tokio::spawn({
        let api = Arc::clone(&api);
        async move { api.callers.keep_counts().await }
    }));
    let router = web::router(Arc::clone(&backend), Arc::clone(&api), config::trusted_proxies()?, demo)?;
    announce(listener.local_addr()?, &backend).await?;

    let stop = CancellationToken::new();
    let fleet = Fleet {
        store: store.clone(),
        cache,
        services,
        network: telegram.network,
        credentials: telegram.credentials,
    };
    let bots = tokio::spawn(fleet.run(stop.clone()));
    let console = axum::serve(listener, router.into_make_service_with_connect_info::<SocketAddr>());
    let console = tokio::spawn(console.with_graceful_shutdown(stop.clone().cancelled_owned()).into_future());

    told_to_stop.await;
    stop.cancel();
    let finish = async {
        let _ = tokio::join!(bots, console);
        drop((upkeep, alerts, counting));
        backend.cache.write_down().await?;
        api.callers.write_counts().await;
        store.close().await
    };
    // Whatever is cut off here is in the outbox, or will come from Telegram again.
    Ok(tokio::time::timeout(TIME_TO_STOP, finish).await.unwrap_or(Ok(()))?)
}

async fn announce(mut address: SocketAddr, backend: &Backend) -> Result<()> {
    if address.ip().is_unspecified() {
        address.set_ip(Ipv4Addr::LOCALHOST.into());
    }
    if !backend.store.has_master().await? {
        eprintln!(
            "Create the master account with this one-time link: http://{address}/setup?token={}",
            backend.setup_token
        );
    }
    if backend.demo.is_some() {
        eprintln!("The demo's group chat is at http://{address}/demo");
    }
    eprintln!("The console is at http://{address}");
    Ok(())
}

/// Two servers would connect each bot twice, and Telegram destroys a login that is used so.
fn be_the_only_server(database: &Path) -> Result<File> {
    ethos_store::lock_for_serving(database)?.with_context(|| {
        format!(
            "Another `ethos serve` is already using {}. Stop it first: only Postgres can have several.",
            database.display()
        )
    })
}

#[cfg(unix)]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    // Past a limit on the size of files, a write should fail as on a full disk, and not end the process.
    drop(signal(SignalKind::from_raw(libc::SIGXFSZ))?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
