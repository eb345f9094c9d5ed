//! Streams an upload that is to be imported to the disk.

use std::fs::File;

use ethos_domain::Operator;
use ethos_moderation::exchange::Source;
use leptos::server_fn::codec::MultipartData;
use tokio::io::{AsyncWriteExt, BufWriter};

use super::imports::Imports;
use crate::Problem;

const LONGEST_NAME: usize = 100;
/// Enough to tell a zip by.
const START: usize = 4;

/// The form's first field, with its file's name.
pub(crate) async fn receive_import(
    imports: &Imports,
    operator: &Operator,
    data: MultipartData,
) -> Result<(String, File), Problem> {
    let broken = |error| Problem::Invalid(format!("The upload did not arrive whole: {error}."));
    let unwritten = |error| {
        Problem::Invalid(format!("The server could not keep the upload in its data folder: {error}."))
    };
    let mut form = data.into_inner().ok_or(Problem::Internal)?;
    let field = form.next_field().await.map_err(broken)?;
    let field = field.filter(|field| {
        field.name() == Some("file") && field.file_name().is_some_and(|name| !name.is_empty())
    });
    let mut field = field.ok_or(Problem::Invalid("Choose a file first.".into()))?;
    let name = field.file_name().unwrap_or_default().chars().take(LONGEST_NAME).collect();

    let mut file =
        BufWriter::with_capacity(1 << 20, tokio::fs::File::from_std(imports.new_file().map_err(unwritten)?));
    let (mut start, mut received) = (Vec::new(), 0);
    while let Some(chunk) = field.chunk().await.map_err(broken)? {
        start.extend(chunk.iter().take(START - start.len()));
        received += chunk.len() as u64;
        let (most, too_large) = Source::limit(&start);
        if received > most {
            return Err(too_large.into());
        }
        file.write_all(&chunk).await.map_err(unwritten)?;
        imports.note_received(operator, received);
    }
    file.flush().await.map_err(unwritten)?;
    Ok((name, file.into_inner().into_std().await))
}
