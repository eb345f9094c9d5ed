//! `/metrics`, for Prometheus.

use std::sync::Arc;

use axum::{
    extract::State,
    http::{StatusCode, header},
    response::IntoResponse,
};
use ethos_app::backend::Backend;
use ethos_domain::{Bot, Connection, Status};
use ethos_moderation::vitals;
use prometheus_client::{
    encoding::text,
    metrics::{
        counter::ConstCounter,
        family::Family,
        gauge::{ConstGauge, Gauge},
    },
    registry::Registry,
};

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

type Gauges = Family<[(&'static str, String); 1], Gauge>;

pub async fn serve(State(backend): State<Arc<Backend>>) -> Result<impl IntoResponse, StatusCode> {
    let (mut registry, mut page) = (Registry::with_prefix("ethos"), String::new());
    of_this_process(&mut registry);
    of_the_installation(&mut registry, &backend).await.map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?;
    text::encode(&mut page, &registry).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
    Ok(([(header::CONTENT_TYPE, OPEN_METRICS)], page))
}

fn of_this_process(registry: &mut Registry) {
    for (name, help, count) in [
        ("events", "Events that this process's bots have been given", &vitals::EVENTS_BEGUN),
        ("posts", "Those that were new or edited posts", &vitals::POSTS),
        ("pictures_judged", "Files that they have downloaded and judged", &vitals::PICTURES_JUDGED),
        (
            "pictures_unjudged",
            "Posted pictures that they could not download or read",
            &vitals::PICTURES_UNJUDGED,
        ),
        ("pictures_read", "Pictures whose words and codes have been read", &vitals::PICTURES_READ),
        (
            "readings_dropped",
            "Posted pictures that went unread because too many were waiting",
            &vitals::READINGS_DROPPED,
        ),
        (
            "pictures_unkept",
            "Pictures that were not kept for clean-ups because too many were waiting",
            &vitals::PICTURES_UNKEPT,
        ),
        (
            "jobs_done",
            "Deletions, bans and messages that they have carried out or found needless",
            &vitals::JOBS_DONE,
        ),
        ("jobs_failed", "Those that failed for good", &vitals::JOBS_FAILED),
        ("faults", "Times that posts went unchecked", &vitals::FAULTS),
    ] {
        registry.register(name, help, ConstCounter::new(count.get()));
    }
    let queries = ConstCounter::new(ethos_store::round_trips());
    registry.register("queries", "Round trips to the database, those for leases apart", queries);
    let in_hand = vitals::EVENTS_BEGUN.get().saturating_sub(vitals::EVENTS_ENDED.get());
    registry.register(
        "events_in_hand",
        "Events that are being dealt with",
        ConstGauge::new(in_hand.cast_signed()),
    );
}

async fn of_the_installation(
    registry: &mut Registry,
    Backend { store, cache, .. }: &Backend,
) -> ethos_store::Result<()> {
    let (pictures, online, due) = (Gauges::default(), Gauges::default(), Gauges::default());
    for status in Status::ALL {
        let count = store.count_pictures(*status).await?;
        pictures.get_or_create(&[("status", status.to_string())]).set(count.cast_signed());
    }
    for bot in cache.bots().into_iter().filter(Bot::runs_here) {
        let (label, jobs) = ([("bot", bot.id.to_string())], store.count_due_jobs(bot.id).await?);
        online.get_or_create(&label).set((bot.connection == Connection::Online).into());
        due.get_or_create(&label).set(jobs.cast_signed());
    }
    registry.register("pictures", "Records on the list", pictures);
    registry.register("bot_online", "Whether an active bot is connected", online);
    registry.register("jobs_due", "Jobs in a bot's outbox whose time has come", due);
    registry.register("groups", "Known groups", ConstGauge::new(cache.count_groups() as i64));
    registry.register(
        "blacklisted",
        "People on the blacklist",
        ConstGauge::new(cache.count_blacklisted() as i64),
    );
    Ok(())
}
