//! Looks messages up in the Fluent files under `locales/`. A language is parsed when it is first spoken.

use std::{fmt::Display, sync::OnceLock};

use fluent_bundle::{FluentArgs, FluentResource, concurrent::FluentBundle};

macro_rules! sources {
    ($($code:literal)+) => { [$(($code, include_str!(concat!("../../locales/", $code, ".ftl")))),+] };
}

/// English is first.
const SOURCES: [(&str, &str); 30] = sources!(
    "en" "be" "bg" "cs" "da" "de" "el" "es" "et" "fi" "fr" "hu" "id" "it" "ja"
    "ko" "lt" "lv" "nb" "nl" "pl" "pt" "ro" "ru" "sk" "sl" "sv" "tr" "uk" "zh"
);

static BUNDLES: [OnceLock<FluentBundle<FluentResource>>; SOURCES.len()] = [const { OnceLock::new() }; _];

#[derive(Clone, Copy)]
pub struct Language(usize);

impl Language {
    pub const ENGLISH: Self = Self(0);

    pub fn of(code: &str) -> Self {
        SOURCES.iter().position(|(known, _)| *known == code).map_or(Self::ENGLISH, Self)
    }

    pub fn say(self, key: &str) -> String {
        self.fill(key, &[])
    }

    pub fn fill(self, key: &str, values: &[(&str, &dyn Display)]) -> String {
        let bundle = BUNDLES[self.0].get_or_init(|| load(SOURCES[self.0]));
        let values: FluentArgs = values.iter().map(|(name, value)| (*name, value.to_string())).collect();
        let mut errors = Vec::new();
        let text = bundle.get_message(key).and_then(|message| message.value());
        let text =
            text.map(|pattern| bundle.format_pattern(pattern, Some(&values), &mut errors).into_owned());
        debug_assert!(text.is_some() && errors.is_empty(), "{key}: {errors:?}");
        text.unwrap_or_else(|| key.into())
    }
}

fn load((code, source): (&str, &str)) -> FluentBundle<FluentResource> {
    let mut bundle = FluentBundle::new_concurrent(code.parse().into_iter().collect());
    // The marks that isolate a value are invisible, and would come along when an MD5 is copied.
    bundle.set_use_isolating(false);
    bundle.add_resource_overriding(
        FluentResource::try_new(source.into()).unwrap_or_else(|(resource, _)| resource),
    );
    bundle
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use ethos_domain::settings::LANGUAGES;
    use fluent_syntax::ast::{Entry, Expression, InlineExpression, PatternElement};

    use super::*;

    fn placeholders(source: &str) -> BTreeMap<&str, BTreeSet<&str>> {
        let name = |element| match element {
            PatternElement::TextElement { .. } => None,
            PatternElement::Placeable {
                expression: Expression::Inline(InlineExpression::VariableReference { id }),
            } => Some(id.name),
            other => panic!("this test does not know {other:?}"),
        };
        let message = |entry| match entry {
            Entry::Message(message) => Some((
                message.id.name,
                message.value.unwrap().elements.into_iter().filter_map(name).collect(),
            )),
            _ => None,
        };
        fluent_syntax::parser::parse(source).unwrap().body.into_iter().filter_map(message).collect()
    }

    #[test]
    fn every_language_has_the_same_keys_and_placeholders() {
        assert_eq!(BTreeSet::from(SOURCES.map(|(code, _)| code)), LANGUAGES.iter().copied().collect());
        for (code, source) in SOURCES {
            assert_eq!(placeholders(source), placeholders(SOURCES[0].1), "{code}");
        }
    }

    #[test]
    fn in_no_language_do_two_things_share_a_name() {
        for (code, source) in SOURCES {
            let things = placeholders(source).into_keys().filter(|key| key.starts_with("thing-"));
            let names: BTreeSet<_> = things.map(|key| Language::of(code).say(key)).collect();
            assert_eq!(names.len(), ethos_rules::challenge::THINGS.len(), "{code}");
        }
    }
}
