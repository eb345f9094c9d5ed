//! `/lang`.

use ethos_domain::{
    ActivityKind,
    settings::{self, SetBy},
};
use ethos_store::Result;

use super::answering::Answering;
use crate::{chat::Message, context::Context, texts::Language};

pub async fn obey(context: &Context, command: &Message, code: &str) -> Result<()> {
    let (group, answering, mut tx) =
        (command.group.id, Answering::to(context, command), context.store.begin().await?);
    if !answering.is_first(&mut tx).await? {
        return Ok(());
    }
    let chosen =
        settings::language(code).and_then(|code| Some((code, format!("language={code}").parse().ok()?)));
    let (kind, reason, answer) = match chosen {
        _ if context
            .directory()
            .with_values(Some(group), |own, defaults| settings::is_locked(own, defaults, "language")) =>
        {
            let answer = context.language(group).say("menu-locked");
            (ActivityKind::Denied, "/lang was denied: an operator has locked the language.".into(), answer)
        }
        Some((code, assignment)) => {
            tx.assign_setting_as(SetBy::Admin, Some(group), &assignment).await?;
            (
                ActivityKind::Change,
                format!("Set language to {code} with /lang."),
                Language::of(code).say("language-set"),
            )
        }
        None => {
            let usage =
                context.language(group).fill("language-usage", &[("codes", &settings::LANGUAGES.join(", "))]);
            (ActivityKind::Denied, "/lang named no language that the bot speaks.".into(), usage)
        }
    };
    answering.log_and_answer(&mut tx, kind, &answering.case, reason, answer).await?;
    tx.commit().await?;
    context.cache.refresh().await
}
