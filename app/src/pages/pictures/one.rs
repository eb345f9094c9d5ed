//! One picture's page: all its fields, where and when it was seen, its reports, variants and history.

use ethos_domain::{Activity, Picture, PictureId, Report, Role, SeenIn};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    bulk::ChangePictures,
    edit::{EditForm, EditPicture},
    record::{Facts, Original, Reports, Sightings},
    remedies::{ForgetPicture, Remedies, UndoAll},
    variants::{Relatives, Variants},
};
use crate::{
    Problem,
    components::{Heading, Loaded, Series, Shown, anew, for_each_id, successes},
    pages::activity::ActivityList,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dossier {
    shown: Shown,
    /// The picture of which it is a variant.
    original: Option<Picture>,
    /// Every picture that is near-identical to it.
    variants: Vec<Shown>,
    /// Those that were filed beside this very picture.
    own_variants: Vec<Shown>,
    /// The latest of them, and how many there are.
    reports: (Vec<Report>, u64),
    /// The busiest of them, and how many there are.
    seen_in: (Vec<SeenIn>, u64),
    sightings: Series,
    standing_bans: u64,
    history: Vec<Activity>,
    role: Role,
}

#[server(endpoint = "picture")]
async fn load_picture(id: PictureId) -> Result<Dossier, Problem> {
    const LATEST: usize = 20;
    const BUSIEST: usize = 200;

    let (backend, operator) = crate::backend::require(Role::Viewer)?;
    let store = &backend.store;
    let picture = store.picture(id).await?.ok_or(Problem::NotFound)?;
    let (ids, about_it) = ([id], ethos_store::ActivityFilter { picture: Some(id), ..Default::default() });
    let original = picture.original();
    let (mut original, variants, own_variants, mut reports, mut seen_in, sightings, standing_bans, history) =
        tokio::try_join!(
            store.pictures_by_id(original.as_slice()),
            store.relatives(&picture, 2 * LATEST as u64),
            store.variants_of(id, 2 * LATEST as u64),
            store.reports(&ids),
            store.seen_in(&ids),
            store.sightings_by_day(id),
            store.count_standing_bans(id),
            store.activity(&about_it, LATEST as u64),
        )?;
    let (original, reports) = (original.pop(), reports.remove(&id).unwrap_or_default());
    let mut seen_in = seen_in.remove(&id).unwrap_or_default();
    seen_in.sort_by_key(|seen| std::cmp::Reverse(seen.times_seen));
    let own_variants = Shown::all(&backend, own_variants).await?.into_iter();
    let mut shown = Shown::new(&backend, picture.clone(), &reports).beside(original.as_ref());
    Shown::annotate(&backend, vec![&mut shown]).await?;
    Ok(Dossier {
        own_variants: own_variants.map(|variant| variant.beside(Some(&picture))).collect(),
        shown,
        original,
        variants: Shown::all(&backend, variants).await?,
        reports: (reports.iter().rev().take(LATEST).cloned().collect(), reports.len() as u64),
        seen_in: (seen_in.iter().take(BUSIEST).cloned().collect(), seen_in.len() as u64),
        sightings: Series::of(&sightings),
        standing_bans,
        history: history.entries,
        role: operator.role,
    })
}

#[derive(Clone, Copy)]
struct Actions {
    edit: ServerAction<EditPicture>,
    decide: ServerAction<ChangePictures>,
    undo: ServerAction<UndoAll>,
    forget: ServerAction<ForgetPicture>,
}

#[component]
pub fn PicturePage() -> impl IntoView {
    for_each_id(|id| {
        let actions = Actions {
            edit: ServerAction::new(),
            decide: ServerAction::new(),
            undo: ServerAction::new(),
            forget: ServerAction::new(),
        };
        let (edits, decisions, undos) =
            (successes(actions.edit), successes(actions.decide), successes(actions.undo));
        let changes = move || edits() + decisions() + undos() + actions.forget.version().get();
        let dossier = Resource::new(changes, move |_| load_picture(PictureId(id)));
        view! {
            <a class="back" href="/pictures">"← Pictures"</a>
            <Heading title="Picture" />
            <Loaded resource=dossier let:dossier>{anew(dossier, move |dossier| page(dossier, actions))}</Loaded>
        }
    })
}

fn page(dossier: Dossier, Actions { edit, decide, undo, forget }: Actions) -> impl IntoView {
    let Dossier {
        shown,
        original,
        variants: mut relatives,
        own_variants,
        reports: (reports, count),
        seen_in: (seen_in, groups),
        sightings,
        standing_bans,
        history,
        role,
    } = dossier;
    let picture = shown.picture.clone();
    relatives.retain(|relative| own_variants.iter().all(|own| own.picture.id != relative.picture.id));
    let filter = format!("picture={}", picture.id);
    view! {
        <div class="columns dossier">
            <div>
                <Original shown original />
                <Variants original=picture.clone() variants=own_variants may_edit=role.may_edit() change=decide />
                <Sightings sightings seen_in groups />
                <Relatives relatives />
                <Reports reports count />
            </div>
            <div>
                {role.may_edit().then(|| view! { <EditForm picture=picture.clone() edit /> })}
                <Facts picture=picture.clone() />
                {role.may_edit().then(|| view! { <Remedies picture standing_bans role undo forget /> })}
            </div>
        </div>
        <ActivityList title="History" entries=history filter />
    }
}
