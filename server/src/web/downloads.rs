//! Exports and reports, sent as they are written.

use axum::{
    Router,
    body::Body,
    extract::{RawQuery, State},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};
use ethos_app::backend::query::Query;
use ethos_domain::{Invalid, Timestamp, exchange::ExportFormat};
use ethos_moderation::exchange::Export;
use ethos_store::Store;
use futures::{TryStreamExt, stream};

pub fn routes(store: Store) -> Router {
    Router::new().route("/export", get(export)).route("/attention/report.csv", get(report)).with_state(store)
}

async fn export(
    State(store): State<Store>,
    RawQuery(query): RawQuery,
) -> Result<Response, (StatusCode, String)> {
    let query = Query::new(&query.unwrap_or_default());
    let format = query.get("format").map_err(refuse)?.unwrap_or_default();
    Ok(send("pictures", format, Export::of(store, format, &query.all("status").map_err(refuse)?)))
}

async fn report(
    State(store): State<Store>,
    RawQuery(query): RawQuery,
) -> Result<Response, (StatusCode, String)> {
    let filter = Query::new(&query.unwrap_or_default()).incomplete_pictures().map_err(refuse)?;
    Ok(send("needs-attention", ExportFormat::Csv, Export::matching(store, ExportFormat::Csv, filter)))
}

fn refuse(Invalid(sentence): Invalid) -> (StatusCode, String) {
    (StatusCode::BAD_REQUEST, sentence)
}

/// A failure midway breaks the connection, so that the browser does not take half a file for the whole.
fn send(name: &str, format: ExportFormat, export: Export) -> Response {
    let (kind, extension) = match format {
        ExportFormat::Csv => ("text/csv; charset=utf-8", "csv"),
        ExportFormat::JsonLines => ("application/jsonl", "jsonl"),
        ExportFormat::Pdq => ("text/plain; charset=utf-8", "txt"),
        ExportFormat::Bundle => ("application/zip", "zip"),
    };
    let disposition = format!("attachment; filename=\"ethos-{name}-{}.{extension}\"", Timestamp::now().day());
    let parts = stream::try_unfold(export, async |mut export| {
        export.next_part().await.map(|part| part.map(|part| (part, export)))
    });
    let body = Body::from_stream(parts.inspect_err(|error| tracing::error!("An export failed: {error}")));
    ([(header::CONTENT_TYPE, kind), (header::CONTENT_DISPOSITION, &disposition)], body).into_response()
}
