//! For a picture that should never have been listed, or never stored: undo all, and forget.

use ethos_domain::{Picture, PictureId, Role, Status};
use leptos::prelude::*;

use crate::{
    Problem,
    components::{Confirm, Said, plural},
};

const BACKUPS: &str = "Backups made before now still hold it.";

#[server(endpoint = "undo_all")]
pub async fn undo_all(id: PictureId) -> Result<String, Problem> {
    let (backend, operator) = crate::backend::require(Role::Operator)?;
    let undone = ethos_moderation::manage::undo::all(&backend.store, &operator.name, id).await?;
    Ok(format!("The picture matches nothing now. {}", undone.summary()))
}

#[server(endpoint = "forget_picture")]
pub async fn forget_picture(id: PictureId) -> Result<String, Problem> {
    let (backend, master) = crate::backend::require(Role::Master)?;
    let variants =
        ethos_moderation::manage::forgetting::forget(&backend.store, &backend.cache, &master.name, id)
            .await?;
    let variants = variants.iter().map(|id| format!("picture {id}")).collect::<Vec<_>>().join(", ");
    let left = if variants.is_empty() {
        variants
    } else {
        format!(" These resemble it, and are still stored: {variants}.")
    };
    Ok(format!("The picture is forgotten. {BACKUPS}{left}"))
}

#[component]
pub fn Remedies(
    picture: Picture,
    standing_bans: u64,
    role: Role,
    undo: ServerAction<UndoAll>,
    forget: ServerAction<ForgetPicture>,
) -> impl IntoView {
    let (id, is_live) = (picture.id.0, picture.status == Status::Live);
    let undo_form = (is_live || standing_bans > 0).then(|| {
        view! {
            <Confirm summary="Undo all">
                <ActionForm action=undo>
                    <p>{format!(
                        "For an innocent picture. This {}lifts the {} that it caused, and calls off whatever is still \
                         waiting. A deleted post cannot come back, and nobody is put back into a group.",
                        if is_live { "disables it, " } else { "" },
                        plural(standing_bans, "ban"),
                    )}</p>
                    <button class="danger" name="id" value=id>"Undo all that it did"</button>
                </ActionForm>
            </Confirm>
        }
    });
    let forget_form = (role == Role::Master).then(|| {
        view! {
            <Confirm summary={if picture.is_forgotten { "Forget again" } else { "Forget the picture" }}>
                <ActionForm action=forget>
                    <p>
                        "For what must not be stored. Its bytes and thumbnails are erased, among the last 48 hours' \
                        pictures too, and later reports of it store none. It still matches by MD5, but altered copies are \
                        no longer removed. Records that are copies of it go with it; variants do not. This cannot be undone. "
                        <b>{BACKUPS}</b>
                    </p>
                    <button class="danger" name="id" value=id disabled=forget.pending()>"Erase it for good"</button>
                    {move || forget.pending().get().then(|| view! { <progress aria-label="Erasing it" /> })}
                </ActionForm>
            </Confirm>
        }
    });
    view! {
        <section class="card remedies">
            <h2>"If it was a mistake"</h2>
            <Said of=undo.value() />
            <Said of=forget.value() />
            <p class="hint">{format!("{} that it caused still standing.", plural(standing_bans, "ban"))}</p>
            {undo_form}
            {forget_form}
        </section>
    }
}
