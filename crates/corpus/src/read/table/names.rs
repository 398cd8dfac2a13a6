//! The usual names of columns, in order of preference, without case or punctuation.

pub(super) const DATE: &[&str] = &[
    "date",
    "datetime",
    "pubdate",
    "publishdate",
    "published",
    "publishedat",
    "timestamp",
    "time",
    "created",
    "createdat",
    "createdutc",
    "datum",
    "fecha",
    "when",
    "day",
    "days",
    "ts",
    "t",
    "seconds",
    "secs",
    "epoch",
    "unixts",
    "relativeunix",
    "tarih",
    "дата",
    "日期",
    "日付",
    "날짜",
    "hours",
    "minutes",
];
pub(super) const TEXT: &[&str] = &[
    "headline",
    "headlines",
    "headlinetext",
    "headlinemain",
    "fulltext",
    "tweettext",
    "title",
    "titles",
    "news",
    "text",
    "utterance",
    "gloss",
    "sentence",
    "tweet",
    "message",
    "subject",
    "body",
    "content",
    "comment",
    "abstract",
    "summary",
    "description",
    "schlagzeile",
    "titel",
    "titre",
    "titular",
    "başlık",
    "заголовок",
    "标题",
    "見出し",
    "제목",
];
pub(super) const ITEM: &[&str] = &[
    "item",
    "itemid",
    "word",
    "token",
    "objid",
    "objectid",
    "object",
    "key",
    "sender",
    "lbn",
    "request",
    "requesturi",
    "csuristem",
    "hashedhostpathquery",
    "hashedpathquery",
    "stimulus",
    "cardid",
    "factid",
    "fact",
    "block",
];
/// These stand beside text as often as they are the item.
pub(super) const WEAK_ITEM: &[&str] = &[
    "url", "uri", "path", "page", "file", "from", "src", "id", "source", "offset", "user",
];
pub(super) const SIZE: &[&str] = &[
    "size",
    "bytes",
    "objsize",
    "objectsize",
    "sizebytes",
    "contentlength",
    "responsesize",
];
/// Whose row it is, which is seldom what was used. Each may be followed by `id`.
const PERSON: &[&str] = &[
    "subject",
    "subj",
    "participant",
    "learner",
    "student",
    "anonstudent",
    "user",
];

pub(super) fn is_person(name: &str) -> bool {
    PERSON.contains(&name.strip_suffix("id").unwrap_or(name))
}

pub(crate) fn simplified(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

pub(super) fn is_known(name: &str) -> bool {
    [DATE, TEXT, ITEM, WEAK_ITEM, SIZE]
        .iter()
        .any(|names| names.contains(&name))
}
