//! A subscription outlasts its own crashes, and whatever its publisher does.

use std::collections::BTreeSet;

use serde_json::json;

use crate::harness::{Ethos, Gateway, Manner, Publisher, until};

async fn through_a_gateway(ethos: &Ethos) -> (Publisher, Gateway) {
    let publisher = Publisher::start().await;
    let gateway = Gateway::to(&publisher.client.url).await;
    ethos.subscribe_at(&gateway.url, &publisher.client, "Friends --live");
    (publisher, gateway)
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_server_that_is_killed_again_and_again_ends_with_each_record_once() {
    let mut ethos = Ethos::new().await;
    let (publisher, gateway) = through_a_gateway(&ethos).await;
    for seed in 1..=6 {
        publisher.add_advert(seed, "--live");
    }
    for originals in 0..3 {
        gateway.be(Manner::Stalling(originals));
        let before = gateway.asked("/original");
        ethos.serve().await;
        until("it waits for an original", || gateway.asked("/original") > before + originals).await;
        ethos.kill();
    }
    gateway.be(Manner::Honest);
    ethos.serve().await;
    ethos.catch_up_with(&publisher, "Friends").await;
    let [mut here, mut there] =
        [&ethos, &publisher].map(|ethos| ethos.fields(&["md5", "status", "matching"]));
    [&mut here, &mut there]
        .into_iter()
        .for_each(|all| all.as_array_mut().unwrap().sort_by_key(ToString::to_string));
    assert_eq!(here, there);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_publisher_that_is_down_redirects_or_sends_other_bytes_changes_nothing_and_is_named_on_the_page() {
    let ethos = Ethos::served().await;
    let (publisher, gateway) = through_a_gateway(&ethos).await;
    let first = publisher.add_advert(1, "--live");
    ethos.record_with(&first, "status", "live").await;
    gateway.be(Manner::Down);
    ethos.feed_with("Friends", "last_error", "HTTP 502").await;
    let second = publisher.add_advert(2, "--live");
    let page = ethos.log_in("master").await.page("/subscriptions").await;
    assert!(page.contains("failing") && page.contains("HTTP 502"));

    let elsewhere = Gateway::to(&publisher.client.url).await;
    gateway.be(Manner::RedirectingTo(elsewhere.url.clone()));
    ethos.skip(5).await;
    ethos.feed_with("Friends", "last_error", "redirect").await;
    assert_eq!(elsewhere.asked(""), 0);

    gateway.be(Manner::Tampering);
    ethos.skip(5).await;
    assert_eq!(ethos.feed_with("Friends", "last_error", "another MD5").await["failed"], 1);
    assert_eq!(ethos.fields(&["md5", "status"]), json!([[first, "live"]]));
    gateway.be(Manner::Honest);
    ethos.skip(60).await;
    ethos.record_with(&second, "matching", "content").await;
    ethos.feed_with("Friends", "state", "up to date").await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_publisher_that_stalls_holds_up_no_other_and_a_low_rate_limit_is_kept() {
    let ethos = Ethos::served().await;
    let (slow, gateway) = through_a_gateway(&ethos).await;
    gateway.be(Manner::Stalling(0));
    slow.add_advert(1, "--live");
    until("it waits for an original", || gateway.asked("/original") > 0).await;

    let strict = Publisher::start().await;
    let client = strict.ethos.client("Slow --rights mirror --rate-limit 60");
    let wanted = [2, 3].map(|seed| strict.add_advert(seed, "--live"));
    while client.request("GET", "changes").send().await.unwrap().status() != 429 {}
    ethos.subscribe(&client, "Strict --live");
    for md5 in wanted {
        ethos.record_with(&md5, "status", "live").await;
    }
    ethos.feed_with("Strict", "state", "up to date").await;
}

#[tokio::test]
async fn a_revoked_secret_keeps_the_records_and_is_told_of_until_there_is_a_new_one() {
    let (ethos, publisher) = (Ethos::served().await, Publisher::start().await);
    ethos.subscribe(&publisher.client, "Friends --live");
    let first = publisher.add_advert(1, "--live");
    ethos.record_with(&first, "status", "live").await;
    publisher.run("client revoke Partner");
    let second = publisher.add_advert(2, "--live");
    assert_eq!(ethos.feed_with("Friends", "last_error", "refused the secret").await["state"], "failing");
    ethos.wait_for_rest().await;
    ethos.skip(3600).await;
    until("the operators are told", || ethos.log().contains("The subscription Friends has been failing"))
        .await;
    assert_eq!(ethos.fields(&["md5", "status"]), json!([[first, "live"]]));

    ethos.run_with_input(
        "subscription edit Friends --new-secret",
        &publisher.ethos.client("Again --rights mirror").secret,
    );
    ethos.skip(5).await;
    ethos.record_with(&second, "status", "live").await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_publisher_that_is_restored_from_an_older_backup_is_followed_as_it_then_is() {
    let ethos = Ethos::served().await;
    let (publisher, gateway) = through_a_gateway(&ethos).await;
    let [steady, revived] = [1, 2].map(|seed| publisher.add_advert(seed, "--live"));
    let mut restored = Ethos::new().await;
    restored.write("old.backup", &publisher.backup());
    publisher.run("picture disable 2");
    let lost = publisher.add_advert(3, "--live");
    ethos.record_with(&lost, "status", "live").await;
    let before = ethos.record_of(&steady);

    // These take the ids of the changes and of the record that were lost, and go past them.
    restored.run("restore old.backup");
    let later = [4, 5, 6].map(|seed| restored.add_advert(seed, "--live"));
    gateway.lead_to(&restored.serve().await);
    for md5 in later.iter().chain([&revived]) {
        ethos.record_with(md5, "status", "live").await;
    }
    ethos.record_with(&lost, "status", "disabled").await;
    assert_eq!((ethos.record_of(&steady), gateway.asked(&steady)), (before, 1));
    ethos.logged("history has changed").await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn of_several_servers_one_follows_a_feed_and_another_takes_over() {
    let mut ethos = Ethos::new().await;
    ethos.use_postgres();
    let (publisher, gateway) = through_a_gateway(&ethos).await;
    let first = ethos.twin(None).await;
    ethos.feed_with("Friends", "state", "up to date").await;
    let _second = ethos.twin(None).await;
    gateway.be(Manner::Stalling(0));
    let md5 = publisher.add_advert(1, "--live");
    until("it waits for an original", || gateway.asked("/original") > 0).await;
    let lease = || ethos.psql("SELECT until FROM feed_lease");
    // The follower is stuck, so any further request would be the other server's.
    let (asked, mut renewals) = (gateway.asked(""), BTreeSet::new());
    while renewals.len() < 3 {
        until("its lease is renewed", || !renewals.contains(&lease())).await;
        renewals.insert(lease());
    }
    assert_eq!(gateway.asked(""), asked);

    drop(first);
    gateway.be(Manner::Honest);
    ethos.record_with(&md5, "status", "live").await;
}
