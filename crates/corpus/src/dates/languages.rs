//! Dates as some other languages write them, respelt in English.

/// Each month in English, then in German, French, Spanish, Italian, Portuguese and Dutch, where it differs.
const MONTHS: [&str; 12] = [
    "jan januar jänner janvier janv enero ene gennaio janeiro januari",
    "feb februar février févr febrero febbraio fevereiro fev februari",
    "mar märz mär mrz mars marzo março maart mrt",
    "apr avril avr abril abr aprile",
    "may mai mayo maggio maio mei",
    "jun juni juin junio giugno junho",
    "jul juli juillet juil julio luglio julho",
    "aug août agosto augustus",
    "sep septembre septiembre settembre setembro",
    "oct oktober okt octobre octubre ottobre outubro",
    "nov novembre noviembre novembro",
    "dec dezember dez décembre déc diciembre dic dicembre dezembro",
];

/// `text` is in lower case.
pub(super) fn in_english(text: &str) -> String {
    let respelt = |word: &str| {
        let month = MONTHS
            .iter()
            .find(|names| names.split(' ').skip(1).any(|name| name == word));
        match (month, word) {
            (Some(names), _) => names[..3].to_owned(),
            // Year, month and day in Chinese, Japanese and Korean; then "of" and "o'clock".
            (_, "年" | "月" | "日" | "년" | "월" | "일" | "de" | "uhr") => " ".to_owned(),
            _ => word.to_owned(),
        }
    };
    let (mut all, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(char::is_alphabetic) {
        let length = rest[start..].find(|c: char| !c.is_alphabetic());
        let (before, after) = rest.split_at(length.map_or(rest.len(), |length| start + length));
        all.extend([&before[..start], &respelt(&before[start..])]);
        rest = after;
    }
    all + rest
}
