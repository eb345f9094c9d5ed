//! Fills an installation, by its own commands or in the first release's tables, so that a baseline can be filled too.

use std::{collections::BTreeMap, path::PathBuf};

use anyhow::Result;
use ethos_sandbox::{Kind, Role, drawing};
use sqlx::Connection;
use tokio::sync::Mutex;

use crate::{install::Install, matching::on_two_cores, say};

pub const LISTED_HASHES: u32 = 100_000;
const LISTED_PICTURES: usize = 1000;

pub fn listed_md5(number: u32) -> String {
    ethos_matcher::md5(&number.to_le_bytes()).to_string()
}

pub async fn list_hashes(install: &Install) -> Result<()> {
    let list: String = (0..LISTED_HASHES).map(|number| listed_md5(number) + "\n").collect();
    install.run("import --live -", &list).await.map(drop)
}

/// The hashes, and then the first adverts. It must come first, since each program lists them only once.
pub async fn list_hashes_and_pictures(install: &Install) -> Result<()> {
    static DATABASES: Mutex<BTreeMap<PathBuf, Vec<u8>>> = Mutex::const_new(BTreeMap::new());
    let mut databases = DATABASES.lock().await;
    if let Some(database) = databases.get(&install.program) {
        return Ok(std::fs::write(install.sqlite_file(), database)?);
    }
    say("Listing 100,000 hashes and 1,000 pictures");
    list_hashes(install).await?;
    let folder = install.folder.path().join("adverts");
    std::fs::create_dir(&folder)?;
    on_two_cores(LISTED_PICTURES, |seed| {
        Ok(std::fs::write(
            folder.join(format!("{seed}.jpg")),
            drawing::jpeg(&drawing::advert(seed as u64), 92),
        )?)
    })?;
    install.run("picture add --live --action kick adverts", "").await?;
    let mut database = install.sqlite().await?;
    sqlx::raw_sql("PRAGMA wal_checkpoint(TRUNCATE)").execute(&mut database).await?;
    database.close().await?;
    databases.insert(install.program.clone(), std::fs::read(install.sqlite_file())?);
    Ok(())
}

/// At run level 2. Returns their ids.
pub async fn add_bots(install: &Install, count: usize) -> Result<Vec<i64>> {
    let mut bots = Vec::new();
    for number in 0..count {
        let bot = install.sandbox.add_bot(&format!("bench{number}_bot"));
        install.run(&format!("bot add --name Bench{number} --run-level 2 --activate"), &bot.token).await?;
        bots.push(bot.id);
    }
    Ok(bots)
}

/// The bots are admins in them by turns. Returns their ids.
pub async fn add_groups(install: &Install, bots: &[i64], count: usize) -> Result<Vec<i64>> {
    let (sandbox, mut database, mut groups) = (&install.sandbox, install.sqlite().await?, Vec::new());
    let (owner, mut tx) = (sandbox.add_person("Owner"), database.begin().await?);
    for (number, bot) in (0..count).zip(bots.iter().cycle()) {
        let title = format!("Group number {number}");
        let group = sandbox.add_group(&title, Kind::Supergroup, owner);
        sandbox.set_role(group, owner, *bot, Some(Role::FULL_ADMIN))?;
        let rows = "INSERT INTO chat_group (id, title, kind, revision) VALUES (?, ?, ?, (SELECT value FROM revision));
            INSERT INTO membership (group_id, bot_id, assigned, presence, can_delete, can_ban, can_post)
            VALUES (?, ?, false, ?, true, true, true)";
        let insert =
            sqlx::query(rows).bind(group).bind(title).bind(ethos_domain::GroupKind::Supergroup.as_str());
        insert
            .bind(group)
            .bind(bot)
            .bind(ethos_domain::Rights::ALL.presence.as_str())
            .execute(&mut *tx)
            .await?;
        groups.push(group);
    }
    tx.commit().await?;
    Ok(database.close().await.map(|()| groups)?)
}

/// Their ids count from 1, and they were last seen an hour ago.
pub async fn add_people(install: &Install, count: u32) -> Result<()> {
    let rows = "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?1)
        INSERT INTO person (id, name, folded_name, first_seen_at, last_seen_at, changed_at, revision)
        SELECT i, 'Member', 'member', ?2, ?2, ?2, 0 FROM n";
    let an_hour_ago = ethos_domain::Timestamp::now().0 - 3_600_000;
    sqlx::query(rows).bind(count).bind(an_hour_ago).execute(&mut install.sqlite().await?).await?;
    Ok(())
}

/// See history.sql. `more` is run after it.
pub async fn write_history(install: &Install, sightings: u32, more: &'static str) -> Result<()> {
    say(&format!("Writing a history of {sightings} sightings"));
    let mut database = install.sqlite().await?;
    sqlx::query("CREATE TEMP TABLE wanted AS SELECT $1 AS total")
        .bind(sightings)
        .execute(&mut database)
        .await?;
    for script in [include_str!("history.sql"), more] {
        sqlx::raw_sql(script).execute(&mut database).await?;
    }
    Ok(database.close().await?)
}
