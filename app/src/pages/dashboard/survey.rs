//! Gathers the dashboard's figures.

use std::time::Duration;

use ethos_domain::{
    ActivityKind, Bot, Connection, Membership, Role, RunLevel, Status, Timestamp,
    feed::{Feed, FeedState},
    plural, thousands,
};
use ethos_moderation::manage::{reading, videos};
use ethos_store::{Page, PictureFilter, Rebuilding, Sort};

use super::{
    figures::{Concern, Dashboard, Step},
    offers::Offer,
};
use crate::{
    Problem, access,
    backend::{Backend, query::Query},
    components::{Series, Shown},
};

const TOP: usize = 5;
const FAILURES_SHOWN_FOR: Duration = Duration::from_secs(7 * 24 * 3600);

pub async fn dashboard(backend: &Backend, role: Role) -> Result<Dashboard, Problem> {
    let (store, groups, since) = (&backend.store, backend.cache.groups(), Series::month_start());
    let mut bots = store.bots().await?;
    let has_bot = !bots.is_empty();
    let lost_secrets = lost_secrets(backend, &bots, role).await?;
    bots.retain(Bot::runs_here);
    let is_active =
        |membership: &&Membership| membership.is_current() && bots.iter().any(|bot| bot.id == membership.bot);
    let is_watching = |membership: &Membership| {
        let is_on_watch =
            |bot: &Bot| bot.run_level == RunLevel::Watch && bot.connection == Connection::Online;
        membership.rights.can_remove() && bots.iter().any(|bot| bot.id == membership.bot && is_on_watch(bot))
    };
    let count_groups = |holds: &dyn Fn(&Membership) -> bool| {
        groups.iter().filter(|(state, _)| state.bots.iter().filter(is_active).any(holds)).count() as u64
    };
    let (watched_groups, troubled_groups) =
        (count_groups(&is_watching), count_groups(&Membership::needs_attention));
    let has_rights = count_groups(&|membership| membership.rights.can_remove()) > 0;

    let top = Page { skip: 0, take: TOP as u64 };
    let every_picture = PictureFilter::default();
    let (concerns, live_pictures, by_day, by_group, mut most_seen) = tokio::try_join!(
        concerns(backend, &bots, troubled_groups),
        store.count_pictures(Status::Live),
        store.removals_by_day(None, since),
        store.removals_by_group(since),
        store.pictures(&every_picture, Sort::MostSeen, top),
    )?;
    most_seen.retain(|picture| picture.times_seen > 0);
    let mut busiest: Vec<_> = groups
        .iter()
        .filter_map(|(state, _)| Some((state.group.clone(), *by_group.get(&state.group.id)?)))
        .collect();
    busiest.sort_by_key(|(group, removals)| (std::cmp::Reverse(*removals), group.id));
    busiest.truncate(TOP);

    let mut steps = Vec::new();
    if !store.has_removed_anything().await? {
        let done = [
            backend.api_id_from_env.is_some() || store.api_credentials().await?.is_some(),
            has_bot,
            bots.iter().any(|bot| bot.connection == Connection::Online),
            has_rights,
            bots.iter().any(|bot| bot.run_level == RunLevel::Watch),
            live_pictures > 0,
            false,
        ];
        steps.extend(STEPS.into_iter().zip(done).map(|((path, title, how), is_done)| Step {
            title: title.into(),
            how: how.into(),
            path: (access::required_role(path) <= Some(role)).then(|| path.into()),
            is_done,
        }));
    }
    let (removals, most_seen) = (Series::of(&by_day), Shown::all(backend, most_seen).await?);
    let mut offers = Vec::new();
    for offer in Offer::ALL {
        offers.extend(store.is_default_undecided(offer.setting()).await?.then_some(offer));
    }
    let wants_videos = offers.contains(&Offer::Videos)
        || groups.is_empty()
        || groups.iter().any(|(_, settings)| settings.videos);
    let no_ffmpeg = (wants_videos && videos::ffmpeg().is_none()).then(|| Concern {
        what: "Videos cannot be read".into(),
        detail: videos::NO_FFMPEG.into(),
        path: "/check".into(),
        is_fault: false,
    });
    let no_tesseract = match groups.iter().any(|(_, settings)| settings.read_pictures) {
        true => reading::tesseract().await.err(),
        false => None,
    };
    let no_tesseract = no_tesseract.map(|missing| Concern {
        what: "The words in pictures cannot be read".into(),
        detail: missing.to_string(),
        path: "/check".into(),
        is_fault: false,
    });
    let feeds = store.feeds().await?.into_iter().filter_map(|feed| troubled_feed(feed, role));
    let concerns =
        lost_secrets.into_iter().chain(feeds).chain(concerns).chain(no_ffmpeg).chain(no_tesseract).collect();
    Ok(Dashboard {
        proposals: store.count_proposals().await?,
        concerns,
        offers,
        may_decide: role == Role::Master,
        steps,
        removals,
        live_pictures,
        watched_groups,
        most_seen,
        busiest,
    })
}

const STEPS: [(&str, &str, &str); 7] = [
    (
        "/settings",
        "Enter the Telegram API id and hash",
        "The master gets them from my.telegram.org. One pair serves every bot.",
    ),
    ("/bots/add", "Add a bot", "Make one with BotFather, and paste its token."),
    ("/bots", "Activate it", "It logs in, and says so in each group assigned to it."),
    ("/groups", "Make it an admin of a group", "It needs the rights Delete messages and Ban users."),
    ("/bots", "Set it to run level 2", "At run level 1 it takes reports, but removes nothing."),
    ("/review", "Approve a picture", "A group's admin reports one by replying /md5add to it."),
    ("/activity", "See it removed", "Post it from an account that is no admin. Admins are never punished."),
];

