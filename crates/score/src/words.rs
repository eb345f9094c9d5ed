//! Reads a text into plain lower-case words, undoing disguises and counting them.

use crate::letters::{self, is_cyrillic, is_twin};

/// Fewer single letters in a row than this are words of their own.
const SPELT_OUT: usize = 5;

#[derive(Debug)]
pub struct Words {
    /// Each word has a space on either side. A number is `#`, or `##` from three digits; money is `$`,
    /// a link `&`, a username `@`, and an arrow `>`.
    pub text: String,
    pub letters: usize,
    pub capitals: usize,
    pub emojis: usize,
    pub hashtags: usize,
    /// How many words are disguised, and the first of them.
    pub disguised: (usize, String),
    /// Those inside a word.
    pub invisible: usize,
    word: Vec<char>,
    is_styled: bool,
    /// The alphabet of the last word that left no doubt.
    is_russian: bool,
    single_letters: usize,
}

impl Default for Words {
    fn default() -> Self {
        Self {
            text: " ".into(),
            letters: 0,
            capitals: 0,
            emojis: 0,
            hashtags: 0,
            disguised: (0, String::new()),
            invisible: 0,
            word: Vec::new(),
            is_styled: false,
            is_russian: false,
            single_letters: 0,
        }
    }
}

impl Words {
    /// `take_link` sees each run of text between spaces. If it holds a link, it returns what comes before
    /// that, and any name in it that is worth reading.
    pub fn read<'a>(
        &mut self,
        text: &'a str,
        mut take_link: impl FnMut(&'a str) -> Option<(&'a str, &'a str)>,
    ) {
        self.text.reserve(text.len());
        self.is_russian = text.chars().take(40).any(is_cyrillic);
        for chunk in text.split_whitespace() {
            if let Some((before, name)) = take_link(chunk) {
                self.read_chunk(before);
                self.push("&");
                self.read_chunk(name);
            } else {
                self.hashtags += usize::from(
                    chunk.strip_prefix('#').is_some_and(|tag| tag.starts_with(char::is_alphabetic)),
                );
                self.read_chunk(chunk);
            }
        }
        self.join_single_letters();
    }

    fn read_chunk(&mut self, chunk: &str) {
        let (mut chars, mut is_after_invisible) = (chunk.chars().peekable(), false);
        while let Some(c) = chars.next() {
            let is_plain = c.is_ascii_alphanumeric() || is_cyrillic(c);
            if is_plain {
                self.invisible += usize::from(std::mem::take(&mut is_after_invisible));
                self.word.push(c);
            } else if letters::is_invisible(c) {
                is_after_invisible = !self.word.is_empty();
            } else if let Some(plain) = letters::unstyled(c) {
                self.is_styled = true;
                self.word.push(plain);
            } else if c.is_alphabetic() && !letters::is_ignored(c) {
                self.word.push(c);
            } else if c == '@'
                && !self.word.last().is_some_and(char::is_ascii_alphanumeric)
                && chars.peek().is_some_and(char::is_ascii_alphabetic)
            {
                self.end_word();
                self.push("@");
            } else if !letters::is_ignored(c) {
                self.end_word();
                self.read_sign(c);
            }
        }
        self.end_word();
    }

    fn read_sign(&mut self, sign: char) {
        self.emojis += usize::from(
            matches!(sign, '‼' | '\u{2190}'..='\u{21ff}' | '\u{23e9}'..='\u{23ff}' | '\u{25a0}'..='\u{27bf}' | '\u{2b00}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}')
                && !is_a_face(sign),
        );
        match sign {
            '$' | '€' | '₽' | '£' | '₹' | '₴' | '₸' | '💵' | '💲' | '💰' | '💸' | '🤑' => {
                self.push("$")
            }
            '+' | '➕' => self.push("+"),
            '%' | '💯' => self.push("%"),
            '👇' | '⬇' | '👉' | '➡' | '⤵' | '🔽' | '👈' => self.push(">"),
            '🔞' | '🍓' | '🍑' | '💦' | '💋' => self.push("🔞"),
            _ => {}
        }
    }

    /// A repeat of a sign adds nothing, and the parts of `5,000` or `2-3` are one number.
    fn push(&mut self, sign: &str) {
        self.join_single_letters();
        let last = self.text.rsplit(' ').nth(1).unwrap_or_default();
        if (last, sign) == ("#", "##") {
            self.text.pop();
            self.text += "# ";
        } else if last != sign && (last, sign) != ("##", "#") {
            self.text.extend([sign, " "]);
        }
    }

    fn end_word(&mut self) {
        let mut word = std::mem::take(&mut self.word);
        // People also write in a fancy font for fun, so that alone must not flag them.
        if std::mem::take(&mut self.is_styled) && word.len() >= 3 && self.disguised.0 < 3 {
            self.note_disguise(&word);
        }
        self.restore_digits(&mut word);
        for part in word.chunk_by_mut(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
            if part[0].is_ascii_digit() {
                self.push(if part.len() < 3 { "#" } else { "##" })
            } else {
                self.push_letters(part)
            }
        }
        word.clear();
        self.word = word;
    }

