//! Made-up messages for tests, the demo and the benchmark. The rules find nothing in them, so only a classifier can
//! tell the spam from the talk.

type Parts = [&'static [&'static str]; 4];

const TALK: Parts = [
    &[
        "Does anyone know why",
        "I noticed today that",
        "My neighbour says that",
        "It seems that",
        "Is it normal that",
        "Last year too",
        "After the frost",
        "Sorry to ask, but",
    ],
    &[
        "the tomatoes",
        "our beans",
        "my roses",
        "the young pear trees",
        "the leeks",
        "those dahlias",
        "the seedlings",
        "the potatoes",
        "her sunflowers",
    ],
    &[
        "have yellow leaves",
        "grow so slowly",
        "need more water",
        "flower late",
        "get eaten by slugs",
        "lean over",
        "do well in clay",
        "dry out",
    ],
    &[
        "in the shade?",
        "this week.",
        "by the fence.",
        "in the greenhouse?",
        "when it is windy.",
        "near the compost heap.",
        "on plot twelve.",
        "every June.",
    ],
];
const SPAM: Parts = [
    &["Genuine", "Polished", "Rare", "Handmade", "Golden", "Imported"],
    &["moonstone amulets", "wishing crystals", "lucky talismans", "zodiac charms", "healing pendants"],
    &[
        "shipped overnight",
        "blessed by a wizard",
        "in velvet boxes",
        "straight from our vault",
        "at wholesale rates",
    ],
    &["from Madam Zora.", "at the Zora emporium.", "while Zora has stock.", "with Zora's seal."],
];

/// Gardeners' talk. The first 4,608 differ.
pub fn talk(number: usize) -> String {
    sentence(TALK, number)
}

/// Adverts for lucky charms. The first 600 differ.
pub fn spam(number: usize) -> String {
    sentence(SPAM, number)
}

fn sentence(parts: Parts, number: usize) -> String {
    // A large prime, so that any few in a row have every part in some form.
    let mut left = number * 7919;
    let pick = |choices: &[&'static str]| {
        let choice = choices[left % choices.len()];
        left /= choices.len();
        choice
    };
    parts.map(pick).join(" ")
}
