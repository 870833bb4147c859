//! Which code page a text is in, where it does not say.
//!
//! A register has too few words for a statistical detector alone. So each usual code page is asked whether the
//! text reads as one of its languages, and the detector chooses only among those that say yes.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254,
    WINDOWS_1257,
};

/// The letters beyond ASCII of the languages that are written in each code page.
fn alphabets() -> [(&'static Encoding, &'static [&'static str]); 5] {
    const WESTERN: [&str; 7] =
        ["àâçéèêëîïôùûüœ", "äöüßé", "áéíñóúüçàèò", "áâãàçéêíóôõú", "àèéìòù", "æøåéö", "åäöé"];
    const CENTRAL: [&str; 6] =
        ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"];
    [
        (WINDOWS_1252, &WESTERN),
        (WINDOWS_1250, &CENTRAL),
        (WINDOWS_1254, &["çğıİöşüâ"]),
        (WINDOWS_1257, &["ąčęėįšųūž", "āčēģīķļņšūž"]),
        // Icelandic is last, since its own letters stand where those of Turkish do.
        (WINDOWS_1252, &["áéíóúýþæöð"]),
    ]
}

/// Whether every word is of one alphabet. Signs such as ° and ³ may follow a word, but not stand inside one.
fn reads_as(text: &str, alphabet: &str) -> bool {
    let letters: Vec<char> = text.chars().collect();
    let is_letter = |at: Option<usize>| at.and_then(|at| letters.get(at)).is_some_and(|c| c.is_alphabetic());
    let fits = |(at, &c): (usize, &char)| match c {
        _ if c.is_ascii() || "’‘“”–—…\u{a0}°µ·×«»".contains(c) => true,
        'º' | 'ª' => {
            !is_letter(Some(at + 1))
                || !is_letter(at.checked_sub(1)) && at > 0 && letters[at - 1].is_ascii_digit()
        }
        // Portuguese has õ only before e, which tells it from Hungarian's ő.
        'õ' => alphabet.contains(c) && letters.get(at + 1) == Some(&'e'),
        '²' | '³' => !is_letter(Some(at + 1)) && at > 0 && "mts)".contains(letters[at - 1]),
        // Italian has ì and ò only at a word's end, where Czech's ě and ň are rare.
        'ì' | 'ò' | 'ù' if alphabet.contains('ì') => !is_letter(Some(at + 1)),
        _ if c.is_alphabetic() => alphabet.contains(c) || c.to_lowercase().all(|c| alphabet.contains(c)),
        _ => !c.is_control() && !is_letter(at.checked_sub(1)) && !is_letter(Some(at + 1)),
    };
    letters.iter().enumerate().all(fits)
}

/// Whether every pair of bytes beyond ASCII starts in one of the first ranges and ends in one of the second.
fn has_only(
    bytes: &[u8],
    leads: &[std::ops::RangeInclusive<u8>],
    trails: &[std::ops::RangeInclusive<u8>],
) -> bool {
    let (mut rest, mut pairs, mut odd) = (bytes.iter(), 0, 0);
    while let Some(lead) = rest.find(|byte| !byte.is_ascii()) {
        let fits = rest.next().is_some_and(|trail| trails.iter().any(|it| it.contains(trail)));
        pairs += 1;
        odd += usize::from(!fits || !leads.iter().any(|it| it.contains(lead)));
    }
    // Names have a few rare characters.
    4 * odd < pairs
}

fn detect(bytes: &[u8], country: Option<&[u8]>) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(country, Utf8Detection::Deny)
}

pub(crate) fn guess(bytes: &[u8]) -> &'static Encoding {
    const SAMPLED: usize = 1 << 16;
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let mut sample: Vec<u8> = Vec::new();
    lines.for_each(|line| sample.extend(if sample.len() < SAMPLED { line } else { &[] }));
    let detected = detect(&sample, None);
    let text =
        |encoding: &'static Encoding| encoding.decode_without_bom_handling_and_without_replacement(&sample);
    let is_sound = |encoding: &&'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(bytes).is_some()
    };

    // Accents stand among plain letters; the words of other scripts have none.
    let words =
        sample.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()).filter(|word| !word.is_ascii());
    let (high, all) =
        words.flatten().fold((0, 0), |(high, all), byte| (high + usize::from(!byte.is_ascii()), all + 1));
    let (is_latin, is_short) =
        (2 * high <= all, !sample.windows(2).any(|pair| pair.iter().all(|byte| !byte.is_ascii())));
    let latin = alphabets().into_iter().filter(|(encoding, alphabets)| {
        text(encoding).is_some_and(|text| alphabets.iter().any(|alphabet| reads_as(&text, alphabet)))
    });
    let latin: Vec<&Encoding> = latin.map(|(encoding, _)| encoding).collect();
    let is_cyrillic = text(WINDOWS_1251).is_some_and(|text| is_cased_as_words(&text));
    let is_hangul = text(EUC_KR).is_some_and(|text| {
        text.chars().all(|c| !c.is_alphabetic() || c.is_ascii() || ('가'..='힣').contains(&c))
    });
    let others = [
        (WINDOWS_1251, is_cyrillic),
        (EUC_KR, is_hangul && has_only(&sample, &[0xA1..=0xA3, 0xB0..=0xC8], &[0xA1..=0xFE])),
        (GBK, has_only(&sample, &[0xA1..=0xA3, 0xB0..=0xD7], &[0xA1..=0xFE])),
        (BIG5, has_only(&sample, &[0xA1..=0xC6], &[0x40..=0x7E, 0xA1..=0xFE])),
        (SHIFT_JIS, has_only(&sample, &[0x81..=0x83, 0x88..=0x98], &[0x40..=0xFC])),
        (EUC_JP, has_only(&sample, &[0xA1..=0xA5, 0xB0..=0xCF], &[0xA1..=0xFE]) && sample.contains(&0xA4)),
    ];
    let others: Vec<&Encoding> = others.into_iter().filter(|&(_, fits)| fits).map(|(it, _)| it).collect();
    let fitting = if (is_latin || is_short) && !latin.is_empty() || is_latin && others.is_empty() {
        latin
    } else {
        others
    };
    let mut fitting = fitting.into_iter().filter(is_sound);
    // One or two accents are too few to overrule the commonest code page.
    let is_telling = high > 4 || !is_short;
    let agreed = fitting.clone().find(|&encoding| encoding == detected && is_telling);
    let is_mixed_western = || {
        is_latin
            && text(WINDOWS_1252)
                .is_some_and(|text| reads_as(&text, &alphabets()[0].1.concat().replace('ì', "")))
    };
    let fallback = || if is_mixed_western() || !is_sound(&detected) { WINDOWS_1252 } else { detected };
    agreed.or_else(|| fitting.next()).unwrap_or_else(fallback)
}