    /// As in `д0х0д` and `3аработок`, but not `3часа`.
    fn restore_digits(&mut self, word: &mut [char]) {
        for at in 0..word.len().saturating_sub(1) {
            if word[at].is_ascii_digit() && word.len() >= 4 && is_cyrillic(word[at + 1]) {
                let is_a_letter = if at == 0 {
                    "аеоуАЕОУ".contains(word[1]) && word.len() > 4
                } else {
                    is_cyrillic(word[at - 1])
                };
                word[at] = letters::digit_as_cyrillic(word[at]).filter(|_| is_a_letter).unwrap_or(word[at]);
            }
        }
    }

    fn push_letters(&mut self, word: &mut [char]) {
        self.letters += word.len();
        self.capitals += word.iter().filter(|c| c.is_uppercase()).count();
        self.unmask(word);
        if word.len() > 1 {
            self.join_single_letters();
        }
        self.single_letters += usize::from(word.len() == 1);
        for letter in word {
            self.text.push(match letter.to_lowercase().next().unwrap_or(*letter) {
                'ё' => 'е',
                'й' => 'и',
                lower => lower,
            });
        }
        self.text.push(' ');
    }

    /// Puts a word into the one alphabet that all its letters can be read in.
    fn unmask(&mut self, word: &mut [char]) {
        if word.iter().all(|c| is_cyrillic(*c)) {
            self.is_russian = true;
            return;
        }
        if word.iter().all(char::is_ascii) {
            // Only where words are being disguised is `Bce` taken for Russian.
            self.is_russian &= word.iter().all(|c| is_twin(*c));
            if self.is_russian && self.disguised.0 > 0 {
                convert(word, letters::as_cyrillic);
            }
            return;
        }
        let is_foreign = |c: &char| !c.is_ascii() && !is_cyrillic(*c) && !letters::is_stand_in(*c);
        if word.iter().any(is_foreign) || word.iter().all(|c| letters::is_greek(*c)) {
            return;
        }
        let written = word.to_vec();
        let orders: [fn(char) -> Option<char>; 2] = [letters::as_cyrillic, letters::as_latin];
        let is_converted =
            (0..2).any(|turn| convert(word, orders[(turn + usize::from(!self.is_russian)) % 2]));
        let is_on_purpose = |(before, after): (&char, &char)| {
            before != after && (is_twin(*before) || letters::is_stand_in(*before))
        };
        if is_converted && word.len() >= 3 && written.iter().zip(&*word).any(is_on_purpose) {
            self.note_disguise(&written);
        }
        if is_converted {
            self.is_russian = is_cyrillic(word[0]);
        }
    }

    fn note_disguise(&mut self, word: &[char]) {
        self.disguised.0 += 1;
        if self.disguised.1.is_empty() {
            self.disguised.1 = word.iter().collect();
        }
    }

    /// As in `с п а м и т ь`.
    fn join_single_letters(&mut self) {
        let count = std::mem::take(&mut self.single_letters);
        if count >= SPELT_OUT {
            let start = self.text.rmatch_indices(' ').nth(count).map_or(0, |(at, _)| at) + 1;
            let joined = self.text.split_off(start).replace(' ', "");
            self.text.extend([&joined, " "]);
        }
    }
}

/// All of its letters, or none.
fn convert(word: &mut [char], to: fn(char) -> Option<char>) -> bool {
    let is_possible = word.iter().all(|c| to(*c).is_some());
    for c in word.iter_mut().filter(|_| is_possible) {
        *c = to(*c).unwrap_or(*c);
    }
    is_possible
}

/// People who laugh repeat them; adverts are decorated with things.
fn is_a_face(emoji: char) -> bool {
    matches!(emoji, '\u{1f600}'..='\u{1f64f}' | '\u{1f910}'..='\u{1f92f}' | '\u{1f970}'..='\u{1f97a}' | '👍' | '👏')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> (String, usize, usize) {
        let mut words = Words::default();
        words.read(text, |_| None);
        (words.text.trim().into(), words.disguised.0, words.invisible)
    }

    #[test]
    fn disguises_are_undone_and_counted() {
        for (text, plain, disguised, invisible) in [
            ("Лёгкий зapaбoтoк, Bce", "легкии заработок все", 1, 0),
            ("Еаsy mоnеy", "easy money", 2, 0),
            ("𝐅𝐫𝐞𝐞 ᴍᴏɴᴇʏ", "free money", 2, 0),
            ("ᴨᴩиʙᴇᴛ", "привет", 1, 0),
            ("до\u{200b}хо\u{2060}д", "доход", 0, 2),
            ("3аработок д0х0д 3часа", "заработок доход # часа", 0, 0),
            ("д о х о д тут", "доход тут", 0, 0),
            ("5,000$$ за 2-3 дня @bob👇", "## $ за # дня @ bob >", 0, 0),
        ] {
            assert_eq!(read(text), (plain.into(), disguised, invisible), "{text}");
        }
    }

    #[test]
    fn honest_mixtures_are_no_disguise() {
        for text in [
            "чатGPT и dockerом",
            "Καλημέρα σε όλους",
            "Привiт усiм",
            "Ünïcödé café",
            "👨\u{200d}👩\u{200d}👧 می\u{200c}روم",
        ] {
            assert!(matches!(read(text), (_, 0, 0)), "{text}");
        }
    }
}
