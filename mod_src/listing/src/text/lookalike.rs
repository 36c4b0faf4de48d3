//! Short text in GBK, Big5 or the EUC encodings can be valid UTF-8 by chance: 目录 reads as `Ŀ¼`.
//! Its bytes alone cannot tell, so the UTF-8 reading stands unless it is text in no language.

use encoding_rs::Encoding;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Script {
    Latin,
    Greek,
    Cyrillic,
    Armenian,
    Hebrew,
    Arabic,
    Other,
}

pub fn is_utf8_by_chance(text: &str, legacy: &'static Encoding) -> bool {
    // The common characters of these encodings are two bytes from 0xA1 on. A longer UTF-8 sequence
    // needs rare ones, and is far more often what it seems.
    let could_be_legacy = |byte: u8| byte.is_ascii() || (0xA1..0xE0).contains(&byte);
    !legacy.is_single_byte()
        && !text.is_ascii()
        && text.bytes().all(could_be_legacy)
        && !is_believable(text)
        && legacy.decode_without_bom_handling_and_without_replacement(text.as_bytes()).is_some()
}

fn is_believable(text: &str) -> bool {
    let mut rest = text;
    while let Some(start) = rest.find(|character: char| !character.is_ascii()) {
        let (before, from_run) = rest.split_at(start);
        let length = from_run.find(|character: char| character.is_ascii()).unwrap_or(from_run.len());
        let (run, after) = from_run.split_at(length);
        let neighbours = [before.chars().next_back(), after.chars().next()];
        let ascii_letters = neighbours.into_iter().flatten().filter(char::is_ascii_alphabetic).count();
        if !is_part_of_a_word(run, ascii_letters) {
            return false;
        }
        rest = after;
    }
    true
}

/// A word keeps to one script, and most of its letters are common there.
fn is_part_of_a_word(run: &str, ascii_neighbours: usize) -> bool {
    let letters = || run.chars().filter(|&character| !fits_any_script(character));
    let Some(first) = letters().next().map(script) else {
        return true;
    };
    let rare = letters().filter(|&letter| !is_common(letter)).count();
    let common = letters().count() - rare + if first == Script::Latin { ascii_neighbours } else { 0 };
    rare < common && letters().all(|letter| script(letter) == first)
}

/// Signs, apostrophes, and the accents that decomposed letters have below.
fn fits_any_script(character: char) -> bool {
    matches!(character, '¡'..='¿' | '×' | '÷' | 'ʻ' | 'ʼ' | '\u{323}' | '\u{326}'..='\u{328}')
}

fn script(letter: char) -> Script {
    match letter {
        '\u{C0}'..='\u{2AF}' => Script::Latin,
        '\u{370}'..='\u{3FF}' => Script::Greek,
        '\u{400}'..='\u{52F}' => Script::Cyrillic,
        '\u{530}'..='\u{58F}' => Script::Armenian,
        '\u{590}'..='\u{5FF}' => Script::Hebrew,
        '\u{600}'..='\u{6FF}' => Script::Arabic,
        _ => Script::Other,
    }
}

fn is_common(letter: char) -> bool {
    match letter {
        'Ĭ' | 'ĭ' | 'Ĳ' | 'ĳ' | 'ĸ' | 'Ŀ' => false,
        'À'..='ž' | 'ơ' | 'Ư' | 'ư' => true,
        'Ά'..='ώ' | 'Ѐ'..='џ' | 'Ա'..='և' => true,
        // Hebrew, Arabic, and what Persian and Urdu add to it.
        '\u{5D0}'..='\u{5EA}' | '\u{621}'..='\u{669}' | '\u{67E}' | '\u{6A9}' | '\u{6AF}' => true,
        '\u{6F0}'..='\u{6F9}' => true,
        _ => false,
    }
}