fn troubled_feed(feed: Feed, role: Role) -> Option<Concern> {
    let (state, detail, others_go_to) = match feed.state {
        FeedState::Held => (
            "is held",
            "Its pictures removed the posts of 10 established members, and wait for review.".into(),
            "/review",
        ),
        FeedState::Following => ("is failing", feed.failing_since.and(feed.last_error)?.1, "/pictures"),
        FeedState::Stopped => return None,
    };
    let path = if role == Role::Master { "/subscriptions" } else { others_go_to };
    Some(Concern {
        what: format!("The subscription {} {state}", feed.name),
        detail,
        path: path.into(),
        is_fault: true,
    })
}

/// After a backup was restored without its secret key.
async fn lost_secrets(backend: &Backend, bots: &[Bot], role: Role) -> ethos_store::Result<Vec<Concern>> {
    let concern = |what: String, remedy: &str, path: String| Concern {
        what,
        detail: format!("The secret key was lost. {remedy}"),
        path,
        is_fault: true,
    };
    let mut lost: Vec<_> = (bots.iter().filter(|bot| !bot.has_token))
        .map(|bot| {
            concern(
                format!("{} needs its token again", bot.name),
                "BotFather gives it for /token.",
                format!("/bots/{}", bot.id),
            )
        })
        .collect();
    if role == Role::Master {
        if backend.api_id_from_env.is_none()
            && !lost.is_empty()
            && backend.store.api_credentials().await?.is_none()
        {
            lost.push(concern(
                "Enter the Telegram API hash again".into(),
                "It is at my.telegram.org.",
                "/settings".into(),
            ));
        }
        let clients = backend
            .store
            .clients()
            .await?
            .into_iter()
            .filter(|client| !client.has_secret && client.revoked_at.is_none());
        lost.extend(clients.map(|client| {
            concern(
                format!("{} needs a new secret", client.name),
                "Renew it, and give it to that program.",
                "/clients".into(),
            )
        }));
    }
    Ok(lost)
}

async fn concerns(
    backend: &Backend,
    bots: &[Bot],
    troubled_groups: u64,
) -> ethos_store::Result<Vec<Concern>> {
    let (store, since) = (&backend.store, (Timestamp::now() - FAILURES_SHOWN_FOR).day());
    let incomplete = Query::new("").incomplete_pictures().unwrap_or_default();
    let counted = [
        (
            store.count_waiting_for_review().await?,
            "picture",
            "to review",
            "They stay up in the groups until you approve them.",
            "/review".into(),
            false,
        ),
        (
            store.count_waiting_flags().await?,
            "flag",
            "to accept",
            "They come from API clients, or from groups that are not trusted, and do not count yet.",
            "/people?show=waiting".into(),
            false,
        ),
        (
            troubled_groups,
            "group",
            "with missing rights",
            "A bot is absent there, or may not delete, ban or write.",
            "/groups?show=trouble".into(),
            true,
        ),
        (
            store.count_failed_steps(since.start()).await?,
            "action",
            "failed",
            "In the last 7 days. Each says why, and can be retried.",
            format!("/activity?show=failed&from={since}"),
            true,
        ),
        (
            store.count_entries(ActivityKind::Fault, since.start()).await?,
            "gap",
            "in what was checked",
            "In the last 7 days. Some posts there went unchecked, so an admin should look.",
            format!("/activity?kind=fault&from={since}"),
            true,
        ),
        (
            store.count_entries(ActivityKind::NotSpam, since.start()).await?,
            "removal",
            "said to be no spam",
            "In the last 7 days, by a group's own admins. A listed picture may be an innocent one.",
            format!("/activity?kind=not+spam&from={since}"),
            false,
        ),
        (
            store.count_matching(&incomplete).await?,
            "record",
            "to complete",
            "They lack a description or a label.",
            "/attention".into(),
            false,
        ),
    ];
    let down = bots
        .iter()
        .filter(|bot| bot.has_token && matches!(bot.connection, Connection::Retrying | Connection::Failed));
    let down = down.map(|bot| Concern {
        what: format!("{} is down", bot.name),
        detail: bot.last_error.clone().map(|(_, why)| why).unwrap_or_default(),
        path: format!("/bots/{}", bot.id),
        is_fault: true,
    });
    let counted = counted.into_iter().filter(|(count, ..)| *count > 0).map(
        |(count, noun, state, detail, path, is_fault)| Concern {
            what: format!("{} {state}", plural(count, noun)),
            detail: detail.into(),
            path,
            is_fault,
        },
    );
    let progress =
        Some(ethos_moderation::fingerprint_progress(store).await?).filter(|progress| !progress.is_done());
    let rebuilding = progress.map(|Rebuilding { rebuilt, total }| Concern {
        what: format!(
            "{} of {} are ready for the improved matcher",
            thousands(rebuilt),
            plural(total, "picture")
        ),
        detail: "The rest go on matching as before, and need nothing from you.".into(),
        path: "/pictures".into(),
        is_fault: false,
    });
    Ok(down.chain(counted).chain(rebuilding).chain(super::campaigns::concerns(store).await?).collect())
}