/// Whether the words beyond ASCII are all letters, with no capital after a small one, and some small ones.
fn is_cased_as_words(text: &str) -> bool {
    let letters: Vec<char> = text.chars().collect();
    let is_odd = |pair: &[char]| {
        !pair[1].is_ascii()
            && (pair[0].is_lowercase() && pair[1].is_uppercase() || pair[0].is_ascii_alphabetic())
    };
    letters.iter().all(|&c| c.is_ascii() || ('А'..='я').contains(&c) || "ЁёІіЇїЄє№«»–—°\u{a0}".contains(c))
        && letters.iter().any(|c| ('а'..='я').contains(c))
        && !letters.windows(2).any(is_odd)
}

/// The earlier rule, which took most Latin text for Western, and most other text for Big5.
pub(crate) fn guess_earlier(bytes: &[u8]) -> &'static Encoding {
    let detected = detect(bytes, None);
    let chinese_words = BIG5.decode_without_bom_handling_and_without_replacement(bytes).is_some_and(|text| {
        text.split(|c| !('\u{4e00}'..='\u{9fff}').contains(&c)).any(|word| word.chars().count() > 1)
    });
    let mostly_latin = !bytes.windows(3).any(|run| run.iter().all(|byte| *byte >= 0x80));
    if [BIG5, GBK, SHIFT_JIS, EUC_JP, EUC_KR].contains(&detected) && (chinese_words || !mostly_latin) {
        if chinese_words { detect(bytes, Some(b"hk")) } else { detected }
    } else if chinese_words && !mostly_latin {
        BIG5
    } else if mostly_latin {
        WINDOWS_1252
    } else {
        detected
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_place_names_show_their_code_page() {
        let places: [(&Encoding, &[&str]); 9] = [
            (
                WINDOWS_1252,
                &[
                    "Côte 25°",
                    "Zürich Süd",
                    "Peñón",
                    "São João",
                    "Tromsø",
                    "Zürich\nPeñón\nCôte\nTromsø",
                    "12 m³",
                    "£20",
                    "Forlì",
                    "Vallée – île",
                    "25°",
                    "±2 µm",
                ],
            ),
            (
                WINDOWS_1250,
                &[
                    "Skała Świętokrzyska przy drodze\nZbocze w Łękach Górnych",
                    "Łódź",
                    "Děčín\nHřensko",
                    "Győr\nKőszeg felső",
                    "Braşov\nBacău",
                ],
            ),
            (WINDOWS_1254, &["Çamlıhemşin yamacı\nAğrı Dağı", "İzmir Karşıyaka", "Muğla\nEskişehir yolu"]),
            (WINDOWS_1257, &["Klaipėdos šlaitas\nŽemaitijos gatvė"]),
            (WINDOWS_1251, &["Склон у дороги\nСочи", "Ялта", "Оползень Южный"]),
            (EUC_KR, &["우면산 사면\n서울 도로", "부산", "강원도 비탈면"]),
            (GBK, &["三峡库区滑坡\n重庆公路边坡", "深圳光明滑坡", "云南昭通"]),
            (BIG5, &["石硤尾", "大埔道\n寶珊道斜坡", "沙田", "秀茂坪\n觀龍樓", "香港仔"]),
            (SHIFT_JIS, &["熱海市伊豆山\n広島の斜面", "がけ崩れ"]),
        ];
        let mut wrong = Vec::new();
        for (encoding, names) in places {
            for name in names {
                let text = format!("id,name\n1,{}\n", name.replace('\n', "\n2,"));
                let bytes = encoding.encode(&text).0;
                wrong.extend((guess(&bytes).decode(&bytes).0 != text).then(|| (name, guess(&bytes).name())));
            }
        }
        assert!(wrong.is_empty(), "{wrong:?}");
    }
}
