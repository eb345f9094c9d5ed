//! The domain's words as the API reads, writes and describes them.

use std::{borrow::Cow, fmt, str::FromStr, sync::Arc};

use base64::{
    Engine, alphabet,
    engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig},
};
use ethos_domain::{self as domain, Invalid, Timestamp, federation};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{KnownFormat, ObjectBuilder, RefOr, Schema, SchemaFormat, Type},
};

/// A string that is read with `FromStr`, and described by `$schema`.
macro_rules! text {
    ($($name:ident($inner:ty) = $schema:expr;)+) => {$(
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct $name(pub $inner);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                Cow::<str>::deserialize(from)?.parse().map(Self).map_err(D::Error::custom)
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_str(&self.0)
            }
        }

        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                $schema.into()
            }
        }

        impl ToSchema for $name {}
    )+};
}

fn string(description: &str) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(Type::String).description(Some(description))
}

fn one_of(words: &[impl fmt::Display], description: &str) -> ObjectBuilder {
    string(description).enum_values(Some(words.iter().map(ToString::to_string)))
}

fn matching(pattern: &str, description: &str) -> ObjectBuilder {
    string(description).pattern(Some(pattern))
}

text! {
    Action(domain::Action) = one_of(domain::Action::ALL, "What happens to the sender: DELETE takes only the post, and NOTHING only counts it. It is read in any letter case, and IGNORE as NOTHING.");
    Label(domain::Label) = one_of(domain::Label::ALL, "It is read in any letter case.");
    Media(domain::picture_file::Media) = one_of(domain::picture_file::Media::ALL, "An animated GIF or WebP is a video. A record that has only a hash counts as a picture.");
    Original(domain::feed::Original) = one_of(domain::feed::Original::ALL, "A picture or a video can be fetched with the right mirror. A mirror should erase its copy of a forgotten one.");
    Status(domain::Status) = one_of(domain::Status::ALL, "Only a live picture matches.");
    Reworkings(domain::Reworkings) = one_of(domain::Reworkings::ALL, "With remove, a variant that shows all of the picture is deleted, and its sender spared. With review it is only queued.");
    ChangeKind(domain::ListEventKind) = one_of(domain::ListEventKind::ALL, "A picture is added when it becomes live, and removed when it stops being so.");
    Version(federation::Version) = one_of(federation::Version::ALL, "Of the standard.");
    SubjectType(federation::Subject) = one_of(federation::Subject::ALL, "What is asked.");
    Platform(federation::Platform) = one_of(federation::Platform::ALL, "Where the event took place.");
    EventType(federation::EventType) = one_of(federation::EventType::ALL, "It is read in any letter case, and so are incoming_message and outgoing_message.");
    Tie(federation::Tie) = one_of(federation::Tie::ALL, "What a peer is to another.");
    Address(federation::Address) = matching(r"^[a-z0-9]+\.[a-z0-9]+:\S+$", "A federated address: source.type:id.").max_length(Some(federation::Address::LONGEST));
    Md5(domain::Md5) = matching("^[0-9a-fA-F]{32}$", "An MD5 in hex. It is written in lower case.");
    Pdq(domain::Pdq) = matching("^[0-9a-fA-F]{64}$", "A PDQ hash in hex. It is written in lower case.");
    Cursor(Position) = matching("^[0-9]{0,18}$", "A place in a list, from an earlier answer. An empty one is the start.");
}

impl Ord for Address {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Address {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// `None` is the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position(pub Option<i64>);

impl FromStr for Position {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let number = (!text.is_empty()).then(|| {
            text.parse()
                .ok()
                .filter(|number| *number >= 0)
                .ok_or_else(|| Invalid(format!("\"{text}\" is not a cursor from an earlier answer.")))
        });
        number.transpose().map(Self)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.unwrap_or(0).fmt(f)
    }
}

pub fn labels(labels: &domain::Labels) -> Vec<Label> {
    labels.iter().map(Label).collect()
}

pub struct Time(pub Timestamp);

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&self.0.rfc3339())
    }
}

impl PartialSchema for Time {
    fn schema() -> RefOr<Schema> {
        string("RFC 3339, in UTC.").format(Some(SchemaFormat::KnownFormat(KnownFormat::DateTime))).into()
    }
}

impl ToSchema for Time {}

pub struct Base64(pub Arc<Vec<u8>>);

impl<'de> Deserialize<'de> for Base64 {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
            .with_decode_padding_mode(DecodePaddingMode::Indifferent)
            .with_decode_allow_trailing_bits(true);
        let mut text = String::deserialize(from)?.into_bytes();
        // `base64` and e-mail both break lines.
        text.retain(|byte| !byte.is_ascii_whitespace());
        let bytes = GeneralPurpose::new(&alphabet::STANDARD, LENIENT).decode(text);
        bytes
            .map(|bytes| Self(Arc::new(bytes)))
            .map_err(|cause| D::Error::custom(format!("It is not base64. {cause}")))
    }
}

impl PartialSchema for Base64 {
    fn schema() -> RefOr<Schema> {
        matching(r"^([A-Za-z0-9+/]{4}\s*)*([A-Za-z0-9+/]{2,3}={0,2})?\s*$", "A file's bytes, in base64.")
            .content_encoding("base64")
            .into()
    }
}

impl ToSchema for Base64 {}
