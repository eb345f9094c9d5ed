//! Letters that stand in for others.

use unicode_normalization::char::decompose_compatible;

/// Each Latin letter with the Cyrillic one that it cannot be told from.
const TWINS: &str = "aаcсeеoоpрxхyуAАBВCСEЕHНKКMМOОPРTТXХYУ";
/// Latin letters that pass for Cyrillic ones in a Russian word. They are also typed by accident.
const COUSINS: &str = "kкmмnпuиbьrгtтhн";
/// Greek letters, small capitals, Cherokee and phonetic signs, each with the Cyrillic letter that it is used for.
const STRANGERS: &str = "αаβвγуδбεеκкλлμмοоπпρрτтφфχхωшηпΑАΒВΓГΔДΕЕΗНΚКΛЛΜМΟОΠПΡРΤТΥУΦФΧХϲс\
    ᴀаʙвᴄсᴇеʜнᴋкᴍмʍмᴏоᴘрᴩрᴛтʏуᴦгᴧлᴫлᴨпɜзɯшɸфᎪАᏴВᏟСᎬЕᎻНᏦКᎷМᏫОᏢРᎢТᎱГ";
/// Small capitals, for a word that turns out to be Latin.
const SMALL_CAPITALS: &str = "ᴀaʙbᴄcᴅdᴇeꜰfғfɢgʜhɪiᴊjᴋkʟlᴍmɴnᴏoᴘpʀrꜱsᴛtᴜuᴠvᴡwʏyᴢzαaοoρpνvιiεeіiѕsјj";

fn pairs(table: &str) -> impl Iterator<Item = (char, char)> {
    let mut chars = table.chars();
    std::iter::from_fn(move || chars.next().zip(chars.next()))
}

fn look_up(table: &str, letter: char) -> Option<char> {
    pairs(table).find(|(from, _)| *from == letter).map(|(_, to)| to)
}

pub fn is_cyrillic(c: char) -> bool {
    matches!(c, '\u{400}'..='\u{52f}')
}

pub fn is_twin(c: char) -> bool {
    TWINS.contains(c)
}

pub fn is_greek(c: char) -> bool {
    matches!(c, '\u{370}'..='\u{3ff}')
}

pub fn is_stand_in(c: char) -> bool {
    !c.is_ascii() && !is_cyrillic(c) && (STRANGERS.contains(c) || SMALL_CAPITALS.contains(c))
}

pub fn as_cyrillic(c: char) -> Option<char> {
    match c {
        _ if is_cyrillic(c) => Some(c),
        _ if c.is_ascii() => look_up(TWINS, c).or_else(|| look_up(COUSINS, c)),
        _ => look_up(STRANGERS, c),
    }
}

pub fn as_latin(c: char) -> Option<char> {
    let twin = || pairs(TWINS).find(|(_, cyrillic)| *cyrillic == c).map(|(latin, _)| latin);
    if c.is_ascii() { Some(c) } else { twin().or_else(|| look_up(SMALL_CAPITALS, c)) }
}

pub fn digit_as_cyrillic(digit: char) -> Option<char> {
    look_up("0о3з4ч6б", digit)
}

/// The plain letter or digit behind a bold, circled, squared or full-width one.
pub fn unstyled(c: char) -> Option<char> {
    match c {
        '\u{1f150}'..='\u{1f169}' | '\u{1f170}'..='\u{1f189}' => {
            char::from_u32(u32::from('A') + (u32::from(c) - 0x1f150) % 32)
        }
        '\u{24b6}'..='\u{24e9}'
        | '\u{ff10}'..='\u{ff5a}'
        | '\u{1d400}'..='\u{1d7ff}'
        | '\u{1f130}'..='\u{1f149}' => {
            let mut plain = None;
            decompose_compatible(c, |part| plain = plain.or(Some(part)));
            plain.filter(|plain| plain.is_alphanumeric())
        }
        _ => None,
    }
}

pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{34f}' | '\u{115f}' | '\u{1160}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{3164}' | '\u{feff}' | '\u{ffa0}' | '\u{e0000}'..='\u{e007f}')
}

/// Accents, soft hyphens and the marks that choose an emoji's style. They come with honest pasting.
pub fn is_ignored(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{300}'..='\u{36f}' | '\u{20e3}' | '\u{fe00}'..='\u{fe0f}' | '\u{1f3fb}'..='\u{1f3ff}')
}
