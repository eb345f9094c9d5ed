//! Two sets of values that cover most groups.

use super::{ALL, Assignment, Setting, Values};

/// What full protection turns on. Every other setting is left as it is.
const PROTECTIONS: [&str; 8] =
    ["captcha", "known_spammers", "llm", "voting", "trust_score", "learn", "read_pictures", "propose"];

word! {
    Preset, "a preset" {
        PicturesOnly = "pictures only",
        FullProtection = "full protection",
    }
}

impl Preset {
    pub fn assignments(self) -> Vec<Assignment> {
        protections().map(|setting| Assignment { setting, value: Some(self.value().into()) }).collect()
    }

    /// The one that these values amount to, if either.
    pub fn of(own: &Values, defaults: &Values) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|preset| protections().all(|setting| setting.value(own, defaults) == preset.value()))
    }

    fn value(self) -> &'static str {
        if self == Self::FullProtection { "true" } else { "false" }
    }
}

fn protections() -> impl Iterator<Item = &'static Setting> {
    ALL.iter().filter(|setting| PROTECTIONS.contains(&setting.key))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pictures_only_is_the_default_and_a_mixture_is_neither() {
        let assignments = Preset::FullProtection.assignments().into_iter();
        let full: Values =
            assignments.map(|given| (given.setting.key.into(), given.value.unwrap())).collect();
        assert_eq!(full.len(), PROTECTIONS.len());
        assert_eq!(Preset::of(&Values::new(), &Values::new()), Some(Preset::PicturesOnly));
        assert_eq!(Preset::of(&Values::new(), &full), Some(Preset::FullProtection));
        assert_eq!(Preset::of(&[("llm".into(), "false".into())].into(), &full), None);
    }
}
