//! Adding to the trust score's lists.

use ethos_domain::Invalid;
use ethos_score::{LISTS, check_phrase};
use ethos_store::{NewActivity, Store};

use super::Result;

/// Each costs a little time for every message.
const MOST: usize = 2000;

/// One phrase a line. If any is refused, none is added. Returns how many were new.
pub async fn add(store: &Store, actor: &str, list: &str, lines: &str) -> Result<usize> {
    if !LISTS.iter().any(|known| known.key == list) {
        let keys = LISTS.map(|list| list.key).join(", ");
        return Err(Invalid(format!("There is no list \"{list}\". Use one of: {keys}.")).into());
    }
    let (mut tx, mut added) = (store.begin().await?, 0);
    let mut known: Vec<_> =
        tx.phrases().await?.into_iter().map(|phrase| (phrase.list, phrase.text)).collect();
    for line in lines.trim_start_matches('\u{feff}').lines().filter(|line| !line.trim().is_empty()) {
        let phrase = (list.to_owned(), line.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase());
        check_phrase(&phrase.1).map_err(|cause| {
            Invalid(format!("\"{}\" was refused, so nothing was added. {cause}", line.trim()))
        })?;
        if known.contains(&phrase) {
            continue;
        }
        if known.len() >= MOST {
            return Err(Invalid(format!("At most {MOST} phrases can be added to the lists.")).into());
        }
        tx.insert_phrase(list, &phrase.1).await?;
        tx.log(NewActivity::change(
            actor,
            format!("Added \"{}\" to the trust score's list {list}.", phrase.1),
        ))
        .await?;
        known.push(phrase);
        added += 1;
    }
    tx.commit().await?;
    Ok(added)
}

pub async fn remove(store: &Store, actor: &str, id: i64) -> Result<()> {
    let mut tx = store.begin().await?;
    if let Some(phrase) = tx.phrases().await?.into_iter().find(|phrase| phrase.id == id) {
        tx.delete_phrase(id).await?;
        tx.log(NewActivity::change(
            actor,
            format!("Took \"{}\" off the trust score's list {}.", phrase.text, phrase.list),
        ))
        .await?;
    }
    Ok(tx.commit().await?)
}
